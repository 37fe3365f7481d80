TITLE HCN channel of the network's cells

COMMENT
One gate that opens with hyperpolarisation, as in Avella Gonzalez et al. (2015). It is a little
steeper than the CA1 channel in hcn.mod, and its rate does not depend on temperature.
ENDCOMMENT

NEURON {
    THREADSAFE
    SUFFIX hcnlfp_net_h
    NONSPECIFIC_CURRENT i
    RANGE gbar, e, g, i
}

PARAMETER {
    gbar = 0 (S/cm2)
    e = -30 (mV)
}

ASSIGNED {
    v (mV)
    g (S/cm2)
    i (mA/cm2)
}

STATE { l }

INITIAL {
    l = l_steady(v)
}

BREAKPOINT {
    SOLVE gates METHOD cnexp
    g = gbar * l
    i = g * (v - e)
}

DERIVATIVE gates {
    LOCAL steady, rate
    steady = l_steady(v)
    rate = 0.02 * (exp(-0.033 * (v + 75)) + exp(0.05 * (v + 75)))
    l' = (steady - l) * rate
}

FUNCTION l_steady(v (mV)) {
    l_steady = 1 / (1 + exp((v + 81) / 7))
}

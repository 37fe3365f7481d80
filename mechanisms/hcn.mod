TITLE HCN channel of CA1 pyramidal cells

COMMENT
One gate that opens with hyperpolarisation (Magee 1998). Narayanan & Johnston (2008), Eqs. 5-8,
with a Q10 of 4.5 from 33 degC. The time constant does not move with vhalf.
ENDCOMMENT

NEURON {
    THREADSAFE
    SUFFIX hcnlfp_hcn
    NONSPECIFIC_CURRENT i
    RANGE gbar, e, vhalf, tau_factor, g, i
}

PARAMETER {
    gbar = 0 (S/cm2)
    e = -30 (mV)
    vhalf = -82 (mV)
    tau_factor = 1
}

ASSIGNED {
    v (mV)
    celsius (degC)
    g (S/cm2)
    i (mA/cm2)
    rate_scale (/ms)
}

STATE { l }

INITIAL {
    rate_scale = 0.011 * 4.5^((celsius - 33) / 10) / tau_factor
    l = 1 / (1 + exp((v - vhalf) / 8))
}

BREAKPOINT {
    SOLVE gates METHOD cnexp
    g = gbar * l
    i = g * (v - e)
}

DERIVATIVE gates {
    LOCAL steady, rate, u
    steady = 1 / (1 + exp((v - vhalf) / 8))
    : The exponents 0.033264 and 0.08316 are 2 and 5 times 0.016632, so one exp serves both.
    u = exp(0.016632 * (v + 75))
    rate = rate_scale * (1 / (u * u) + u * u * u)
    l' = (steady - l) * rate
}

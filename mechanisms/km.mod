TITLE M-type potassium channel

COMMENT
CA1 kinetics after Shah et al. (2008), with no temperature scaling.
ENDCOMMENT

NEURON {
    SUFFIX hcnlfp_km
    NONSPECIFIC_CURRENT i
    RANGE gbar, g, i, e, minf, mtau
    THREADSAFE
}

UNITS {
    (mA) = (milliamp)
    (mV) = (millivolt)
    (S) = (siemens)
}

PARAMETER {
    gbar = 0 (S/cm2)
    e = -90 (mV)
}

ASSIGNED {
    v (mV)
    celsius (degC)
    g (S/cm2)
    i (mA/cm2)
    minf
    mtau (ms)
}

STATE { m }

BREAKPOINT {
    SOLVE gates METHOD cnexp
    g = gbar * m
    i = g * (v - e)
}

INITIAL {
    rates(v)
    m = minf
}

DERIVATIVE gates {
    rates(v)
    m' = (minf - m) / mtau
}

UNITSOFF

PROCEDURE rates(v (mV)) {
    minf = 1 / (1 + exp(-(v + 40) / 10))
    mtau = 60 + exp(0.10584 * (v + 42)) / (0.009 * (1 + exp(0.2646 * (v + 42))))
}

UNITSON

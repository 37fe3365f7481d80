TITLE Delayed-rectifier potassium channel of CA1 pyramidal cells

COMMENT
One gate, to the first power, after Migliore et al. (1999).
ENDCOMMENT

NEURON {
    THREADSAFE
    SUFFIX hcnlfp_kdr
    NONSPECIFIC_CURRENT i
    RANGE gbar, e, g, i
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
    steady
    rate (/ms)
}

STATE { n }

INITIAL {
    rates(v)
    n = steady
}

BREAKPOINT {
    SOLVE gates METHOD cnexp
    g = gbar * n
    i = g * (v - e)
}

DERIVATIVE gates {
    rates(v)
    n' = (steady - n) * rate
}

PROCEDURE rates(v (mV)) {
    LOCAL u, odds
    u = -3 * 96.48 / (8.315 * (273.16 + celsius)) * (v - 13)
    odds = exp(u)
    steady = 1 / (1 + odds)
    rate = 0.02 * (1 + odds) * exp(-0.7 * u)
    if (rate > 1 / 2) {
        rate = 1 / 2
    }
}

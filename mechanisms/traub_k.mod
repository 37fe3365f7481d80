TITLE Potassium channel of the network's cells

COMMENT
n^4, after Traub & Miles, as in Avella Gonzalez et al. (2015). The rates do not depend on
temperature.
ENDCOMMENT

NEURON {
    THREADSAFE
    SUFFIX hcnlfp_traub_k
    NONSPECIFIC_CURRENT i
    RANGE gbar, e, g, i
}

PARAMETER {
    gbar = 0 (S/cm2)
    e = -100 (mV)
}

ASSIGNED {
    v (mV)
    g (S/cm2)
    i (mA/cm2)
}

STATE { n }

INITIAL {
    n = n_opening(v) / (n_opening(v) + n_closing(v))
}

BREAKPOINT {
    SOLVE gates METHOD cnexp
    g = gbar * n * n * n * n
    i = g * (v - e)
}

DERIVATIVE gates {
    LOCAL opening, total
    opening = n_opening(v)
    total = opening + n_closing(v)
    n' = opening - total * n
}

FUNCTION n_opening(v (mV)) (/ms) {
    if (fabs(v + 52) < 1e-6) {
        n_opening = 0.032 * 5
    } else {
        n_opening = 0.032 * (v + 52) / (1 - exp(-0.2 * (v + 52)))
    }
}

FUNCTION n_closing(v (mV)) (/ms) {
    n_closing = 0.5 * exp(-0.025 * (v + 57))
}

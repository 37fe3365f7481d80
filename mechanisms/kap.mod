TITLE A-type potassium channel, proximal form

COMMENT
CA1 kinetics within 100 um of the soma, after Migliore et al. (1999).
ENDCOMMENT

NEURON {
    SUFFIX hcnlfp_kap
    NONSPECIFIC_CURRENT i
    RANGE gbar, g, i, e, ninf, ntau, linf, ltau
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
    ninf
    ntau (ms)
    linf
    ltau (ms)
}

STATE { n l }

BREAKPOINT {
    SOLVE gates METHOD cnexp
    g = gbar * n * l
    i = g * (v - e)
}

INITIAL {
    rates(v)
    n = ninf
    l = linf
}

DERIVATIVE gates {
    rates(v)
    n' = (ninf - n) / ntau
    l' = (linf - l) / ltau
}

UNITSOFF

PROCEDURE rates(v (mV)) {
    LOCAL kappa, u
    kappa = 96.48 / (8.315 * (273.16 + celsius))
    u = kappa * (-1.5 - 1 / (1 + exp((v + 40) / 5))) * (v - 11)
    ninf = 1 / (1 + exp(u))
    ntau = exp(0.55 * u) * ninf / (0.05 * 5 ^ ((celsius - 24) / 10))
    if (ntau < 0.1) { ntau = 0.1 }
    linf = 1 / (1 + exp(3 * kappa * (v + 56)))
    ltau = 0.26 * (v + 50)
    if (ltau < 2) { ltau = 2 }
}

UNITSON

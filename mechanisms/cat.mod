TITLE T-type calcium channel

COMMENT
CA1 kinetics after Shah et al. (2008).
The calcium concentrations are fixed.
ENDCOMMENT

NEURON {
    SUFFIX hcnlfp_cat
    NONSPECIFIC_CURRENT i
    RANGE gbar, g, i, ca_in, ca_out, minf, mtau, hinf, htau
    THREADSAFE
}

UNITS {
    (mA) = (milliamp)
    (mV) = (millivolt)
    (S) = (siemens)
    (mM) = (milli/liter)
}

PARAMETER {
    gbar = 0 (S/cm2)
    ca_in = 5e-5 (mM)
    ca_out = 2 (mM)
}

ASSIGNED {
    v (mV)
    celsius (degC)
    g (S/cm2)
    i (mA/cm2)
    minf
    mtau (ms)
    hinf
    htau (ms)
}

STATE { m h }

BREAKPOINT {
    SOLVE gates METHOD cnexp
    g = gbar * m * m * h
    i = g * ghk(v)
}

INITIAL {
    rates(v)
    m = minf
    h = hinf
}

DERIVATIVE gates {
    rates(v)
    m' = (minf - m) / mtau
    h' = (hinf - h) / htau
}

UNITSOFF

PROCEDURE rates(v (mV)) {
    minf = 1 / (1 + exp(-(v + 60) / 10))
    mtau = exp(0.046116 * (v + 28)) / (0.04 * (1 + exp(0.0756 * (v + 28))))
    mtau = mtau / 5 ^ ((celsius - 25) / 10)
    if (mtau < 0.2) { mtau = 0.2 }
    hinf = 1 / (1 + exp((v + 85) / 10))
    htau = exp(0.07938 * (v + 75)) / (0.015 * (1 + exp(0.1323 * (v + 75))))
    if (htau < 10) { htau = 10 }
}

: Goldman-Hodgkin-Katz driving term in mV, so that gbar is a conductance
FUNCTION ghk(v (mV)) (mV) {
    LOCAL f, nu
    f = 12.5 * (celsius + 273.15) / 293.15
    nu = v / f
    if (fabs(nu) < 1e-4) {
        ghk = -f * (1 - ca_in / ca_out * exp(nu)) * (1 - nu / 2)
    } else {
        ghk = -f * (1 - ca_in / ca_out * exp(nu)) * nu / (exp(nu) - 1)
    }
}

UNITSON

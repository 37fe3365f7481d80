TITLE L-type calcium channel

COMMENT
CA1 kinetics after Poirazi et al. (2003).
The calcium concentrations are fixed.
The factor 0.001 / (0.001 + ca_in) is instantaneous inactivation by calcium.
ENDCOMMENT

NEURON {
    SUFFIX hcnlfp_cal
    NONSPECIFIC_CURRENT i
    RANGE gbar, g, i, ca_in, ca_out, minf, mtau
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
}

STATE { m }

BREAKPOINT {
    SOLVE gates METHOD cnexp
    g = gbar * m
    i = g * ghk(v) * 0.001 / (0.001 + ca_in)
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
    LOCAL alpha, beta
    alpha = 0.055 * linoid(v + 27.01, 3.8)
    beta = 0.94 * exp(-(v + 63.01) / 17)
    minf = alpha / (alpha + beta)
    mtau = 1 / (5 * (alpha + beta))
}

: x / (1 - exp(-x / q)), continued through its removable singularity
FUNCTION linoid(x, q) {
    if (fabs(x) < 1e-6) {
        linoid = q
    } else {
        linoid = x / (1 - exp(-x / q))
    }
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

TITLE N-type calcium channel

COMMENT
Kinetics after Migliore et al. (1995).
The calcium concentrations are fixed.
The factor 0.001 / (0.001 + ca_in) is instantaneous inactivation by calcium.
ENDCOMMENT

NEURON {
    SUFFIX hcnlfp_can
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
    i = g * ghk(v) * 0.001 / (0.001 + ca_in)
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
    LOCAL alpha, beta
    alpha = 0.1967 * linoid(v - 19.88, 10)
    beta = 0.046 * exp(-v / 20.73)
    mtau = 1 / (alpha + beta)
    minf = alpha * mtau
    alpha = 1.6e-4 * exp(-v / 48.4)
    beta = 1 / (1 + exp((39 - v) / 10))
    htau = 1 / (alpha + beta)
    hinf = alpha * htau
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

TITLE R-type calcium channel

COMMENT
CA1 kinetics fitted to the recordings of Magee & Johnston (1995).
The calcium concentrations are fixed.
ENDCOMMENT

NEURON {
    SUFFIX hcnlfp_car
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
    g = gbar * m * m * m * h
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
    LOCAL q
    q = 3 ^ ((celsius - 22) / 10)
    minf = 1 / (1 + exp(-(v - 3) / 8.3))
    mtau = 0.92 / q
    hinf = 1 / (1 + exp((v + 39) / 9.2))
    htau = 53 / q
}

: Goldman-Hodgkin-Katz driving term in mV, so that gbar is a conductance
FUNCTION ghk(v (mV)) (mV) {
    LOCAL f, nu
    f = 1000 * 8.314462618 * (celsius + 273.15) / (2 * 96485.33212)
    nu = v / f
    if (fabs(nu) < 1e-4) {
        ghk = -f * (1 - ca_in / ca_out * exp(nu)) * (1 - nu / 2)
    } else {
        ghk = -f * (1 - ca_in / ca_out * exp(nu)) * nu / (exp(nu) - 1)
    }
}

UNITSON

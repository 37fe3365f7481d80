TITLE Sodium channel of the network's cells

COMMENT
m^3 h, after Traub & Miles. The defaults are the rates that Avella Gonzalez et al. (2015) print.
Their archived model multiplies all four by 5 ("speed") and has 18 mV for h_slope. The rates do
not depend on temperature.
ENDCOMMENT

NEURON {
    THREADSAFE
    SUFFIX hcnlfp_traub_na
    NONSPECIFIC_CURRENT i
    RANGE gbar, e, speed, h_slope, g, i
}

PARAMETER {
    gbar = 0 (S/cm2)
    e = 50 (mV)
    speed = 1
    h_slope = 17.857142857 (mV)
}

ASSIGNED {
    v (mV)
    g (S/cm2)
    i (mA/cm2)
}

STATE { m h }

INITIAL {
    m = m_opening(v) / (m_opening(v) + m_closing(v))
    h = h_opening(v, h_slope) / (h_opening(v, h_slope) + h_closing(v))
}

BREAKPOINT {
    SOLVE gates METHOD cnexp
    g = gbar * m * m * m * h
    i = g * (v - e)
}

DERIVATIVE gates {
    LOCAL opening, total
    opening = speed * m_opening(v)
    total = opening + speed * m_closing(v)
    m' = opening - total * m
    opening = speed * h_opening(v, h_slope)
    total = opening + speed * h_closing(v)
    h' = opening - total * h
}

FUNCTION m_opening(v (mV)) (/ms) {
    m_opening = 0.32 * linoid(v + 54, 4)
}

FUNCTION m_closing(v (mV)) (/ms) {
    m_closing = 0.28 * linoid(-(v + 27), 5)
}

FUNCTION h_opening(v (mV), slope (mV)) (/ms) {
    h_opening = 0.128 * exp(-(v + 50) / slope)
}

FUNCTION h_closing(v (mV)) (/ms) {
    h_closing = 4 / (1 + exp(-0.2 * (v + 27)))
}

FUNCTION linoid(x, width) {
    if (fabs(x) < 1e-6) {
        linoid = width
    } else {
        linoid = x / (1 - exp(-x / width))
    }
}

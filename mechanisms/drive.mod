TITLE A conductance whose value is set from outside at each step

NEURON {
    THREADSAFE
    POINT_PROCESS hcnlfp_drive
    NONSPECIFIC_CURRENT i
    RANGE g, e, i
}

PARAMETER {
    g = 0 (uS)
    e = 0 (mV)
}

ASSIGNED {
    v (mV)
    i (nA)
}

BREAKPOINT {
    i = g * (v - e)
}

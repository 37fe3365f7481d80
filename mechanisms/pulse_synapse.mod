TITLE Receptors opened by a square pulse of transmitter

COMMENT
Each connection has its own open fraction r (Destexhe et al. 1994). For "duration" ms after an event
r' = opening (1 - r) - r / tau, and otherwise r' = -r / tau. An event during a pulse prolongs it.

Both equations are linear, so all connections onto a cell share two states (Lytton 1996): "rising"
sums weight * r over the connections that are in a pulse, and "falling" over the rest.
ENDCOMMENT

NEURON {
    THREADSAFE
    POINT_PROCESS hcnlfp_pulse_synapse
    NONSPECIFIC_CURRENT i
    RANGE opening, tau, duration, e, g, i
}

PARAMETER {
    opening = 1.1 (/ms)
    tau = 5.263 (ms)
    duration = 1 (ms)
    e = 0 (mV)
}

ASSIGNED {
    v (mV)
    g (uS)
    i (nA)
    exposed (uS)
    rate (/ms)
}

STATE { rising (uS) falling (uS) }

INITIAL {
    rising = 0
    falling = 0
    exposed = 0
    rate = opening + 1 / tau
}

BREAKPOINT {
    SOLVE release METHOD cnexp
    g = rising + falling
    i = g * (v - e)
}

DERIVATIVE release {
    rising' = opening * exposed - rate * rising
    falling' = -falling / tau
}

NET_RECEIVE(weight (uS), pulses, r, changed (ms)) {
    INITIAL {
        pulses = 0
        r = 0
        changed = 0
    }
    if (flag == 0) {
        if (pulses == 0) {
            r = r * exp((changed - t) / tau)
            changed = t
            exposed = exposed + weight
            rising = rising + weight * r
            falling = falling - weight * r
        }
        pulses = pulses + 1
        net_send(duration, 1)
    } else {
        pulses = pulses - 1
        if (pulses == 0) {
            r = opening / rate + (r - opening / rate) * exp((changed - t) * rate)
            changed = t
            exposed = exposed - weight
            rising = rising - weight * r
            falling = falling + weight * r
        }
    }
}

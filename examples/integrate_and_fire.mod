COMMENT
IntegrateAndFire: makes a passive compartment a leaky integrate-and-fire cell.

At v_th it sends a spike, and a large conductance holds v at v_reset for t_ref. Use the point process itself as the
source of a connection. The cell must start below v_th.
ENDCOMMENT

NEURON {
    POINT_PROCESS IntegrateAndFire
    THREADSAFE
    RANGE v_th, v_reset, t_ref, g
    NONSPECIFIC_CURRENT i
}

UNITS {
    (nA) = (nanoamp)
    (mV) = (millivolt)
    (uS) = (microsiemens)
}

PARAMETER {
    v_th = -55 (mV)      : spike threshold
    v_reset = -60 (mV)   : potential after a spike
    t_ref = 2 (ms)       : refractory period, at least one step
}

ASSIGNED {
    v (mV)
    i (nA)
    g (uS)
}

INITIAL {
    g = 0
    net_send(0, 1)
}

BREAKPOINT {
    i = g*(v - v_reset)
}

NET_RECEIVE(unused) {
    if (flag == 1) {
        g = 0
        WATCH (v > v_th) 2
    } else if (flag == 2) {
        net_event(t)
        g = 1e6
        net_send(t_ref, 1)
    }
}

COMMENT
PsCalciumGates: facilitation by a fast and a slow calcium-binding gate.

    do/dt = kon Ca (1 - o) - koff o    for each gate, from 0
    released = o1 o2                   at the end of the spike's calcium pulse

A spike during a pulse prolongs it. The end of the pulse is worked out ahead, so release adds no latency, and o1 and o2
hold their values at that end. A spike delivers the weight times what it releases.

Each connection has its own state, however many share an instance. weight[1] of its NetCon is the latest release, and
the other states follow in the order of NET_RECEIVE. The receptor is any waveform; its parameters are in ps_shapes.inc.

Source: after Bertram, Sherman & Stanley 1996.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsCalciumGates
    THREADSAFE
    RANGE kon1, koff1, kon2, koff2, ca_amplitude, ca_duration
}

INCLUDE "ps_waveform.inc"

PARAMETER {
    kon1 = 200 (/mM-ms)           : binding rate of gate 1
    koff1 = 3 (/ms)               : unbinding rate of gate 1
    kon2 = 0.25 (/mM-ms)          : binding rate of gate 2
    koff2 = 0.01 (/ms)            : unbinding rate of gate 2
    ca_amplitude = 1 (mM)         : calcium during a pulse
    ca_duration = 1 (ms)          : length of a pulse
}

INITIAL {
    if (!is_valid() || !shapes_are_valid()) {
        net_send(0, 9)
    }
    start_shapes()
}

NET_RECEIVE(weight (uS), released, o1, o2, t_previous (ms)) {
    INITIAL {
        if (!weight_is_valid(weight)) {
            net_send(0, 9)
        }
        released = 0
        o1 = 0
        o2 = 0
        t_previous = -1e15(ms)  : endlessly long ago
    }
    if (flag == 9) {
        net_move(t)  : Something was refused above. NMODL has no error statement, but this raises one.
    }
    o1 = gate(o1, kon1*ca_amplitude, koff1, t - t_previous)
    o2 = gate(o2, kon2*ca_amplitude, koff2, t - t_previous)
    t_previous = t
    released = o1*o2
    deliver(weight*released)
}

: From the end of the last pulse to the end of this one: first without calcium, then with.
FUNCTION gate(before, binding (/ms), unbinding (/ms), interval (ms)) {
    LOCAL lit, ceiling
    lit = interval
    if (lit > ca_duration) {
        lit = ca_duration
    }
    ceiling = binding/(binding + unbinding)
    gate = ceiling + (before*exp(-unbinding*(interval - lit)) - ceiling)*exp(-(binding + unbinding)*lit)
}

FUNCTION is_valid() {
    is_valid = 0
    if (!(kon1 >= 0 && kon2 >= 0)) {
        printf("PsCalciumGates: kon1 and kon2 must be at least 0\n")
    } else if (!(koff1 > 0 && koff2 > 0)) {
        printf("PsCalciumGates: koff1 and koff2 must be greater than 0\n")
    } else if (!(ca_amplitude >= 0)) {
        printf("PsCalciumGates: ca_amplitude must be at least 0\n")
    } else if (!(ca_duration > 0)) {
        printf("PsCalciumGates: ca_duration must be greater than 0\n")
    } else {
        is_valid = 1
    }
}

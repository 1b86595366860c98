COMMENT
PsMultiExp: a synapse with one rise and up to three decays.

    g = weight f ((1 - fraction3 - fraction4) exp(-t / tau2) + fraction3 exp(-t / tau3) + fraction4 exp(-t / tau4)
                  - exp(-t / tau1))
    i = g (v - e)

f makes the weight the peak, in uS. No decay may be faster than the rise. Events add linearly, so any number of
connections can share an instance. The parameters, and the exact method, are in ps_shapes.inc.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsMultiExp
    THREADSAFE
}

INCLUDE "ps_waveform.inc"

INITIAL {
    if (!shapes_are_valid()) {
        net_send(0, 9)
    }
    start_shapes()
}

NET_RECEIVE(weight (uS)) {
    INITIAL {
        if (!weight_is_valid(weight)) {
            net_send(0, 9)
        }
    }
    if (flag == 9) {
        net_move(t)  : Something was refused above. NMODL has no error statement, but this raises one.
    }
    deliver(weight)
}

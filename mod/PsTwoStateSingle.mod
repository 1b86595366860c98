COMMENT
PsTwoStateSingle: a receptor that is closed or open, for one connection, under a pulse or a decaying transmitter.

    dO/dt = alpha T (1 - O) - beta O
    g = weight O / (1 + exp(-0.062 v) mg / 3.57),    i = g (v - e)

The weight is the conductance with every channel open, in uS. Pulses are exact at any dt; a decay is second-order
accurate. Under pulses, PsTwoState serves many connections at the cost of one. The parameters are in ps_two_state.inc and
ps_transmitter.inc.

Source: Destexhe, Mainen & Sejnowski 1994; the block is that of Jahr & Stevens 1990.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsTwoStateSingle
    THREADSAFE
}

INCLUDE "ps_two_state.inc"

INITIAL {
    if (!receptor_is_valid()) {
        net_send(0, 9)
    }
    start_receptor()
}

NET_RECEIVE(weight (uS)) {
    INITIAL {
        if (!accepts(weight)) {
            net_send(0, 9)
        }
    }
    if (flag == 9) {
        net_move(t)  : Something was refused above. NMODL has no error statement, but this raises one.
    }
    if (flag != 0) {
        end_pulse()
    } else if (weight > 0) {
        net_send(release_transmitter(weight), 2)
    }
}

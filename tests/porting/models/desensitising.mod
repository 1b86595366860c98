: A kinetic scheme with a pulse of its own for each spike. Leaving the open state depends on the voltage.
NEURON {
    POINT_PROCESS Desensitising
    RANGE leak, fading
    NONSPECIFIC_CURRENT i
}
PARAMETER {
    leak = 0 (/ms) : From rest into the desensitised state, so that it does not start at rest.
    fading = 0 (ms) : If above 0, the transmitter adds up and decays with this time constant.
}
ASSIGNED {
    v (mV)
    i (nA)
    amount (mM)
    since (ms)
    closing (/ms)
}
STATE { R B O D }
INITIAL {
    R = 1
    amount = 0
    since = 0
}
BREAKPOINT {
    SOLVE gates METHOD sparse
    i = 0.002*O*(v + 70)
}
FUNCTION transmitter() {
    transmitter = amount
    if (fading > 0) { transmitter = amount*exp((since - t)/fading) }
}
PROCEDURE rates() { closing = 0.4*exp(v/80) }
KINETIC gates {
    rates()
    ~ R <-> B (3*transmitter(), 0.6)
    ~ B <-> O (1.5, closing)
    ~ B <-> D (0.2, 0.03)
    ~ R <-> D (leak, 0)
    CONSERVE R + B + O + D = 1
}
NET_RECEIVE(w, count) {
    if (flag == 0 && fading > 0) {
        amount = transmitter() + 1
        since = t
    } else if (flag == 0) {
        amount = 1
        count = count + 1
        net_send(0.8, count)
    } else if (flag == count) {
        amount = 0
    }
}

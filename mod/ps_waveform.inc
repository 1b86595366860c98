: The waveforms of ps_shapes.inc as a mechanism's whole membrane current.

INCLUDE "ps_shapes.inc"

NEURON {
    NONSPECIFIC_CURRENT i
}

BREAKPOINT {
    SOLVE advance METHOD cnexp
    CONDUCTANCE g
    i = shape_current(v)
}

: A fixed step evaluates the current at its middle and the states at its end, so there t > t_current and the exact
: update applies. CVode evaluates both at one time, and gets the equations.
DERIVATIVE advance {
    if (t > t_current) {
        step_shapes()
    } else {
        A' = -rise_rate*A
        B2' = share2*rise_rate*A - speed*B2/tau2
        B3' = share3*rise_rate*A - speed*B3/tau3
        B4' = share4*rise_rate*A - speed*B4/tau4
        A_nmda' = -rise_rate_nmda*A_nmda
        B_nmda' = rise_rate_nmda*A_nmda - speed_nmda*B_nmda/tau2_nmda
    }
}

: The pair rule. The postsynaptic trace is the same for all connections, so the instance holds it.

NEURON {
    RANGE a_plus, a_minus, tau_plus, tau_minus, nearest, soft_bounds, post_trace, t_post
}

PARAMETER {
    a_plus = 1e-5 (uS)            : potentiation at zero lag
    a_minus = 1e-5 (uS)           : depression just below zero lag
    tau_plus = 17 (ms)            : width of the potentiation window
    tau_minus = 34 (ms)           : width of the depression window
    nearest = 0                   : if 1, a spike pairs only with the other side's latest
    soft_bounds = 0               : if 1, changes scale with the room left, and the amplitudes are plain numbers
}

ASSIGNED {
    post_trace
    t_post (ms)
}

INCLUDE "ps_bounds.inc"

FUNCTION depressed(amount (uS)) (uS) {
    LOCAL room
    room = 1
    if (soft_bounds) {
        room = (amount - w_min)/1(uS)
    }
    depressed = bounded(amount - a_minus*room*post_trace*exp((t_post - t)/tau_minus))
}

FUNCTION potentiated(amount (uS), trace, t_trace (ms)) (uS) {
    LOCAL room
    room = 1
    if (soft_bounds) {
        room = (w_max - amount)/1(uS)
    }
    potentiated = bounded(amount + a_plus*room*trace*exp((t_trace - t_post)/tau_plus))
}

: A trace just after its own spike.
FUNCTION marked(trace, decays) {
    marked = 1
    if (!nearest) {
        marked = 1 + trace*exp(-decays)
    }
}

PROCEDURE note_post(moment (ms)) {
    post_trace = marked(post_trace, (moment - t_post)/tau_minus)
    t_post = moment
}

FUNCTION pair_is_valid() {
    pair_is_valid = 0
    if (!(a_plus >= 0 && a_minus >= 0)) {
        printf("pysyn: a_plus and a_minus must be at least 0\n")
    } else if (!(tau_plus > 0 && tau_minus > 0)) {
        printf("pysyn: tau_plus and tau_minus must be greater than 0\n")
    } else {
        pair_is_valid = 1
    }
}

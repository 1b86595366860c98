COMMENT
PsTripletSTDP: STDP from pairs and triplets of spikes, which captures the effect of frequency.

    postsynaptic spike:  w += r1 (a2_plus + a3_plus o2),      then o1 and o2 rise by 1
    presynaptic spike:   w -= o1 (a2_minus + a3_minus r2),    then r1 and r2 rise by 1

Send the cell's own spikes through one more NetCon, with weight[1] = 1. For presynaptic delay d, of which a share f is
dendritic, give that NetCon the delay 2 f d; f = 1 is NEST's convention. Connections with the same d can share an
instance, and each learns on its own. A presynaptic spike delivers the weight as it stands after its own update.
The receptor is any waveform; its parameters are in ps_shapes.inc, and w_min and w_max in ps_bounds.inc.

Source: Pfister & Gerstner 2006; the defaults are their all-to-all fit to visual cortex, for a weight of 0.001 uS.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsTripletSTDP
    THREADSAFE
    RANGE a2_plus, a3_plus, a2_minus, a3_minus, tau_plus, tau_x, tau_minus, tau_y, nearest, o1, o2, t_post
}

INCLUDE "ps_waveform.inc"
INCLUDE "ps_bounds.inc"

PARAMETER {
    a2_plus = 5e-13 (uS)          : pair potentiation
    a3_plus = 6.2e-6 (uS)         : triplet potentiation
    a2_minus = 7e-6 (uS)          : pair depression
    a3_minus = 2.3e-7 (uS)        : triplet depression
    tau_plus = 16.8 (ms)          : time constant of r1
    tau_x = 101 (ms)              : time constant of r2
    tau_minus = 33.7 (ms)         : time constant of o1
    tau_y = 125 (ms)              : time constant of o2
    nearest = 0                   : if 1, a spike sets its traces to 1
}

ASSIGNED {
    o1
    o2
    t_post (ms)
}

INITIAL {
    if (!is_valid() || !shapes_are_valid()) {
        net_send(0, 9)
    }
    start_shapes()
    o1 = 0
    o2 = 0
    t_post = t
}

NET_RECEIVE(weight (uS), is_post, r1, r2, t_pre (ms)) {
    LOCAL now
    INITIAL {
        if (!is_post && !is_within_bounds(weight)) {
            net_send(0, 9)
        }
        r1 = 0
        r2 = 0
        t_pre = t
    }
    if (flag == 9) {
        net_move(t)  : Something was refused above. NMODL has no error statement, but this raises one.
    }
    if (flag == 0 && is_post) {
        : Wait a moment, so that a presynaptic spike at the same time comes first and a lag of 0 potentiates.
        net_send(1e-6, 2)
    } else if (flag == 0) {
        r2 = r2*exp((t_pre - t)/tau_x)
        weight = bounded(weight - o1*exp((t_post - t)/tau_minus)*(a2_minus + a3_minus*r2))
        r1 = marked(r1*exp((t_pre - t)/tau_plus))
        r2 = marked(r2)
        t_pre = t
        deliver(weight)
    } else {
        now = t - 1e-6(ms)
        o2 = o2*exp((t_post - now)/tau_y)
        FOR_NETCONS(its_weight (uS), its_is_post, its_r1, its_r2, its_time (ms)) {
            if (!its_is_post) {
                its_weight = bounded(its_weight + its_r1*exp((its_time - now)/tau_plus)*(a2_plus + a3_plus*o2))
            }
        }
        o1 = marked(o1*exp((t_post - now)/tau_minus))
        o2 = marked(o2)
        t_post = now
    }
}

: A trace just after its own spike.
FUNCTION marked(trace) {
    marked = 1
    if (!nearest) {
        marked = trace + 1
    }
}

FUNCTION is_valid() {
    is_valid = 0
    if (!(a2_plus >= 0 && a3_plus >= 0 && a2_minus >= 0 && a3_minus >= 0)) {
        printf("PsTripletSTDP: the four amplitudes must be at least 0\n")
    } else if (!(tau_plus > 0 && tau_minus > 0)) {
        printf("PsTripletSTDP: tau_plus and tau_minus must be greater than 0\n")
    } else if (!(tau_x > 0 && tau_y > 0)) {
        printf("PsTripletSTDP: tau_x and tau_y must be greater than 0\n")
    } else {
        is_valid = 1
    }
}

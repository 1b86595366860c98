COMMENT
PsCovariance: the weight follows the covariance of the two firing rates.

    dw/dt = epsilon (r_pre - a) (r_post - b),    within w_min and w_max

A rate, in Hz, starts at 0, jumps by 1000 / tau_rate at a spike and decays with tau_rate. The solution is exact.

Send the cell's own spikes through one more NetCon, with weight[1] = 1. For presynaptic delay d, of which a share f is
dendritic, give that NetCon the delay 2 f d; f = 1 is NEST's convention. Connections with the same d can share an
instance, and each learns on its own. A presynaptic spike delivers the weight as it stands after its own update.
The receptor is any waveform; its parameters are in ps_shapes.inc, and w_min and w_max in ps_bounds.inc.

Source: Sejnowski 1977.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsCovariance
    THREADSAFE
    RANGE epsilon, a, b, tau_rate, refresh, t_start
}

INCLUDE "ps_waveform.inc"
INCLUDE "ps_bounds.inc"

PARAMETER {
    epsilon = 1e-9 (uS/ms)        : learning rate, per Hz^2
    a = 10                        : Hz, presynaptic threshold rate
    b = 10                        : Hz, postsynaptic threshold rate
    tau_rate = 100 (ms)           : time constant of both rates
    refresh = 1 (ms)              : weight[0] is brought up to date this often, and at each spike
    t_start = 0 (ms)              : when learning starts; f d matches a synapse that starts at time 0
}

INITIAL {
    if (!is_valid() || !shapes_are_valid()) {
        net_send(0, 9)
    } else {
        net_send(t_start + refresh, 3)
    }
    start_shapes()
}

NET_RECEIVE(weight (uS), is_post, r_pre, r_post, t_last (ms)) {
    LOCAL span
    INITIAL {
        if (!is_post && !is_within_bounds(weight)) {
            net_send(0, 9)
        }
        r_pre = 0
        r_post = 0
        t_last = t + t_start
    }
    if (flag == 9) {
        net_move(t)  : Something was refused above. NMODL has no error statement, but this raises one.
    }
    if (flag == 0 && !is_post) {
        span = (t - t_last)/tau_rate
        if (span > 0) {
            weight = drifted(weight, r_pre, r_post, span)
            r_pre = r_pre*exp(-span)
            r_post = r_post*exp(-span)
            t_last = t
        }
        r_pre = r_pre + 1000(ms)/tau_rate
        deliver(weight)
    } else {
        FOR_NETCONS(its_weight (uS), its_is_post, its_pre, its_post, its_time (ms)) {
            span = (t - its_time)/tau_rate
            if (span > 0 && !its_is_post) {
                its_weight = drifted(its_weight, its_pre, its_post, span)
                its_pre = its_pre*exp(-span)
                its_post = its_post*exp(-span)
                its_time = t
            }
            if (flag == 0) {
                its_post = its_post + 1000(ms)/tau_rate
            }
        }
        if (flag == 3) {
            net_send(refresh, 3)
        }
    }
}

: Time is in units of tau_rate. The weight turns only where a rate falls through its threshold, so between those points
: it is enough to apply the bounds at the end.
FUNCTION drifted(amount (uS), pre, post, span) (uS) {
    LOCAL first, second
    first = crossing(pre, a, span)
    second = crossing(post, b, span)
    if (first > second) {
        first = second
        second = crossing(pre, a, span)
    }
    drifted = bounded(amount + change(pre, post, first))
    drifted = bounded(drifted + change(pre, post, second) - change(pre, post, first))
    drifted = bounded(drifted + change(pre, post, span) - change(pre, post, second))
}

FUNCTION crossing(rate, level, span) {
    crossing = 0
    if (rate > level && level > 0) {
        crossing = log(rate/level)
        if (crossing > span) {
            crossing = span
        }
    }
}

: Without bounds, from 0 to span.
FUNCTION change(pre, post, span) (uS) {
    change = epsilon*tau_rate*(a*b*span - (pre*b + post*a)*(1 - exp(-span)) + pre*post*(1 - exp(-2*span))/2)
}

FUNCTION is_valid() {
    is_valid = 0
    if (!(a >= 0 && b >= 0)) {
        printf("PsCovariance: a and b must be at least 0\n")
    } else if (!(tau_rate > 0)) {
        printf("PsCovariance: tau_rate must be greater than 0\n")
    } else if (!(refresh > 0 && t_start >= 0)) {
        printf("PsCovariance: refresh must be greater than 0, and t_start at least 0\n")
    } else {
        is_valid = 1
    }
}

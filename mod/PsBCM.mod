COMMENT
PsBCM: Hebbian learning with a threshold that slides with the postsynaptic rate.

    dw/dt = epsilon r_pre r_post (r_post - theta),    within w_min and w_max
    tau_theta dtheta/dt = r_post^2 / r_target - theta

A rate, in Hz, starts at 0, jumps by 1000 / tau_rate at a spike and decays with tau_rate. The solution is exact.

Send the cell's own spikes through one more NetCon, with weight[1] = 1. For presynaptic delay d, of which a share f is
dendritic, give that NetCon the delay 2 f d; f = 1 is NEST's convention. Connections with the same d can share an
instance, and each learns on its own. A presynaptic spike delivers the weight as it stands after its own update.
The receptor is any waveform; its parameters are in ps_shapes.inc, and w_min and w_max in ps_bounds.inc.

Source: Bienenstock, Cooper & Munro 1982.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsBCM
    THREADSAFE
    RANGE epsilon, r_target, tau_rate, tau_theta, refresh, t_start
}

INCLUDE "ps_waveform.inc"
INCLUDE "ps_bounds.inc"

PARAMETER {
    epsilon = 2e-11 (uS/ms)       : learning rate, per Hz^3
    r_target = 10                 : Hz, postsynaptic rate at which learning stops
    tau_rate = 100 (ms)           : time constant of both rates
    tau_theta = 500 (ms)          : time constant of the threshold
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

NET_RECEIVE(weight (uS), is_post, r_pre, r_post, theta, t_last (ms)) {
    LOCAL span
    INITIAL {
        if (!is_post && !is_within_bounds(weight)) {
            net_send(0, 9)
        }
        r_pre = 0
        r_post = 0
        theta = 0
        t_last = t + t_start
    }
    if (flag == 9) {
        net_move(t)  : Something was refused above. NMODL has no error statement, but this raises one.
    }
    if (flag == 0 && !is_post) {
        span = (t - t_last)/tau_rate
        if (span > 0) {
            weight = drifted(weight, r_pre, r_post, theta, span)
            theta = theta_after(theta, r_post, span)
            r_pre = r_pre*exp(-span)
            r_post = r_post*exp(-span)
            t_last = t
        }
        r_pre = r_pre + 1000(ms)/tau_rate
        deliver(weight)
    } else {
        FOR_NETCONS(its_weight (uS), its_is_post, its_pre, its_post, its_theta, its_time (ms)) {
            span = (t - its_time)/tau_rate
            if (span > 0 && !its_is_post) {
                its_weight = drifted(its_weight, its_pre, its_post, its_theta, span)
                its_theta = theta_after(its_theta, its_post, span)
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

: Time is in units of tau_rate. theta is the slower, so the rate falls through it at most once, and the weight turns
: only there. Bisection finds that point, and the bounds apply on each side of it.
FUNCTION drifted(amount (uS), pre, post, level, span) (uS) {
    LOCAL turn, late, middle
    turn = 0
    if (post > level && post*exp(-span) <= theta_after(level, post, span)) {
        late = span
        FROM halving = 1 TO 50 {
            middle = (turn + late)/2
            if (post*exp(-middle) > theta_after(level, post, middle)) {
                turn = middle
            } else {
                late = middle
            }
        }
    }
    drifted = bounded(amount + change(pre, post, level, turn))
    drifted = bounded(drifted + change(pre, post, level, span) - change(pre, post, level, turn))
}

FUNCTION theta_after(level, post, span) {
    LOCAL slowness
    slowness = tau_rate/tau_theta
    theta_after = exp(-slowness*span)*(level + slowness*post^2/r_target*(1 - exp((slowness - 2)*span))/(2 - slowness))
}

: Without bounds, from 0 to span. theta's own equation gives its part of the integral.
FUNCTION change(pre, post, level, span) (uS) {
    LOCAL slowness, lost, fed
    slowness = tau_rate/tau_theta
    lost = level - theta_after(level, post, span)*exp(-2*span)
    fed = slowness*post^2/r_target*(1 - exp(-4*span))/4
    change = epsilon*tau_rate*pre*post*(post*(1 - exp(-3*span))/3 - (lost + fed)/(2 + slowness))
}

FUNCTION is_valid() {
    is_valid = 0
    if (!(r_target > 0)) {
        printf("PsBCM: r_target must be greater than 0\n")
    } else if (!(tau_rate > 0)) {
        printf("PsBCM: tau_rate must be greater than 0\n")
    } else if (!(tau_theta >= tau_rate)) {
        printf("PsBCM: tau_theta must be at least tau_rate\n")
    } else if (!(refresh > 0 && t_start >= 0)) {
        printf("PsBCM: refresh must be greater than 0, and t_start at least 0\n")
    } else {
        is_valid = 1
    }
}

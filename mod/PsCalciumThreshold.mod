COMMENT
PsCalciumThreshold: a bistable synapse, pushed up or down while its calcium is above two thresholds.

    tau drho/dt = -rho (1 - rho) (0.5 - rho) + gamma_p (1 - rho) Hp - gamma_d rho Hd + sigma sqrt(tau (Hp + Hd)) noise
    w = w_min + rho (w_max - w_min)

Calcium c is the connection's own, not cai. It decays with tau_ca, and jumps by c_post at a postsynaptic spike and by
c_pre a time d_ca after a presynaptic one. Hp is 1 while c > theta_p, and Hd while c > 1. The crossings are exact, and
noise cannot take rho out of [0, 1]. seed and stream (ps_random.inc) set the noise.

Send the cell's own spikes through one more NetCon, with weight[1] = 1. For presynaptic delay d, of which a share f is
dendritic, give that NetCon the delay 2 f d; f = 1 is NEST's convention. Connections with the same d can share an
instance, and each learns on its own. A presynaptic spike delivers the weight as it stands after its own update.
The receptor is any waveform; its parameters are in ps_shapes.inc, and w_min and w_max in ps_bounds.inc.

Source: Graupner & Brunel 2012; the defaults are their "DP" set.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsCalciumThreshold
    THREADSAFE
    RANGE tau_ca, c_pre, c_post, d_ca, theta_p, gamma_d, gamma_p, sigma, tau, refresh, t_start
}

INCLUDE "ps_waveform.inc"
INCLUDE "ps_bounds.inc"
INCLUDE "ps_random.inc"

PARAMETER {
    tau_ca = 20 (ms)              : calcium decay time constant
    c_pre = 1                     : calcium jump from a presynaptic spike
    c_post = 2                    : calcium jump from a postsynaptic spike
    d_ca = 13.7 (ms)              : lag of the presynaptic jump
    theta_p = 1.3                 : potentiation threshold
    gamma_d = 200                 : depression rate
    gamma_p = 321.808             : potentiation rate
    sigma = 2.8284                : noise amplitude
    tau = 150000 (ms)             : time constant of rho
    refresh = 1 (ms)              : weight[0] is brought up to date this often, and at each spike
    t_start = 0 (ms)              : when learning starts; f d matches a synapse that starts at time 0
}

INITIAL {
    if (!is_valid() || !shapes_are_valid() || !stream_is_valid()) {
        net_send(0, 9)
    } else {
        net_send(t_start + refresh, 3)
    }
    start_shapes()
    start_random()
}

NET_RECEIVE(weight (uS), is_post, c, t_last (ms)) {
    INITIAL {
        if (!is_post && !is_within_bounds(weight)) {
            net_send(0, 9)
        }
        c = 0
        t_last = t + t_start
    }
    if (flag == 9) {
        net_move(t)  : Something was refused above. NMODL has no error statement, but this raises one.
    }
    if (flag == 3 || is_post) {
        FOR_NETCONS(its_weight (uS), its_is_post, its_c, its_time (ms)) {
            if (t > its_time && !its_is_post) {
                its_weight = drifted(its_weight, its_c, t - its_time)
                its_c = its_c*exp((its_time - t)/tau_ca)
                its_time = t
            }
            if (flag == 0) {
                its_c = its_c + c_post
            }
        }
        if (flag == 3) {
            net_send(refresh, 3)
        }
    } else {
        if (t > t_last) {
            weight = drifted(weight, c, t - t_last)
            c = c*exp((t_last - t)/tau_ca)
            t_last = t
        }
        if (flag == 0) {
            deliver(weight)
            net_send(d_ca, 2)
        } else {
            c = c + c_pre
        }
    }
}

FUNCTION drifted(amount (uS), calcium, interval (ms)) (uS) {
    LOCAL rho, done, up_until, down_until, up, down, stiffness, until, x, slope1, slope2, slope3, slope4
    rho = (amount - w_min)/(w_max - w_min)
    up_until = time_above(calcium/theta_p)
    down_until = time_above(calcium)
    done = 0(ms)
    WHILE (done < interval) {
        : One Runge-Kutta step, in which neither Hp nor Hd changes, and short enough to be exact to 1e-11.
        up = done < up_until
        down = done < down_until
        stiffness = 0.5 + gamma_p*up + gamma_d*down
        until = earlier(interval, done + 0.005*tau/stiffness)
        if (up) {
            until = earlier(until, up_until)
        }
        if (down) {
            until = earlier(until, down_until)
        }
        x = (until - done)/tau
        done = until
        slope1 = drift(rho, up, down)
        slope2 = drift(rho + x*slope1/2, up, down)
        slope3 = drift(rho + x*slope2/2, up, down)
        slope4 = drift(rho + x*slope3, up, down)
        rho = rho + x*(slope1 + 2*slope2 + 2*slope3 + slope4)/6
        if (sigma > 0 && up + down > 0) {
            rho = rho + sigma*sqrt(x*(up + down)*(1 - x*stiffness))*draw_normal()
            rho = (bounded(w_min + rho*(w_max - w_min)) - w_min)/(w_max - w_min)
        }
    }
    drifted = bounded(w_min + rho*(w_max - w_min))
}

FUNCTION drift(rho, up, down) {
    drift = -rho*(1 - rho)*(0.5 - rho) + gamma_p*up*(1 - rho) - gamma_d*down*rho
}

FUNCTION time_above(ratio) (ms) {
    time_above = 0
    if (ratio > 1) {
        time_above = tau_ca*log(ratio)
    }
}

FUNCTION earlier(one (ms), other (ms)) (ms) {
    earlier = one
    if (other < one) {
        earlier = other
    }
}

FUNCTION is_valid() {
    is_valid = 0
    if (!(tau_ca > 0 && tau > 0 && theta_p > 0)) {
        printf("PsCalciumThreshold: tau_ca, tau and theta_p must be greater than 0\n")
    } else if (!(c_pre >= 0 && c_post >= 0 && d_ca >= 0)) {
        printf("PsCalciumThreshold: c_pre, c_post and d_ca must be at least 0\n")
    } else if (!(gamma_d >= 0 && gamma_p >= 0 && sigma >= 0)) {
        printf("PsCalciumThreshold: gamma_d, gamma_p and sigma must be at least 0\n")
    } else if (!(refresh > 0 && t_start >= 0)) {
        printf("PsCalciumThreshold: refresh must be greater than 0, and t_start at least 0\n")
    } else {
        is_valid = 1
    }
}

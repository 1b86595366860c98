COMMENT
A bistable synapse, pushed up or down while its calcium is above two thresholds.

    tau drho/dt = -rho (1 - rho) (0.5 - rho) + gamma_p (1 - rho) Hp - gamma_d rho Hd + sigma sqrt(tau (Hp + Hd)) noise
    w = w_min + rho (w_max - w_min)

Calcium c is the connection's own, not cai. It decays with tau_ca, and jumps by c_post at a postsynaptic spike and by
c_pre a time d_ca after a presynaptic one. Hp is 1 while c > theta_p, and Hd while c > 1. The crossings are exact, and
noise cannot take rho out of [0, 1].

Source: Graupner & Brunel 2012; the defaults are their "DP" set.
ENDCOMMENT

PARAMETER {
    tau_ca = 20 (ms) <positive>       : calcium decay time constant
    c_pre = 1 <non_negative>          : calcium jump from a presynaptic spike
    c_post = 2 <non_negative>         : calcium jump from a postsynaptic spike
    d_ca = 13.7 (ms) <non_negative>   : lag of the presynaptic jump
    theta_p = 1.3 <positive>          : potentiation threshold
    gamma_d = 200 <non_negative>      : depression rate
    gamma_p = 321.808 <non_negative>  : potentiation rate
    sigma = 2.8284 <non_negative>     : noise amplitude
    tau = 150000 (ms) <positive>      : time constant of rho
}

CONNECTION {
    c = 0
}

USES common/random
USES bounds
USES drift

ON_PRE {
    if (d_ca > 0) {
        net_send(wait_until(now + d_ca), CALCIUM_ARRIVES)
    } else {
        c = c + c_pre
    }
}

TIMER CALCIUM_ARRIVES {
    c = c + c_pre
}

ON_POST {
    c = c + c_post
}

DRIFT {
    weight = bounded(w_min + (w_max - w_min)*rho_after((weight - w_min)/(w_max - w_min), c, span))
    c = faded(c*exp(-span/tau_ca))
}

: The weight of a connection that has had no spike, for a reader who has set refresh_at_rest to 0.
FUNCTION weight_after_rest(w (uS), since (ms), until (ms)) (uS) {
    weight_after_rest = w_min + (w_max - w_min)*rho_after((w - w_min)/(w_max - w_min), 0, learning_time(since, until))
}

FUNCTION rho_after(before, calcium, interval (ms)) {
    LOCAL rho, done, up_until, down_until, up, down, stiffness, until, h, slope1, slope2, slope3, slope4
    rho = before
    up_until = earlier(interval, tau_ca*log(larger(calcium/theta_p, 1)))
    down_until = earlier(interval, tau_ca*log(larger(calcium, 1)))
    done = 0(ms)
    WHILE (done < up_until || done < down_until) {
        : One Runge-Kutta step, in which neither Hp nor Hd changes, and short enough to be exact to 1e-11.
        up = done < up_until
        down = done < down_until
        stiffness = 0.5 + gamma_p*up + gamma_d*down
        until = done + 0.005*tau/stiffness
        if (up) {
            until = earlier(until, up_until)
        }
        if (down) {
            until = earlier(until, down_until)
        }
        h = (until - done)/tau
        done = until
        slope1 = rho_slope(rho, up, down)
        slope2 = rho_slope(rho + h*slope1/2, up, down)
        slope3 = rho_slope(rho + h*slope2/2, up, down)
        slope4 = rho_slope(rho + h*slope3, up, down)
        rho = rho + h*(slope1 + 2*slope2 + 2*slope3 + slope4)/6
        if (sigma > 0) {
            rho = clipped(rho + sigma*sqrt(h*(up + down)*(1 - h*stiffness))*draw_normal(), 0, 1)
        }
    }
    : Below both thresholds the equation has a closed form.
    h = (interval - done)/(2*tau)
    rho_after = 0.5 + (rho - 0.5)/sqrt(exp(-smaller(h, 600)) + (2*rho - 1)^2*h*mean_decay(h))
}

FUNCTION rho_slope(rho, up, down) {
    rho_slope = -rho*(1 - rho)*(0.5 - rho) + gamma_p*up*(1 - rho) - gamma_d*down*rho
}

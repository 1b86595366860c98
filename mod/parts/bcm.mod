COMMENT
Hebbian learning with a threshold that slides with the postsynaptic rate.

    dw/dt = epsilon r_pre r_post (r_post - theta)
    tau_theta dtheta/dt = r_post^2 / r_target - theta

A rate, in Hz, starts at 0, jumps by 1000 / tau_rate at a spike and decays with tau_rate. The solution is exact.

Source: Bienenstock, Cooper & Munro 1982.
ENDCOMMENT

PARAMETER {
    epsilon = 2e-11 (uS/ms)         : learning rate, per Hz^3
    r_target = 10 <positive>        : postsynaptic rate at which learning stops, in Hz
    tau_rate = 100 (ms) <positive>  : time constant of both rates
    tau_theta = 500 (ms)            : time constant of the threshold
}

CHECK {
    REQUIRE tau_theta >= tau_rate : tau_theta must be at least tau_rate
}

CONNECTION {
    r_pre = 0
    r_post = 0
    theta = 0
}

USES bounds
USES drift

PARAMETER {
    refresh_at_rest = 0 <switch>  : if 1, weight[0] is refreshed before the first spike too, though it cannot change
}

ON_PRE {
    r_pre = r_pre + 1000(ms)/tau_rate
}

ON_POST {
    r_post = r_post + 1000(ms)/tau_rate
}

DRIFT {
    weight = drifted(weight, r_pre, r_post, theta, span/tau_rate)
    theta = faded(theta_after(theta, r_post, span/tau_rate))
    r_pre = faded(r_pre*exp(-span/tau_rate))
    r_post = faded(r_post*exp(-span/tau_rate))
}

: Time is in units of tau_rate. theta is the slower, so the rate falls through it at most once, and the weight turns
: only there. Bisection finds that point, and the bounds apply on each side of it.
FUNCTION drifted(w (uS), pre, post, threshold, time) (uS) {
    LOCAL turn, late, middle
    turn = 0
    if (post > threshold && post*exp(-time) <= theta_after(threshold, post, time)) {
        late = time
        FROM halving = 1 TO 50 {
            middle = (turn + late)/2
            if (post*exp(-middle) > theta_after(threshold, post, middle)) {
                turn = middle
            } else {
                late = middle
            }
        }
    }
    drifted = bounded(w + change(pre, post, threshold, turn))
    drifted = bounded(drifted + change(pre, post, threshold, time) - change(pre, post, threshold, turn))
}

FUNCTION theta_after(threshold, post, time) {
    LOCAL slowness
    slowness = tau_rate/tau_theta
    theta_after = exp(-slowness*time)*(threshold + slowness*post^2/r_target*time*mean_decay((2 - slowness)*time))
}

: Without bounds, from 0 to time. theta's own equation gives its part of the integral.
FUNCTION change(pre, post, threshold, time) (uS) {
    LOCAL slowness, lost, fed
    slowness = tau_rate/tau_theta
    lost = threshold - theta_after(threshold, post, time)*exp(-2*time)
    fed = slowness*post^2/r_target*time*mean_decay(4*time)
    change = epsilon*tau_rate*pre*post*(post*time*mean_decay(3*time) - (lost + fed)/(2 + slowness))
}

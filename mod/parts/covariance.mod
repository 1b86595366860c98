COMMENT
The weight follows the covariance of the two firing rates.

    dw/dt = epsilon (r_pre - a) (r_post - b)

A rate, in Hz, starts at 0, jumps by 1000 / tau_rate at a spike and decays with tau_rate. The solution is exact.

Source: Sejnowski 1977.
ENDCOMMENT

PARAMETER {
    epsilon = 1e-9 (uS/ms)          : learning rate, per Hz^2
    a = 10 <non_negative>           : presynaptic threshold rate, in Hz
    b = 10 <non_negative>           : postsynaptic threshold rate, in Hz
    tau_rate = 100 (ms) <positive>  : time constant of both rates
}

CONNECTION {
    r_pre = 0
    r_post = 0
}

USES bounds
USES drift

ON_PRE {
    r_pre = r_pre + 1000(ms)/tau_rate
}

ON_POST {
    r_post = r_post + 1000(ms)/tau_rate
}

DRIFT {
    weight = drifted(weight, r_pre, r_post, span/tau_rate)
    r_pre = faded(r_pre*exp(-span/tau_rate))
    r_post = faded(r_post*exp(-span/tau_rate))
}

: The weight of a connection that has had no spike, for a reader who has set refresh_at_rest to 0.
FUNCTION weight_after_rest(w (uS), since (ms), until (ms)) (uS) {
    weight_after_rest = drifted(w, 0, 0, learning_time(since, until)/tau_rate)
}

: Time is in units of tau_rate. The weight turns only where a rate falls through its threshold, so between those points
: it is enough to apply the bounds at the end.
FUNCTION drifted(w (uS), pre, post, time) (uS) {
    LOCAL first, second
    first = smaller(crossing(pre, a, time), crossing(post, b, time))
    second = larger(crossing(pre, a, time), crossing(post, b, time))
    drifted = bounded(w + change(pre, post, first))
    drifted = bounded(drifted + change(pre, post, second) - change(pre, post, first))
    drifted = bounded(drifted + change(pre, post, time) - change(pre, post, second))
}

FUNCTION crossing(firing, threshold, time) {
    crossing = 0
    if (firing > threshold && threshold > 0) {
        crossing = smaller(log(firing/threshold), time)
    }
}

: Without bounds, from 0 to time.
FUNCTION change(pre, post, time) (uS) {
    change = epsilon*tau_rate*time*(a*b - (pre*b + post*a)*mean_decay(time) + pre*post*mean_decay(2*time))
}

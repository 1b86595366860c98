COMMENT
The presynaptic trace x decays with tau_plus, and the postsynaptic trace y with tau_minus. A spike raises its own trace
by 1, after it has had its effect.
ENDCOMMENT

PARAMETER {
    tau_plus = 20 (ms) <positive>   : width of the potentiation window
    tau_minus = 20 (ms) <positive>  : width of the depression window
    nearest = 0                     : if 1, a spike sets its trace to 1, and so pairs only with the other side's latest
}

CONNECTION {
    pre_trace = 0
    t_pre (ms) = never
}

ASSIGNED {
    post_trace   : y, just after the latest postsynaptic spike
    t_post (ms)  : the time of that spike
}

INITIAL {
    post_trace = 0
    t_post = never
}

ON_PRE {
    pre_trace = 1 + (nearest == 0)*x_after(pre_trace, now - t_pre)
    t_pre = now
}

AFTER_POST {
    post_trace = 1 + (nearest == 0)*y_at(now)
    t_post = now
}

FUNCTION x_after(trace, interval (ms)) {
    x_after = trace*exp(-interval/tau_plus)
}

FUNCTION y_at(moment (ms)) {
    y_at = post_trace*exp((t_post - moment)/tau_minus)
}

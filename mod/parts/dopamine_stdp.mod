COMMENT
Spike pairs leave an eligibility trace c, which a modulator n turns into a change of weight. The solution is exact.

    dw/dt = c (n - baseline),    dc/dt = -c / tau_c,    dn/dt = -n / tau_n
    postsynaptic spike:  c += a_plus x
    presynaptic spike:   c -= a_minus y
    modulator spike:     n += 1 / tau_n

USES traces

Source: Izhikevich 2007; in the form of Potjans, Morrison & Diesmann 2010.
ENDCOMMENT

PARAMETER {
    a_plus = 1e-4 (uS)                 : eligibility from a pair at zero lag
    a_minus = 1.5e-4 (uS)              : negative eligibility just below zero lag
    tau_c = 1000 (ms) <positive>       : decay of the eligibility
    tau_n = 200 (ms) <positive>        : decay of the modulator
    baseline = 0 (/ms) <non_negative>  : modulator level at which nothing changes
}

CONNECTION {
    c (uS) = 0
    modulator (/ms) = 0
}

ON_PRE {
    c = c - a_minus*y_at(now)
}

ON_POST {
    c = c + a_plus*x_after(pre_trace, now - t_pre)
}

ON_MODULATOR {
    modulator = modulator + 1/tau_n
}

USES traces
USES bounds
USES drift

PARAMETER {
    refresh_at_rest = 0 <switch>  : if 1, weight[0] is refreshed before the first spike too, though it cannot change
}

DRIFT {
    weight = drifted(weight, c, modulator, span)
    c = 1(uS)*faded(c*exp(-span/tau_c)/1(uS))
    modulator = 1(/ms)*faded(modulator*exp(-span/tau_n)*1(ms))
}

: The weight turns only where the modulator falls through the baseline, and the bounds apply on each side of that.
FUNCTION drifted(w (uS), eligible (uS), level (/ms), span (ms)) (uS) {
    LOCAL turn, first
    turn = 0(ms)
    first = 0(uS)
    if (level > baseline && baseline > 0) {
        turn = earlier(span, tau_n*log(level/baseline))
        first = change(eligible, level, turn)
    }
    drifted = bounded(bounded(w + first) + change(eligible, level, span) - first)
}

FUNCTION change(eligible (uS), level (/ms), span (ms)) (uS) {
    change = eligible*span*(level*mean_decay(span/tau_c + span/tau_n) - baseline*mean_decay(span/tau_c))
}

COMMENT
Depletion of a pool n, with four further effects of use: faster recovery (r), facilitation (p), desensitisation (D), and
a slow fall of the baseline (b). It starts at n = 1, r = tau_rec, p = b = U and D = 1, and is exact.

    between spikes:  dn/dt = (1 - n) / r,    dr/dt = (tau_rec - r) / tau_fdr,    dD/dt = (1 - D) / tau_des
                     dp/dt = (b - p) / tau_facil,    db/dt = (U - b) / tau_slow
    at a spike:      released = n p D,    then n -= n p,    p += a_facil (1 - p),    r -= a_fdr r,
                     D -= a_des p n D,    b -= a_slow b,    each with the newest values

An effect needs its time constant only if its a is not 0. With tau_facil = 0, p follows b at once.

Source: Hennig 2013.
ENDCOMMENT

PARAMETER {
    U = 0.3 <probability>              : release probability at rest
    tau_rec = 800 (ms) <positive>      : recovery time constant at rest
    a_fdr = 0 <probability>            : share by which a spike shortens the recovery
    tau_fdr = 0 (ms) <non_negative>    : time constant of r
    a_facil = 0 <probability>          : facilitation per spike
    tau_facil = 0 (ms) <non_negative>  : time constant of p
    a_des = 0 <probability>            : desensitisation per spike
    tau_des = 0 (ms) <non_negative>    : time constant of D
    a_slow = 0 <probability>           : share by which a spike lowers the baseline
    tau_slow = 0 (ms) <non_negative>   : time constant of b
}

CHECK {
    REQUIRE a_fdr < 1 : a_fdr must be less than 1
    REQUIRE a_fdr == 0 || tau_fdr > 0 : a_fdr needs a tau_fdr greater than 0
    REQUIRE a_facil == 0 || tau_facil > 0 : a_facil needs a tau_facil greater than 0
    REQUIRE a_des == 0 || tau_des > 0 : a_des needs a tau_des greater than 0
    REQUIRE a_slow == 0 || tau_slow > 0 : a_slow needs a tau_slow greater than 0
}

CONNECTION {
    n = 1
    p = U
    b = U
    r (ms) = tau_rec
    D = 1
    t_previous (ms) = never
}

ON_PRE {
    LOCAL interval, r_before, followed
    interval = now - t_previous
    t_previous = now
    r_before = r
    r = r + (tau_rec - r)*(1 - left_after(interval, tau_fdr))
    n = 1 - (1 - n)*exp(-(interval + tau_fdr*log(r/r_before))/tau_rec)
    followed = left_after(interval, tau_slow)  : how much of b's distance from U shows in p
    if (tau_facil > 0 && tau_slow > 0) {
        followed = interval/tau_facil*chained(interval/tau_slow, interval/tau_facil)
    }
    p = U + (p - U)*left_after(interval, tau_facil) + (b - U)*followed
    b = U + (b - U)*left_after(interval, tau_slow)
    D = 1 - (1 - D)*left_after(interval, tau_des)
    released = n*p*D
    n = n - n*p
    p = p + a_facil*(1 - p)
    r = r - a_fdr*r
    D = D - a_des*p*n*D
    b = b - a_slow*b
}

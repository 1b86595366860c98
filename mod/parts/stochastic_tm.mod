COMMENT
Release sites that empty and refill at random. The mean is n times that of the two-state Tsodyks-Markram model. A quantum
is gamma-distributed with mean 1.

    between spikes:  u decays with tau_facil; an empty site refills with probability 1 - exp(-interval / tau_rec)
    at a spike:      u += U (1 - u),    then each filled site releases with probability u

USES minis

Source: Fuhrmann et al. 2002.
ENDCOMMENT

PARAMETER {
    n = 5 <count>                      : number of release sites
    U = 0.5 <probability>              : release probability of a first spike
    tau_rec = 800 (ms) <positive>      : refill time constant
    tau_facil = 0 (ms) <non_negative>  : facilitation time constant; 0 for none
    cv = 0 <non_negative>              : coefficient of variation of a quantum
}

CONNECTION {
    u = 0
    filled = n
    t_previous (ms) = never
}

USES minis

ON_PRE {
    u = U + (1 - U)*u*left_after(now - t_previous, tau_facil)
    filled = n - binomial(n - filled, exp((t_previous - now)/tau_rec))
    t_previous = now
    released = binomial(filled, u)
    filled = filled - released
    released = summed_size(released, cv)
}

FUNCTION quantum() {
    quantum = summed_size(1, cv)
}

COMMENT
Each of the n vesicles in the pool is released with a probability p that facilitates.

    between spikes:  dp/dt = (p0 - p) / tau_f
    at a spike:      released = p n leaves the pool,    then p += dp (1 - p)

The first spike finds the pool at rest, and every later one finds n_s more vesicles. In the stochastic form each interval
is crossed in one exact draw, the refill is Poisson with mean n_s, and the release is Binomial(n, p).

USES minis

Source: Sterratt et al., Principles of Computational Modelling in Neuroscience, chapter 7.
ENDCOMMENT

PARAMETER {
    p0 = 0.2 <probability>           : release probability at rest
    dp = 0.05 <probability>          : facilitation per spike
    tau_f = 100 (ms) <positive>      : facilitation time constant
    k_n = 0.05 (/ms) <non_negative>  : rate at which an empty site fills; without sites, vesicles that arrive per ms
    k_r = 0.01 (/ms) <non_negative>  : rate at which a vesicle leaves unreleased
    n_s = 0 <non_negative>           : refill after each spike
    stochastic = 0                   : if 1, whole vesicles are released at random
    one_vesicle = 0                  : if 1, a spike releases at most one vesicle
}

CHECK {
    REQUIRE stochastic || (!one_vesicle && mini_rate == 0) : one_vesicle and mini_rate need stochastic = 1
}

CONNECTION {
    n = 0
    p = p0
    t_previous (ms) = never
}

USES minis

ON_PRE {
    p = p0 + (p - p0)*exp((t_previous - now)/tau_f)
    t_previous = now
    if (one_vesicle) {
        released = binomial(n, p) > 0
    } else if (stochastic) {
        released = binomial(n, p)
    } else {
        released = n*p
    }
    n = n - released
    p = p + dp*(1 - p)
}

FUNCTION quantum() {
    quantum = 1
}

: The pool that a spike finds, under dn/dt = k_n - k_r n.
FUNCTION from_reserve(before, interval (ms)) {
    LOCAL settled
    settled = interval*mean_decay(k_r*interval)
    if (stochastic) {
        from_reserve = binomial(before, 1 - k_r*settled)
        from_reserve = from_reserve + poisson_count(k_n*settled + refill(interval))
    } else {
        from_reserve = before + (k_n - k_r*before)*settled + refill(interval)
    }
}

: The same under dn/dt = k_n (limit - n) - k_r n.
FUNCTION into_sites(before, interval (ms), limit) {
    LOCAL settled
    settled = interval*mean_decay((k_n + k_r)*interval)
    if (stochastic) {
        into_sites = binomial(before, 1 - k_r*settled)
        into_sites = into_sites + binomial(limit - before, k_n*settled)
        into_sites = into_sites + poisson_count(refill(interval))
    } else {
        into_sites = before + (k_n*(limit - before) - k_r*before)*settled + refill(interval)
    }
    into_sites = smaller(into_sites, limit)
}

: A first spike follows none.
FUNCTION refill(interval (ms)) {
    refill = n_s*(interval < -never/2)
}

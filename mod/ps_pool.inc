COMMENT
A pool of n vesicles, each released with a probability p that facilitates.

    between spikes:  dp/dt = (p0 - p) / tau_f, and the pool refills
    at a spike:      released = p n leaves the pool,    then p += dp (1 - p)

The first spike finds the pool at rest, and every later one finds n_s more vesicles. In the stochastic form each interval
is crossed in one exact draw, the refill is Poisson with mean n_s, and the release is Binomial(n, p).
ENDCOMMENT

NEURON {
    RANGE p0, dp, tau_f, k_n, k_r, n_s
}

PARAMETER {
    p0 = 0.2                      : release probability at rest
    dp = 0.05                     : facilitation per spike
    tau_f = 100 (ms)              : facilitation time constant
    k_n = 0.05 (/ms)              : rate at which an empty site fills; without sites, vesicles that arrive per ms
    k_r = 0.01 (/ms)              : rate at which a vesicle leaves unreleased
    n_s = 0                       : refill after each spike
}

INCLUDE "ps_quanta.inc"

: The pool that a spike finds. A limit of 0 is the vesicle-state model, with no fixed sites.
FUNCTION refilled(before, interval (ms), limit, whole) {
    LOCAL extra, settled
    extra = n_s
    if (interval > 1e14(ms)) {
        extra = 0
    }
    if (limit == 0) {
        settled = (1 - exp(-k_r*interval))/k_r
        if (whole) {
            refilled = binomial(before, 1 - k_r*settled)
            refilled = refilled + poisson_count(k_n*settled + extra)
        } else {
            refilled = before + (k_n - k_r*before)*settled + extra
        }
    } else {
        settled = (1 - exp(-(k_n + k_r)*interval))/(k_n + k_r)
        if (whole) {
            refilled = binomial(before, 1 - k_r*settled)
            refilled = refilled + binomial(limit - before, k_n*settled)
            refilled = refilled + poisson_count(extra)
        } else {
            refilled = before + (k_n*(limit - before) - k_r*before)*settled + extra
        }
        if (refilled > limit) {
            refilled = limit
        }
    }
}

FUNCTION taken(pool, chance, whole, only_one) {
    if (only_one) {
        taken = binomial(pool, chance) > 0
    } else if (whole) {
        taken = binomial(pool, chance)
    } else {
        taken = pool*chance
    }
}

FUNCTION pool_is_valid() {
    pool_is_valid = 0
    if (!(p0 >= 0 && p0 <= 1)) {
        printf("pysyn: p0 must be between 0 and 1\n")
    } else if (!(dp >= 0 && dp <= 1)) {
        printf("pysyn: dp must be between 0 and 1\n")
    } else if (!(tau_f > 0)) {
        printf("pysyn: tau_f must be greater than 0\n")
    } else if (!(k_n >= 0 && k_r >= 0)) {
        printf("pysyn: k_n and k_r must be at least 0\n")
    } else if (!(n_s >= 0)) {
        printf("pysyn: n_s must be at least 0\n")
    } else {
        pool_is_valid = quanta_are_valid()
    }
}

COMMENT
PsReleaseSite: a fixed number of sites, each empty or holding one vesicle.

    between spikes:  dn/dt = k_n (sites - n) - k_r n,    dp/dt = (p0 - p) / tau_f
    at a spike:      released = p n leaves the pool,    then p += dp (1 - p)

A spike delivers the weight times what it releases. The pool's parameters and its stochastic form are in ps_pool.inc.
seed and stream (ps_random.inc) set the random stream, and mini_rate (ps_quanta.inc) adds spontaneous release.

Each connection has its own state, however many share an instance. weight[1] of its NetCon is the latest release, and
the other states follow in the order of NET_RECEIVE. The receptor is any waveform; its parameters are in ps_shapes.inc.

Source: Sterratt et al., Principles of Computational Modelling in Neuroscience, chapter 7.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsReleaseSite
    THREADSAFE
    RANGE sites, stochastic, one_vesicle
}

INCLUDE "ps_waveform.inc"
INCLUDE "ps_pool.inc"

PARAMETER {
    sites = 5                     : number of release sites
    stochastic = 0                : if 1, whole vesicles are released at random
    one_vesicle = 0               : if 1, at most one per spike
}

INITIAL {
    if (!is_valid() || !shapes_are_valid() || !pool_is_valid()) {
        net_send(0, 9)
    }
    start_shapes()
    start_random()
}

NET_RECEIVE(weight (uS), released, n, p, t_previous (ms)) {
    INITIAL {
        if (!weight_is_valid(weight)) {
            net_send(0, 9)
        }
        released = 0
        n = 0
        p = p0
        t_previous = -1e15(ms)  : endlessly long ago
        if (mini_rate > 0) {
            net_send(mini_interval(), 3)
        }
    }
    if (flag == 9) {
        net_move(t)  : Something was refused above. NMODL has no error statement, but this raises one.
    }
    if (flag == 3) {
        deliver(weight)
        net_send(mini_interval(), 3)
    } else {
        n = refilled(n, t - t_previous, sites, stochastic)
        p = p0 + (p - p0)*exp((t_previous - t)/tau_f)
        t_previous = t
        released = taken(n, p, stochastic, one_vesicle)
        n = n - released
        p = p + dp*(1 - p)
        deliver(weight*released)
    }
}

FUNCTION is_valid() {
    is_valid = 0
    if (!(k_n > 0)) {
        printf("PsReleaseSite: k_n must be greater than 0\n")
    } else if (!(sites >= 1 && sites == floor(sites))) {
        printf("PsReleaseSite: sites must be a whole number, at least 1\n")
    } else if (!(stochastic || (!one_vesicle && mini_rate == 0))) {
        printf("PsReleaseSite: one_vesicle and mini_rate need stochastic = 1\n")
    } else {
        is_valid = 1
    }
}

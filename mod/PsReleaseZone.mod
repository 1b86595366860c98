COMMENT
PsReleaseZone: an active zone that releases at most one vesicle per spike, onto a two-state receptor.

A spike releases with probability 1 - (1 - p)^n, from the stochastic pool of ps_pool.inc. A vesicle gives one pulse, or
one jump, of the transmitter T, and a failure gives none.

    dO/dt = alpha T (1 - O) - beta O
    g = weight O / (1 + exp(-0.062 v) mg / 3.57),    i = g (v - e)

An instance serves one connection. weight[1] of its NetCon is the latest release. The receptor's parameters are in
ps_two_state.inc and ps_transmitter.inc.
seed and stream (ps_random.inc) set the random stream, and mini_rate (ps_quanta.inc) adds spontaneous release.

Source: Sterratt et al., Principles of Computational Modelling in Neuroscience, chapter 7.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsReleaseZone
    THREADSAFE
    RANGE sites
}

INCLUDE "ps_two_state.inc"
INCLUDE "ps_pool.inc"

PARAMETER {
    sites = 0                     : number of release sites; 0 for the vesicle-state model
}

INITIAL {
    if (!is_valid() || !receptor_is_valid() || !pool_is_valid()) {
        net_send(0, 9)
    }
    start_receptor()
    start_random()
}

NET_RECEIVE(weight (uS), released, n, p, t_previous (ms)) {
    INITIAL {
        if (!accepts(weight)) {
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
    if (flag == 2) {
        end_pulse()
    } else if (flag == 3) {
        net_send(release_transmitter(weight), 2)
        net_send(mini_interval(), 3)
    } else {
        n = refilled(n, t - t_previous, sites, 1)
        p = p0 + (p - p0)*exp((t_previous - t)/tau_f)
        t_previous = t
        released = taken(n, p, 1, 1)
        n = n - released
        p = p + dp*(1 - p)
        if (weight*released > 0) {
            net_send(release_transmitter(weight), 2)
        }
    }
}

FUNCTION is_valid() {
    is_valid = 0
    if (!(sites >= 0 && sites == floor(sites))) {
        printf("PsReleaseZone: sites must be a whole number, at least 0\n")
    } else if (!((sites == 0 && k_r > 0) || (sites > 0 && k_n > 0))) {
        printf("PsReleaseZone: k_n must be greater than 0 with sites, and k_r without\n")
    } else {
        is_valid = 1
    }
}

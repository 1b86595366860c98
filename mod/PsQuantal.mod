COMMENT
PsQuantal: n independent sites that each release one quantum with probability p, with no memory.

    mean = n p size,    variance = n p (1 - p + cv^2) size^2,    failures = (1 - p)^n

A quantum is gamma-distributed, so it is never negative. A spike delivers the weight times what it releases, and weight[1]
of its NetCon is that release. The receptor is any waveform; its parameters are in ps_shapes.inc.
seed and stream (ps_random.inc) set the random stream, and mini_rate (ps_quanta.inc) adds spontaneous release.

Source: del Castillo & Katz 1954.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsQuantal
    THREADSAFE
    RANGE n, p, size, cv, per_site, site_p, site_size
}

INCLUDE "ps_waveform.inc"
INCLUDE "ps_quanta.inc"

PARAMETER {
    n = 5                         : number of release sites
    p = 0.3                       : release probability
    size = 1                      : mean size of a quantum
    cv = 0                        : coefficient of variation of a quantum
    per_site = 0                  : if 1, evoked release uses the two arrays in place of p and size
    site_p[32]
    site_size[32]
}

INITIAL {
    if (!is_valid() || !shapes_are_valid() || !quanta_are_valid()) {
        net_send(0, 9)
    }
    start_shapes()
    start_random()
}

NET_RECEIVE(weight (uS), released) {
    LOCAL mini
    INITIAL {
        if (!weight_is_valid(weight)) {
            net_send(0, 9)
        }
        released = 0
        if (mini_rate > 0) {
            net_send(mini_interval(), 3)
        }
    }
    if (flag == 9) {
        net_move(t)  : Something was refused above. NMODL has no error statement, but this raises one.
    }
    if (flag == 3) {
        mini = size*summed_size(1, cv)
        deliver(weight*mini)
        net_send(mini_interval(), 3)
    } else {
        released = evoked()
        deliver(weight*released)
    }
}

FUNCTION evoked() {
    if (per_site) {
        evoked = 0
        FROM site = 0 TO n - 1 {
            evoked = evoked + site_size[site]*summed_size(binomial(1, site_p[site]), cv)
        }
    } else {
        evoked = size*summed_size(binomial(n, p), cv)
    }
}

FUNCTION sites_are_valid() {
    sites_are_valid = n <= 32
    if (sites_are_valid) {
        FROM site = 0 TO n - 1 {
            sites_are_valid = sites_are_valid && site_p[site] >= 0 && site_p[site] <= 1 && site_size[site] > 0
        }
    }
}

FUNCTION is_valid() {
    is_valid = 0
    if (!(n >= 1 && n == floor(n))) {
        printf("PsQuantal: n must be a whole number, at least 1\n")
    } else if (!(p >= 0 && p <= 1)) {
        printf("PsQuantal: p must be between 0 and 1\n")
    } else if (!(size > 0)) {
        printf("PsQuantal: size must be greater than 0\n")
    } else if (!(cv >= 0)) {
        printf("PsQuantal: cv must be at least 0\n")
    } else if (!(!per_site || sites_are_valid())) {
        printf("PsQuantal: per_site needs n of at most 32, each site_p between 0 and 1, and each site_size above 0\n")
    } else {
        is_valid = 1
    }
}

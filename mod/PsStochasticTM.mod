COMMENT
PsStochasticTM: release sites that empty and refill at random. Its mean is n times the two-state PsTsodyksMarkram.

    between spikes:  u decays with tau_facil; an empty site refills with probability 1 - exp(-interval / tau_rec)
    at a spike:      u += U (1 - u),    then each filled site releases with probability u

A quantum is gamma-distributed with mean 1. A spike delivers the weight times what it releases.
seed and stream (ps_random.inc) set the random stream, and mini_rate (ps_quanta.inc) adds spontaneous release.

Each connection has its own state, however many share an instance. weight[1] of its NetCon is the latest release, and
the other states follow in the order of NET_RECEIVE. The receptor is any waveform; its parameters are in ps_shapes.inc.

Source: Fuhrmann et al. 2002.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsStochasticTM
    THREADSAFE
    RANGE n, U, tau_rec, tau_facil, cv
}

INCLUDE "ps_waveform.inc"
INCLUDE "ps_quanta.inc"

PARAMETER {
    n = 5                         : number of release sites
    U = 0.5                       : release probability of a first spike
    tau_rec = 800 (ms)            : refill time constant
    tau_facil = 0 (ms)            : facilitation time constant; 0 for none
    cv = 0                        : coefficient of variation of a quantum
}

INITIAL {
    if (!is_valid() || !shapes_are_valid() || !quanta_are_valid()) {
        net_send(0, 9)
    }
    start_shapes()
    start_random()
}

NET_RECEIVE(weight (uS), released, u, filled, t_previous (ms)) {
    LOCAL mini
    INITIAL {
        if (!weight_is_valid(weight)) {
            net_send(0, 9)
        }
        released = 0
        u = 0
        filled = n
        t_previous = t
        if (mini_rate > 0) {
            net_send(mini_interval(), 3)
        }
    }
    if (flag == 9) {
        net_move(t)  : Something was refused above. NMODL has no error statement, but this raises one.
    }
    if (flag == 3) {
        mini = summed_size(1, cv)
        deliver(weight*mini)
        net_send(mini_interval(), 3)
    } else {
        if (tau_facil > 0) {
            u = U + (1 - U)*u*exp((t_previous - t)/tau_facil)
        } else {
            u = U
        }
        filled = n - binomial(n - filled, exp((t_previous - t)/tau_rec))
        t_previous = t
        released = binomial(filled, u)
        filled = filled - released
        released = summed_size(released, cv)
        deliver(weight*released)
    }
}

FUNCTION is_valid() {
    is_valid = 0
    if (!(n >= 1 && n == floor(n))) {
        printf("PsStochasticTM: n must be a whole number, at least 1\n")
    } else if (!(U >= 0 && U <= 1)) {
        printf("PsStochasticTM: U must be between 0 and 1\n")
    } else if (!(tau_rec > 0)) {
        printf("PsStochasticTM: tau_rec must be greater than 0\n")
    } else if (!(tau_facil >= 0)) {
        printf("PsStochasticTM: tau_facil must be at least 0\n")
    } else if (!(cv >= 0)) {
        printf("PsStochasticTM: cv must be at least 0\n")
    } else {
        is_valid = 1
    }
}

COMMENT
PsVarela: one facilitating and two depressing factors.

    at a spike:  released = F D1 D2,    then F += f,  D1 *= d1,  D2 *= d2

Between spikes each factor relaxes to 1. A spike delivers the weight times what it releases.

Each connection has its own state, however many share an instance. weight[1] of its NetCon is the latest release, and
the other states follow in the order of NET_RECEIVE. The receptor is any waveform; its parameters are in ps_shapes.inc.

Source: Varela et al. 1997; the defaults are for rat visual cortex.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsVarela
    THREADSAFE
    RANGE f, tau_f, d1, tau_d1, d2, tau_d2
}

INCLUDE "ps_waveform.inc"

PARAMETER {
    f = 0.917                     : facilitation per spike
    tau_f = 94 (ms)               : time constant of F
    d1 = 0.416                    : fast depression per spike
    tau_d1 = 380 (ms)             : time constant of D1
    d2 = 0.975                    : slow depression per spike
    tau_d2 = 9200 (ms)            : time constant of D2
}

INITIAL {
    if (!is_valid() || !shapes_are_valid()) {
        net_send(0, 9)
    }
    start_shapes()
}

NET_RECEIVE(weight (uS), released, F, D1, D2, t_previous (ms)) {
    INITIAL {
        if (!weight_is_valid(weight)) {
            net_send(0, 9)
        }
        released = 0
        F = 1
        D1 = 1
        D2 = 1
        t_previous = t
    }
    if (flag == 9) {
        net_move(t)  : Something was refused above. NMODL has no error statement, but this raises one.
    }
    F = 1 - (1 - F)*exp((t_previous - t)/tau_f)
    D1 = 1 - (1 - D1)*exp((t_previous - t)/tau_d1)
    D2 = 1 - (1 - D2)*exp((t_previous - t)/tau_d2)
    t_previous = t
    released = F*D1*D2
    F = F + f
    D1 = D1*d1
    D2 = D2*d2
    deliver(weight*released)
}

FUNCTION is_valid() {
    is_valid = 0
    if (!(f >= 0)) {
        printf("PsVarela: f must be at least 0\n")
    } else if (!(d1 >= 0 && d1 <= 1)) {
        printf("PsVarela: d1 must be between 0 and 1\n")
    } else if (!(d2 >= 0 && d2 <= 1)) {
        printf("PsVarela: d2 must be between 0 and 1\n")
    } else if (!(tau_f > 0 && tau_d1 > 0 && tau_d2 > 0)) {
        printf("PsVarela: tau_f, tau_d1 and tau_d2 must be greater than 0\n")
    } else {
        is_valid = 1
    }
}

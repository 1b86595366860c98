COMMENT
PsSuppressionSTDP: nearest-pair STDP in which a spike counts less when it closely follows another.

    dw = a_plus (w_max - w) exp(-lag / tau_plus) e_pre e_post       for lag = t_post - t_pre >= 0, at the synapse
    dw = -a_minus (w - w_min) exp(lag / tau_minus) e_pre e_post     otherwise

A spike's efficacy e is 1 - exp(-(interval since the same cell's previous spike) / tau_s), and 1 for a first spike.

Send the cell's own spikes through one more NetCon, with weight[1] = 1. For presynaptic delay d, of which a share f is
dendritic, give that NetCon the delay 2 f d; f = 1 is NEST's convention. Connections with the same d can share an
instance, and each learns on its own. A presynaptic spike delivers the weight as it stands after its own update.
The receptor is any waveform; its parameters are in ps_shapes.inc, and w_min and w_max in ps_bounds.inc.

Source: Froemke & Dan 2002; Badoual et al. 2006.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsSuppressionSTDP
    THREADSAFE
    RANGE a_plus, a_minus, tau_plus, tau_minus, tau_s_pre, tau_s_post, e_post, t_post
}

INCLUDE "ps_waveform.inc"
INCLUDE "ps_bounds.inc"

PARAMETER {
    a_plus = 0.01                 : potentiation at zero lag
    a_minus = 0.01                : depression just below zero lag
    tau_plus = 17 (ms)            : width of the potentiation window
    tau_minus = 34 (ms)           : width of the depression window
    tau_s_pre = 28 (ms)           : recovery of the presynaptic efficacy
    tau_s_post = 88 (ms)          : recovery of the postsynaptic efficacy
}

ASSIGNED {
    e_post
    t_post (ms)
}

INITIAL {
    if (!is_valid() || !shapes_are_valid()) {
        net_send(0, 9)
    }
    start_shapes()
    e_post = 0
    t_post = -1e15  : endlessly long ago
}

NET_RECEIVE(weight (uS), is_post, e_pre, t_pre (ms)) {
    INITIAL {
        if (!is_post && !is_within_bounds(weight)) {
            net_send(0, 9)
        }
        e_pre = 0
        t_pre = -1e15(ms)
    }
    if (flag == 9) {
        net_move(t)  : Something was refused above. NMODL has no error statement, but this raises one.
    }
    if (flag == 0 && is_post) {
        : Wait a moment, so that a presynaptic spike at the same time comes first and a lag of 0 potentiates.
        net_send(1e-6, 2)
    } else if (flag == 0) {
        e_pre = 1 - exp((t_pre - t)/tau_s_pre)
        t_pre = t
        weight = bounded(weight - a_minus*(weight - w_min)*exp((t_post - t)/tau_minus)*e_pre*e_post)
        deliver(weight)
    } else {
        e_post = 1 - exp((t_post - (t - 1e-6(ms)))/tau_s_post)
        t_post = t - 1e-6(ms)
        FOR_NETCONS(its_weight (uS), its_is_post, its_e, its_time (ms)) {
            if (!its_is_post) {
                its_weight = bounded(its_weight + a_plus*(w_max - its_weight)*exp((its_time - t_post)/tau_plus)*its_e*e_post)
            }
        }
    }
}

FUNCTION is_valid() {
    is_valid = 0
    if (!(a_plus >= 0 && a_minus >= 0)) {
        printf("PsSuppressionSTDP: a_plus and a_minus must be at least 0\n")
    } else if (!(tau_plus > 0 && tau_minus > 0)) {
        printf("PsSuppressionSTDP: tau_plus and tau_minus must be greater than 0\n")
    } else if (!(tau_s_pre > 0 && tau_s_post > 0)) {
        printf("PsSuppressionSTDP: tau_s_pre and tau_s_post must be greater than 0\n")
    } else {
        is_valid = 1
    }
}

COMMENT
PsPairSTDP: spike-timing-dependent plasticity from pairs of spikes. The rule's parameters are in ps_pair.inc.

    dw = a_plus exp(-lag / tau_plus)      for lag = t_post - t_pre >= 0, at the synapse
    dw = -a_minus exp(lag / tau_minus)    otherwise

Send the cell's own spikes through one more NetCon, with weight[1] = 1. For presynaptic delay d, of which a share f is
dendritic, give that NetCon the delay 2 f d; f = 1 is NEST's convention. Connections with the same d can share an
instance, and each learns on its own. A presynaptic spike delivers the weight as it stands after its own update.
The receptor is any waveform; its parameters are in ps_shapes.inc, and w_min and w_max in ps_bounds.inc.

Source: Song, Miller & Abbott 2000; the default time constants fit Bi & Poo 1998.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsPairSTDP
    THREADSAFE
}

INCLUDE "ps_waveform.inc"
INCLUDE "ps_pair.inc"

INITIAL {
    if (!pair_is_valid() || !shapes_are_valid()) {
        net_send(0, 9)
    }
    start_shapes()
    post_trace = 0
    t_post = t
}

NET_RECEIVE(weight (uS), is_post, pre_trace, t_pre (ms)) {
    INITIAL {
        if (!is_post && !is_within_bounds(weight)) {
            net_send(0, 9)
        }
        pre_trace = 0
        t_pre = t
    }
    if (flag == 9) {
        net_move(t)  : Something was refused above. NMODL has no error statement, but this raises one.
    }
    if (flag == 0 && is_post) {
        : Wait a moment, so that a presynaptic spike at the same time comes first and a lag of 0 potentiates.
        net_send(1e-6, 2)
    } else if (flag == 0) {
        weight = depressed(weight)
        pre_trace = marked(pre_trace, (t - t_pre)/tau_plus)
        t_pre = t
        deliver(weight)
    } else {
        note_post(t - 1e-6(ms))
        FOR_NETCONS(its_weight (uS), its_is_post, its_trace, its_time (ms)) {
            if (!its_is_post) {
                its_weight = potentiated(its_weight, its_trace, its_time)
            }
        }
    }
}

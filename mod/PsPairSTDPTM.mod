COMMENT
PsPairSTDPTM: pair STDP sets the weight, and Tsodyks-Markram dynamics decide how much of it is released.

    dw = a_plus exp(-lag / tau_plus)      for lag = t_post - t_pre >= 0, at the synapse
    dw = -a_minus exp(lag / tau_minus)    otherwise
    between spikes:  du/dt = -u / tau_facil,    dy/dt = -y / tau_inact,    dx/dt = (1 - x - y) / tau_rec
    at a spike:      u += U (1 - u),    then released = u x moves from x to y, and weight released is delivered

The two models' parameters are in ps_pair.inc and ps_tsodyks.inc.

Send the cell's own spikes through one more NetCon, with weight[1] = 1. For presynaptic delay d, of which a share f is
dendritic, give that NetCon the delay 2 f d; f = 1 is NEST's convention. Connections with the same d can share an
instance, and each learns on its own. A presynaptic spike delivers the weight as it stands after its own update.
The receptor is any waveform; its parameters are in ps_shapes.inc, and w_min and w_max in ps_bounds.inc.

Source: Song, Miller & Abbott 2000; Tsodyks, Pawelzik & Markram 1998.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsPairSTDPTM
    THREADSAFE
}

INCLUDE "ps_waveform.inc"
INCLUDE "ps_pair.inc"
INCLUDE "ps_tsodyks.inc"

INITIAL {
    if (!pair_is_valid() || !shapes_are_valid() || !resource_is_valid()) {
        net_send(0, 9)
    }
    start_shapes()
    post_trace = 0
    t_post = t
}

NET_RECEIVE(weight (uS), is_post, pre_trace, t_pre (ms), released, u, x, y) {
    INITIAL {
        if (!is_post && !is_within_bounds(weight)) {
            net_send(0, 9)
        }
        pre_trace = 0
        t_pre = t
        released = 0
        u = 0
        x = 1
        y = 0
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
        u = next_u(u, t - t_pre)
        x = next_x(x, y, t - t_pre)
        released = u*x
        x = x - released
        y = y*left_after(t - t_pre, tau_inact) + released
        t_pre = t
        deliver(weight*released)
    } else {
        note_post(t - 1e-6(ms))
        FOR_NETCONS(its_weight (uS), its_is_post, its_trace, its_time (ms), its_released, its_u, its_x, its_y) {
            if (!its_is_post) {
                its_weight = potentiated(its_weight, its_trace, its_time)
            }
        }
    }
}

COMMENT
PsInhibitorySTDP. A symmetric window with steady depression, by which inhibition brings a cell to the rate alpha / (2
tau).

    presynaptic spike:   w += eta y, up to w_max;    then w -= eta alpha;    then x rises by 1
    postsynaptic spike:  w += eta x,    then y rises by 1

x and y decay with tau. Set e to make the synapse inhibitory.

The receptor is a difference of two exponentials, with tau1, tau2 and e as in Exp2Syn, and the weight is the peak of one
event in uS. Any number of connections can share an instance. Its code and parameters come from ps_waveform.inc, which
is included below. They can also give it further decays and an NMDA component.

What learns is the NetCon's weight[0]. It stays between w_min and w_max, initialisation keeps it, and a spike delivers
it as it is after that spike's own change. Send the cell's own spikes through one more NetCon, with weight[1] = 1 and
twice the presynaptic delay d. That is NEST's convention. If only a share f of d lies in the dendrite, give it the delay
2 f d. Connections that share an instance must have the same d.

Source: Vogels, Sprekeler, Zenke, Clopath & Gerstner 2011.

pysyn generated this file from mod/parts/: any_waveform, inhibitory_stdp.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsInhibitorySTDP
    THREADSAFE
    RANGE eta, alpha, tau, w_min, w_max, post_trace, t_post
}

UNITS { (nA) = (nanoamp)  (mV) = (millivolt)  (uS) = (microsiemens)  (mM) = (milli/liter)  (um) = (micron) }

PARAMETER {
    eta = 1e-5 (uS)   : learning rate
    alpha = 0.12      : depression per presynaptic spike, over eta
    tau = 20 (ms)     : width of the window
    w_min = 0 (uS)    : lower bound of the weight
    w_max = 0.1 (uS)  : upper bound of the weight
}

ASSIGNED {
    post_trace
    t_post (ms)
}

NET_RECEIVE(weight (uS), is_post, pre_trace, t_pre (ms), is_running, skips_event) {
    INITIAL {
        if (!refused && !silenced && !is_post) {
            skips_event = 0  is_running = 1  pre_trace = 0  t_pre = never
            check_weight(weight)
            check_bounds(weight)
            if (refused) { net_send(0, REFUSED) }
        }
    }
    if (takes_event(flag)) {
        take_next_due()
        WHILE (due) {  : A postsynaptic spike acts on every connection, at the time t_due.
            FOR_NETCONS(its_weight (uS), its_is_post, its_pre_trace, its_t_pre (ms), its_is_running, its_skips_event) {
                if (its_is_running) {
                    its_weight = bounded(its_weight + eta*its_pre_trace*exp((its_t_pre - t_due)/tau))
                }
            }
            post_trace = 1 + post_trace*exp((t_post - t_due)/tau)
            t_post = t_due
            take_next_due()
        }
        if (flag == 0 && is_post) {
            net_send(put_off_post(), WAKE_UP)  : It waits for the other spikes of its moment.
        } else if (flag != WAKE_UP) {
            if (!is_running) {  : The connection was made during the run.
                is_running = 1  pre_trace = 0  t_pre = never
                check_weight(weight)
                check_bounds(weight)
            }
            if (skips_event) {  : This event only starts such a connection.
                skips_event = 0
            } else {
                weight = bounded(bounded(weight + eta*post_trace*exp((t_post - t)/tau)) - eta*alpha)
                pre_trace = 1 + pre_trace*exp((t_pre - t)/tau)
                t_pre = t
                add_event(weight*peak_share)
                add_event_nmda(weight*peak_share_nmda)
            }
        }
    }
    if (refused) { net_move(t) }  : NMODL has no error statement, but this raises one.
}

: ======== The model ends here. What follows is bookkeeping. ========

INCLUDE "ps_bounds.inc"     : has check_bounds, bounded
INCLUDE "ps_frame.inc"      : has takes_event
INCLUDE "ps_numerics.inc"
INCLUDE "ps_waiting.inc"    : has take_next_due, put_off_post
INCLUDE "ps_waveform.inc"   : has check_weight, add_event, add_event_nmda

UNITSOFF
PROCEDURE check() {
    if (!(eta >= 0)) { refuse() printf("eta must be at least 0, not %g\n", eta) }
    if (!(alpha >= 0)) { refuse() printf("alpha must be at least 0, not %g\n", alpha) }
    if (!(tau > 0)) { refuse() printf("tau must be greater than 0, not %g\n", tau) }
    if (!(w_min >= 0)) { refuse() printf("w_min must be at least 0, not %g\n", w_min) }
    if (!(w_min < w_max)) { refuse() printf("w_min must be below w_max\n") }
    if (!is_prepared) { check_receptor() }
}
UNITSON

PROCEDURE refuse() { refused = 1  printf("PsInhibitorySTDP: ") }

PROCEDURE start_instance(volts (mV)) {
    clear_waiting()
    post_trace = 0
    t_post = never
}

COMMENT
PsSuppressionSTDP. Nearest-pair STDP in which a spike counts less when it closely follows another.

    dw = a_plus (w_max - w) exp(-lag / tau_plus) e_pre e_post       for lag = t_post - t_pre >= 0, at the synapse
    dw = -a_minus (w - w_min) exp(lag / tau_minus) e_pre e_post     otherwise

A spike's efficacy e is 1 - exp(-(interval since the same cell's previous spike) / tau_s), and 1 for a first spike.

The receptor is a difference of two exponentials, with tau1, tau2 and e as in Exp2Syn, and the weight is the peak of one
event in uS. Any number of connections can share an instance. Its code and parameters come from ps_waveform.inc, which
is included below. They can also give it further decays and an NMDA component.

What learns is the NetCon's weight[0]. It stays between w_min and w_max, initialisation keeps it, and a spike delivers
it as it is after that spike's own change. Send the cell's own spikes through one more NetCon, with weight[1] = 1 and
twice the presynaptic delay d. That is NEST's convention. If only a share f of d lies in the dendrite, give it the delay
2 f d. Connections that share an instance must have the same d.

Source: Froemke & Dan 2002; Badoual et al. 2006.

pysyn generated this file from mod/parts/: any_waveform, suppression_stdp.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsSuppressionSTDP
    THREADSAFE
    RANGE a_plus, a_minus, tau_plus, tau_minus, tau_s_pre, tau_s_post, w_min, w_max, e_post, t_post
}

UNITS { (nA) = (nanoamp)  (mV) = (millivolt)  (uS) = (microsiemens)  (mM) = (milli/liter)  (um) = (micron) }

PARAMETER {
    a_plus = 0.01         : potentiation at zero lag
    a_minus = 0.01        : depression just below zero lag
    tau_plus = 17 (ms)    : width of the potentiation window
    tau_minus = 34 (ms)   : width of the depression window
    tau_s_pre = 28 (ms)   : recovery of the presynaptic efficacy
    tau_s_post = 88 (ms)  : recovery of the postsynaptic efficacy
    w_min = 0 (uS)        : lower bound of the weight
    w_max = 0.1 (uS)      : upper bound of the weight
}

ASSIGNED {
    e_post
    t_post (ms)
}

NET_RECEIVE(weight (uS), is_post, e_pre, t_pre (ms), is_running, skips_event) {
    INITIAL {
        if (!refused && !silenced && !is_post) {
            skips_event = 0  is_running = 1  e_pre = 0  t_pre = never
            check_weight(weight)
            check_bounds(weight)
            if (refused) { net_send(0, REFUSED) }
        }
    }
    if (takes_event(flag)) {
        take_next_due()
        WHILE (due) {  : A postsynaptic spike acts on every connection, at the time t_due.
            FOR_NETCONS(its_weight (uS), its_is_post, its_e_pre, its_t_pre (ms), its_is_running, its_skips_event) {
                if (its_is_running) {
                    its_weight = bounded(its_weight + a_plus*(w_max - its_weight)*exp((its_t_pre -
                        t_due)/tau_plus)*its_e_pre*post_efficacy(t_due))
                }
            }
            e_post = post_efficacy(t_due)
            t_post = t_due
            take_next_due()
        }
        if (flag == 0 && is_post) {
            net_send(put_off_post(), WAKE_UP)  : It waits for the other spikes of its moment.
        } else if (flag != WAKE_UP) {
            if (!is_running) {  : The connection was made during the run.
                is_running = 1  e_pre = 0  t_pre = never
                check_weight(weight)
                check_bounds(weight)
            }
            if (skips_event) {  : This event only starts such a connection.
                skips_event = 0
            } else {
                e_pre = 1 - exp((t_pre - t)/tau_s_pre)
                t_pre = t
                weight = bounded(weight - a_minus*(weight - w_min)*exp((t_post - t)/tau_minus)*e_pre*e_post)
                add_event(weight*peak_share)
                add_event_nmda(weight*peak_share_nmda)
            }
        }
    }
    if (refused) { net_move(t) }  : NMODL has no error statement, but this raises one.
}

FUNCTION post_efficacy(moment (ms)) {
    post_efficacy = 1 - exp((t_post - moment)/tau_s_post)
}

: ======== The model ends here. What follows is bookkeeping. ========

INCLUDE "ps_bounds.inc"     : has check_bounds, bounded
INCLUDE "ps_frame.inc"      : has takes_event
INCLUDE "ps_numerics.inc"
INCLUDE "ps_waiting.inc"    : has take_next_due, put_off_post
INCLUDE "ps_waveform.inc"   : has check_weight, add_event, add_event_nmda

UNITSOFF
PROCEDURE check() {
    if (!(a_plus >= 0)) { refuse() printf("a_plus must be at least 0, not %g\n", a_plus) }
    if (!(a_minus >= 0)) { refuse() printf("a_minus must be at least 0, not %g\n", a_minus) }
    if (!(tau_plus > 0)) { refuse() printf("tau_plus must be greater than 0, not %g\n", tau_plus) }
    if (!(tau_minus > 0)) { refuse() printf("tau_minus must be greater than 0, not %g\n", tau_minus) }
    if (!(tau_s_pre > 0)) { refuse() printf("tau_s_pre must be greater than 0, not %g\n", tau_s_pre) }
    if (!(tau_s_post > 0)) { refuse() printf("tau_s_post must be greater than 0, not %g\n", tau_s_post) }
    if (!(w_min < w_max)) { refuse() printf("w_min must be below w_max\n") }
    if (!is_prepared) { check_receptor() }
}
UNITSON

PROCEDURE refuse() { refused = 1  printf("PsSuppressionSTDP: ") }

PROCEDURE start_instance(volts (mV)) {
    clear_waiting()
    e_post = 0
    t_post = never
}

COMMENT
PsWeightDependentSTDP. Plasticity that ranges from additive (mu 0) to multiplicative (mu 1), as NEST's stdp_synapse. q
is w / w_max.

    postsynaptic spike:  q += rate (1 - q)^mu_plus x
    presynaptic spike:   q -= rate alpha q^mu_minus y

The presynaptic trace x decays with tau_plus, and the postsynaptic trace y with tau_minus. A spike raises its own trace
by 1, after it has had its effect.

The receptor is a difference of two exponentials, with tau1, tau2 and e as in Exp2Syn, and the weight is the peak of one
event in uS. Any number of connections can share an instance. Its code and parameters come from ps_waveform.inc, which
is included below. They can also give it further decays and an NMDA component.

What learns is the NetCon's weight[0]. It stays between w_min and w_max, initialisation keeps it, and a spike delivers
it as it is after that spike's own change. Send the cell's own spikes through one more NetCon, with weight[1] = 1 and
twice the presynaptic delay d. That is NEST's convention. If only a share f of d lies in the dendrite, give it the delay
2 f d. Connections that share an instance must have the same d.

Source: Guetig, Aharonov, Rotter & Sompolinsky 2003.

pysyn generated this file from mod/parts/: any_waveform, weight_dependent_stdp.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsWeightDependentSTDP
    THREADSAFE
    RANGE rate, alpha, mu_plus, mu_minus, w_min, tau_plus, tau_minus, nearest, w_max, post_trace, t_post
}

UNITS { (nA) = (nanoamp)  (mV) = (millivolt)  (uS) = (microsiemens)  (mM) = (milli/liter)  (um) = (micron) }

PARAMETER {
    rate = 0.01          : learning rate
    alpha = 1            : depression over potentiation
    mu_plus = 0.4        : weight dependence of potentiation
    mu_minus = 0.4       : weight dependence of depression
    w_min = 0 (uS)       : lower bound of the weight
    tau_plus = 20 (ms)   : width of the potentiation window
    tau_minus = 20 (ms)  : width of the depression window
    nearest = 0          : if 1, a spike sets its trace to 1, and so pairs only with the other side's latest
    w_max = 0.1 (uS)     : upper bound of the weight
}

ASSIGNED {
    post_trace   : y, just after the latest postsynaptic spike
    t_post (ms)  : the time of that spike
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
                    its_weight = bounded(its_weight + w_max*rate*larger(1 - its_weight/w_max,
                        0)^mu_plus*x_after(its_pre_trace, t_due - its_t_pre))
                }
            }
            post_trace = 1 + (nearest == 0)*y_at(t_due)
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
                weight = bounded(weight - w_max*rate*alpha*larger(weight/w_max, 0)^mu_minus*y_at(t))
                pre_trace = 1 + (nearest == 0)*x_after(pre_trace, t - t_pre)
                t_pre = t
                add_event(weight*peak_share)
                add_event_nmda(weight*peak_share_nmda)
            }
        }
    }
    if (refused) { net_move(t) }  : NMODL has no error statement, but this raises one.
}

FUNCTION x_after(trace, interval (ms)) {
    x_after = trace*exp(-interval/tau_plus)
}

FUNCTION y_at(moment (ms)) {
    y_at = post_trace*exp((t_post - moment)/tau_minus)
}

: ======== The model ends here. What follows is bookkeeping. ========

INCLUDE "ps_bounds.inc"     : has check_bounds, bounded
INCLUDE "ps_frame.inc"      : has takes_event
INCLUDE "ps_numerics.inc"   : has larger
INCLUDE "ps_waiting.inc"    : has take_next_due, put_off_post
INCLUDE "ps_waveform.inc"   : has check_weight, add_event, add_event_nmda

UNITSOFF
PROCEDURE check() {
    if (!(rate >= 0)) { refuse() printf("rate must be at least 0, not %g\n", rate) }
    if (!(alpha >= 0)) { refuse() printf("alpha must be at least 0, not %g\n", alpha) }
    if (!(mu_plus >= 0)) { refuse() printf("mu_plus must be at least 0, not %g\n", mu_plus) }
    if (!(mu_minus >= 0)) { refuse() printf("mu_minus must be at least 0, not %g\n", mu_minus) }
    if (!(w_min >= 0)) { refuse() printf("w_min must be at least 0, not %g\n", w_min) }
    if (!(tau_plus > 0)) { refuse() printf("tau_plus must be greater than 0, not %g\n", tau_plus) }
    if (!(tau_minus > 0)) { refuse() printf("tau_minus must be greater than 0, not %g\n", tau_minus) }
    if (!(w_min < w_max)) { refuse() printf("w_min must be below w_max\n") }
    if (!is_prepared) { check_receptor() }
}
UNITSON

PROCEDURE refuse() { refused = 1  printf("PsWeightDependentSTDP: ") }

PROCEDURE start_instance(volts (mV)) {
    clear_waiting()
    post_trace = 0
    t_post = never
}

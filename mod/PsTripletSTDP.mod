COMMENT
PsTripletSTDP. STDP from pairs and triplets of spikes, which captures the effect of frequency.

    postsynaptic spike:  w += r1 (a2_plus + a3_plus o2),      then o1 and o2 rise by 1
    presynaptic spike:   w -= o1 (a2_minus + a3_minus r2),    then r1 and r2 rise by 1

The receptor is a difference of two exponentials, with tau1, tau2 and e as in Exp2Syn, and the weight is the peak of one
event in uS. Any number of connections can share an instance. Its code and parameters come from ps_waveform.inc, which
is included below. They can also give it further decays and an NMDA component.

What learns is the NetCon's weight[0]. It stays between w_min and w_max, initialisation keeps it, and a spike delivers
it as it is after that spike's own change. Send the cell's own spikes through one more NetCon, with weight[1] = 1 and
twice the presynaptic delay d. That is NEST's convention. If only a share f of d lies in the dendrite, give it the delay
2 f d. Connections that share an instance must have the same d.

Source: Pfister & Gerstner 2006; the defaults are their all-to-all fit to visual cortex, for a weight of 0.001 uS.

pysyn generated this file from mod/parts/: any_waveform, triplet_stdp.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsTripletSTDP
    THREADSAFE
    RANGE a2_plus, a3_plus, a2_minus, a3_minus, tau_plus, tau_x, tau_minus, tau_y, nearest, w_min, w_max, o1, o2
    RANGE t_post
}

UNITS { (nA) = (nanoamp)  (mV) = (millivolt)  (uS) = (microsiemens)  (mM) = (milli/liter)  (um) = (micron) }

PARAMETER {
    a2_plus = 5e-13 (uS)    : pair potentiation
    a3_plus = 6.2e-6 (uS)   : triplet potentiation
    a2_minus = 7e-6 (uS)    : pair depression
    a3_minus = 2.3e-7 (uS)  : triplet depression
    tau_plus = 16.8 (ms)    : time constant of r1
    tau_x = 101 (ms)        : time constant of r2
    tau_minus = 33.7 (ms)   : time constant of o1
    tau_y = 125 (ms)        : time constant of o2
    nearest = 0             : if 1, a spike sets its traces to 1
    w_min = 0 (uS)          : lower bound of the weight
    w_max = 0.1 (uS)        : upper bound of the weight
}

ASSIGNED {
    o1
    o2
    t_post (ms)
}

NET_RECEIVE(weight (uS), is_post, r1, r2, t_pre (ms), is_running, skips_event) {
    INITIAL {
        if (!refused && !silenced && !is_post) {
            skips_event = 0  is_running = 1  r1 = 0  r2 = 0  t_pre = never
            check_weight(weight)
            check_bounds(weight)
            if (refused) { net_send(0, REFUSED) }
        }
    }
    if (takes_event(flag)) {
        take_next_due()
        WHILE (due) {  : A postsynaptic spike acts on every connection, at the time t_due.
            FOR_NETCONS(its_weight (uS), its_is_post, its_r1, its_r2, its_t_pre (ms), its_is_running, its_skips_event) {
                if (its_is_running) {
                    its_weight = bounded(its_weight + its_r1*exp((its_t_pre - t_due)/tau_plus)*(a2_plus +
                        a3_plus*o2*exp((t_post - t_due)/tau_y)))
                }
            }
            o1 = marked(o1*exp((t_post - t_due)/tau_minus))
            o2 = marked(o2*exp((t_post - t_due)/tau_y))
            t_post = t_due
            take_next_due()
        }
        if (flag == 0 && is_post) {
            net_send(put_off_post(), WAKE_UP)  : It waits for the other spikes of its moment.
        } else if (flag != WAKE_UP) {
            if (!is_running) {  : The connection was made during the run.
                is_running = 1  r1 = 0  r2 = 0  t_pre = never
                check_weight(weight)
                check_bounds(weight)
            }
            if (skips_event) {  : This event only starts such a connection.
                skips_event = 0
            } else {
                r2 = r2*exp((t_pre - t)/tau_x)
                weight = bounded(weight - o1*exp((t_post - t)/tau_minus)*(a2_minus + a3_minus*r2))
                r1 = marked(r1*exp((t_pre - t)/tau_plus))
                r2 = marked(r2)
                t_pre = t
                add_event(weight*peak_share)
                add_event_nmda(weight*peak_share_nmda)
            }
        }
    }
    if (refused) { net_move(t) }  : NMODL has no error statement, but this raises one.
}

: A trace just after its own spike.
FUNCTION marked(trace) {
    marked = 1 + (nearest == 0)*trace
}

: ======== The model ends here. What follows is bookkeeping. ========

INCLUDE "ps_bounds.inc"     : has check_bounds, bounded
INCLUDE "ps_frame.inc"      : has takes_event
INCLUDE "ps_numerics.inc"
INCLUDE "ps_waiting.inc"    : has take_next_due, put_off_post
INCLUDE "ps_waveform.inc"   : has check_weight, add_event, add_event_nmda

UNITSOFF
PROCEDURE check() {
    if (!(a2_plus >= 0)) { refuse() printf("a2_plus must be at least 0, not %g\n", a2_plus) }
    if (!(a3_plus >= 0)) { refuse() printf("a3_plus must be at least 0, not %g\n", a3_plus) }
    if (!(a2_minus >= 0)) { refuse() printf("a2_minus must be at least 0, not %g\n", a2_minus) }
    if (!(a3_minus >= 0)) { refuse() printf("a3_minus must be at least 0, not %g\n", a3_minus) }
    if (!(tau_plus > 0)) { refuse() printf("tau_plus must be greater than 0, not %g\n", tau_plus) }
    if (!(tau_x > 0)) { refuse() printf("tau_x must be greater than 0, not %g\n", tau_x) }
    if (!(tau_minus > 0)) { refuse() printf("tau_minus must be greater than 0, not %g\n", tau_minus) }
    if (!(tau_y > 0)) { refuse() printf("tau_y must be greater than 0, not %g\n", tau_y) }
    if (!(w_min < w_max)) { refuse() printf("w_min must be below w_max\n") }
    if (!is_prepared) { check_receptor() }
}
UNITSON

PROCEDURE refuse() { refused = 1  printf("PsTripletSTDP: ") }

PROCEDURE start_instance(volts (mV)) {
    clear_waiting()
    o1 = 0
    o2 = 0
    t_post = never
}

COMMENT
PsDopamineSTDP. Spike pairs leave an eligibility trace c, which a modulator n turns into a change of weight. The
solution is exact.

    dw/dt = c (n - baseline),    dc/dt = -c / tau_c,    dn/dt = -n / tau_n
    postsynaptic spike:  c += a_plus x
    presynaptic spike:   c -= a_minus y
    modulator spike:     n += 1 / tau_n

The presynaptic trace x decays with tau_plus, and the postsynaptic trace y with tau_minus. A spike raises its own trace
by 1, after it has had its effect.

The receptor is a difference of two exponentials, with tau1, tau2 and e as in Exp2Syn, and the weight is the peak of one
event in uS. Any number of connections can share an instance. Its code and parameters come from ps_waveform.inc, which
is included below. They can also give it further decays and an NMDA component.

What learns is the NetCon's weight[0]. It stays between w_min and w_max, initialisation keeps it, and a spike delivers
it as it is after that spike's own change. Send the cell's own spikes through one more NetCon, with weight[1] = 1 and
twice the presynaptic delay d. That is NEST's convention. If only a share f of d lies in the dendrite, give it the delay
2 f d. Connections that share an instance must have the same d. Send a modulator's spikes through a NetCon with
weight[7] = 1, and add f d to their delay.

Source: Izhikevich 2007; in the form of Potjans, Morrison & Diesmann 2010.

pysyn generated this file from mod/parts/: any_waveform, dopamine_stdp.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsDopamineSTDP
    THREADSAFE
    RANGE a_plus, a_minus, tau_c, tau_n, baseline, tau_plus, tau_minus, nearest, w_min, w_max, refresh
    RANGE refresh_at_rest, t_start, post_trace, t_post
}

UNITS { (nA) = (nanoamp)  (mV) = (millivolt)  (uS) = (microsiemens)  (mM) = (milli/liter)  (um) = (micron) }

PARAMETER {
    a_plus = 1e-4 (uS)     : eligibility from a pair at zero lag
    a_minus = 1.5e-4 (uS)  : negative eligibility just below zero lag
    tau_c = 1000 (ms)      : decay of the eligibility
    tau_n = 200 (ms)       : decay of the modulator
    baseline = 0 (/ms)     : modulator level at which nothing changes
    tau_plus = 20 (ms)     : width of the potentiation window
    tau_minus = 20 (ms)    : width of the depression window
    nearest = 0            : if 1, a spike sets its trace to 1, and so pairs only with the other side's latest
    w_min = 0 (uS)         : lower bound of the weight
    w_max = 0.1 (uS)       : upper bound of the weight
    refresh = 1 (ms)       : weight[0] is brought up to date this often, and at each spike
    refresh_at_rest = 0    : if 1, weight[0] is refreshed before the first spike too, though it cannot change
    t_start = 0 (ms)       : time from the run's start to the start of learning; give it the dendritic delay f d
}

ASSIGNED {
    post_trace   : y, just after the latest postsynaptic spike
    t_post (ms)  : the time of that spike
}

NET_RECEIVE(weight (uS), is_post, c (uS), modulator (/ms), pre_trace, t_pre (ms), t_last (ms), is_modulator, is_running,
    skips_event) {
    LOCAL span
    INITIAL {
        if (!refused && !silenced && !is_post && !is_modulator) {
            skips_event = 0  is_running = 1  c = 0(uS)  modulator = 0(/ms)  pre_trace = 0  t_pre = never  t_last = never
            check_weight(weight)
            check_bounds(weight)
            if (t > t_origin) { t_last = t + t_start }
            if (refresh_at_rest) { net_send(wait_for_first_tick(refresh, tick_offset), WAKE_UP) }
            if (refused) { net_send(0, REFUSED) }
        }
    }
    if (takes_event(flag)) {
        if (plans_tick(flag, refresh, tick_offset, idle_gap)) { net_send(wait_until(t_tick), WAKE_UP) }
        take_next_due()
        WHILE (due) {  : A postsynaptic spike or a modulator's spike or a tick acts on every connection, at the time t_due.
            if (listed) {
                FOR_NETCONS(its_weight (uS), its_is_post, its_c (uS), its_modulator (/ms), its_pre_trace,
                    its_t_pre (ms), its_t_last (ms), its_is_modulator, its_is_running, its_skips_event) {
                    if (its_is_running) {
                        span = learning_time(its_t_last, t_due)
                        if (span > 0) { its_t_last = t_due }
                        its_weight = drifted(its_weight, its_c, its_modulator, span)
                        its_c = 1(uS)*faded(its_c*exp(-span/tau_c)/1(uS))
                        its_modulator = 1(/ms)*faded(its_modulator*exp(-span/tau_n)*1(ms))
                        if (due == POST) {
                            its_c = its_c + a_plus*x_after(its_pre_trace, t_due - its_t_pre)
                        }
                        if (due == MODULATOR) {
                            its_modulator = its_modulator + 1/tau_n
                        }
                    }
                }
            }
            if (due == POST) {
                post_trace = 1 + (nearest == 0)*y_at(t_due)
                t_post = t_due
            }
            take_next_due()
        }
        if (flag == 0 && is_post) {
            net_send(put_off_post(), WAKE_UP)  : It waits for the other spikes of its moment.
        } else if (flag == 0 && is_modulator) {
            net_send(put_off_modulator(), WAKE_UP)  : It waits for the other spikes of its moment.
        } else if (flag != WAKE_UP) {
            if (!is_running) {  : The connection was made during the run.
                is_running = 1  c = 0(uS)  modulator = 0(/ms)  pre_trace = 0  t_pre = never  t_last = never
                check_weight(weight)
                check_bounds(weight)
                if (t > t_origin) { t_last = t + t_start }
            }
            span = learning_time(t_last, t)
            if (span > 0) { t_last = t }
            weight = drifted(weight, c, modulator, span)
            c = 1(uS)*faded(c*exp(-span/tau_c)/1(uS))
            modulator = 1(/ms)*faded(modulator*exp(-span/tau_n)*1(ms))
            if (skips_event) {  : This event only starts such a connection.
                skips_event = 0
            } else {
                c = c - a_minus*y_at(t)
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

: The weight turns only where the modulator falls through the baseline, and the bounds apply on each side of that.
FUNCTION drifted(w (uS), eligible (uS), level (/ms), span (ms)) (uS) {
    LOCAL turn, first
    turn = 0(ms)
    first = 0(uS)
    if (level > baseline && baseline > 0) {
        turn = earlier(span, tau_n*log(level/baseline))
        first = change(eligible, level, turn)
    }
    drifted = bounded(bounded(w + first) + change(eligible, level, span) - first)
}

FUNCTION change(eligible (uS), level (/ms), span (ms)) (uS) {
    change = eligible*span*(level*mean_decay(span/tau_c + span/tau_n) - baseline*mean_decay(span/tau_c))
}

: ======== The model ends here. What follows is bookkeeping. ========

INCLUDE "ps_bounds.inc"     : has check_bounds, bounded
INCLUDE "ps_frame.inc"      : has takes_event, wait_until
INCLUDE "ps_numerics.inc"   : has mean_decay, faded, earlier
INCLUDE "ps_waiting.inc"    : has take_next_due, put_off_post, put_off_modulator, plans_tick, wait_for_first_tick
INCLUDE "ps_waveform.inc"   : has check_weight, add_event, add_event_nmda

NEURON {
    RANGE tick_offset, idle_gap
}

ASSIGNED {
    tick_offset (ms)  : of the ticks from the multiples of refresh
    idle_gap (ms)     : the least time between ticks under a fixed step
}

UNITSOFF
PROCEDURE check() {
    if (!(tau_c > 0)) { refuse() printf("tau_c must be greater than 0, not %g\n", tau_c) }
    if (!(tau_n > 0)) { refuse() printf("tau_n must be greater than 0, not %g\n", tau_n) }
    if (!(baseline >= 0)) { refuse() printf("baseline must be at least 0, not %g\n", baseline) }
    if (!(tau_plus > 0)) { refuse() printf("tau_plus must be greater than 0, not %g\n", tau_plus) }
    if (!(tau_minus > 0)) { refuse() printf("tau_minus must be greater than 0, not %g\n", tau_minus) }
    if (!(refresh > 0)) { refuse() printf("refresh must be greater than 0, not %g\n", refresh) }
    if (!(refresh_at_rest == 0 || refresh_at_rest == 1)) {
        refuse() printf("refresh_at_rest must be 0 or 1, not %g\n", refresh_at_rest)
    }
    if (!(t_start >= 0)) { refuse() printf("t_start must be at least 0, not %g\n", t_start) }
    if (!(w_min < w_max)) { refuse() printf("w_min must be below w_max\n") }
    if (!is_prepared) { check_receptor() }
}
UNITSON

PROCEDURE refuse() { refused = 1  printf("PsDopamineSTDP: ") }

PROCEDURE start_instance(volts (mV)) {
    clear_waiting()
    post_trace = 0
    t_post = never
    tick_offset = t_start
}

FUNCTION learning_time(since (ms), until (ms)) (ms) {
    learning_time = until - earlier(since, until)
    if (since == never) {
        learning_time = until - earlier(t_origin + t_start, until)
    }
}

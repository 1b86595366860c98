COMMENT
PsPairSTDPTM. Spike-timing-dependent plasticity from pairs of spikes. Negative amplitudes give anti-Hebbian and
symmetric windows.

    dw = a_plus exp(-lag / tau_plus)      for lag = t_post - t_pre >= 0, at the synapse
    dw = -a_minus exp(lag / tau_minus)    otherwise

The presynaptic trace x decays with tau_plus, and the postsynaptic trace y with tau_minus. A spike raises its own trace
by 1, after it has had its effect.

Short-term depression and facilitation of a resource that is recovered (x), active (y) or inactive.

    between spikes:  du/dt = -u / tau_facil,    dy/dt = -y / tau_inact,    dx/dt = (1 - x - y) / tau_rec
    at a spike:      u += U (1 - u),    then released = u x moves from x to y

tau_inact = 0 is the two-state form; with tau_inact equal to the decay of a receptor that has no rise, it is the
three-state form. It is exact, also for tau_inact = tau_rec.

The receptor is a difference of two exponentials, with tau1, tau2 and e as in Exp2Syn, and the weight is the peak of one
event in uS. Any number of connections can share an instance. Its code and parameters come from ps_waveform.inc, which
is included below. They can also give it further decays and an NMDA component.

Each connection keeps its own release state, in its NetCon. What learns is the NetCon's weight[0]. It stays between
w_min and w_max, initialisation keeps it, and a spike delivers it as it is after that spike's own change. Send the
cell's own spikes through one more NetCon, with weight[1] = 1 and twice the presynaptic delay d. That is NEST's
convention. If only a share f of d lies in the dendrite, give it the delay 2 f d. Connections that share an instance
must have the same d.

Source: Song, Miller & Abbott 2000; the default time constants fit Bi & Poo 1998. Tsodyks & Markram 1997; Tsodyks,
Pawelzik & Markram 1998.

pysyn generated this file from mod/parts/: any_waveform, tsodyks_markram, pair_stdp.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsPairSTDPTM
    THREADSAFE
    RANGE a_plus, a_minus, tau_plus, tau_minus, soft_bounds, nearest, w_min, w_max, U, tau_rec, tau_facil, tau_inact
    RANGE post_trace, t_post
}

UNITS { (nA) = (nanoamp)  (mV) = (millivolt)  (uS) = (microsiemens)  (mM) = (milli/liter)  (um) = (micron) }

PARAMETER {
    a_plus = 1e-5 (uS)   : potentiation at zero lag
    a_minus = 1e-5 (uS)  : depression just below zero lag
    tau_plus = 17 (ms)   : width of the potentiation window
    tau_minus = 34 (ms)  : width of the depression window
    soft_bounds = 0      : if 1, changes scale with the room left, and the amplitudes are plain numbers
    nearest = 0          : if 1, a spike sets its trace to 1, and so pairs only with the other side's latest
    w_min = 0 (uS)       : lower bound of the weight
    w_max = 0.1 (uS)     : upper bound of the weight
    U = 0.5              : share of the resource that a first spike releases
    tau_rec = 800 (ms)   : recovery time constant
    tau_facil = 0 (ms)   : facilitation time constant; 0 for none
    tau_inact = 0 (ms)   : inactivation time constant; 0 for the two-state form
}

ASSIGNED {
    post_trace   : y, just after the latest postsynaptic spike
    t_post (ms)  : the time of that spike
}

NET_RECEIVE(weight (uS), is_post, pre_trace, t_pre (ms), released, u, x, y, t_previous (ms), is_running, skips_event) {
    LOCAL interval
    INITIAL {
        if (!refused && !silenced && !is_post) {
            skips_event = 0  is_running = 1  released = 0  pre_trace = 0  t_pre = never  u = 0  x = 1  y = 0
                t_previous = never
            check_weight(weight)
            check_bounds(weight)
            if (refused) { net_send(0, REFUSED) }
        }
    }
    if (takes_event(flag)) {
        take_next_due()
        WHILE (due) {  : A postsynaptic spike acts on every connection, at the time t_due.
            FOR_NETCONS(its_weight (uS), its_is_post, its_pre_trace, its_t_pre (ms), its_released, its_u, its_x, its_y,
                its_t_previous (ms), its_is_running, its_skips_event) {
                if (its_is_running) {
                    its_weight = changed(its_weight, a_plus*x_after(its_pre_trace, t_due - its_t_pre))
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
                is_running = 1  released = 0  pre_trace = 0  t_pre = never  u = 0  x = 1  y = 0  t_previous = never
                check_weight(weight)
                check_bounds(weight)
            }
            if (skips_event) {  : This event only starts such a connection.
                skips_event = 0
            } else {
                weight = changed(weight, -a_minus*y_at(t))
                pre_trace = 1 + (nearest == 0)*x_after(pre_trace, t - t_pre)
                t_pre = t
                interval = t - t_previous
                t_previous = t
                u = U + (1 - U)*u*left_after(interval, tau_facil)
                x = 1 - (1 - x)*exp(-interval/tau_rec)
                if (tau_inact > 0) {
                    : The active part has to inactivate before it recovers.
                    x = x - y*interval/tau_rec*chained(interval/tau_inact, interval/tau_rec)
                }
                released = u*x
                x = x - released
                y = y*left_after(interval, tau_inact) + released
                if (released > 0) {
                    add_event(weight*released*peak_share)
                    add_event_nmda(weight*released*peak_share_nmda)
                }
            }
        }
    }
    if (refused) { net_move(t) }  : NMODL has no error statement, but this raises one.
}

FUNCTION changed(w (uS), change (uS)) (uS) {
    LOCAL room
    room = 1
    if (soft_bounds && change > 0) {
        room = (w_max - w)/1(uS)
    } else if (soft_bounds) {
        room = (w - w_min)/1(uS)
    }
    changed = bounded(w + change*room)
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
INCLUDE "ps_numerics.inc"   : has chained, left_after
INCLUDE "ps_waiting.inc"    : has take_next_due, put_off_post
INCLUDE "ps_waveform.inc"   : has check_weight, add_event, add_event_nmda

UNITSOFF
PROCEDURE check() {
    if (!(tau_plus > 0)) { refuse() printf("tau_plus must be greater than 0, not %g\n", tau_plus) }
    if (!(tau_minus > 0)) { refuse() printf("tau_minus must be greater than 0, not %g\n", tau_minus) }
    if (!(U >= 0 && U <= 1)) { refuse() printf("U must be between 0 and 1, not %g\n", U) }
    if (!(tau_rec > 0)) { refuse() printf("tau_rec must be greater than 0, not %g\n", tau_rec) }
    if (!(tau_facil >= 0)) { refuse() printf("tau_facil must be at least 0, not %g\n", tau_facil) }
    if (!(tau_inact >= 0)) { refuse() printf("tau_inact must be at least 0, not %g\n", tau_inact) }
    if (!(w_min < w_max)) { refuse() printf("w_min must be below w_max\n") }
    if (!is_prepared) { check_receptor() }
}
UNITSON

PROCEDURE refuse() { refused = 1  printf("PsPairSTDPTM: ") }

PROCEDURE start_instance(volts (mV)) {
    clear_waiting()
    post_trace = 0
    t_post = never
}

COMMENT
PsCovariance. The weight follows the covariance of the two firing rates.

    dw/dt = epsilon (r_pre - a) (r_post - b)

A rate, in Hz, starts at 0, jumps by 1000 / tau_rate at a spike and decays with tau_rate. The solution is exact.

The receptor is a difference of two exponentials, with tau1, tau2 and e as in Exp2Syn, and the weight is the peak of one
event in uS. Any number of connections can share an instance. Its code and parameters come from ps_waveform.inc, which
is included below. They can also give it further decays and an NMDA component.

What learns is the NetCon's weight[0]. It stays between w_min and w_max, initialisation keeps it, and a spike delivers
it as it is after that spike's own change. Send the cell's own spikes through one more NetCon, with weight[1] = 1 and
twice the presynaptic delay d. That is NEST's convention. If only a share f of d lies in the dendrite, give it the delay
2 f d. Connections that share an instance must have the same d.

Source: Sejnowski 1977.

pysyn generated this file from mod/parts/: any_waveform, covariance.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsCovariance
    THREADSAFE
    RANGE epsilon, a, b, tau_rate, w_min, w_max, refresh, refresh_at_rest, t_start
}

UNITS { (nA) = (nanoamp)  (mV) = (millivolt)  (uS) = (microsiemens)  (mM) = (milli/liter)  (um) = (micron) }

PARAMETER {
    epsilon = 1e-9 (uS/ms)  : learning rate, per Hz^2
    a = 10                  : presynaptic threshold rate, in Hz
    b = 10                  : postsynaptic threshold rate, in Hz
    tau_rate = 100 (ms)     : time constant of both rates
    w_min = 0 (uS)          : lower bound of the weight
    w_max = 0.1 (uS)        : upper bound of the weight
    refresh = 1 (ms)        : weight[0] is brought up to date this often, and at each spike
    refresh_at_rest = 1     : if 0, weight[0] is refreshed only from the first spike on, which SaveState.restore(1) needs
    t_start = 0 (ms)        : time from the run's start to the start of learning; give it the dendritic delay f d
}

NET_RECEIVE(weight (uS), is_post, r_pre, r_post, t_last (ms), is_running, skips_event) {
    LOCAL span
    INITIAL {
        if (!refused && !silenced && !is_post) {
            skips_event = 0  is_running = 1  r_pre = 0  r_post = 0  t_last = never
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
        WHILE (due) {  : A postsynaptic spike or a tick acts on every connection, at the time t_due.
            if (listed) {
                FOR_NETCONS(its_weight (uS), its_is_post, its_r_pre, its_r_post, its_t_last (ms), its_is_running,
                    its_skips_event) {
                    if (its_is_running) {
                        span = learning_time(its_t_last, t_due)
                        if (span > 0) { its_t_last = t_due }
                        its_weight = drifted(its_weight, its_r_pre, its_r_post, span/tau_rate)
                        its_r_pre = faded(its_r_pre*exp(-span/tau_rate))
                        its_r_post = faded(its_r_post*exp(-span/tau_rate))
                        if (due == POST) {
                            its_r_post = its_r_post + 1000(ms)/tau_rate
                        }
                    }
                }
            }
            take_next_due()
        }
        if (flag == 0 && is_post) {
            net_send(put_off_post(), WAKE_UP)  : It waits for the other spikes of its moment.
        } else if (flag != WAKE_UP) {
            if (!is_running) {  : The connection was made during the run.
                is_running = 1  r_pre = 0  r_post = 0  t_last = never
                check_weight(weight)
                check_bounds(weight)
                if (t > t_origin) { t_last = t + t_start }
            }
            span = learning_time(t_last, t)
            if (span > 0) { t_last = t }
            weight = drifted(weight, r_pre, r_post, span/tau_rate)
            r_pre = faded(r_pre*exp(-span/tau_rate))
            r_post = faded(r_post*exp(-span/tau_rate))
            if (skips_event) {  : This event only starts such a connection.
                skips_event = 0
            } else {
                r_pre = r_pre + 1000(ms)/tau_rate
                add_event(weight*peak_share)
                add_event_nmda(weight*peak_share_nmda)
            }
        }
    }
    if (refused) { net_move(t) }  : NMODL has no error statement, but this raises one.
}

: The weight of a connection that has had no spike, for a reader who has set refresh_at_rest to 0.
FUNCTION weight_after_rest(w (uS), since (ms), until (ms)) (uS) {
    weight_after_rest = drifted(w, 0, 0, learning_time(since, until)/tau_rate)
}

: Time is in units of tau_rate. The weight turns only where a rate falls through its threshold, so between those points
: it is enough to apply the bounds at the end.
FUNCTION drifted(w (uS), pre, post, time) (uS) {
    LOCAL first, second
    first = smaller(crossing(pre, a, time), crossing(post, b, time))
    second = larger(crossing(pre, a, time), crossing(post, b, time))
    drifted = bounded(w + change(pre, post, first))
    drifted = bounded(drifted + change(pre, post, second) - change(pre, post, first))
    drifted = bounded(drifted + change(pre, post, time) - change(pre, post, second))
}

FUNCTION crossing(firing, threshold, time) {
    crossing = 0
    if (firing > threshold && threshold > 0) {
        crossing = smaller(log(firing/threshold), time)
    }
}

: Without bounds, from 0 to time.
FUNCTION change(pre, post, time) (uS) {
    change = epsilon*tau_rate*time*(a*b - (pre*b + post*a)*mean_decay(time) + pre*post*mean_decay(2*time))
}

: ======== The model ends here. What follows is bookkeeping. ========

INCLUDE "ps_bounds.inc"     : has check_bounds, bounded
INCLUDE "ps_frame.inc"      : has takes_event, wait_until
INCLUDE "ps_numerics.inc"   : has mean_decay, faded, smaller, larger
INCLUDE "ps_waiting.inc"    : has take_next_due, put_off_post, plans_tick, wait_for_first_tick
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
    if (!(a >= 0)) { refuse() printf("a must be at least 0, not %g\n", a) }
    if (!(b >= 0)) { refuse() printf("b must be at least 0, not %g\n", b) }
    if (!(tau_rate > 0)) { refuse() printf("tau_rate must be greater than 0, not %g\n", tau_rate) }
    if (!(refresh > 0)) { refuse() printf("refresh must be greater than 0, not %g\n", refresh) }
    if (!(refresh_at_rest == 0 || refresh_at_rest == 1)) {
        refuse() printf("refresh_at_rest must be 0 or 1, not %g\n", refresh_at_rest)
    }
    if (!(t_start >= 0)) { refuse() printf("t_start must be at least 0, not %g\n", t_start) }
    if (!(w_min < w_max)) { refuse() printf("w_min must be below w_max\n") }
    if (!is_prepared) { check_receptor() }
}
UNITSON

PROCEDURE refuse() { refused = 1  printf("PsCovariance: ") }

PROCEDURE start_instance(volts (mV)) {
    clear_waiting()
    tick_offset = t_start
}

FUNCTION learning_time(since (ms), until (ms)) (ms) {
    learning_time = until - earlier(since, until)
    if (since == never) {
        learning_time = until - earlier(t_origin + t_start, until)
    }
}

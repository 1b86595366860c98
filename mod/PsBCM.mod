COMMENT
PsBCM. Hebbian learning with a threshold that slides with the postsynaptic rate.

    dw/dt = epsilon r_pre r_post (r_post - theta)
    tau_theta dtheta/dt = r_post^2 / r_target - theta

A rate, in Hz, starts at 0, jumps by 1000 / tau_rate at a spike and decays with tau_rate. The solution is exact.

The receptor is a difference of two exponentials, with tau1, tau2 and e as in Exp2Syn, and the weight is the peak of one
event in uS. Any number of connections can share an instance. Its code and parameters come from ps_waveform.inc, which
is included below. They can also give it further decays and an NMDA component.

What learns is the NetCon's weight[0]. It stays between w_min and w_max, initialisation keeps it, and a spike delivers
it as it is after that spike's own change. Send the cell's own spikes through one more NetCon, with weight[1] = 1 and
twice the presynaptic delay d. That is NEST's convention. If only a share f of d lies in the dendrite, give it the delay
2 f d. Connections that share an instance must have the same d.

Source: Bienenstock, Cooper & Munro 1982.

pysyn generated this file from mod/parts/: any_waveform, bcm.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsBCM
    THREADSAFE
    RANGE epsilon, r_target, tau_rate, tau_theta, w_min, w_max, refresh, refresh_at_rest, t_start
}

UNITS { (nA) = (nanoamp)  (mV) = (millivolt)  (uS) = (microsiemens)  (mM) = (milli/liter)  (um) = (micron) }

PARAMETER {
    epsilon = 2e-11 (uS/ms)  : learning rate, per Hz^3
    r_target = 10            : postsynaptic rate at which learning stops, in Hz
    tau_rate = 100 (ms)      : time constant of both rates
    tau_theta = 500 (ms)     : time constant of the threshold
    w_min = 0 (uS)           : lower bound of the weight
    w_max = 0.1 (uS)         : upper bound of the weight
    refresh = 1 (ms)         : weight[0] is brought up to date this often, and at each spike
    refresh_at_rest = 0      : if 1, weight[0] is refreshed before the first spike too, though it cannot change
    t_start = 0 (ms)         : time from the run's start to the start of learning; give it the dendritic delay f d
}

NET_RECEIVE(weight (uS), is_post, r_pre, r_post, theta, t_last (ms), is_running, skips_event) {
    LOCAL span
    INITIAL {
        if (!refused && !silenced && !is_post) {
            skips_event = 0  is_running = 1  r_pre = 0  r_post = 0  theta = 0  t_last = never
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
                FOR_NETCONS(its_weight (uS), its_is_post, its_r_pre, its_r_post, its_theta, its_t_last (ms),
                    its_is_running, its_skips_event) {
                    if (its_is_running) {
                        span = learning_time(its_t_last, t_due)
                        if (span > 0) { its_t_last = t_due }
                        its_weight = drifted(its_weight, its_r_pre, its_r_post, its_theta, span/tau_rate)
                        its_theta = faded(theta_after(its_theta, its_r_post, span/tau_rate))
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
                is_running = 1  r_pre = 0  r_post = 0  theta = 0  t_last = never
                check_weight(weight)
                check_bounds(weight)
                if (t > t_origin) { t_last = t + t_start }
            }
            span = learning_time(t_last, t)
            if (span > 0) { t_last = t }
            weight = drifted(weight, r_pre, r_post, theta, span/tau_rate)
            theta = faded(theta_after(theta, r_post, span/tau_rate))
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

: Time is in units of tau_rate. theta is the slower, so the rate falls through it at most once, and the weight turns
: only there. Bisection finds that point, and the bounds apply on each side of it.
FUNCTION drifted(w (uS), pre, post, threshold, time) (uS) {
    LOCAL turn, late, middle
    turn = 0
    if (post > threshold && post*exp(-time) <= theta_after(threshold, post, time)) {
        late = time
        FROM halving = 1 TO 50 {
            middle = (turn + late)/2
            if (post*exp(-middle) > theta_after(threshold, post, middle)) {
                turn = middle
            } else {
                late = middle
            }
        }
    }
    drifted = bounded(w + change(pre, post, threshold, turn))
    drifted = bounded(drifted + change(pre, post, threshold, time) - change(pre, post, threshold, turn))
}

FUNCTION theta_after(threshold, post, time) {
    LOCAL slowness
    slowness = tau_rate/tau_theta
    theta_after = exp(-slowness*time)*(threshold + slowness*post^2/r_target*time*mean_decay((2 - slowness)*time))
}

: Without bounds, from 0 to time. theta's own equation gives its part of the integral.
FUNCTION change(pre, post, threshold, time) (uS) {
    LOCAL slowness, lost, fed
    slowness = tau_rate/tau_theta
    lost = threshold - theta_after(threshold, post, time)*exp(-2*time)
    fed = slowness*post^2/r_target*time*mean_decay(4*time)
    change = epsilon*tau_rate*pre*post*(post*time*mean_decay(3*time) - (lost + fed)/(2 + slowness))
}

: ======== The model ends here. What follows is bookkeeping. ========

INCLUDE "ps_bounds.inc"     : has check_bounds, bounded
INCLUDE "ps_frame.inc"      : has takes_event, wait_until
INCLUDE "ps_numerics.inc"   : has mean_decay, faded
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
    if (!(r_target > 0)) { refuse() printf("r_target must be greater than 0, not %g\n", r_target) }
    if (!(tau_rate > 0)) { refuse() printf("tau_rate must be greater than 0, not %g\n", tau_rate) }
    if (!(refresh > 0)) { refuse() printf("refresh must be greater than 0, not %g\n", refresh) }
    if (!(refresh_at_rest == 0 || refresh_at_rest == 1)) {
        refuse() printf("refresh_at_rest must be 0 or 1, not %g\n", refresh_at_rest)
    }
    if (!(t_start >= 0)) { refuse() printf("t_start must be at least 0, not %g\n", t_start) }
    if (!(tau_theta >= tau_rate)) { refuse() printf("tau_theta must be at least tau_rate\n") }
    if (!(w_min < w_max)) { refuse() printf("w_min must be below w_max\n") }
    if (!is_prepared) { check_receptor() }
}
UNITSON

PROCEDURE refuse() { refused = 1  printf("PsBCM: ") }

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

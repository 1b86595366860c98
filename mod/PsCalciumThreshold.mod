COMMENT
PsCalciumThreshold. A bistable synapse, pushed up or down while its calcium is above two thresholds.

    tau drho/dt = -rho (1 - rho) (0.5 - rho) + gamma_p (1 - rho) Hp - gamma_d rho Hd + sigma sqrt(tau (Hp + Hd)) noise
    w = w_min + rho (w_max - w_min)

Calcium c is the connection's own, not cai. It decays with tau_ca, and jumps by c_post at a postsynaptic spike and by
c_pre a time d_ca after a presynaptic one. Hp is 1 while c > theta_p, and Hd while c > 1. The crossings are exact, and
noise cannot take rho out of [0, 1].

The receptor is a difference of two exponentials, with tau1, tau2 and e as in Exp2Syn, and the weight is the peak of one
event in uS. Any number of connections can share an instance. Its code and parameters come from ps_waveform.inc, which
is included below. They can also give it further decays and an NMDA component.

What learns is the NetCon's weight[0]. It stays between w_min and w_max, initialisation keeps it, and a spike delivers
it as it is after that spike's own change. Send the cell's own spikes through one more NetCon, with weight[1] = 1 and
twice the presynaptic delay d. That is NEST's convention. If only a share f of d lies in the dendrite, give it the delay
2 f d. Connections that share an instance must have the same d.

Source: Graupner & Brunel 2012; the defaults are their "DP" set.

pysyn generated this file from mod/parts/: any_waveform, calcium_threshold.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsCalciumThreshold
    THREADSAFE
    RANGE tau_ca, c_pre, c_post, d_ca, theta_p, gamma_d, gamma_p, sigma, tau, w_min, w_max, refresh, refresh_at_rest
    RANGE t_start, seed, stream
}

UNITS { (nA) = (nanoamp)  (mV) = (millivolt)  (uS) = (microsiemens)  (mM) = (milli/liter)  (um) = (micron) }

PARAMETER {
    tau_ca = 20 (ms)     : calcium decay time constant
    c_pre = 1            : calcium jump from a presynaptic spike
    c_post = 2           : calcium jump from a postsynaptic spike
    d_ca = 13.7 (ms)     : lag of the presynaptic jump
    theta_p = 1.3        : potentiation threshold
    gamma_d = 200        : depression rate
    gamma_p = 321.808    : potentiation rate
    sigma = 2.8284       : noise amplitude
    tau = 150000 (ms)    : time constant of rho
    w_min = 0 (uS)       : lower bound of the weight
    w_max = 0.1 (uS)     : upper bound of the weight
    refresh = 1 (ms)     : weight[0] is brought up to date this often, and at each spike
    refresh_at_rest = 1  : if 0, weight[0] is refreshed only from the first spike on, which SaveState.restore(1) needs
    t_start = 0 (ms)     : time from the run's start to the start of learning; give it the dendritic delay f d
    seed = 0             : seed of the random numbers; change it for another trial
    stream = -1          : number of the random stream; give each instance its own, or leave it at -1
}

DEFINE CALCIUM_ARRIVES 4  : the flag of an event that it sends itself

NET_RECEIVE(weight (uS), is_post, c, t_last (ms), is_running, skips_event) {
    LOCAL amount, span
    INITIAL {
        if (!refused && !silenced && !is_post) {
            skips_event = 0  is_running = 1  c = 0  t_last = never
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
                FOR_NETCONS(its_weight (uS), its_is_post, its_c, its_t_last (ms), its_is_running, its_skips_event) {
                    if (its_is_running) {
                        span = learning_time(its_t_last, t_due)
                        if (span > 0) { its_t_last = t_due }
                        its_weight = bounded(w_min + (w_max - w_min)*rho_after((its_weight - w_min)/(w_max - w_min),
                            its_c, span))
                        its_c = faded(its_c*exp(-span/tau_ca))
                        if (due == POST) {
                            its_c = its_c + c_post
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
                is_running = 1  c = 0  t_last = never
                check_weight(weight)
                check_bounds(weight)
                if (t > t_origin) { t_last = t + t_start }
            }
            span = learning_time(t_last, t)
            if (span > 0) { t_last = t }
            weight = bounded(w_min + (w_max - w_min)*rho_after((weight - w_min)/(w_max - w_min), c, span))
            c = faded(c*exp(-span/tau_ca))
            amount = 0
            if (flag == 0 && skips_event) {  : This event only starts such a connection.
                skips_event = 0
            } else if (flag == 0) {
                if (d_ca > 0) {
                    net_send(wait_until(t + d_ca), CALCIUM_ARRIVES)
                } else {
                    c = c + c_pre
                }
                amount = 1
            } else if (flag == CALCIUM_ARRIVES) {
                c = c + c_pre
            }
            if (amount > 0) {
                add_event(weight*amount*peak_share)
                add_event_nmda(weight*amount*peak_share_nmda)
            }
        }
    }
    if (refused) { net_move(t) }  : NMODL has no error statement, but this raises one.
}

: The weight of a connection that has had no spike, for a reader who has set refresh_at_rest to 0.
FUNCTION weight_after_rest(w (uS), since (ms), until (ms)) (uS) {
    weight_after_rest = w_min + (w_max - w_min)*rho_after((w - w_min)/(w_max - w_min), 0, learning_time(since, until))
}

FUNCTION rho_after(before, calcium, interval (ms)) {
    LOCAL rho, done, up_until, down_until, up, down, stiffness, until, h, slope1, slope2, slope3, slope4
    rho = before
    up_until = earlier(interval, tau_ca*log(larger(calcium/theta_p, 1)))
    down_until = earlier(interval, tau_ca*log(larger(calcium, 1)))
    done = 0(ms)
    WHILE (done < up_until || done < down_until) {
        : One Runge-Kutta step, in which neither Hp nor Hd changes, and short enough to be exact to 1e-11.
        up = done < up_until
        down = done < down_until
        stiffness = 0.5 + gamma_p*up + gamma_d*down
        until = done + 0.005*tau/stiffness
        if (up) {
            until = earlier(until, up_until)
        }
        if (down) {
            until = earlier(until, down_until)
        }
        h = (until - done)/tau
        done = until
        slope1 = rho_slope(rho, up, down)
        slope2 = rho_slope(rho + h*slope1/2, up, down)
        slope3 = rho_slope(rho + h*slope2/2, up, down)
        slope4 = rho_slope(rho + h*slope3, up, down)
        rho = rho + h*(slope1 + 2*slope2 + 2*slope3 + slope4)/6
        if (sigma > 0) {
            rho = clipped(rho + sigma*sqrt(h*(up + down)*(1 - h*stiffness))*draw_normal(), 0, 1)
        }
    }
    : Below both thresholds the equation has a closed form.
    h = (interval - done)/(2*tau)
    rho_after = 0.5 + (rho - 0.5)/sqrt(exp(-smaller(h, 600)) + (2*rho - 1)^2*h*mean_decay(h))
}

FUNCTION rho_slope(rho, up, down) {
    rho_slope = -rho*(1 - rho)*(0.5 - rho) + gamma_p*up*(1 - rho) - gamma_d*down*rho
}

: ======== The model ends here. What follows is bookkeeping. ========

INCLUDE "ps_bounds.inc"     : has check_bounds, bounded
INCLUDE "ps_frame.inc"      : has takes_event, wait_until
INCLUDE "ps_numerics.inc"   : has mean_decay, faded, smaller, larger, clipped, earlier
INCLUDE "ps_random.inc"     : has draw_normal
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
    if (!(tau_ca > 0)) { refuse() printf("tau_ca must be greater than 0, not %g\n", tau_ca) }
    if (!(c_pre >= 0)) { refuse() printf("c_pre must be at least 0, not %g\n", c_pre) }
    if (!(c_post >= 0)) { refuse() printf("c_post must be at least 0, not %g\n", c_post) }
    if (!(d_ca >= 0)) { refuse() printf("d_ca must be at least 0, not %g\n", d_ca) }
    if (!(theta_p > 0)) { refuse() printf("theta_p must be greater than 0, not %g\n", theta_p) }
    if (!(gamma_d >= 0)) { refuse() printf("gamma_d must be at least 0, not %g\n", gamma_d) }
    if (!(gamma_p >= 0)) { refuse() printf("gamma_p must be at least 0, not %g\n", gamma_p) }
    if (!(sigma >= 0)) { refuse() printf("sigma must be at least 0, not %g\n", sigma) }
    if (!(tau > 0)) { refuse() printf("tau must be greater than 0, not %g\n", tau) }
    if (!(refresh > 0)) { refuse() printf("refresh must be greater than 0, not %g\n", refresh) }
    if (!(refresh_at_rest == 0 || refresh_at_rest == 1)) {
        refuse() printf("refresh_at_rest must be 0 or 1, not %g\n", refresh_at_rest)
    }
    if (!(t_start >= 0)) { refuse() printf("t_start must be at least 0, not %g\n", t_start) }
    check_stream()
    if (!(w_min < w_max)) { refuse() printf("w_min must be below w_max\n") }
    if (!is_prepared) { check_receptor() }
}
UNITSON

PROCEDURE refuse() { refused = 1  printf("PsCalciumThreshold: ") }

PROCEDURE start_instance(volts (mV)) {
    clear_waiting()
    start_stream()
    tick_offset = t_start
}

FUNCTION learning_time(since (ms), until (ms)) (ms) {
    learning_time = until - earlier(since, until)
    if (since == never) {
        learning_time = until - earlier(t_origin + t_start, until)
    }
}

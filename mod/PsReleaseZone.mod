COMMENT
PsReleaseZone. An active zone that releases at most one vesicle per spike, with probability 1 - (1 - p)^n.

    dn/dt = k_n (sites - n) - k_r n,    or dn/dt = k_n - k_r n without sites

Each of the n vesicles in the pool is released with a probability p that facilitates.

    between spikes:  dp/dt = (p0 - p) / tau_f
    at a spike:      released = p n leaves the pool,    then p += dp (1 - p)

The first spike finds the pool at rest, and every later one finds n_s more vesicles. In the stochastic form each
interval is crossed in one exact draw, the refill is Poisson with mean n_s, and the release is Binomial(n, p).

Minis are single quanta at Poisson times, for each connection. They use up nothing, and a learning rule does not see
them.

The receptor is closed (C) or open (O). Pulses are exact at any dt.

    C <-> O    with the rates alpha T and beta
    dO/dt = alpha T (1 - O) - beta O,    g = weight O B(v),    i = g (v - e)

Magnesium blocks the channels at once, and leaves the share B of the conductance (Jahr & Stevens 1990).

    B(v) = 1 / (1 + exp(-gamma v) mg / k_mg)

Each spike gives a square pulse of transmitter T. A spike during a pulse prolongs it, and T does not add. With a
t_dead_time, a spike is ignored instead, unless it comes more than that after the end of the last pulse. With
t_duration = 0 the transmitter decays instead, and spikes add:

    T = t_amplitude ((1 - t_slow_fraction) exp(-t / t_tau) + t_slow_fraction exp(-t / t_tau_slow))

The weight is the conductance with every channel open, in uS; that of the latest spike that released anything holds.
What a spike releases scales the transmitter. An instance serves one connection, and a second NetCon stops the run,
since the two would saturate each other. Set pooled if that is what you want.

Each connection keeps its own release state, in its NetCon.

Source: Sterratt et al., Principles of Computational Modelling in Neuroscience, chapter 7. Destexhe, Mainen & Sejnowski
1994.

pysyn generated this file from mod/parts/: two_state, blocked, decay, release_zone.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsReleaseZone
    THREADSAFE
    NONSPECIFIC_CURRENT i
    RANGE sites, p0, dp, tau_f, k_n, k_r, n_s, stochastic, one_vesicle, mini_rate, alpha, beta, mg, q10, temperature
    RANGE temperature_ref, e, gamma, k_mg, t_amplitude, t_duration, t_dead_time, pooled, t_tau, t_tau_slow
    RANGE t_slow_fraction, seed, stream, step_mean, speed, opening, closing, di_dv, g
}

UNITS { (nA) = (nanoamp)  (mV) = (millivolt)  (uS) = (microsiemens)  (mM) = (milli/liter)  (um) = (micron) }

PARAMETER {
    sites = 0                    : number of release sites; 0 for the vesicle-state model
    p0 = 0.2                     : release probability at rest
    dp = 0.05                    : facilitation per spike
    tau_f = 100 (ms)             : facilitation time constant
    k_n = 0.05 (/ms)             : rate at which an empty site fills; without sites, vesicles that arrive per ms
    k_r = 0.01 (/ms)             : rate at which a vesicle leaves unreleased
    n_s = 0                      : refill after each spike
    stochastic = 1               : if 1, whole vesicles are released at random
    one_vesicle = 1              : if 1, a spike releases at most one vesicle
    mini_rate = 0 (/s)           : rate of spontaneous release
    alpha = 1.1 (/mM-ms)         : opening rate
    beta = 0.19 (/ms)            : closing rate
    mg = 0 (mM)                  : external magnesium
    q10 = 1                      : speed-up of the kinetics per 10 degC; celsius is never read
    temperature = 35 (degC)      : temperature to simulate
    temperature_ref = 35 (degC)  : temperature at which the kinetics were measured
    e = 0 (mV)                   : reversal potential
    gamma = 0.062 (/mV)          : steepness of the block
    k_mg = 3.57 (mM)             : magnesium that blocks half at 0 mV
    t_amplitude = 1 (mM)         : transmitter per spike
    t_duration = 1 (ms)          : length of a pulse; 0 for a decaying transmitter
    t_dead_time = -1 (ms)        : time after a pulse in which spikes are ignored; -1 for none
    pooled = 0                   : if 1, several connections may share the transmitter and the receptor
    t_tau = 1 (ms)               : time constant of a decaying transmitter
    t_tau_slow = 1 (ms)          : second time constant of a decaying transmitter
    t_slow_fraction = 0          : share of the transmitter that decays with t_tau_slow
    seed = 0                     : seed of the random numbers; change it for another trial
    stream = -1                  : number of the random stream; give each instance its own, or leave it at -1
    step_mean = 0                : if 1, g and i are the means over a fixed step; use it with secondorder = 2
}

STATE {
    O <1e-3>
    T_fast (mM)
    T_slow (mM)
}

ASSIGNED {
    speed  : by which the temperature multiplies every rate
    opening (/mM-ms)
    closing (/ms)
    di_dv (uS)
    g (uS)
    i (nA)
}

BREAKPOINT {
    LOCAL open, unblocked
    SOLVE advance METHOD cnexp
    CONDUCTANCE di_dv
    t_current = t
    open = g_open*O
    unblocked = unblocked_at(v)
    g = open*unblocked
    i = g*(v - e)
    di_dv = g + gamma*(1 - unblocked)*i
    if (step_mean) {
        g_start = g  i_start = i
        if (dt == dt_used) {  : not under CVode, nor in the first step with a new dt
            lit = share_before(t_off, t - dt/2)
            forecast_transmitter()
            open = bound_after(O, opening, closing)
            open = g_open*bound_mean
            g = open*unblocked
            i = g*(v - e)
            di_dv = g + gamma*(1 - unblocked)*i
        }
    }
}

DERIVATIVE advance {
    LOCAL level
    if (t <= t_current) {  : CVode asks for the current and the states at one time, and gets the equations.
        if (!adaptive || t < t_origin) { refit(1, v) }
        level = pulse_level
        level = level + T_fast + T_slow
        T_fast' = -fast_rate*T_fast
        T_slow' = -slow_rate*T_slow
        O' = opening*level*(1 - O) - closing*O
    } else {  : A fixed step gets their solution over dt.
        if (dt != dt_stepped) { refit(0, v) }
        t_stepped = t
        lit = share_before(t_off, t - dt)
        if (T_fast + T_slow + level_mean != 0) {
            forecast_transmitter()
            T_fast = 1(mM)*faded(T_fast*fast_kept/1(mM))
            T_slow = 1(mM)*faded(T_slow*slow_kept/1(mM))
        }
        O = bound_after(O, opening, closing)
    }
}

DEFINE MINI 4  : the flag of an event that it sends itself
DEFINE PULSE_END 5  : the flag of an event that it sends itself

NET_RECEIVE(weight (uS), released, n, p, t_previous (ms), t_mini (ms), t_mini_drawn (ms), mini_rate_used (/s),
    is_running, skips_event) {
    LOCAL amount
    INITIAL {
        if (!refused && !silenced) {
            skips_event = 0  is_running = 1  released = 0  n = 0  p = p0  t_previous = never  t_mini = never
                t_mini_drawn = never  mini_rate_used = 0(/s)
            check_weight(weight)
            connections = connections + 1
            g_open = weight
            if (!(connections == 1 || pooled)) {
                refuse() printf("this receptor serves one connection; make an instance for each, or set pooled = 1\n")
            }
            if (mini_rate > 0 && (mini_rate != mini_rate_used || !has_come(t_mini_drawn))) {
                t_mini = next_mini(t_mini, mini_rate)
                t_mini_drawn = t  mini_rate_used = mini_rate
                net_send(wait_for_mini(t_mini), MINI)
            }
            if (!is_before(state_time(), t_off)) {
                pulse_level = 0
            } else if (t > t_wake - 1e-9(ms)) {
                t_wake = first_chance(t_off)
                net_send(t_wake - t, PULSE_END)
            }
            if (refused) { net_send(0, REFUSED) }
        }
    }
    if (takes_event(flag)) {
        if (!is_running) {  : The connection was made during the run.
            is_running = 1  released = 0  n = 0  p = p0  t_previous = never  t_mini = never  t_mini_drawn = never
                mini_rate_used = 0(/s)
            check_weight(weight)
            connections = connections + 1
            g_open = weight
            if (!(connections == 1 || pooled)) {
                refuse() printf("this receptor serves one connection; make an instance for each, or set pooled = 1\n")
            }
        }
        amount = 0
        if (flag == 0 && skips_event) {  : This event only starts such a connection.
            skips_event = 0
        } else if (flag == 0) {
            if (sites > 0) {
                n = into_sites(n, t - t_previous, sites)
            } else {
                n = from_reserve(n, t - t_previous)
            }
            p = p0 + (p - p0)*exp((t_previous - t)/tau_f)
            t_previous = t
            if (one_vesicle) {
                released = binomial(n, p) > 0
            } else if (stochastic) {
                released = binomial(n, p)
            } else {
                released = n*p
            }
            n = n - released
            p = p + dp*(1 - p)
            amount = released
        } else if (flag == MINI) {
            if (has_come(t_mini) && mini_rate_used > 0) {
                mini_rate_used = 0(/s)
                if (mini_rate > 0) {
                    amount = quantum()
                }
            }
        }
        if (amount > 0) {
            if (t_dead_time >= 0 && state_time() < t_off + t_dead_time + 1e-7*(t_duration + t_dead_time)) {
                amount = 0
            }
            if (amount > 0) {
                g_open = weight
            }
            if (amount > 0) {
                pulse_level = t_amplitude*amount
                t_off = state_time() + t_duration
                t_wake = never
            }
            if (t_duration == 0) {
                add_transmitter(t_amplitude*amount)
            }
        }
        if (mini_rate > 0 && (mini_rate != mini_rate_used || !has_come(t_mini_drawn))) {
            t_mini = next_mini(t_mini, mini_rate)
            t_mini_drawn = t  mini_rate_used = mini_rate
            net_send(wait_for_mini(t_mini), MINI)
        }
        : CVode needs an event at the pulse's end. One that a later spike has overtaken does not ask again.
        if (!is_before(state_time(), t_off)) {
            pulse_level = 0
        } else if (t > t_wake - 1e-9(ms)) {
            t_wake = first_chance(t_off)
            net_send(t_wake - t, PULSE_END)
        }
    }
    if (refused) { net_move(t) }  : NMODL has no error statement, but this raises one.
}

: Runs at the start, and whenever a parameter has changed.
PROCEDURE derive_rates() {
    fast_rate = 1/t_tau
    slow_rate = 1/t_tau_slow
    speed = q10^((temperature - temperature_ref)/10(degC))
    opening = speed*alpha
    closing = speed*beta
}

FUNCTION quantum() {
    quantum = 1
}

: The pool that a spike finds, under dn/dt = k_n - k_r n.
FUNCTION from_reserve(before, interval (ms)) {
    LOCAL settled
    settled = interval*mean_decay(k_r*interval)
    if (stochastic) {
        from_reserve = binomial(before, 1 - k_r*settled)
        from_reserve = from_reserve + poisson_count(k_n*settled + refill(interval))
    } else {
        from_reserve = before + (k_n - k_r*before)*settled + refill(interval)
    }
}

: The same under dn/dt = k_n (limit - n) - k_r n.
FUNCTION into_sites(before, interval (ms), limit) {
    LOCAL settled
    settled = interval*mean_decay((k_n + k_r)*interval)
    if (stochastic) {
        into_sites = binomial(before, 1 - k_r*settled)
        into_sites = into_sites + binomial(limit - before, k_n*settled)
        into_sites = into_sites + poisson_count(refill(interval))
    } else {
        into_sites = before + (k_n*(limit - before) - k_r*before)*settled + refill(interval)
    }
    into_sites = smaller(into_sites, limit)
}

: A first spike follows none.
FUNCTION refill(interval (ms)) {
    refill = n_s*(interval < -never/2)
}

FUNCTION unblocked_at(potential (mV)) {
    unblocked_at = 1
    if (mg > 0) {
        unblocked_at = k_mg/(k_mg + mg*exp(-gamma*potential))
    }
}

: ======== The model ends here. What follows is bookkeeping. ========

INCLUDE "ps_clock.inc"      : has state_time, first_chance, share_before
INCLUDE "ps_frame.inc"      : has takes_event, refit, has_come
INCLUDE "ps_minis.inc"      : has next_mini, wait_for_mini
INCLUDE "ps_numerics.inc"   : has mean_decay, faded, smaller
INCLUDE "ps_random.inc"     : has binomial, poisson_count
INCLUDE "ps_transmitter.inc"  : has add_transmitter, forecast_transmitter
INCLUDE "ps_release_zone_solver.inc"  : has check_weight, refuse, is_before, bound_after

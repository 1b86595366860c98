COMMENT
PsTwoStateSingle. The receptor is closed (C) or open (O). Pulses are exact at any dt.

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

Source: Destexhe, Mainen & Sejnowski 1994.

pysyn generated this file from mod/parts/: two_state, blocked, decay.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsTwoStateSingle
    THREADSAFE
    NONSPECIFIC_CURRENT i
    RANGE alpha, beta, mg, q10, temperature, temperature_ref, e, gamma, k_mg, t_amplitude, t_duration, t_dead_time
    RANGE pooled, t_tau, t_tau_slow, t_slow_fraction, step_mean, speed, opening, closing, di_dv, g
}

UNITS { (nA) = (nanoamp)  (mV) = (millivolt)  (uS) = (microsiemens)  (mM) = (milli/liter)  (um) = (micron) }

PARAMETER {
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

: Runs at the start, and whenever a parameter has changed.
PROCEDURE derive_rates() {
    fast_rate = 1/t_tau
    slow_rate = 1/t_tau_slow
    speed = q10^((temperature - temperature_ref)/10(degC))
    opening = speed*alpha
    closing = speed*beta
}

FUNCTION unblocked_at(potential (mV)) {
    unblocked_at = 1
    if (mg > 0) {
        unblocked_at = k_mg/(k_mg + mg*exp(-gamma*potential))
    }
}

: ======== The model ends here. What follows is bookkeeping. ========

INCLUDE "ps_clock.inc"      : has share_before
INCLUDE "ps_frame.inc"      : has refit
INCLUDE "ps_numerics.inc"   : has faded
INCLUDE "ps_transmitter.inc"  : has forecast_transmitter
INCLUDE "ps_two_state_single_solver.inc"  : has bound_after, NET_RECEIVE

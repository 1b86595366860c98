COMMENT
PsTwoState. The receptor is closed (C) or open (O). Pulses are exact at any dt.

    C <-> O    with the rates alpha T and beta
    dO/dt = alpha T (1 - O) - beta O,    g = weight O B(v),    i = g (v - e)

Magnesium blocks the channels at once, and leaves the share B of the conductance (Jahr & Stevens 1990).

    B(v) = 1 / (1 + exp(-gamma v) mg / k_mg)

Each spike gives a square pulse of transmitter T. A spike during a pulse prolongs it, and T does not add. With a
t_dead_time, a spike is ignored instead, unless it comes more than that after the end of the last pulse.

The weight is the conductance with every channel open, in uS. Each connection saturates on its own, however many share
an instance.

Source: Destexhe, Mainen & Sejnowski 1994.

pysyn generated this file from mod/parts/: two_state_sums, blocked.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsTwoState
    THREADSAFE
    NONSPECIFIC_CURRENT i
    RANGE alpha, beta, mg, q10, temperature, temperature_ref, shows_states, e, gamma, k_mg, t_amplitude, t_duration
    RANGE t_dead_time, step_mean, speed, opening, closing, on_rate, ceiling, on_kept, off_kept, on_mean, off_mean
    RANGE di_dv, g
}

UNITS { (nA) = (nanoamp)  (mV) = (millivolt)  (uS) = (microsiemens)  (mM) = (milli/liter)  (um) = (micron) }

PARAMETER {
    alpha = 1.1 (/mM-ms)         : opening rate
    beta = 0.19 (/ms)            : closing rate
    mg = 0 (mM)                  : external magnesium
    q10 = 1                      : speed-up of the kinetics per 10 degC; celsius is never read
    temperature = 35 (degC)      : temperature to simulate
    temperature_ref = 35 (degC)  : temperature at which the kinetics were measured
    shows_states = 0             : if 1, the variables that end in _now hold the occupancies, averaged by weight
    e = 0 (mV)                   : reversal potential
    gamma = 0.062 (/mV)          : steepness of the block
    k_mg = 3.57 (mM)             : magnesium that blocks half at 0 mV
    t_amplitude = 1 (mM)         : transmitter per spike
    t_duration = 1 (ms)          : length of a pulse
    t_dead_time = -1 (ms)        : time after a pulse in which spikes are ignored; -1 for none
    step_mean = 0                : if 1, g and i are the means over a fixed step; use it with secondorder = 2
}

STATE {
    O_on (uS) <1e-5>   : weight times O, summed over the connections with transmitter
    O_off (uS) <1e-5>  : and over the others
}

ASSIGNED {
    speed    : by which the temperature multiplies every rate
    opening (/mM-ms)
    closing (/ms)
    on_rate (/ms)
    ceiling  : O under endless transmitter
    on_kept
    off_kept
    on_mean
    off_mean
    di_dv (uS)
    g (uS)
    i (nA)
}

BREAKPOINT {
    LOCAL open, unblocked
    SOLVE advance METHOD cnexp
    CONDUCTANCE di_dv
    t_current = t
    open = O_on + O_off
    unblocked = unblocked_at(v)
    g = open*unblocked
    i = g*(v - e)
    di_dv = g + gamma*(1 - unblocked)*i
    if (step_mean) {
        g_start = g  i_start = i
        if (dt == dt_used) {  : not under CVode, nor in the first step with a new dt
            open = ceiling*weight_on + (O_on - ceiling*weight_on)*on_mean + O_off*off_mean - overrun
            g = open*unblocked
            i = g*(v - e)
            di_dv = g + gamma*(1 - unblocked)*i
        }
    }
}

DERIVATIVE advance {
    if (t <= t_current) {  : CVode asks for the current and the states at one time, and gets the equations.
        if (!adaptive || t < t_origin) { refit(1, v) }
        O_on' = on_rate*(ceiling*weight_on - O_on)
        O_off' = -closing*O_off
        if (shows_states) { show_states() }
    } else {  : A fixed step gets their solution over dt.
        if (dt != dt_stepped) { refit(0, v) }
        t_stepped = t
        overrun = 0
        O_on = ceiling*weight_on + (O_on - ceiling*weight_on)*on_kept
        O_off = O_off*off_kept + 1e-100(uS) - 1e-100(uS)
        if (shows_states) { show_states() }
    }
}

: Runs at the start, and whenever a parameter has changed.
PROCEDURE derive_rates() {
    speed = q10^((temperature - temperature_ref)/10(degC))
    opening = speed*alpha
    closing = speed*beta
    pulse_level = t_amplitude
    on_rate = opening*pulse_level + closing
    ceiling = 1 - closing/on_rate
}

FUNCTION unblocked_at(potential (mV)) {
    unblocked_at = 1
    if (mg > 0) {
        unblocked_at = k_mg/(k_mg + mg*exp(-gamma*potential))
    }
}

: ======== The model ends here. What follows is bookkeeping. ========

INCLUDE "ps_clock.inc"
INCLUDE "ps_frame.inc"      : has refit
INCLUDE "ps_numerics.inc"
INCLUDE "ps_pulse_sums.inc"
INCLUDE "ps_two_state_solver.inc"  : has show_states, NET_RECEIVE

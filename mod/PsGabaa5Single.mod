COMMENT
PsGabaa5Single. The receptor follows the kinetic scheme "gabaa5". Its rates are per ms, and the transmitter T is in mM.

    C0 <-> C1    20 T  and back  4.6
    C1 <-> C2    10 T  and back  9.2
    C1 <-> O1    3.3  and back  9.8
    C2 <-> O2    10.6  and back  0.41

It conducts in O1, O2. Rest is where C0 settles without transmitter.

    g = weight (O1 + O2),    i = g (v - e)

With channels > 0, that many channels gate at random. That needs a fixed step.

Each spike gives a square pulse of transmitter T. A spike during a pulse prolongs it, and T does not add. With a
t_dead_time, a spike is ignored instead, unless it comes more than that after the end of the last pulse. With
t_duration = 0 the transmitter decays instead, and spikes add:

    T = t_amplitude ((1 - t_slow_fraction) exp(-t / t_tau) + t_slow_fraction exp(-t / t_tau_slow))

The weight is the conductance with every channel open, in uS; that of the latest spike that released anything holds.
What a spike releases scales the transmitter. An instance serves one connection, and a second NetCon stops the run,
since the two would saturate each other. Set pooled if that is what you want.

Source: Destexhe, Mainen & Sejnowski 1998.

pysyn generated this file from mod/parts/: markov, markov_channels, ohmic, decay.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsGabaa5Single
    THREADSAFE
    NONSPECIFIC_CURRENT i
    RANGE k_C0_C1, k_C1_C0, k_C1_C2, k_C2_C1, k_C1_O1, k_O1_C1, k_C2_O2, k_O2_C2, q10, temperature, temperature_ref
    RANGE channels, e, t_amplitude, t_duration, t_dead_time, pooled, t_tau, t_tau_slow, t_slow_fraction, step_mean
    RANGE seed, stream, g
}

UNITS { (nA) = (nanoamp)  (mV) = (millivolt)  (uS) = (microsiemens)  (mM) = (milli/liter)  (um) = (micron) }

PARAMETER {
    k_C0_C1 = 20.0 (/mM-ms)      : rate from C0 to C1, per mM of transmitter
    k_C1_C0 = 4.6 (/ms)          : rate from C1 to C0
    k_C1_C2 = 10.0 (/mM-ms)      : rate from C1 to C2, per mM of transmitter
    k_C2_C1 = 9.2 (/ms)          : rate from C2 to C1
    k_C1_O1 = 3.3 (/ms)          : rate from C1 to O1
    k_O1_C1 = 9.8 (/ms)          : rate from O1 to C1
    k_C2_O2 = 10.6 (/ms)         : rate from C2 to O2
    k_O2_C2 = 0.41 (/ms)         : rate from O2 to C2
    q10 = 1                      : speed-up of the kinetics per 10 degC; celsius is never read
    temperature = 35 (degC)      : temperature to simulate
    temperature_ref = 35 (degC)  : temperature at which the kinetics were measured
    channels = 0                 : number of channels that gate at random; 0 for their mean
    e = -80 (mV)                 : reversal potential
    t_amplitude = 1 (mM)         : transmitter per spike
    t_duration = 1 (ms)          : length of a pulse; 0 for a decaying transmitter
    t_dead_time = -1 (ms)        : time after a pulse in which spikes are ignored; -1 for none
    pooled = 0                   : if 1, several connections may share the transmitter and the receptor
    t_tau = 1 (ms)               : time constant of a decaying transmitter
    t_tau_slow = 1 (ms)          : second time constant of a decaying transmitter
    t_slow_fraction = 0          : share of the transmitter that decays with t_tau_slow
    step_mean = 0                : if 1, g and i are the means over a fixed step; use it with secondorder = 2
    seed = 0                     : seed of the random numbers; change it for another trial
    stream = -1                  : number of the random stream; give each instance its own, or leave it at -1
}

STATE {
    p_C0_now <1e-3>  : the share of the receptors in each state
    p_C1_now <1e-3>
    p_C2_now <1e-3>
    p_O1_now <1e-3>
    p_O2_now <1e-3>
    T_fast (mM)
    T_slow (mM)
}

ASSIGNED {
    g (uS)
    i (nA)
}

BREAKPOINT {
    LOCAL open, drawn
    SOLVE advance METHOD cnexp
    CONDUCTANCE g
    t_current = t
    v_start = v
    open = g_open*(p_O1_now + p_O2_now)
    g = open
    i = open*(v - e)
    if (step_mean) {
        g_start = g  i_start = i
        if (dt == dt_used) {  : not under CVode, nor in the first step with a new dt
            lit = share_before(t_off, t - dt/2)
            forecast_transmitter()
            : The step itself then repeats the draws.
            drawn = draws
            look_ahead(v + v_rise/2)
            draws = drawn
            open = g_open*open_mean
            g = open
            i = open*(v - e)
        }
    }
}

: ======== The model ends here. What follows is bookkeeping. ========

INCLUDE "ps_clock.inc"      : has share_before
INCLUDE "ps_frame.inc"
INCLUDE "ps_numerics.inc"
INCLUDE "ps_random.inc"
INCLUDE "ps_transmitter.inc"  : has forecast_transmitter
INCLUDE "ps_gabaa5_single_solver.inc"  : has advance, look_ahead, NET_RECEIVE

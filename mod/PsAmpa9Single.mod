COMMENT
PsAmpa9Single. The receptor follows the kinetic scheme "ampa9". Its rates are per ms, and the transmitter T is in mM.

    C <-> CT          13.66 T  and back  8.16
    CT <-> CT2        6.02 T  and back  4.72
    CT2 <-> OT2       17.2  and back  3.73
    OT2 <-> DT2       0.11  and back  0.09
    CT <-> CpT        0.11  and back  0.1
    CpT <-> CpT2      13.7 T  and back  1.05
    CT2 <-> CpT2      2  and back  0.19
    CpT2 <-> CppT2    0.48  and back  0.98
    OT2 <-> CppT2     0.0031  and back  0.0028
    CppT2 <-> DpT2    10.34  and back  4
    DT2 <-> DpT2      0.003  and back  0.0013

It conducts in OT2. Rest is where C settles without transmitter.

    g = weight OT2,    i = g (v - e)

With channels > 0, that many channels gate at random. That needs a fixed step.

Each spike gives a square pulse of transmitter T. A spike during a pulse prolongs it, and T does not add. With a
t_dead_time, a spike is ignored instead, unless it comes more than that after the end of the last pulse. With
t_duration = 0 the transmitter decays instead, and spikes add:

    T = t_amplitude ((1 - t_slow_fraction) exp(-t / t_tau) + t_slow_fraction exp(-t / t_tau_slow))

The weight is the conductance with every channel open, in uS; that of the latest spike that released anything holds.
What a spike releases scales the transmitter. An instance serves one connection, and a second NetCon stops the run,
since the two would saturate each other. Set pooled if that is what you want.

Source: DiGregorio et al. 2007, as tabulated by Roth & van Rossum 2009.

pysyn generated this file from mod/parts/: markov, markov_channels, ohmic, decay.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsAmpa9Single
    THREADSAFE
    NONSPECIFIC_CURRENT i
    RANGE k_C_CT, k_CT_C, k_CT_CT2, k_CT2_CT, k_CT2_OT2, k_OT2_CT2, k_OT2_DT2, k_DT2_OT2, k_CT_CpT, k_CpT_CT
    RANGE k_CpT_CpT2, k_CpT2_CpT, k_CT2_CpT2, k_CpT2_CT2, k_CpT2_CppT2, k_CppT2_CpT2, k_OT2_CppT2, k_CppT2_OT2
    RANGE k_CppT2_DpT2, k_DpT2_CppT2, k_DT2_DpT2, k_DpT2_DT2, q10, temperature, temperature_ref, channels, e
    RANGE t_amplitude, t_duration, t_dead_time, pooled, t_tau, t_tau_slow, t_slow_fraction, step_mean, seed, stream, g
}

UNITS { (nA) = (nanoamp)  (mV) = (millivolt)  (uS) = (microsiemens)  (mM) = (milli/liter)  (um) = (micron) }

PARAMETER {
    k_C_CT = 13.66 (/mM-ms)      : rate from C to CT, per mM of transmitter
    k_CT_C = 8.16 (/ms)          : rate from CT to C
    k_CT_CT2 = 6.02 (/mM-ms)     : rate from CT to CT2, per mM of transmitter
    k_CT2_CT = 4.72 (/ms)        : rate from CT2 to CT
    k_CT2_OT2 = 17.2 (/ms)       : rate from CT2 to OT2
    k_OT2_CT2 = 3.73 (/ms)       : rate from OT2 to CT2
    k_OT2_DT2 = 0.11 (/ms)       : rate from OT2 to DT2
    k_DT2_OT2 = 0.09 (/ms)       : rate from DT2 to OT2
    k_CT_CpT = 0.11 (/ms)        : rate from CT to CpT
    k_CpT_CT = 0.1 (/ms)         : rate from CpT to CT
    k_CpT_CpT2 = 13.7 (/mM-ms)   : rate from CpT to CpT2, per mM of transmitter
    k_CpT2_CpT = 1.05 (/ms)      : rate from CpT2 to CpT
    k_CT2_CpT2 = 2.0 (/ms)       : rate from CT2 to CpT2
    k_CpT2_CT2 = 0.19 (/ms)      : rate from CpT2 to CT2
    k_CpT2_CppT2 = 0.48 (/ms)    : rate from CpT2 to CppT2
    k_CppT2_CpT2 = 0.98 (/ms)    : rate from CppT2 to CpT2
    k_OT2_CppT2 = 0.0031 (/ms)   : rate from OT2 to CppT2
    k_CppT2_OT2 = 0.0028 (/ms)   : rate from CppT2 to OT2
    k_CppT2_DpT2 = 10.34 (/ms)   : rate from CppT2 to DpT2
    k_DpT2_CppT2 = 4.0 (/ms)     : rate from DpT2 to CppT2
    k_DT2_DpT2 = 0.003 (/ms)     : rate from DT2 to DpT2
    k_DpT2_DT2 = 0.0013 (/ms)    : rate from DpT2 to DT2
    q10 = 1                      : speed-up of the kinetics per 10 degC; celsius is never read
    temperature = 35 (degC)      : temperature to simulate
    temperature_ref = 35 (degC)  : temperature at which the kinetics were measured
    channels = 0                 : number of channels that gate at random; 0 for their mean
    e = 0 (mV)                   : reversal potential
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
    p_C_now <1e-3>  : the share of the receptors in each state
    p_CT_now <1e-3>
    p_CT2_now <1e-3>
    p_OT2_now <1e-3>
    p_DT2_now <1e-3>
    p_CpT_now <1e-3>
    p_CpT2_now <1e-3>
    p_CppT2_now <1e-3>
    p_DpT2_now <1e-3>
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
    open = g_open*(p_OT2_now)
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
INCLUDE "ps_ampa9_single_solver.inc"  : has advance, look_ahead, NET_RECEIVE

COMMENT
PsNmda10. The receptor follows the kinetic scheme "nmda10". Its rates are per ms, and the transmitter T is in mM.

    C <-> CT2            10 T  and back  0.0056
    CT2 <-> OT2          0.01  and back  0.273
    CT2 <-> fDT2         0.0022  and back  0.0016
    fDT2 <-> sDT2        0.00043  and back  0.0005
    CMg <-> CT2Mg        10 T  and back  0.0171
    CT2Mg <-> OT2Mg      0.01  and back  0.548
    CT2Mg <-> fDT2Mg     0.0021  and back  0.00087
    fDT2Mg <-> sDT2Mg    0.00026  and back  0.00042
    OT2 <-> OT2Mg        0.05 mg exp(-0.064 (v - 40))  and back  12.8 exp(0.016 (v - 40))
    C <-> CMg            5e-05 mg exp(-0.064 (v - 40))  and back  0.00243831 exp(0.016 (v - 40))
    CT2 <-> CT2Mg        5e-05 mg exp(-0.064 (v - 40))  and back  0.00504192 exp(0.016 (v - 40))
    fDT2 <-> fDT2Mg      5e-05 mg exp(-0.064 (v - 40))  and back  0.00298874 exp(0.016 (v - 40))
    sDT2 <-> sDT2Mg      5e-05 mg exp(-0.064 (v - 40))  and back  0.00295341 exp(0.016 (v - 40))

It conducts in OT2. Rest is where C settles without transmitter, at the starting voltage.

    g = weight OT2,    i = g (v - e)

With channels > 0, that many channels gate at random. That needs a fixed step.

Each spike gives a square pulse of transmitter T. A spike during a pulse prolongs it, and T does not add. With a
t_dead_time, a spike is ignored instead, unless it comes more than that after the end of the last pulse. With
t_duration = 0 the transmitter decays instead, and spikes add:

    T = t_amplitude ((1 - t_slow_fraction) exp(-t / t_tau) + t_slow_fraction exp(-t / t_tau_slow))

The weight is the conductance with every channel open, in uS; that of the latest spike that released anything holds.
What a spike releases scales the transmitter. An instance serves one connection, and a second NetCon stops the run,
since the two would saturate each other. Set pooled if that is what you want.

Source: Kampa et al. 2004, with the rates of the authors' model.

pysyn generated this file from mod/parts/: markov, markov_channels, ohmic, decay.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsNmda10
    THREADSAFE
    NONSPECIFIC_CURRENT i
    RANGE k_C_CT2, k_CT2_C, k_CT2_OT2, k_OT2_CT2, k_CT2_fDT2, k_fDT2_CT2, k_fDT2_sDT2, k_sDT2_fDT2, k_CMg_CT2Mg
    RANGE k_CT2Mg_CMg, k_CT2Mg_OT2Mg, k_OT2Mg_CT2Mg, k_CT2Mg_fDT2Mg, k_fDT2Mg_CT2Mg, k_fDT2Mg_sDT2Mg, k_sDT2Mg_fDT2Mg
    RANGE k_OT2_OT2Mg, k_OT2Mg_OT2, k_C_CMg, k_CMg_C, k_CT2_CT2Mg, k_CT2Mg_CT2, k_fDT2_fDT2Mg, k_fDT2Mg_fDT2
    RANGE k_sDT2_sDT2Mg, k_sDT2Mg_sDT2, mg, q10, temperature, temperature_ref, channels, e, t_amplitude, t_duration
    RANGE t_dead_time, pooled, t_tau, t_tau_slow, t_slow_fraction, step_mean, seed, stream, g
}

UNITS { (nA) = (nanoamp)  (mV) = (millivolt)  (uS) = (microsiemens)  (mM) = (milli/liter)  (um) = (micron) }

PARAMETER {
    k_C_CT2 = 10.0 (/mM-ms)            : rate from C to CT2, per mM of transmitter
    k_CT2_C = 0.0056 (/ms)             : rate from CT2 to C
    k_CT2_OT2 = 0.01 (/ms)             : rate from CT2 to OT2
    k_OT2_CT2 = 0.273 (/ms)            : rate from OT2 to CT2
    k_CT2_fDT2 = 0.0022 (/ms)          : rate from CT2 to fDT2
    k_fDT2_CT2 = 0.0016 (/ms)          : rate from fDT2 to CT2
    k_fDT2_sDT2 = 0.00043 (/ms)        : rate from fDT2 to sDT2
    k_sDT2_fDT2 = 0.0005 (/ms)         : rate from sDT2 to fDT2
    k_CMg_CT2Mg = 10.0 (/mM-ms)        : rate from CMg to CT2Mg, per mM of transmitter
    k_CT2Mg_CMg = 0.0171 (/ms)         : rate from CT2Mg to CMg
    k_CT2Mg_OT2Mg = 0.01 (/ms)         : rate from CT2Mg to OT2Mg
    k_OT2Mg_CT2Mg = 0.548 (/ms)        : rate from OT2Mg to CT2Mg
    k_CT2Mg_fDT2Mg = 0.0021 (/ms)      : rate from CT2Mg to fDT2Mg
    k_fDT2Mg_CT2Mg = 0.00087 (/ms)     : rate from fDT2Mg to CT2Mg
    k_fDT2Mg_sDT2Mg = 0.00026 (/ms)    : rate from fDT2Mg to sDT2Mg
    k_sDT2Mg_fDT2Mg = 0.00042 (/ms)    : rate from sDT2Mg to fDT2Mg
    k_OT2_OT2Mg = 0.05 (/mM-ms)        : rate from OT2 to OT2Mg, per mM of magnesium, at 40 mV
    k_OT2Mg_OT2 = 12.8 (/ms)           : rate from OT2Mg to OT2, at 40 mV
    k_C_CMg = 5e-05 (/mM-ms)           : rate from C to CMg, per mM of magnesium, at 40 mV
    k_CMg_C = 0.002438312 (/ms)        : rate from CMg to C, at 40 mV
    k_CT2_CT2Mg = 5e-05 (/mM-ms)       : rate from CT2 to CT2Mg, per mM of magnesium, at 40 mV
    k_CT2Mg_CT2 = 0.005041915 (/ms)    : rate from CT2Mg to CT2, at 40 mV
    k_fDT2_fDT2Mg = 5e-05 (/mM-ms)     : rate from fDT2 to fDT2Mg, per mM of magnesium, at 40 mV
    k_fDT2Mg_fDT2 = 0.00298874 (/ms)   : rate from fDT2Mg to fDT2, at 40 mV
    k_sDT2_sDT2Mg = 5e-05 (/mM-ms)     : rate from sDT2 to sDT2Mg, per mM of magnesium, at 40 mV
    k_sDT2Mg_sDT2 = 0.002953408 (/ms)  : rate from sDT2Mg to sDT2, at 40 mV
    mg = 1 (mM)                        : external magnesium
    q10 = 1                            : speed-up of the kinetics per 10 degC; celsius is never read
    temperature = 35 (degC)            : temperature to simulate
    temperature_ref = 35 (degC)        : temperature at which the kinetics were measured
    channels = 0                       : number of channels that gate at random; 0 for their mean
    e = 0 (mV)                         : reversal potential
    t_amplitude = 1 (mM)               : transmitter per spike
    t_duration = 1 (ms)                : length of a pulse; 0 for a decaying transmitter
    t_dead_time = -1 (ms)              : time after a pulse in which spikes are ignored; -1 for none
    pooled = 0                         : if 1, several connections may share the transmitter and the receptor
    t_tau = 1 (ms)                     : time constant of a decaying transmitter
    t_tau_slow = 1 (ms)                : second time constant of a decaying transmitter
    t_slow_fraction = 0                : share of the transmitter that decays with t_tau_slow
    step_mean = 0                      : if 1, g and i are the means over a fixed step; use it with secondorder = 2
    seed = 0                           : seed of the random numbers; change it for another trial
    stream = -1                        : number of the random stream; give each instance its own, or leave it at -1
}

STATE {
    p_C_now <1e-3>  : the share of the receptors in each state
    p_CT2_now <1e-3>
    p_OT2_now <1e-3>
    p_fDT2_now <1e-3>
    p_sDT2_now <1e-3>
    p_CMg_now <1e-3>
    p_CT2Mg_now <1e-3>
    p_OT2Mg_now <1e-3>
    p_fDT2Mg_now <1e-3>
    p_sDT2Mg_now <1e-3>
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
INCLUDE "ps_nmda10_solver.inc"  : has advance, look_ahead, NET_RECEIVE

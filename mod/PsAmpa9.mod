COMMENT
PsAmpa9. The receptor follows the kinetic scheme "ampa9". Its rates are per ms, and the transmitter T is in mM.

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

Each spike gives a square pulse of transmitter T. A spike during a pulse prolongs it, and T does not add. With a
t_dead_time, a spike is ignored instead, unless it comes more than that after the end of the last pulse.

The weight is the conductance with every channel open, in uS. Each connection saturates on its own, however many share
an instance.

Source: DiGregorio et al. 2007, as tabulated by Roth & van Rossum 2009.

pysyn generated this file from mod/parts/: markov_sums, ohmic.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsAmpa9
    THREADSAFE
    NONSPECIFIC_CURRENT i
    RANGE k_C_CT, k_CT_C, k_CT_CT2, k_CT2_CT, k_CT2_OT2, k_OT2_CT2, k_OT2_DT2, k_DT2_OT2, k_CT_CpT, k_CpT_CT
    RANGE k_CpT_CpT2, k_CpT2_CpT, k_CT2_CpT2, k_CpT2_CT2, k_CpT2_CppT2, k_CppT2_CpT2, k_OT2_CppT2, k_CppT2_OT2
    RANGE k_CppT2_DpT2, k_DpT2_CppT2, k_DT2_DpT2, k_DpT2_DT2, q10, temperature, temperature_ref, shows_states, e
    RANGE t_amplitude, t_duration, t_dead_time, step_mean, g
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
    shows_states = 0             : if 1, the variables that end in _now hold the occupancies, averaged by weight
    e = 0 (mV)                   : reversal potential
    t_amplitude = 1 (mM)         : transmitter per spike
    t_duration = 1 (ms)          : length of a pulse
    t_dead_time = -1 (ms)        : time after a pulse in which spikes are ignored; -1 for none
    step_mean = 0                : if 1, g and i are the means over a fixed step; use it with secondorder = 2
}

STATE {
    p_C_on (uS) <1e-5>   : weight times occupancy, summed over the connections with transmitter
    p_C_off (uS) <1e-5>  : the same, over those without
    p_CT_on (uS) <1e-5>
    p_CT_off (uS) <1e-5>
    p_CT2_on (uS) <1e-5>
    p_CT2_off (uS) <1e-5>
    p_OT2_on (uS) <1e-5>
    p_OT2_off (uS) <1e-5>
    p_DT2_on (uS) <1e-5>
    p_DT2_off (uS) <1e-5>
    p_CpT_on (uS) <1e-5>
    p_CpT_off (uS) <1e-5>
    p_CpT2_on (uS) <1e-5>
    p_CpT2_off (uS) <1e-5>
    p_CppT2_on (uS) <1e-5>
    p_CppT2_off (uS) <1e-5>
    p_DpT2_on (uS) <1e-5>
    p_DpT2_off (uS) <1e-5>
}

ASSIGNED {
    g (uS)
    i (nA)
}

BREAKPOINT {
    LOCAL open
    SOLVE advance METHOD cnexp
    CONDUCTANCE g
    t_current = t
    open = p_OT2_on + p_OT2_off
    g = open
    i = open*(v - e)
    if (step_mean) {
        g_start = g  i_start = i
        if (dt == dt_used) {  : not under CVode, nor in the first step with a new dt
            open = mean_of_sums()
            g = open
            i = open*(v - e)
        }
    }
}

: ======== The model ends here. What follows is bookkeeping. ========

INCLUDE "ps_clock.inc"
INCLUDE "ps_frame.inc"
INCLUDE "ps_numerics.inc"
INCLUDE "ps_pulse_sums.inc"
INCLUDE "ps_ampa9_solver.inc"  : has advance, mean_of_sums, NET_RECEIVE

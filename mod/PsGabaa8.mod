COMMENT
PsGabaa8. The receptor follows the kinetic scheme "gabaa8". Its rates are per ms, and the transmitter T is in mM.

    C <-> CT        40 T  and back  2
    CT <-> CT2      20 T  and back  4
    CT <-> OT       0.03  and back  0.06
    CT2 <-> OT2     10  and back  0.4
    CT <-> DT       0.000333  and back  0.0007
    CT2 <-> sDT2    1.2  and back  0.006
    CT2 <-> fDT2    15  and back  0.15
    DT <-> sDT2     15 T  and back  0.007

It conducts in OT, OT2. Rest is where C settles without transmitter.

    g = weight (OT + OT2),    i = g (v - e)

Each spike gives a square pulse of transmitter T. A spike during a pulse prolongs it, and T does not add. With a
t_dead_time, a spike is ignored instead, unless it comes more than that after the end of the last pulse.

The weight is the conductance with every channel open, in uS. Each connection saturates on its own, however many share
an instance.

Source: Pugh & Raman 2005. The default reversal potential is pysyn's choice.

pysyn generated this file from mod/parts/: markov_sums, ohmic.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsGabaa8
    THREADSAFE
    NONSPECIFIC_CURRENT i
    RANGE k_C_CT, k_CT_C, k_CT_CT2, k_CT2_CT, k_CT_OT, k_OT_CT, k_CT2_OT2, k_OT2_CT2, k_CT_DT, k_DT_CT, k_CT2_sDT2
    RANGE k_sDT2_CT2, k_CT2_fDT2, k_fDT2_CT2, k_DT_sDT2, k_sDT2_DT, q10, temperature, temperature_ref, shows_states, e
    RANGE t_amplitude, t_duration, t_dead_time, step_mean, g
}

UNITS { (nA) = (nanoamp)  (mV) = (millivolt)  (uS) = (microsiemens)  (mM) = (milli/liter)  (um) = (micron) }

PARAMETER {
    k_C_CT = 40.0 (/mM-ms)       : rate from C to CT, per mM of transmitter
    k_CT_C = 2.0 (/ms)           : rate from CT to C
    k_CT_CT2 = 20.0 (/mM-ms)     : rate from CT to CT2, per mM of transmitter
    k_CT2_CT = 4.0 (/ms)         : rate from CT2 to CT
    k_CT_OT = 0.03 (/ms)         : rate from CT to OT
    k_OT_CT = 0.06 (/ms)         : rate from OT to CT
    k_CT2_OT2 = 10.0 (/ms)       : rate from CT2 to OT2
    k_OT2_CT2 = 0.4 (/ms)        : rate from OT2 to CT2
    k_CT_DT = 0.000333 (/ms)     : rate from CT to DT
    k_DT_CT = 0.0007 (/ms)       : rate from DT to CT
    k_CT2_sDT2 = 1.2 (/ms)       : rate from CT2 to sDT2
    k_sDT2_CT2 = 0.006 (/ms)     : rate from sDT2 to CT2
    k_CT2_fDT2 = 15.0 (/ms)      : rate from CT2 to fDT2
    k_fDT2_CT2 = 0.15 (/ms)      : rate from fDT2 to CT2
    k_DT_sDT2 = 15.0 (/mM-ms)    : rate from DT to sDT2, per mM of transmitter
    k_sDT2_DT = 0.007 (/ms)      : rate from sDT2 to DT
    q10 = 1                      : speed-up of the kinetics per 10 degC; celsius is never read
    temperature = 35 (degC)      : temperature to simulate
    temperature_ref = 35 (degC)  : temperature at which the kinetics were measured
    shows_states = 0             : if 1, the variables that end in _now hold the occupancies, averaged by weight
    e = -75 (mV)                 : reversal potential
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
    p_OT_on (uS) <1e-5>
    p_OT_off (uS) <1e-5>
    p_OT2_on (uS) <1e-5>
    p_OT2_off (uS) <1e-5>
    p_DT_on (uS) <1e-5>
    p_DT_off (uS) <1e-5>
    p_sDT2_on (uS) <1e-5>
    p_sDT2_off (uS) <1e-5>
    p_fDT2_on (uS) <1e-5>
    p_fDT2_off (uS) <1e-5>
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
    open = p_OT_on + p_OT_off + p_OT2_on + p_OT2_off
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
INCLUDE "ps_gabaa8_solver.inc"  : has advance, mean_of_sums, NET_RECEIVE

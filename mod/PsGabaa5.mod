COMMENT
PsGabaa5. The receptor follows the kinetic scheme "gabaa5". Its rates are per ms, and the transmitter T is in mM.

    C0 <-> C1    20 T  and back  4.6
    C1 <-> C2    10 T  and back  9.2
    C1 <-> O1    3.3  and back  9.8
    C2 <-> O2    10.6  and back  0.41

It conducts in O1, O2. Rest is where C0 settles without transmitter.

    g = weight (O1 + O2),    i = g (v - e)

Each spike gives a square pulse of transmitter T. A spike during a pulse prolongs it, and T does not add. With a
t_dead_time, a spike is ignored instead, unless it comes more than that after the end of the last pulse.

The weight is the conductance with every channel open, in uS. Each connection saturates on its own, however many share
an instance.

Source: Destexhe, Mainen & Sejnowski 1998.

pysyn generated this file from mod/parts/: markov_sums, ohmic.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsGabaa5
    THREADSAFE
    NONSPECIFIC_CURRENT i
    RANGE k_C0_C1, k_C1_C0, k_C1_C2, k_C2_C1, k_C1_O1, k_O1_C1, k_C2_O2, k_O2_C2, q10, temperature, temperature_ref
    RANGE shows_states, e, t_amplitude, t_duration, t_dead_time, step_mean, g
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
    shows_states = 0             : if 1, the variables that end in _now hold the occupancies, averaged by weight
    e = -80 (mV)                 : reversal potential
    t_amplitude = 1 (mM)         : transmitter per spike
    t_duration = 1 (ms)          : length of a pulse
    t_dead_time = -1 (ms)        : time after a pulse in which spikes are ignored; -1 for none
    step_mean = 0                : if 1, g and i are the means over a fixed step; use it with secondorder = 2
}

STATE {
    p_C0_on (uS) <1e-5>   : weight times occupancy, summed over the connections with transmitter
    p_C0_off (uS) <1e-5>  : the same, over those without
    p_C1_on (uS) <1e-5>
    p_C1_off (uS) <1e-5>
    p_C2_on (uS) <1e-5>
    p_C2_off (uS) <1e-5>
    p_O1_on (uS) <1e-5>
    p_O1_off (uS) <1e-5>
    p_O2_on (uS) <1e-5>
    p_O2_off (uS) <1e-5>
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
    open = p_O1_on + p_O1_off + p_O2_on + p_O2_off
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
INCLUDE "ps_gabaa5_solver.inc"  : has advance, mean_of_sums, NET_RECEIVE

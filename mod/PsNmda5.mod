COMMENT
PsNmda5. The receptor follows the kinetic scheme "nmda5". Its rates are per ms, and the transmitter T is in mM.

    C0 <-> C1    5 T  and back  0.0129
    C1 <-> C2    5 T  and back  0.0129
    C2 <-> D     0.0084  and back  0.0068
    C2 <-> O     0.0465  and back  0.0738

It conducts in O. Rest is where C0 settles without transmitter.

    g = weight O B(v),    i = g (v - e)

Magnesium blocks the channels at once, and leaves the share B of the conductance (Jahr & Stevens 1990).

    B(v) = 1 / (1 + exp(-gamma v) mg / k_mg)

Each spike gives a square pulse of transmitter T. A spike during a pulse prolongs it, and T does not add. With a
t_dead_time, a spike is ignored instead, unless it comes more than that after the end of the last pulse.

The weight is the conductance with every channel open, in uS. Each connection saturates on its own, however many share
an instance.

Source: Destexhe, Mainen & Sejnowski 1998.

pysyn generated this file from mod/parts/: markov_sums, blocked.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsNmda5
    THREADSAFE
    NONSPECIFIC_CURRENT i
    RANGE k_C0_C1, k_C1_C0, k_C1_C2, k_C2_C1, k_C2_D, k_D_C2, k_C2_O, k_O_C2, q10, temperature, temperature_ref
    RANGE shows_states, e, mg, gamma, k_mg, t_amplitude, t_duration, t_dead_time, step_mean, di_dv, g
}

UNITS { (nA) = (nanoamp)  (mV) = (millivolt)  (uS) = (microsiemens)  (mM) = (milli/liter)  (um) = (micron) }

PARAMETER {
    k_C0_C1 = 5.0 (/mM-ms)       : rate from C0 to C1, per mM of transmitter
    k_C1_C0 = 0.0129 (/ms)       : rate from C1 to C0
    k_C1_C2 = 5.0 (/mM-ms)       : rate from C1 to C2, per mM of transmitter
    k_C2_C1 = 0.0129 (/ms)       : rate from C2 to C1
    k_C2_D = 0.0084 (/ms)        : rate from C2 to D
    k_D_C2 = 0.0068 (/ms)        : rate from D to C2
    k_C2_O = 0.0465 (/ms)        : rate from C2 to O
    k_O_C2 = 0.0738 (/ms)        : rate from O to C2
    q10 = 1                      : speed-up of the kinetics per 10 degC; celsius is never read
    temperature = 35 (degC)      : temperature to simulate
    temperature_ref = 35 (degC)  : temperature at which the kinetics were measured
    shows_states = 0             : if 1, the variables that end in _now hold the occupancies, averaged by weight
    e = 0 (mV)                   : reversal potential
    mg = 1 (mM)                  : external magnesium
    gamma = 0.062 (/mV)          : steepness of the block
    k_mg = 3.57 (mM)             : magnesium that blocks half at 0 mV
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
    p_D_on (uS) <1e-5>
    p_D_off (uS) <1e-5>
    p_O_on (uS) <1e-5>
    p_O_off (uS) <1e-5>
}

ASSIGNED {
    di_dv (uS)
    g (uS)
    i (nA)
}

BREAKPOINT {
    LOCAL open, unblocked
    SOLVE advance METHOD cnexp
    CONDUCTANCE di_dv
    t_current = t
    open = p_O_on + p_O_off
    unblocked = unblocked_at(v)
    g = open*unblocked
    i = g*(v - e)
    di_dv = g + gamma*(1 - unblocked)*i
    if (step_mean) {
        g_start = g  i_start = i
        if (dt == dt_used) {  : not under CVode, nor in the first step with a new dt
            open = mean_of_sums()
            g = open*unblocked
            i = g*(v - e)
            di_dv = g + gamma*(1 - unblocked)*i
        }
    }
}

FUNCTION unblocked_at(potential (mV)) {
    unblocked_at = 1
    if (mg > 0) {
        unblocked_at = k_mg/(k_mg + mg*exp(-gamma*potential))
    }
}

: ======== The model ends here. What follows is bookkeeping. ========

INCLUDE "ps_clock.inc"
INCLUDE "ps_frame.inc"
INCLUDE "ps_numerics.inc"
INCLUDE "ps_pulse_sums.inc"
INCLUDE "ps_nmda5_solver.inc"  : has advance, mean_of_sums, NET_RECEIVE

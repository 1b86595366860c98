COMMENT
PsIafCell: makes a bare compartment a leaky integrate-and-fire cell, with the defaults of NEST's iaf_cond_exp.

    C_m dv/dt = -g_L (v - E_L) + I_e - synaptic currents

At V_th it fires, and is held at V_reset for t_ref. ps_point_cell.inc says how to use it.

Source: Lapicque 1907.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsIafCell
    THREADSAFE
    RANGE C_m, g_L, E_L, V_th, V_reset, t_ref
}

INCLUDE "ps_point_cell.inc"

PARAMETER {
    C_m = 0.25 (nF)               : the compartment's capacitance
    g_L = 0.0166667 (uS)          : leak conductance
    E_L = -70 (mV)                : leak reversal potential
    V_th = -55 (mV)               : spike threshold
    V_reset = -60 (mV)            : potential after a spike
    t_ref = 2 (ms)                : refractory period
    V_start = -70 (mV)            : potential at initialisation
}

STATE {
    idle  : NEURON calls a DERIVATIVE block only if it has a state.
}

BREAKPOINT {
    SOLVE advance METHOD cnexp
    CONDUCTANCE slope
    i = g_L*(v - E_L) - I_e
    : Under secondorder = 2, the further term makes the solver's step for the leak an exponential.
    slope = g_L*(1 + is_stepping()*g_L*dt/C_m/6)
    hold(v)
}

: A fixed step evaluates the current at its middle and the states at its end. CVode evaluates both at one time.
DERIVATIVE advance {
    LOCAL still
    still = 0(/ms)
    if (t > t_current) {
        end_step(C_m)
    } else {
        idle' = still
    }
}

FUNCTION peak() (mV) { peak = V_th }
FUNCTION firing_level() (mV) { firing_level = V_th }
FUNCTION v_after_spike() (mV) { v_after_spike = V_reset }
FUNCTION v_floor() (mV) { v_floor = -1e300 }
FUNCTION refractory_time() (ms) { refractory_time = t_ref }
FUNCTION next_hold() (ms) { next_hold = 0 }
PROCEDURE start_states() {}
PROCEDURE adapt() {}

FUNCTION is_valid() {
    is_valid = C_m > 0 && g_L >= 0 && t_ref >= 0 && V_reset < V_th
    if (!is_valid) {
        printf("PsIafCell: C_m must be above 0, g_L and t_ref at least 0, and V_reset below V_th\n")
    }
}

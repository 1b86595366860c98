COMMENT
PsIzhikevichCell: makes a bare compartment of 1 pF an Izhikevich cell, with the defaults of NEST's izhikevich.

    dv/dt = 0.04 v^2 + 5 v + 140 - U_m + (I_e - synaptic currents) / 1 pF    (in mV and ms)
    dU_m/dt = a (b v - U_m)

At V_th it fires, v becomes c, and U_m grows by d. v stays above V_min. ps_point_cell.inc says how to use it.

A fixed step is forward Euler, as in NEST, since the model's published behaviour depends on that method.
consistent_integration = 0 takes the paper's two half steps for v, and then moves U_m with the new v.

Source: Izhikevich 2003.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsIzhikevichCell
    THREADSAFE
    RANGE a, b, c, d, V_th, V_min, consistent_integration, U_m_start
}

INCLUDE "ps_point_cell.inc"

PARAMETER {
    a = 0.02 (/ms)                : rate of recovery
    b = 0.2 (/ms)                 : sensitivity of the recovery to v
    c = -65 (mV)                  : potential after a spike
    d = 8 (mV/ms)                 : rise of U_m for each spike
    V_th = 30 (mV)                : potential at which the spike is counted
    V_min = -1e300 (mV)           : lowest potential
    consistent_integration = 1    : if 0, it takes the paper's own numerical steps
    V_start = -65 (mV)            : potential at initialisation
    U_m_start = -13 (mV/ms)       : recovery variable at initialisation
}

CONSTANT {
    C_M = 0.001 (nF)
}

STATE {
    U_m (mV/ms)
}

BREAKPOINT {
    LOCAL rate
    SOLVE advance METHOD cnexp
    CONDUCTANCE slope
    rate = v_rate(v)
    if (!consistent_integration && is_stepping()) {
        rate = (rate + v_rate(v + dt*(rate + i_input/C_M)/2))/2
    }
    i = -C_M*rate
    slope = 0
    hold(v)
}

: A fixed step evaluates the current at its middle and the states at its end. CVode evaluates both at one time.
DERIVATIVE advance {
    if (t > t_current) {
        U_m = U_m + dt*a*(b*(v + (consistent_integration != 0)*(v_before - v)) - U_m)
        end_step(C_M)
    } else {
        U_m' = a*(b*v - U_m)
    }
}

FUNCTION v_rate(volts (mV)) (mV/ms) {
    v_rate = 0.04(/mV-ms)*volts*volts + 5(/ms)*volts + 140(mV/ms) - U_m + I_e/C_M
}

FUNCTION peak() (mV) { peak = V_th }
FUNCTION firing_level() (mV) { firing_level = V_th }
FUNCTION v_after_spike() (mV) { v_after_spike = c }
FUNCTION v_floor() (mV) { v_floor = V_min }
FUNCTION refractory_time() (ms) { refractory_time = 0 }
FUNCTION next_hold() (ms) { next_hold = 0 }
PROCEDURE start_states() { U_m = U_m_start }
PROCEDURE adapt() { U_m = U_m + d }

FUNCTION is_valid() {
    is_valid = c < V_th
    if (!is_valid) {
        printf("PsIzhikevichCell: c must be below V_th\n")
    }
}

COMMENT
PsAdexCell: makes a bare compartment an adaptive exponential integrate-and-fire cell, with the defaults of NEST's
aeif_cond_beta_multisynapse.

    C_m dv/dt = -g_L (v - E_L) + g_L Delta_T exp((v - V_th) / Delta_T) - w + I_e - synaptic currents
    tau_w dw/dt = a (v - E_L) - w

At V_peak (V_th if Delta_T = 0) it fires, w grows by b, and v is held at V_reset for t_ref. ps_point_cell.inc says how
to use it, and ps_upstroke.inc how a fixed step follows the spike.

Source: Brette & Gerstner 2005.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsAdexCell
    THREADSAFE
    RANGE C_m, g_L, E_L, V_th, Delta_T, V_peak, V_reset, t_ref, a, b, tau_w, w_start
}

INCLUDE "ps_point_cell.inc"

PARAMETER {
    C_m = 0.281 (nF)              : the compartment's capacitance
    g_L = 0.03 (uS)               : leak conductance
    E_L = -70.6 (mV)              : leak reversal potential
    V_th = -50.4 (mV)             : potential at which the upstroke begins
    Delta_T = 2 (mV)              : sharpness of the upstroke
    V_peak = 0 (mV)               : potential at which the spike is counted
    V_reset = -60 (mV)            : potential after a spike
    t_ref = 0 (ms)                : refractory period
    a = 0.004 (uS)                : adaptation below the threshold
    b = 0.0805 (nA)               : adaptation for each spike
    tau_w = 144 (ms)              : time constant of the adaptation
    V_start = -70.6 (mV)          : potential at initialisation
    w_start = 0 (nA)              : adaptation current at initialisation
}

STATE {
    w (nA) <1e-3>
}

INCLUDE "ps_upstroke.inc"

: A fixed step evaluates the current at its middle and the states at its end. CVode evaluates both at one time.
DERIVATIVE advance {
    if (t > t_current) {
        w = w_next
        spikes_due = spikes_next
        end_step(C_m)
    } else {
        w' = (a*(v - E_L) - w)/tau_w
    }
}

FUNCTION own_current(volts (mV), adaptation (nA), ahead (ms)) (nA) {
    own_current = g_L*(E_L - volts + Delta_T*upstroke(volts, V_th)) - adaptation + I_e
}

FUNCTION w_rate(volts (mV), adaptation (nA)) (nA/ms) {
    w_rate = (a*(volts - E_L) - adaptation)/tau_w
}

FUNCTION peak() (mV) { peak = top_of_upstroke(V_th) }
FUNCTION v_after_spike() (mV) { v_after_spike = V_reset }
FUNCTION v_floor() (mV) { v_floor = -1e300 }
FUNCTION refractory_time() (ms) { refractory_time = t_ref }
FUNCTION next_hold() (ms) { next_hold = 0 }
PROCEDURE start_states() { w = w_start }
PROCEDURE adapt() { w = w + b }

FUNCTION is_valid() {
    is_valid = C_m > 0 && tau_w > 0 && g_L >= 0 && t_ref >= 0 && Delta_T >= 0 && V_th <= V_peak && V_reset < V_peak
    if (!is_valid) {
        printf("PsAdexCell: C_m and tau_w must be above 0, g_L, t_ref and Delta_T at least 0, and V_peak highest\n")
    }
}

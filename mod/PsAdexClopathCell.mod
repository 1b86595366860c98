COMMENT
PsAdexClopathCell: makes a bare compartment the cell of Clopath's voltage rule, with the names and defaults of NEST's
aeif_psc_delta_clopath. It is an adaptive exponential cell with a moving threshold V_th and an after-current z.

    C_m dv/dt = -g_L (v - E_L) + g_L Delta_T exp((v - V_th) / Delta_T) - w + z + I_e - synaptic currents
    tau_w dw/dt = a (v - E_L) - w,    tau_z dz/dt = -z,    tau_V_th dV_th/dt = V_th_rest - V_th

At V_peak (V_th if Delta_T = 0) it fires: w grows by b, z becomes I_sp, and V_th becomes V_th_max. v is then held at
V_clamp for t_clamp, while w stands still, and after that at V_reset for t_ref. ps_point_cell.inc says how to use it, and
ps_upstroke.inc how a fixed step follows the spike.

Source: Clopath, Buesing, Vasilaki & Gerstner 2010.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsAdexClopathCell
    THREADSAFE
    RANGE C_m, g_L, E_L, Delta_T, V_peak, V_clamp, t_clamp, V_reset, t_ref, a, b, tau_w, I_sp, tau_z
    RANGE V_th_rest, V_th_max, tau_V_th, w_start, z_start, V_th_start, is_clamped
}

INCLUDE "ps_point_cell.inc"

PARAMETER {
    C_m = 0.281 (nF)              : the compartment's capacitance
    g_L = 0.03 (uS)               : leak conductance
    E_L = -70.6 (mV)              : leak reversal potential
    Delta_T = 2 (mV)              : sharpness of the upstroke
    V_peak = 33 (mV)              : potential at which the spike is counted
    V_clamp = 33 (mV)             : potential during the spike
    t_clamp = 2 (ms)              : length of the spike
    V_reset = -60 (mV)            : potential after the spike
    t_ref = 0 (ms)                : refractory period after the spike
    a = 0.004 (uS)                : adaptation below the threshold
    b = 0.0805 (nA)               : adaptation for each spike
    tau_w = 144 (ms)              : time constant of the adaptation
    I_sp = 0.4 (nA)               : after-current just after a spike
    tau_z = 40 (ms)               : time constant of the after-current
    V_th_rest = -50.4 (mV)        : threshold at rest
    V_th_max = 30.4 (mV)          : threshold just after a spike
    tau_V_th = 50 (ms)            : time constant of the threshold
    V_start = -70.6 (mV)          : potential at initialisation
    w_start = 0 (nA)              : adaptation current at initialisation
    z_start = 0 (nA)              : after-current at initialisation
    V_th_start = -50.4 (mV)       : threshold at initialisation
}

ASSIGNED {
    is_clamped
}

STATE {
    w (nA) <1e-3>
    z (nA) <1e-3>
    V_th (mV)
}

INCLUDE "ps_upstroke.inc"

: A fixed step evaluates the current at its middle and the states at its end. CVode evaluates both at one time.
DERIVATIVE advance {
    if (t > t_current) {
        take_step()
        end_step(C_m)
    } else {
        w' = (1 - is_clamped)*(a*(v - E_L) - w)/tau_w
        z' = -z/tau_z
        V_th' = (V_th_rest - V_th)/tau_V_th
    }
}

PROCEDURE take_step() {
    w = w_next
    z = z*exp(-dt/tau_z)
    V_th = threshold_after(dt)
    note_limits()
    spikes_due = spikes_next
    if (spikes_next > 0) {
        start_spike(since_spike)
    }
}

FUNCTION own_current(volts (mV), adaptation (nA), ahead (ms)) (nA) {
    LOCAL onset
    onset = threshold_after(ahead)
    own_current = g_L*(E_L - volts + Delta_T*upstroke(volts, onset)) - adaptation + z*exp(-ahead/tau_z) + I_e
}

FUNCTION threshold_after(span (ms)) (mV) {
    threshold_after = V_th_rest + (V_th - V_th_rest)*exp(-span/tau_V_th)
}

FUNCTION w_rate(volts (mV), adaptation (nA)) (nA/ms) {
    w_rate = (1 - is_in_spike())*(a*(volts - E_L) - adaptation)/tau_w
}

PROCEDURE adapt() {
    w = w + b
    start_spike(0(ms))
}

PROCEDURE start_spike(age (ms)) {
    is_clamped = 1
    z = I_sp*exp(-age/tau_z)
    V_th = V_th_rest + (V_th_max - V_th_rest)*exp(-age/tau_V_th)
}

FUNCTION is_in_spike() { is_in_spike = is_clamped || spikes_next > 0 }

FUNCTION peak() (mV) {
    peak = top_of_upstroke(V_th)
    if (is_clamped) {
        peak = 1e300
    }
}

FUNCTION v_after_spike() (mV) {
    v_after_spike = V_reset
    if (is_in_spike()) {
        v_after_spike = V_clamp
    }
}

: The first hold is the spike, and the second the refractory period.
FUNCTION refractory_time() (ms) { refractory_time = t_clamp }

FUNCTION next_hold() (ms) {
    next_hold = is_clamped*t_ref
    is_clamped = 0
    spikes_next = 0
}

FUNCTION v_floor() (mV) { v_floor = -1e300 }

PROCEDURE start_states() {
    w = w_start
    z = z_start
    V_th = V_th_start
    is_clamped = 0
    spikes_next = 0
}

FUNCTION is_valid() {
    is_valid = 0
    if (!(C_m > 0 && t_clamp > 0 && tau_w > 0 && tau_z > 0 && tau_V_th > 0)) {
        printf("PsAdexClopathCell: C_m, t_clamp, tau_w, tau_z and tau_V_th must be greater than 0\n")
    } else if (!(g_L >= 0 && t_ref >= 0 && Delta_T >= 0)) {
        printf("PsAdexClopathCell: g_L, t_ref and Delta_T must be at least 0\n")
    } else if (!(V_reset < V_peak && V_th_rest <= V_peak && V_th_rest <= V_th_max)) {
        printf("PsAdexClopathCell: V_reset must be below V_peak, and V_th_rest at most V_peak and V_th_max\n")
    } else {
        is_valid = 1
    }
}

COMMENT
PsCalciumEnzymes: a weight that follows the real calcium, cai. Low calcium depresses, and high calcium potentiates.

    dK/dt = 3e9 cai^4 (1 - K) - K                 a kinase
    dM/dt = 200 cai (1 - M) - 0.1 M               the calcium site of a phosphatase
    dH/dt = T (1 - H) - 0.4 H                     its transmitter site
    dw/dt = gain_plus K - gain_minus M H          within w_min and w_max

T is 1 mM for 1 ms from the arrival of each spike. K and M start at their steady state. An instance serves one connection.
Something must write cai: your own mechanisms, or PsCalciumPool. The method is second-order accurate.

The receptor is any waveform (ps_shapes.inc), and its NMDA part adds to ica (ps_ghk.inc). w_min and w_max are in
ps_bounds.inc.

Source: Badoual et al. 2006.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsCalciumEnzymes
    THREADSAFE
    RANGE gain_plus, gain_minus, refresh, w_base, pulse_level, t_off, cai_before, connections
}

INCLUDE "ps_shapes.inc"
INCLUDE "ps_ghk.inc"
INCLUDE "ps_bounds.inc"

PARAMETER {
    gain_plus = 5e-5 (uS/ms)      : growth with the kinase fully active
    gain_minus = 2e-5 (uS/ms)     : shrinkage with M H at 1
    refresh = 1 (ms)              : weight[0] is brought up to date this often, and at each spike
}

ASSIGNED {
    w_base (uS)      : the weight at the last update
    pulse_level
    t_off (ms)
    cai_before (mM)
    connections
}

STATE {
    K <1e-3>
    M <1e-3>
    H <1e-3>
    gained (uS) <1e-6>  : since the last update
}

INITIAL {
    if (!is_valid() || !shapes_are_valid() || !ghk_is_valid()) {
        net_send(0, 9)
    }
    start_shapes()
    start_ghk()
    K = kinase_rate(cai)/(kinase_rate(cai) + 1(/ms))
    M = binding_rate(cai)/(binding_rate(cai) + 0.1(/ms))
    H = 0
    gained = 0
    pulse_level = 0
    t_off = t
    connections = 0
}

BREAKPOINT {
    SOLVE advance METHOD cnexp
    cai_before = cai
    i = shape_current(v)
    i_ca = g_nmda*ca_drive*flux(v, cai, cao)
    ica = i_ca
    i_other = i - i_ca
}

: A fixed step evaluates the current at its middle and the states at its end, so there t > t_current and the exact
: update applies. CVode evaluates both at one time, and gets the equations.
DERIVATIVE advance {
    LOCAL on_K, on_M, per_ms, growth
    if (t > t_current) {
        step_shapes()
        step_enzymes((cai_before + cai)/2)
    } else {
        A' = -rise_rate*A
        B2' = share2*rise_rate*A - speed*B2/tau2
        B3' = share3*rise_rate*A - speed*B3/tau3
        B4' = share4*rise_rate*A - speed*B4/tau4
        A_nmda' = -rise_rate_nmda*A_nmda
        B_nmda' = rise_rate_nmda*A_nmda - speed_nmda*B_nmda/tau2_nmda
        per_ms = 1(/ms)  : CoreNEURON takes no units inside an equation.
        on_K = kinase_rate(cai)
        on_M = binding_rate(cai)
        growth = gain_plus*K - gain_minus*M*H
        if ((growth > 0 && w_base + gained >= w_max) || (growth < 0 && w_base + gained <= w_min)) {
            growth = 0(uS/ms)
        }
        K' = on_K*(1 - K) - per_ms*K
        M' = on_M*(1 - M) - 0.1*per_ms*M
        H' = per_ms*(pulse_level*(1 - H) - 0.4*H)
        gained' = growth
    }
}

PROCEDURE step_enzymes(calcium (mM)) {
    LOCAL growth, lit
    growth = gain_plus*K - gain_minus*M*H
    lit = 1(/ms)*clipped(1 - (t - t_off)/dt, 0, 1)
    K = relaxed(K, kinase_rate(calcium), 1(/ms))
    M = relaxed(M, binding_rate(calcium), 0.1(/ms))
    H = faded(relaxed(H, lit, 0.4(/ms)))
    gained = bounded(w_base + gained + dt*(growth + gain_plus*K - gain_minus*M*H)/2) - w_base
}

FUNCTION relaxed(before, on (/ms), off (/ms)) {
    relaxed = before + dt*(on*(1 - before) - off*before)*mean_decay(dt*(on + off))
}

FUNCTION kinase_rate(calcium (mM)) (/ms) {
    kinase_rate = 3e9(/ms)*(calcium/1(mM))^4
}

FUNCTION binding_rate(calcium (mM)) (/ms) {
    binding_rate = 200(/mM-ms)*calcium
}

NET_RECEIVE(weight (uS)) {
    INITIAL {
        connections = connections + 1
        if (connections > 1) {
            printf("PsCalciumEnzymes serves one connection; make an instance for each\n")
        }
        if (connections > 1 || !is_within_bounds(weight)) {
            net_send(0, 9)
        }
        w_base = weight
        net_send(0, 3)
    }
    if (flag == 9) {
        net_move(t)  : Something was refused above. NMODL has no error statement, but this raises one.
    }
    weight = bounded(weight + gained)
    w_base = weight
    gained = 0
    if (flag == 0) {
        deliver(weight)
        pulse_level = 1
        t_off = t + 1(ms)
        net_send(1, 2)
    } else if (flag == 3) {
        net_send(refresh, 3)
    } else if (t > t_off - 1e-6(ms)) {
        pulse_level = 0
    }
}

FUNCTION is_valid() {
    is_valid = 0
    if (!(gain_plus >= 0 && gain_minus >= 0)) {
        printf("PsCalciumEnzymes: gain_plus and gain_minus must be at least 0\n")
    } else if (!(refresh > 0)) {
        printf("PsCalciumEnzymes: refresh must be greater than 0\n")
    } else {
        is_valid = 1
    }
}

COMMENT
A weight that follows the real calcium, cai. Low calcium depresses, and high calcium potentiates.

    dK/dt = 3e9 cai^4 (1 - K) - K                 a kinase
    dM/dt = 200 cai (1 - M) - 0.1 M               the calcium site of a phosphatase
    dH/dt = T (1 - H) - 0.4 H                     its transmitter site
    dw/dt = gain_plus K - gain_minus M H

T is 1 mM for 1 ms from the arrival of each spike. K and M start at their steady state. Something must write cai: your
own mechanisms, or PsCalciumPool. The method is second-order accurate.

USES follows_cell

Source: Badoual et al. 2006.
ENDCOMMENT

NEURON {
    USEION ca READ cai
}

PARAMETER {
    gain_plus = 5e-5 (uS/ms) <non_negative>   : growth with the kinase fully active
    gain_minus = 2e-5 (uS/ms) <non_negative>  : shrinkage with M H at 1
}

USES follows_cell

STATE {
    K <1e-3>
    M <1e-3>
    H <1e-3>
}

ASSIGNED {
    cai (mM)
    cai_before (mM)
    is_bathed
    t_bathed (ms)  : until when
}

FUNCTION kinase_rate(calcium (mM)) (/ms) {
    kinase_rate = 3e9(/ms)*(calcium/1(mM))^4
}

FUNCTION binding_rate(calcium (mM)) (/ms) {
    binding_rate = 200(/mM-ms)*calcium
}

INITIAL {
    K = kinase_rate(cai)/(kinase_rate(cai) + 1(/ms))
    M = binding_rate(cai)/(binding_rate(cai) + 0.1(/ms))
    is_bathed = 0
    t_bathed = never
}

EQUATIONS {
    LOCAL on_K, on_M, per_ms, growth
    per_ms = 1(/ms)  : CoreNEURON takes no units inside an equation.
    on_K = kinase_rate(cai)
    on_M = binding_rate(cai)
    growth = allowed_growth(gain_plus*K - gain_minus*M*H)
    K' = on_K*(1 - K) - per_ms*K
    M' = on_M*(1 - M) - 0.1*per_ms*M
    H' = per_ms*(is_bathed*(1 - H) - 0.4*H)
    gained' = growth
}

ON_PRE {
    is_bathed = 1
    t_bathed = now + 1(ms)
    net_send(1, BATH_END)
}

TIMER BATH_END {
    is_bathed = now < t_bathed - 1e-6(ms)
}

NOW {
    cai_before = cai
}

STEP {
    LOCAL growth
    growth = gain_plus*K - gain_minus*M*H
    K = enzyme_after(K, kinase_rate((cai_before + cai)/2), 1(/ms))
    M = enzyme_after(M, binding_rate((cai_before + cai)/2), 0.1(/ms))
    H = faded(enzyme_after(H, 1(/ms)*clipped(1 - (t - t_bathed)/dt, 0, 1), 0.4(/ms)))
    gain_weight(dt*(growth + gain_plus*K - gain_minus*M*H)/2)
}

FUNCTION enzyme_after(before, on (/ms), off (/ms)) {
    enzyme_after = before + dt*(on*(1 - before) - off*before)*mean_decay(dt*(on + off))
}

: The weight of a connection that has had no spike, for a reader who has set refresh_at_rest to 0.
FUNCTION weight_after_rest(w (uS), since (ms), until (ms)) (uS) {
    weight_after_rest = banked(w)
}

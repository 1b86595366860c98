COMMENT
Plasticity that reads the postsynaptic voltage, and needs no postsynaptic spikes.

    presynaptic spike:  w -= a_ltd [u_minus - theta_minus]+,    then r rises by 1 / tau_r
    dw/dt = a_ltp r [v - theta_plus]+ [u_plus - theta_minus]+

r decays with tau_r. u_minus and u_plus are v filtered with tau_minus and tau_plus; they start at the first v, and are read
as they were u_delay ago. The method is second-order accurate.

USES follows_cell

Source: Clopath, Buesing, Vasilaki & Gerstner 2010.
ENDCOMMENT

PARAMETER {
    a_ltd = 1.4e-7 (uS/mV) <non_negative>  : depression amplitude
    a_ltp = 8e-8 (uS/mV2) <non_negative>   : potentiation amplitude
    theta_minus = -70.6 (mV)               : threshold of the two filtered voltages
    theta_plus = -45.3 (mV)                : threshold of the voltage itself
    tau_minus = 10 (ms) <positive>         : time constant of u_minus
    tau_plus = 7 (ms) <positive>           : time constant of u_plus
    tau_r = 15 (ms) <positive>             : time constant of the presynaptic trace
    u_delay = 5 (ms) <non_negative>        : how late the filtered voltages are read
}

USES common/clock
USES voltage_history
USES follows_cell

PARAMETER {
    refresh_at_rest = 0 <switch>  : if 1, weight[0] is refreshed before the first spike too, though it cannot change
}

STATE {
    u_minus (mV)
    u_plus (mV)
    r (/ms) <1e-4>
}

ASSIGNED {
    v_before (mV)
}

INITIAL {
    u_minus = volts
    u_plus = volts
    v_before = volts
}

ON_PRE {
    LOCAL edge
    edge = state_time()
    remember(edge, v_before)
    weight = bounded(weight - a_ltd*above(recalled(0, tau_minus, edge - u_delay), theta_minus))
    add_spike()
}

PROCEDURE add_spike() {
    r = r + 1/tau_r
}

FUNCTION potentiation(moment (ms), potential (mV)) (uS) {
    potentiation = 0
    if (potential > theta_plus) {
        potentiation = a_ltp*(potential - theta_plus)*above(recalled(128, tau_plus, moment - u_delay), theta_minus)
    }
}

FUNCTION above(potential (mV), threshold (mV)) (mV) {
    above = (potential - threshold)*(potential > threshold)
}

EQUATIONS {
    LOCAL growth
    remember(t, v)
    growth = allowed_growth(r*potentiation(t, v))
    u_minus' = (v - u_minus)/tau_minus
    u_plus' = (v - u_plus)/tau_plus
    r' = -r/tau_r
    gained' = growth
}

NOW {
    v_before = v
}

STEP {
    LOCAL v_mean, gain
    v_mean = (v_before + v)/2
    if (stored == 0) {
        remember(t - dt, v_before)
    }
    u_minus = v_mean + (u_minus - v_mean)*exp(-dt/tau_minus)
    u_plus = v_mean + (u_plus - v_mean)*exp(-dt/tau_plus)
    remember(t, v)
    gain = dt*r*mean_decay(dt/tau_r)*potentiation(t - dt/2, v_mean)
    gain_weight(gain)
    r = 1(/ms)*faded(r*exp(-dt/tau_r)*1(ms))
    v_before = v
}

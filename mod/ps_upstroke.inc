COMMENT
How the two adaptive exponential cells take a fixed step.

The upstroke is far faster than a fixed step. So the mechanism follows the equations through the step by itself, reset
included, with the input of the step before, and gives NEURON the mean current that has the same effect. NEURON adds
what the input has changed by since.

The cell's own file gives own_current() and w_rate(). It may read spikes_next, the number of spikes so far in the step.
ENDCOMMENT

NEURON {
    RANGE v_next, w_next, spikes_next, since_spike
}

ASSIGNED {
    v_next (mV)
    w_next (nA)
    spikes_next
    since_spike (ms)  : from the step's last spike to its end
}

BREAKPOINT {
    SOLVE advance METHOD cnexp
    CONDUCTANCE slope
    spikes_next = 0
    if (is_stepping() && dt*g_L < C_m && dt < tau_w) {
        look_ahead(v)
        i = i_input - C_m*(v_next - v)/dt
        slope = 0
    } else {
        w_next = w + w_rate(v, w)*dt/(1 + dt/tau_w)
        i = -own_current(v, w, 0(ms))
        slope = g_L*(1 - upstroke(v, V_th)*(v < V_th))  : Above V_th the true slope would turn an implicit step round.
    }
    hold(v)
}

: Runge-Kutta steps, in each of which the upstroke grows by a limited factor.
PROCEDURE look_ahead(volts (mV)) {
    LOCAL left, h, reach, is_free, v1, v2, v3, v4, w1, w2, w3, w4
    v_next = volts
    w_next = w
    left = dt
    while (left > 0) {
        is_free = !is_held && !(spikes_next > 0 && refractory_time() > 0)
        v1 = is_free*v_rate(v_next, w_next, dt - left)
        w1 = w_rate(v_next, w_next)
        reach = Delta_T/2 + (V_th - 6*Delta_T > v_next)*(V_th - 6*Delta_T - v_next)
        h = left
        if (Delta_T > 0 && h*v1 > reach) {
            h = reach/v1
        }
        v2 = is_free*v_rate(v_next + h*v1/2, w_next + h*w1/2, dt - left + h/2)
        w2 = w_rate(v_next + h*v1/2, w_next + h*w1/2)
        v3 = is_free*v_rate(v_next + h*v2/2, w_next + h*w2/2, dt - left + h/2)
        w3 = w_rate(v_next + h*v2/2, w_next + h*w2/2)
        v4 = is_free*v_rate(v_next + h*v3, w_next + h*w3, dt - left + h)
        w4 = w_rate(v_next + h*v3, w_next + h*w3)
        v_next = v_next + h*(v1 + 2*v2 + 2*v3 + v4)/6
        w_next = w_next + h*(w1 + 2*w2 + 2*w3 + w4)/6
        left = left - h
        if (is_free && v_next >= peak()) {
            spikes_next = spikes_next + 1
            since_spike = left
            v_next = v_after_spike()
            w_next = w_next + b
        }
    }
}

FUNCTION v_rate(volts (mV), adaptation (nA), ahead (ms)) (mV/ms) {
    v_rate = (own_current(volts, adaptation, ahead) + i_input)/C_m
}

FUNCTION upstroke(volts (mV), onset (mV)) {
    LOCAL capped
    upstroke = 0
    if (Delta_T > 0) {
        capped = top_of_upstroke(onset)
        if (volts < capped) {
            capped = volts
        }
        upstroke = exp((capped - onset)/Delta_T)
    }
}

: From 15 Delta_T above its onset, the rest of the upstroke takes less than a millionth of the membrane's time constant.
FUNCTION top_of_upstroke(onset (mV)) (mV) {
    top_of_upstroke = onset + 15*Delta_T
    if (top_of_upstroke > V_peak || top_of_upstroke <= V_reset) {
        top_of_upstroke = V_peak
    }
}

: A jump that ends on the upstroke fires the cell in the next step, as in NEST.
FUNCTION firing_level() (mV) {
    firing_level = peak()
    if (Delta_T > 0 && firing_level < V_peak) {
        firing_level = V_peak
    }
}

{% set trace = "o1" if "triplet_stdp" in parts else "post_trace" %}
COMMENT
With ignore_zero_lag, spikes of one moment do not pair, as in NEST. The presynaptic one waits for 1e-6 ms, so that the
postsynaptic one acts first, and then reads {{ trace }} as it was before. CoreNEURON can deliver it a step late.
ENDCOMMENT

PARAMETER {
    ignore_zero_lag = 1 <switch>  : if 1, a pair at a lag of exactly 0 is left out
}

ASSIGNED {
    trace_before        : {{ trace }} before the postsynaptic spikes of the latest moment
    t_post_before (ms)  : t_post then
    is_swapped
}

TIMER LATE_SPIKE {
}

ON_ARRIVAL {
    if (flag == LATE_SPIKE) {
        is_spike = 1
        now = t - 1e-6(ms)
    } else if (is_spike && ignore_zero_lag && !skips_event) {
        is_spike = 0
        net_send(1e-6, LATE_SPIKE)
    }
}

AFTER_POST {
    if (now - t_post > 0.5e-6(ms)) {
        trace_before = {{ trace }}
        t_post_before = t_post
    }
}

ON_PRE {
    if (now - t_post < 0.5e-6(ms)) { swap_traces() }
}

AFTER_EVENT {
    if (is_swapped) { swap_traces() }
}

PROCEDURE swap_traces() {
    LOCAL kept_trace, kept_time
    kept_trace = {{ trace }}  kept_time = t_post
    {{ trace }} = trace_before  t_post = t_post_before
    trace_before = kept_trace  t_post_before = kept_time
    is_swapped = !is_swapped
}

COMMENT
ps_transmitter.inc: the transmitter of a receptor that serves one connection, as a pulse or as two decays.

pysyn generated this file from mod/parts/.
ENDCOMMENT

NEURON {
    RANGE g_open, connections, pulse_level, t_off, lit, level_mean, level_fall, t_wake, fast_rate, slow_rate
    RANGE fast_kept, slow_kept, fast_mean, slow_mean
}

ASSIGNED {
    g_open (uS)
    connections
    pulse_level (mM)
    t_off (ms)
    lit
    level_mean (mM)
    level_fall (mM)
    t_wake (ms)
    fast_rate (/ms)
    slow_rate (/ms)
    fast_kept
    slow_kept
    fast_mean
    slow_mean
}

PROCEDURE add_transmitter(jump (mM)) {
    T_fast = T_fast + jump*(1 - t_slow_fraction)
    T_slow = T_slow + jump*t_slow_fraction
}

PROCEDURE forecast_transmitter() {
    level_mean = T_fast*fast_mean + T_slow*slow_mean
    level_fall = T_fast*(1 - fast_kept) + T_slow*(1 - slow_kept)
}

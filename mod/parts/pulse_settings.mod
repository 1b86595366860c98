BOOKKEEPING

COMMENT
Each spike gives a square pulse of transmitter T. A spike during a pulse prolongs it, and T does not add. With a
t_dead_time, a spike is ignored instead, unless it comes more than that after the end of the last pulse.
ENDCOMMENT

USES common/clock

PARAMETER {
    t_amplitude = 1 (mM) <non_negative>  : transmitter per spike
    t_duration = 1 (ms) <positive>       : length of a pulse
    t_dead_time = -1 (ms)                : time after a pulse in which spikes are ignored; -1 for none
}

CHECK {
    REQUIRE t_dead_time >= 0 || t_dead_time == -1 : t_dead_time must be at least 0, or -1 for none
}

ON_RELEASE {
    if (t_dead_time >= 0 && state_time() < t_off + t_dead_time + 1e-7*(t_duration + t_dead_time)) {
        amount = 0
    }
}

FUNCTION is_before(moment (ms), ending (ms)) {
    is_before = moment < ending - 1e-7*t_duration
}

BOOKKEEPING IN ps_transmitter.inc

COMMENT
USES pulse_settings

USES transmitter
ENDCOMMENT

USES pulse_settings
USES transmitter

ASSIGNED {
    t_wake (ms)
}

ON_RELEASE {
    if (amount > 0) {
        pulse_level = t_amplitude*amount
        t_off = state_time() + t_duration
        t_wake = never
    }
}

MEAN {
    lit = share_before(t_off, t - dt/2)
}

STEP {
    lit = share_before(t_off, t - dt)
}

TIMER PULSE_END {
}

: CVode needs an event at the pulse's end. One that a later spike has overtaken does not ask again.
AFTER_EVENT {
    if (!is_before(state_time(), t_off)) {
        pulse_level = 0
    } else if (t > t_wake - 1e-9(ms)) {
        t_wake = first_chance(t_off)
        net_send(t_wake - t, PULSE_END)
    }
}

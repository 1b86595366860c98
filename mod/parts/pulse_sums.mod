BOOKKEEPING IN ps_pulse_sums.inc

COMMENT
USES pulse_settings

The weight is the conductance with every channel open, in uS. Each connection saturates on its own, however many share
an instance.
ENDCOMMENT

COMMENT
ps_pulse_sums.inc: lets any number of connections share a kinetic receptor at the cost of two.

The instance advances only two sums, over the connections with and without transmitter. A connection moves its share
between them at the edges of its pulses (Lytton 1996).
ENDCOMMENT

USES pulse_settings

: The connection's own state is that of t_last, and held is the weight with which it is in the sums.
CONNECTION {
    held (uS) = 0
    is_on = 0
    t_last (ms) = never
    t_off (ms) = never
    t_wake (ms) = never
}

ASSIGNED {
    pulse_level (mM)
    weight_on (uS)
    weight_off (uS)
    count_on
    overrun (uS)  : what the sums' mean over the coming step gains by not knowing of the pulses that end inside it
}

PREPARE {
    pulse_level = t_amplitude
}

INITIAL {
    weight_on = 0
    weight_off = 0
    count_on = 0
    overrun = 0
}

STEP {
    overrun = 0
}

SILENCE {
    weight_on = 0
    weight_off = 0
    overrun = 0
}

: The sums got here at the old rates, so each connection's own state must too.
BEFORE_CHANGE {
    LOCAL edge
    edge = state_time()
    if (is_on) {
        edge = earlier(edge, t_off)
    }
    wait(is_on, edge - t_last)
    t_last = edge
}

TIMER PULSE_END {
}

AFTER_EVENT {
    LOCAL edge, due
    edge = state_time()
    if (t_last == never) {
        held = weight
    } else {
        leave_sums(held, is_on, t_last, t_off, edge)
    }
    if (t_last == edge) {
        overrun = overrun - own_overrun
    }
    t_last = edge
    if (amount > 0) {
        held = weight
        t_off = edge + t_duration
    }
    is_on = is_before(edge, t_off)
    join_sums(held, is_on)
    own_overrun = 0(uS)
    if (is_on) {
        due = first_chance(t_off)
        if (step_mean && is_before(t_off, due)) {
            if (due > edge + 1.5*dt) {
                due = due - dt
            } else {
                own_overrun = held*overrun_after(t_off - edge)
                overrun = overrun + own_overrun
            }
        }
        if (is_before(due, t_wake) || !is_before(t, t_wake)) {
            t_wake = due
            net_send(due - t, PULSE_END)
        }
    }
}

: Brings the connection's own state up to date, and takes out of the sums what they hold of it.
PROCEDURE leave_sums(amount (uS), was_on, since (ms), ending (ms), edge (ms)) {
    if (was_on && is_before(ending, edge)) {
        wait(1, ending - since)
        keep_own()
        wait(1, edge - ending)
        add_to_sums(-amount, 1)
        restore_own()
        wait(0, edge - ending)
    } else {
        wait(was_on, edge - since)
        add_to_sums(-amount, was_on)
    }
    count_on = count_on - was_on
    if (was_on && count_on == 0) {
        : All that can be left is rounding, or CVode's error.
        empty_on_sum()
        weight_on = 0
    }
}

PROCEDURE join_sums(amount (uS), is_lit) {
    count_on = count_on + is_lit
    add_to_sums(amount, is_lit)
}

PROCEDURE add_to_sums(amount (uS), is_lit) {
    weight_on = weight_on + amount*is_lit
    weight_off = weight_off + amount*(1 - is_lit)
    add_own(amount, is_lit)
}

FUNCTION overrun_after(span (ms)) {
    keep_own()
    wait(1, span)
    overrun_after = mean_open(1, dt - span)
    overrun_after = (overrun_after - mean_open(0, dt - span))*(1 - span/dt)
    restore_own()
}

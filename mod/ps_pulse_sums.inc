COMMENT
ps_pulse_sums.inc: lets any number of connections share a kinetic receptor at the cost of two.

The instance advances only two sums, over the connections with and without transmitter. A connection moves its share
between them at the edges of its pulses (Lytton 1996).

pysyn generated this file from mod/parts/.
ENDCOMMENT

NEURON {
    RANGE pulse_level, weight_on, weight_off, count_on, overrun
}

ASSIGNED {
    pulse_level (mM)
    weight_on (uS)
    weight_off (uS)
    count_on
    overrun (uS)  : what the sums' mean over the coming step gains by not knowing of the pulses that end inside it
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

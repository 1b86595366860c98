BOOKKEEPING

: What pulse_sums.mod needs, to move one connection's share between the sums of two_state_sums.mod.
ASSIGNED {
    own  : one connection's O, while it is worked on
    spare
    O_now
}

PROCEDURE wait(is_lit, span (ms)) {
    if (span > 0) {
        own = is_lit*ceiling + (own - is_lit*ceiling)*exp(-span*(closing + is_lit*opening*pulse_level))
    }
}

FUNCTION mean_open(is_lit, span (ms)) {
    mean_open = is_lit*ceiling + (own - is_lit*ceiling)*mean_decay(span*(closing + is_lit*opening*pulse_level))
}

PROCEDURE add_own(amount (uS), is_lit) {
    O_on = O_on + amount*own*is_lit
    O_off = O_off + amount*own*(1 - is_lit)
}

PROCEDURE empty_on_sum() {
    O_on = 0
}

PROCEDURE keep_own() {
    spare = own
}

PROCEDURE restore_own() {
    own = spare
}

PROCEDURE show_states() {
    if (weight_on + weight_off > 0) { O_now = (O_on + O_off)/(weight_on + weight_off) }
}

BOOKKEEPING

: The past of v, u_minus and u_plus, for voltage_stdp.mod.
ASSIGNED {
    past_t[128] (ms)  : a ring of samples that reaches back u_delay
    past_v[128] (mV)
    past_u[256] (mV)  : u_minus, then u_plus
    newest
    stored
}

INITIAL {
    stored = 0
}

: The newest sample is always the present. Samples of a future that CVode took back, or that the clock left, are dropped.
PROCEDURE remember(moment (ms), potential (mV)) {
    LOCAL before
    WHILE (stored > 0 && past_t[newest] >= moment) {
        newest = place_of(1)
        stored = stored - 1
    }
    before = place_of(1)
    if (stored < 2 || past_t[newest] - past_t[before] >= u_delay/110) {
        newest = place_of(127)
        stored = smaller(stored + 1, 128)
    }
    past_t[newest] = moment
    past_v[newest] = potential
    past_u[newest] = u_minus
    past_u[newest + 128] = u_plus
}

FUNCTION place_of(age) {
    place_of = newest - age + 128*(age > newest)
}

: A filtered voltage at a past moment: the cubic through the two samples around it, with their slopes.
FUNCTION recalled(offset, lag (ms), moment (ms)) (mV) {
    LOCAL late, early, middle, place, gap, part, rise, first, last
    late = 0
    early = stored - 1
    WHILE (early - late > 1) {
        middle = floor((early + late)/2)
        place = place_of(middle)
        if (past_t[place] > moment) {
            late = middle
        } else {
            early = middle
        }
    }
    early = place_of(early)
    late = place_of(late)
    recalled = past_u[early + offset]
    gap = past_t[late] - past_t[early]
    if (gap > 0 && moment > past_t[early]) {
        part = (moment - past_t[early])/gap
        rise = past_u[late + offset] - recalled
        first = (past_v[early] - recalled)*smaller(gap/lag, 3) - rise
        last = (past_v[late] - past_u[late + offset])*smaller(gap/lag, 3) - rise
        recalled = recalled + part*(rise + (1 - part)*((1 - part)*first - part*last))
    }
}

BOOKKEEPING IN ps_clock.inc

COMMENT
ps_clock.inc: relates the time of an event to the steps of the integrator.
ENDCOMMENT

ASSIGNED {
    t_stepped (ms)
}

INITIAL {
    t_stepped = t
}

STEP {
    t_stepped = t
}

: The time for which the states hold. A fixed step delivers an event at the nearest boundary, but with t set to the
: event's own time. A boundary that is far away means that the clock was set.
FUNCTION state_time() (ms) {
    state_time = t
    if (!adaptive && fabs((t - t_stepped)/dt) < 1.5) {
        state_time = t_stepped
    }
}

: The first time after the states' own at which an event can act on this moment.
FUNCTION first_chance(moment (ms)) (ms) {
    first_chance = moment
    if (!adaptive) {
        first_chance = state_time() + dt*larger(1, ceil((moment - state_time())/dt - 1e-7))
    }
    if (first_chance < t) {
        first_chance = t
    }
}

: The share of the step from this start that lies before the moment.
FUNCTION share_before(moment (ms), begin (ms)) {
    share_before = (moment - begin)/dt
    if (share_before < 1e-7) {
        share_before = 0
    } else if (share_before > 1 - 1e-7) {
        share_before = 1
    }
}

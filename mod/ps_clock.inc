: A fixed step delivers an event at the nearest step boundary, but with t set to the event's own time. States that are
: advanced exactly need the boundary instead.

NEURON {
    RANGE stepping, t_stepped, t_current
}

ASSIGNED {
    dt (ms)
    stepping        : 1 under a fixed step, 0 under CVode
    t_stepped (ms)
    t_current (ms)
}

PROCEDURE note_step() {
    stepping = 1
    t_stepped = t
}

: The time for which the states hold.
FUNCTION state_time() (ms) {
    if (stepping) {
        state_time = t_stepped
    } else {
        state_time = t
    }
}

: The first time at or after this one at which an event can act.
FUNCTION first_chance(moment (ms)) (ms) {
    first_chance = moment
    if (stepping) {
        first_chance = t_stepped + dt*ceil((moment - t_stepped)/dt - 1e-7)
    }
    if (first_chance < t) {
        first_chance = t
    }
}

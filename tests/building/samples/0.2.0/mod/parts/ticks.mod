PARAMETER {
    refresh = 1 (ms) <positive>  : weight[0] is brought up to date this often, and at each spike
}

ASSIGNED {
    t_tick (ms)
    t_tick_asked (ms)
    refresh_used (ms)
    tick_offset (ms)  : puts off the first tick
    idle_gap (ms)     : the least time between ticks under a fixed step
    t_origin (ms)     : when the run began
}

INITIAL {
    refresh_used = 0
    tick_offset = 0
    t_origin = t
}

: The clock may be set back after initialisation. Very long steps there only let the cell settle, and do not count.
NOW {
    if (t < t_origin && dt < 1000) {
        t_origin = t - (1 - adaptive)*dt/2
    }
}

FUNCTION needs_tick() {
    needs_tick = t >= t_tick || t < t_tick_asked || refresh != refresh_used
}

: There is no use in more than one tick to a fixed step. At initialisation dt may still be what CVode left.
FUNCTION wait_for_tick() (ms) {
    wait_for_tick = refresh + tick_offset
    if (refresh == refresh_used) {
        wait_for_tick = refresh*larger(1, (1 - adaptive)*larger(dt/refresh, idle_gap/refresh))
    }
    refresh_used = refresh
    tick_offset = 0
    t_tick_asked = t
    t_tick = t + wait_for_tick
}

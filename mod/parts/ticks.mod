BOOKKEEPING

PARAMETER {
    refresh = 1 (ms) <positive>   : weight[0] is brought up to date this often, and at each spike
    refresh_at_rest = 1 <switch>  : if 0, weight[0] is refreshed only from the first spike on, which SaveState.restore(1) needs
}

ASSIGNED {
    tick_offset (ms)  : of the ticks from the multiples of refresh
    idle_gap (ms)     : the least time between ticks under a fixed step
}

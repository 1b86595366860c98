BOOKKEEPING

PARAMETER {
    refresh = 1 (ms) <positive>   : weight[0] is brought up to date this often, and at each spike
    refresh_at_rest = 1 <switch>  : if 0, that begins with the first spike, which SaveState.restore(1) needs
}

ASSIGNED {
    tick_offset (ms)  : of the ticks from the multiples of refresh
    idle_gap (ms)     : the least time between ticks under a fixed step
}

BOOKKEEPING

: For the sums, which hold weights times occupancies. The part that uses this gives show_states().
PARAMETER {
    shows_states = 0 <switch>  : if 1, the variables that end in _now hold the occupancies, averaged by weight
}

EQUATIONS {
    if (shows_states) { show_states() }
}

STEP {
    if (shows_states) { show_states() }
}

AFTER_EVENT {
    if (shows_states) { show_states() }
}

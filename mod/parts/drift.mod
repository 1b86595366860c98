BOOKKEEPING

USES ticks

PARAMETER {
    t_start = 0 (ms) <non_negative>  : how long after the run's start learning begins; f d matches a synapse at that start
}

CONNECTION {
    t_last (ms) = never
}

INITIAL {
    tick_offset = t_start
}

START {
    if (t > t_origin) { t_last = t + t_start }
}

DRIFT {
    LOCAL span
    span = learning_time(t_last, now)
    if (span > 0) { t_last = now }
}

FUNCTION learning_time(since (ms), until (ms)) (ms) {
    learning_time = until - earlier(since, until)
    if (since == never) {
        learning_time = until - earlier(t_origin + t_start, until)
    }
}

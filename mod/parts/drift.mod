BOOKKEEPING

USES ticks

PARAMETER {
    t_start = 0 (ms) <non_negative>  : time from the run's start to the start of learning; give it the dendritic delay f d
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

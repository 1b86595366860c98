COMMENT
Minis are single quanta at Poisson times, for each connection. They use up nothing, and a learning rule does not see them.
ENDCOMMENT

USES common/minis

PARAMETER {
    mini_rate = 0 (/s) <non_negative>  : rate of spontaneous release
}

CONNECTION {
    t_mini (ms) = never
    t_mini_drawn (ms) = never
    mini_rate_used (/s) = 0
}

TIMER MINI {
    if (has_come(t_mini) && mini_rate_used > 0) {
        mini_rate_used = 0(/s)
        if (mini_rate > 0) {
            amount = quantum()
        }
    }
}

AFTER_EVENT {
    if (mini_rate > 0 && (mini_rate != mini_rate_used || !has_come(t_mini_drawn))) {
        t_mini = next_mini(t_mini, mini_rate)
        t_mini_drawn = t  mini_rate_used = mini_rate
        net_send(wait_for_mini(t_mini), MINI)
    }
}

COMMENT
USES two_state_settings

USES pulse_sums
ENDCOMMENT

USES two_state_settings

CONNECTION {
    O = 0 AS own
}

USES pulse_sums
USES two_state_shares

CONNECTION {
    own_overrun (uS) = 0
}

STATE {
    O_on (uS) <1e-5>   : weight times O, summed over the connections with transmitter
    O_off (uS) <1e-5>  : and over the others
}

ASSIGNED {
    on_rate (/ms)
    ceiling  : O under endless transmitter
    on_kept
    off_kept
    on_mean
    off_mean
}

EQUATIONS {
    O_on' = on_rate*(ceiling*weight_on - O_on)
    O_off' = -closing*O_off
}

NOW {
    LOCAL open
    open = O_on + O_off
}

MEAN {
    open = ceiling*weight_on + (O_on - ceiling*weight_on)*on_mean + O_off*off_mean - overrun
}

STEP {
    O_on = ceiling*weight_on + (O_on - ceiling*weight_on)*on_kept
    O_off = O_off*off_kept + 1e-100(uS) - 1e-100(uS)
}

PREPARE {
    on_rate = opening*pulse_level + closing
    ceiling = 1 - closing/on_rate
}

PER_DT {
    on_kept = exp(-on_rate*dt)
    off_kept = exp(-closing*dt)
    on_mean = mean_decay(on_rate*dt)
    off_mean = mean_decay(closing*dt)
}

USES shown_states

COMMENT
A conductance that rises at once and decays exponentially, as that of ExpSyn. It is exact at any dt.

    g = weight exp(-t / tau)
ENDCOMMENT

PARAMETER {
    tau = 0.1 (ms) <positive>  : decay time constant
}

IMMEDIATE { tau }

USES temperature

STATE {
    B (uS)
}

ASSIGNED {
    decay_rate (/ms)
    kept       : the share of B that is left after one step
    kept_mean  : its mean over that step
}

EQUATIONS {
    B' = -decay_rate*B
}

ON_RELEASE {
    add_event(weight*amount)
}

PROCEDURE add_event(peak (uS)) {
    B = B + peak
}

NOW {
    LOCAL open
    open = B
}

MEAN {
    open = B*kept_mean
}

: Adding and removing 1e-100 keeps a state from sinking into subnormal numbers, which are slow.
STEP {
    B = B*kept + 1e-100(uS) - 1e-100(uS)
}

PREPARE {
    decay_rate = speed/tau
}

PER_DT {
    kept = exp(-decay_rate*dt)
    kept_mean = mean_decay(decay_rate*dt)
}

: Two chained decays. Unlike a difference of exponentials, they need no care where the two rates are equal.
STATE {
    A (uS)  : takes the events, and flows into B
    B (uS)  : conducts
}

ASSIGNED {
    rise_rate (/ms)
    decay_rate (/ms)
    coupling (/ms)
    carried[3]       : over one step: from A to A, from A to B, and from B to B
    carried_mean[2]  : to B's mean over that step: from A, and from B
}

EQUATIONS {
    A' = -rise_rate*A
    B' = coupling*A - decay_rate*B
}

NOW {
    LOCAL open
    open = B
}

MEAN {
    open = A*carried_mean[0] + B*carried_mean[1]
}

: Adding and removing 1e-100 keeps a state from sinking into subnormal numbers, which are slow.
STEP {
    B = A*carried[1] + B*carried[2] + 1e-100(uS) - 1e-100(uS)
    A = A*carried[0] + 1e-100(uS) - 1e-100(uS)
}

PER_DT {
    carried[0] = exp(-rise_rate*dt)
    carried[1] = coupling*dt*chained(rise_rate*dt, decay_rate*dt)
    carried[2] = exp(-decay_rate*dt)
    carried_mean[0] = coupling*dt*mean_chained(rise_rate*dt, decay_rate*dt)
    carried_mean[1] = mean_decay(decay_rate*dt)
}

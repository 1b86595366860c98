COMMENT
Magnesium blocks the channels at once, and leaves the share B of the conductance (Jahr & Stevens 1990).

    B(v) = 1 / (1 + exp(-gamma v) mg / k_mg)
ENDCOMMENT

PARAMETER {
    mg = 1 (mM) <non_negative>          : external magnesium
    gamma = 0.062 (/mV) <non_negative>  : steepness of the block
    k_mg = 3.57 (mM) <positive>         : magnesium that blocks half at 0 mV
}

ASSIGNED {
    di_dv (uS)
}

FUNCTION unblocked_at(potential (mV)) {
    unblocked_at = 1
    if (mg > 0) {
        unblocked_at = k_mg/(k_mg + mg*exp(-gamma*potential))
    }
}

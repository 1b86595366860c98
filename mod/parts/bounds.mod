BOOKKEEPING IN ps_bounds.inc

COMMENT
ps_bounds.inc: keeps a weight that learns between w_min and w_max.
ENDCOMMENT

PARAMETER {
    w_min = 0 (uS)    : lower bound of the weight
    w_max = 0.1 (uS)  : upper bound of the weight
}

CHECK {
    REQUIRE w_min < w_max : w_min must be below w_max
}

START {
    check_bounds(weight)
}

PROCEDURE check_bounds(w (uS)) {
    REQUIRE w_min >= 0 || is_signed : w_min must be at least 0 for a conductance
    REQUIRE w >= w_min && w <= w_max : weight must lie between w_min and w_max
}

FUNCTION bounded(w (uS)) (uS) {
    bounded = w
    if (w < w_min) {
        bounded = w_min
    } else if (w > w_max) {
        bounded = w_max
    }
}

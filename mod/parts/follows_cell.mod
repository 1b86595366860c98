BOOKKEEPING

COMMENT
The rule follows the cell from step to step, so an instance serves one connection, and the whole delay is axonal.
ENDCOMMENT

USES bounds
USES ticks

STATE {
    gained (uS) <1e-6>  : since weight[0] was last brought up to date
}

ASSIGNED {
    w_base (uS)  : the weight then
    connections
}

INITIAL {
    connections = 0
}

START {
    connections = connections + 1
    w_base = weight
    REQUIRE connections == 1 : this rule serves one connection; make an instance for each
}

DRIFT {
    weight = banked(weight)
}

AFTER_EVENT {
    w_base = weight
}

FUNCTION banked(w (uS)) (uS) {
    banked = bounded(w + gained)
    w_base = banked
    gained = 0
}

PROCEDURE gain_weight(change (uS)) {
    gained = bounded(w_base + gained + change) - w_base
}

: For CVode: growth, unless it pushes against a bound.
FUNCTION allowed_growth(growth (uS/ms)) (uS/ms) {
    allowed_growth = growth
    if ((growth > 0 && w_base + gained >= w_max) || (growth < 0 && w_base + gained <= w_min)) {
        allowed_growth = 0
    }
}

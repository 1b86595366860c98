COMMENT
A pool of ready vesicles, filled from an unlimited reserve.

    dn/dt = k_n - k_r n

USES pool
ENDCOMMENT

PARAMETER {
    k_n = 0.05 (/ms) <non_negative>  : vesicles that arrive per ms
    k_r = 0.01 (/ms) <positive>      : rate at which a vesicle leaves unreleased
}

ON_PRE {
    n = from_reserve(n, now - t_previous)
}

USES pool

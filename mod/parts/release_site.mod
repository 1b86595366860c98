COMMENT
A fixed number of sites, each empty or holding one vesicle.

    dn/dt = k_n (sites - n) - k_r n

USES pool
ENDCOMMENT

PARAMETER {
    sites = 5 <count>            : number of release sites
    k_n = 0.05 (/ms) <positive>  : rate at which an empty site fills
}

ON_PRE {
    n = into_sites(n, now - t_previous, sites)
}

USES pool

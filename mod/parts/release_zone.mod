COMMENT
An active zone that releases at most one vesicle per spike, with probability 1 - (1 - p)^n.

    dn/dt = k_n (sites - n) - k_r n,    or dn/dt = k_n - k_r n without sites

USES pool
ENDCOMMENT

PARAMETER {
    sites = 0 <whole>  : number of release sites; 0 for the vesicle-state model
}

CHECK {
    REQUIRE (sites == 0 && k_r > 0) || (sites > 0 && k_n > 0) : k_n must be greater than 0 with sites, and k_r without
}

ON_PRE {
    if (sites > 0) {
        n = into_sites(n, now - t_previous, sites)
    } else {
        n = from_reserve(n, now - t_previous)
    }
}

USES pool

COMMENT
n independent sites that each release one quantum with probability p, with no memory. A quantum is gamma-distributed, so
it is never negative.

    mean = n p size,    variance = n p (1 - p + cv^2) size^2,    failures = (1 - p)^n

USES minis

Source: del Castillo & Katz 1954.
ENDCOMMENT

PARAMETER {
    n = 5 <count>          : number of release sites
    p = 0.3 <probability>  : release probability
    size = 1 <positive>    : mean size of a quantum
    cv = 0 <non_negative>  : coefficient of variation of a quantum
    per_site = 0           : if 1, evoked release uses the two arrays in place of p and size
    site_p[32]             : release probability of each site, if per_site is 1
    site_size[32]          : mean size of each site's quantum, if per_site is 1
}

CHECK {
    REQUIRE !per_site || sites_are_valid() : per_site needs n of at most 32, site_p between 0 and 1, and site_size above 0
}

USES minis

ON_PRE {
    released = evoked()
}

FUNCTION evoked() {
    if (per_site) {
        evoked = 0
        FROM site = 0 TO n - 1 {
            evoked = evoked + site_size[site]*summed_size(binomial(1, site_p[site]), cv)
        }
    } else {
        evoked = size*summed_size(binomial(n, p), cv)
    }
}

FUNCTION quantum() {
    quantum = size*summed_size(1, cv)
}

FUNCTION sites_are_valid() {
    sites_are_valid = n <= 32
    if (sites_are_valid) {
        FROM site = 0 TO n - 1 {
            sites_are_valid = sites_are_valid && site_p[site] >= 0 && site_p[site] <= 1 && site_size[site] > 0
        }
    }
}

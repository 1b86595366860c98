COMMENT
PsQuantal. n independent sites that each release one quantum with probability p, with no memory. A quantum is
gamma-distributed, so it is never negative.

    mean = n p size,    variance = n p (1 - p + cv^2) size^2,    failures = (1 - p)^n

Minis are single quanta at Poisson times, for each connection. They use up nothing, and a learning rule does not see
them.

The receptor is a difference of two exponentials, with tau1, tau2 and e as in Exp2Syn, and the weight is the peak of one
event in uS. Any number of connections can share an instance. Its code and parameters come from ps_waveform.inc, which
is included below. They can also give it further decays and an NMDA component.

Each connection keeps its own release state, in its NetCon.

Source: del Castillo & Katz 1954.

pysyn generated this file from mod/parts/: any_waveform, quantal.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsQuantal
    THREADSAFE
    RANGE n, p, size, cv, per_site, site_p, site_size, mini_rate, seed, stream
}

UNITS { (nA) = (nanoamp)  (mV) = (millivolt)  (uS) = (microsiemens)  (mM) = (milli/liter)  (um) = (micron) }

PARAMETER {
    n = 5               : number of release sites
    p = 0.3             : release probability
    size = 1            : mean size of a quantum
    cv = 0              : coefficient of variation of a quantum
    per_site = 0        : if 1, evoked release uses the two arrays in place of p and size
    site_p[32]          : release probability of each site, if per_site is 1
    site_size[32]       : mean size of each site's quantum, if per_site is 1
    mini_rate = 0 (/s)  : rate of spontaneous release
    seed = 0            : seed of the random numbers; change it for another trial
    stream = -1         : number of the random stream; give each instance its own, or leave it at -1
}

DEFINE MINI 4  : the flag of an event that it sends itself

NET_RECEIVE(weight (uS), released, t_mini (ms), t_mini_drawn (ms), mini_rate_used (/s), is_running, skips_event) {
    LOCAL amount
    INITIAL {
        if (!refused && !silenced) {
            skips_event = 0  is_running = 1  released = 0  t_mini = never  t_mini_drawn = never  mini_rate_used = 0(/s)
            check_weight(weight)
            if (mini_rate > 0 && (mini_rate != mini_rate_used || !has_come(t_mini_drawn))) {
                t_mini = next_mini(t_mini, mini_rate)
                t_mini_drawn = t  mini_rate_used = mini_rate
                net_send(wait_for_mini(t_mini), MINI)
            }
            if (refused) { net_send(0, REFUSED) }
        }
    }
    if (takes_event(flag)) {
        if (!is_running) {  : The connection was made during the run.
            is_running = 1  released = 0  t_mini = never  t_mini_drawn = never  mini_rate_used = 0(/s)
            check_weight(weight)
        }
        amount = 0
        if (flag == 0 && skips_event) {  : This event only starts such a connection.
            skips_event = 0
        } else if (flag == 0) {
            released = evoked()
            amount = released
        } else if (flag == MINI) {
            if (has_come(t_mini) && mini_rate_used > 0) {
                mini_rate_used = 0(/s)
                if (mini_rate > 0) {
                    amount = quantum()
                }
            }
        }
        if (amount > 0) {
            add_event(weight*amount*peak_share)
            add_event_nmda(weight*amount*peak_share_nmda)
        }
        if (mini_rate > 0 && (mini_rate != mini_rate_used || !has_come(t_mini_drawn))) {
            t_mini = next_mini(t_mini, mini_rate)
            t_mini_drawn = t  mini_rate_used = mini_rate
            net_send(wait_for_mini(t_mini), MINI)
        }
    }
    if (refused) { net_move(t) }  : NMODL has no error statement, but this raises one.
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

: ======== The model ends here. What follows is bookkeeping. ========

INCLUDE "ps_frame.inc"      : has takes_event, has_come
INCLUDE "ps_minis.inc"      : has next_mini, wait_for_mini
INCLUDE "ps_numerics.inc"
INCLUDE "ps_random.inc"     : has binomial, summed_size
INCLUDE "ps_waveform.inc"   : has check_weight, add_event, add_event_nmda

UNITSOFF
PROCEDURE check() {
    if (!(n >= 1 && n == floor(n))) { refuse() printf("n must be a whole number, at least 1, not %g\n", n) }
    if (!(p >= 0 && p <= 1)) { refuse() printf("p must be between 0 and 1, not %g\n", p) }
    if (!(size > 0)) { refuse() printf("size must be greater than 0, not %g\n", size) }
    if (!(cv >= 0)) { refuse() printf("cv must be at least 0, not %g\n", cv) }
    if (!(mini_rate >= 0)) { refuse() printf("mini_rate must be at least 0, not %g\n", mini_rate) }
    check_stream()
    if (!(!per_site || sites_are_valid())) {
        refuse() printf("per_site needs n of at most 32, site_p between 0 and 1, and site_size above 0\n")
    }
    if (!is_prepared) { check_receptor() }
}
UNITSON

PROCEDURE refuse() { refused = 1  printf("PsQuantal: ") }

PROCEDURE start_instance(volts (mV)) {
    start_stream()
}

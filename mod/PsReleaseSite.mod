COMMENT
PsReleaseSite. A fixed number of sites, each empty or holding one vesicle.

    dn/dt = k_n (sites - n) - k_r n

Each of the n vesicles in the pool is released with a probability p that facilitates.

    between spikes:  dp/dt = (p0 - p) / tau_f
    at a spike:      released = p n leaves the pool,    then p += dp (1 - p)

The first spike finds the pool at rest, and every later one finds n_s more vesicles. In the stochastic form each
interval is crossed in one exact draw, the refill is Poisson with mean n_s, and the release is Binomial(n, p).

Minis are single quanta at Poisson times, for each connection. They use up nothing, and a learning rule does not see
them.

The receptor is a difference of two exponentials, with tau1, tau2 and e as in Exp2Syn, and the weight is the peak of one
event in uS. Any number of connections can share an instance. Its code and parameters come from ps_waveform.inc, which
is included below. They can also give it further decays and an NMDA component.

Each connection keeps its own release state, in its NetCon.

Source: Sterratt et al., Principles of Computational Modelling in Neuroscience, chapter 7.

pysyn generated this file from mod/parts/: any_waveform, release_site.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsReleaseSite
    THREADSAFE
    RANGE sites, k_n, p0, dp, tau_f, k_r, n_s, stochastic, one_vesicle, mini_rate, seed, stream
}

UNITS { (nA) = (nanoamp)  (mV) = (millivolt)  (uS) = (microsiemens)  (mM) = (milli/liter)  (um) = (micron) }

PARAMETER {
    sites = 5           : number of release sites
    k_n = 0.05 (/ms)    : rate at which an empty site fills
    p0 = 0.2            : release probability at rest
    dp = 0.05           : facilitation per spike
    tau_f = 100 (ms)    : facilitation time constant
    k_r = 0.01 (/ms)    : rate at which a vesicle leaves unreleased
    n_s = 0             : refill after each spike
    stochastic = 0      : if 1, whole vesicles are released at random
    one_vesicle = 0     : if 1, a spike releases at most one vesicle
    mini_rate = 0 (/s)  : rate of spontaneous release
    seed = 0            : seed of the random numbers; change it for another trial
    stream = -1         : number of the random stream; give each instance its own, or leave it at -1
}

DEFINE MINI 4  : the flag of an event that it sends itself

NET_RECEIVE(weight (uS), released, n, p, t_previous (ms), t_mini (ms), t_mini_drawn (ms), mini_rate_used (/s),
    is_running, skips_event) {
    LOCAL amount
    INITIAL {
        if (!refused && !silenced) {
            skips_event = 0  is_running = 1  released = 0  n = 0  p = p0  t_previous = never  t_mini = never
                t_mini_drawn = never  mini_rate_used = 0(/s)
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
            is_running = 1  released = 0  n = 0  p = p0  t_previous = never  t_mini = never  t_mini_drawn = never
                mini_rate_used = 0(/s)
            check_weight(weight)
        }
        amount = 0
        if (flag == 0 && skips_event) {  : This event only starts such a connection.
            skips_event = 0
        } else if (flag == 0) {
            n = into_sites(n, t - t_previous, sites)
            p = p0 + (p - p0)*exp((t_previous - t)/tau_f)
            t_previous = t
            if (one_vesicle) {
                released = binomial(n, p) > 0
            } else if (stochastic) {
                released = binomial(n, p)
            } else {
                released = n*p
            }
            n = n - released
            p = p + dp*(1 - p)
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

FUNCTION quantum() {
    quantum = 1
}

: The same under dn/dt = k_n (limit - n) - k_r n.
FUNCTION into_sites(before, interval (ms), limit) {
    LOCAL settled
    settled = interval*mean_decay((k_n + k_r)*interval)
    if (stochastic) {
        into_sites = binomial(before, 1 - k_r*settled)
        into_sites = into_sites + binomial(limit - before, k_n*settled)
        into_sites = into_sites + poisson_count(refill(interval))
    } else {
        into_sites = before + (k_n*(limit - before) - k_r*before)*settled + refill(interval)
    }
    into_sites = smaller(into_sites, limit)
}

: A first spike follows none.
FUNCTION refill(interval (ms)) {
    refill = n_s*(interval < -never/2)
}

: ======== The model ends here. What follows is bookkeeping. ========

INCLUDE "ps_frame.inc"      : has takes_event, has_come
INCLUDE "ps_minis.inc"      : has next_mini, wait_for_mini
INCLUDE "ps_numerics.inc"   : has mean_decay, smaller
INCLUDE "ps_random.inc"     : has binomial, poisson_count
INCLUDE "ps_waveform.inc"   : has check_weight, add_event, add_event_nmda

UNITSOFF
PROCEDURE check() {
    if (!(sites >= 1 && sites == floor(sites))) {
        refuse() printf("sites must be a whole number, at least 1, not %g\n", sites)
    }
    if (!(k_n > 0)) { refuse() printf("k_n must be greater than 0, not %g\n", k_n) }
    if (!(p0 >= 0 && p0 <= 1)) { refuse() printf("p0 must be between 0 and 1, not %g\n", p0) }
    if (!(dp >= 0 && dp <= 1)) { refuse() printf("dp must be between 0 and 1, not %g\n", dp) }
    if (!(tau_f > 0)) { refuse() printf("tau_f must be greater than 0, not %g\n", tau_f) }
    if (!(k_r >= 0)) { refuse() printf("k_r must be at least 0, not %g\n", k_r) }
    if (!(n_s >= 0)) { refuse() printf("n_s must be at least 0, not %g\n", n_s) }
    if (!(mini_rate >= 0)) { refuse() printf("mini_rate must be at least 0, not %g\n", mini_rate) }
    check_stream()
    if (!(stochastic || (!one_vesicle && mini_rate == 0))) {
        refuse() printf("one_vesicle and mini_rate need stochastic = 1\n")
    }
    if (!is_prepared) { check_receptor() }
}
UNITSON

PROCEDURE refuse() { refused = 1  printf("PsReleaseSite: ") }

PROCEDURE start_instance(volts (mV)) {
    start_stream()
}

COMMENT
PsStochasticTM. Release sites that empty and refill at random. The mean is n times that of the two-state Tsodyks-Markram
model. A quantum is gamma-distributed with mean 1.

    between spikes:  u decays with tau_facil; an empty site refills with probability 1 - exp(-interval / tau_rec)
    at a spike:      u += U (1 - u),    then each filled site releases with probability u

Minis are single quanta at Poisson times, for each connection. They use up nothing, and a learning rule does not see
them.

The receptor is a difference of two exponentials, with tau1, tau2 and e as in Exp2Syn, and the weight is the peak of one
event in uS. Any number of connections can share an instance. Its code and parameters come from ps_waveform.inc, which
is included below. They can also give it further decays and an NMDA component.

Each connection keeps its own release state, in its NetCon.

Source: Fuhrmann et al. 2002.

pysyn generated this file from mod/parts/: any_waveform, stochastic_tm.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsStochasticTM
    THREADSAFE
    RANGE n, U, tau_rec, tau_facil, cv, mini_rate, seed, stream
}

UNITS { (nA) = (nanoamp)  (mV) = (millivolt)  (uS) = (microsiemens)  (mM) = (milli/liter)  (um) = (micron) }

PARAMETER {
    n = 5               : number of release sites
    U = 0.5             : release probability of a first spike
    tau_rec = 800 (ms)  : refill time constant
    tau_facil = 0 (ms)  : facilitation time constant; 0 for none
    cv = 0              : coefficient of variation of a quantum
    mini_rate = 0 (/s)  : rate of spontaneous release
    seed = 0            : seed of the random numbers; change it for another trial
    stream = -1         : number of the random stream; give each instance its own, or leave it at -1
}

DEFINE MINI 4  : the flag of an event that it sends itself

NET_RECEIVE(weight (uS), released, u, filled, t_previous (ms), t_mini (ms), t_mini_drawn (ms), mini_rate_used (/s),
    is_running, skips_event) {
    LOCAL amount
    INITIAL {
        if (!refused && !silenced) {
            skips_event = 0  is_running = 1  released = 0  u = 0  filled = n  t_previous = never  t_mini = never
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
            is_running = 1  released = 0  u = 0  filled = n  t_previous = never  t_mini = never  t_mini_drawn = never
                mini_rate_used = 0(/s)
            check_weight(weight)
        }
        amount = 0
        if (flag == 0 && skips_event) {  : This event only starts such a connection.
            skips_event = 0
        } else if (flag == 0) {
            u = U + (1 - U)*u*left_after(t - t_previous, tau_facil)
            filled = n - binomial(n - filled, exp((t_previous - t)/tau_rec))
            t_previous = t
            released = binomial(filled, u)
            filled = filled - released
            released = summed_size(released, cv)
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
    quantum = summed_size(1, cv)
}

: ======== The model ends here. What follows is bookkeeping. ========

INCLUDE "ps_frame.inc"      : has takes_event, has_come
INCLUDE "ps_minis.inc"      : has next_mini, wait_for_mini
INCLUDE "ps_numerics.inc"   : has left_after
INCLUDE "ps_random.inc"     : has binomial, summed_size
INCLUDE "ps_waveform.inc"   : has check_weight, add_event, add_event_nmda

UNITSOFF
PROCEDURE check() {
    if (!(n >= 1 && n == floor(n))) { refuse() printf("n must be a whole number, at least 1, not %g\n", n) }
    if (!(U >= 0 && U <= 1)) { refuse() printf("U must be between 0 and 1, not %g\n", U) }
    if (!(tau_rec > 0)) { refuse() printf("tau_rec must be greater than 0, not %g\n", tau_rec) }
    if (!(tau_facil >= 0)) { refuse() printf("tau_facil must be at least 0, not %g\n", tau_facil) }
    if (!(cv >= 0)) { refuse() printf("cv must be at least 0, not %g\n", cv) }
    if (!(mini_rate >= 0)) { refuse() printf("mini_rate must be at least 0, not %g\n", mini_rate) }
    check_stream()
    if (!is_prepared) { check_receptor() }
}
UNITSON

PROCEDURE refuse() { refused = 1  printf("PsStochasticTM: ") }

PROCEDURE start_instance(volts (mV)) {
    start_stream()
}

COMMENT
PsHennig. Depletion of a pool n, with four further effects of use: faster recovery (r), facilitation (p),
desensitisation (D), and a slow fall of the baseline (b). It starts at n = 1, r = tau_rec, p = b = U and D = 1, and is
exact.

    between spikes:  dn/dt = (1 - n) / r,    dr/dt = (tau_rec - r) / tau_fdr,    dD/dt = (1 - D) / tau_des
                     dp/dt = (b - p) / tau_facil,    db/dt = (U - b) / tau_slow
    at a spike:      released = n p D,    then n -= n p,    p += a_facil (1 - p),    r -= a_fdr r,
                     D -= a_des p n D,    b -= a_slow b,    each with the newest values

An effect needs its time constant only if its a is not 0. With tau_facil = 0, p follows b at once.

The receptor is a difference of two exponentials, with tau1, tau2 and e as in Exp2Syn, and the weight is the peak of one
event in uS. Any number of connections can share an instance. Its code and parameters come from ps_waveform.inc, which
is included below. They can also give it further decays and an NMDA component.

Each connection keeps its own release state, in its NetCon.

Source: Hennig 2013.

pysyn generated this file from mod/parts/: any_waveform, hennig.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsHennig
    THREADSAFE
    RANGE U, tau_rec, a_fdr, tau_fdr, a_facil, tau_facil, a_des, tau_des, a_slow, tau_slow
}

UNITS { (nA) = (nanoamp)  (mV) = (millivolt)  (uS) = (microsiemens)  (mM) = (milli/liter)  (um) = (micron) }

PARAMETER {
    U = 0.3             : release probability at rest
    tau_rec = 800 (ms)  : recovery time constant at rest
    a_fdr = 0           : share by which a spike shortens the recovery
    tau_fdr = 0 (ms)    : time constant of r
    a_facil = 0         : facilitation per spike
    tau_facil = 0 (ms)  : time constant of p
    a_des = 0           : desensitisation per spike
    tau_des = 0 (ms)    : time constant of D
    a_slow = 0          : share by which a spike lowers the baseline
    tau_slow = 0 (ms)   : time constant of b
}

NET_RECEIVE(weight (uS), released, n, p, b, r (ms), D, t_previous (ms), is_running, skips_event) {
    LOCAL interval, r_before, followed
    INITIAL {
        skips_event = 0  is_running = 1  released = 0  n = 1  p = U  b = U  r = tau_rec  D = 1  t_previous = never
        check_weight(weight)
        if (refused) { net_send(0, REFUSED) }
    }
    if (takes_event(flag)) {
        if (!is_running) {  : The connection was made during the run.
            is_running = 1  released = 0  n = 1  p = U  b = U  r = tau_rec  D = 1  t_previous = never
            check_weight(weight)
        }
        if (skips_event) {  : This event only starts such a connection.
            skips_event = 0
        } else {
            interval = t - t_previous
            t_previous = t
            r_before = r
            r = r + (tau_rec - r)*(1 - left_after(interval, tau_fdr))
            n = 1 - (1 - n)*exp(-(interval + tau_fdr*log(r/r_before))/tau_rec)
            followed = left_after(interval, tau_slow)  : how much of b's distance from U shows in p
            if (tau_facil > 0 && tau_slow > 0) {
                followed = interval/tau_facil*chained(interval/tau_slow, interval/tau_facil)
            }
            p = U + (p - U)*left_after(interval, tau_facil) + (b - U)*followed
            b = U + (b - U)*left_after(interval, tau_slow)
            D = 1 - (1 - D)*left_after(interval, tau_des)
            released = n*p*D
            n = n - n*p
            p = p + a_facil*(1 - p)
            r = r - a_fdr*r
            D = D - a_des*p*n*D
            b = b - a_slow*b
            if (released > 0) {
                add_event(weight*released*peak_share)
                add_event_nmda(weight*released*peak_share_nmda)
            }
        }
    }
    if (refused) { net_move(t) }  : NMODL has no error statement, but this raises one.
}

: ======== The model ends here. What follows is bookkeeping. ========

INCLUDE "ps_frame.inc"      : has takes_event
INCLUDE "ps_numerics.inc"   : has chained, left_after
INCLUDE "ps_waveform.inc"   : has check_weight, add_event, add_event_nmda

UNITSOFF
PROCEDURE check() {
    if (!(U >= 0 && U <= 1)) { refuse() printf("U must be between 0 and 1, not %g\n", U) }
    if (!(tau_rec > 0)) { refuse() printf("tau_rec must be greater than 0, not %g\n", tau_rec) }
    if (!(a_fdr >= 0 && a_fdr <= 1)) { refuse() printf("a_fdr must be between 0 and 1, not %g\n", a_fdr) }
    if (!(tau_fdr >= 0)) { refuse() printf("tau_fdr must be at least 0, not %g\n", tau_fdr) }
    if (!(a_facil >= 0 && a_facil <= 1)) { refuse() printf("a_facil must be between 0 and 1, not %g\n", a_facil) }
    if (!(tau_facil >= 0)) { refuse() printf("tau_facil must be at least 0, not %g\n", tau_facil) }
    if (!(a_des >= 0 && a_des <= 1)) { refuse() printf("a_des must be between 0 and 1, not %g\n", a_des) }
    if (!(tau_des >= 0)) { refuse() printf("tau_des must be at least 0, not %g\n", tau_des) }
    if (!(a_slow >= 0 && a_slow <= 1)) { refuse() printf("a_slow must be between 0 and 1, not %g\n", a_slow) }
    if (!(tau_slow >= 0)) { refuse() printf("tau_slow must be at least 0, not %g\n", tau_slow) }
    if (!(a_fdr < 1)) { refuse() printf("a_fdr must be less than 1\n") }
    if (!(a_fdr == 0 || tau_fdr > 0)) { refuse() printf("a_fdr needs a tau_fdr greater than 0\n") }
    if (!(a_facil == 0 || tau_facil > 0)) { refuse() printf("a_facil needs a tau_facil greater than 0\n") }
    if (!(a_des == 0 || tau_des > 0)) { refuse() printf("a_des needs a tau_des greater than 0\n") }
    if (!(a_slow == 0 || tau_slow > 0)) { refuse() printf("a_slow needs a tau_slow greater than 0\n") }
    if (!is_prepared) { check_receptor() }
}
UNITSON

PROCEDURE refuse() { refused = 1  printf("PsHennig: ") }
PROCEDURE start_instance(volts (mV)) { }

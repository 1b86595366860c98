COMMENT
PsTsodyksMarkram. Short-term depression and facilitation of a resource that is recovered (x), active (y) or inactive.

    between spikes:  du/dt = -u / tau_facil,    dy/dt = -y / tau_inact,    dx/dt = (1 - x - y) / tau_rec
    at a spike:      u += U (1 - u),    then released = u x moves from x to y

tau_inact = 0 is the two-state form; with tau_inact equal to the decay of a receptor that has no rise, it is the
three-state form. It is exact, also for tau_inact = tau_rec.

The receptor is a difference of two exponentials, with tau1, tau2 and e as in Exp2Syn, and the weight is the peak of one
event in uS. Any number of connections can share an instance. Its code and parameters come from ps_waveform.inc, which
is included below. They can also give it further decays and an NMDA component.

Each connection keeps its own release state, in its NetCon.

Source: Tsodyks & Markram 1997; Tsodyks, Pawelzik & Markram 1998.

pysyn generated this file from mod/parts/: any_waveform, tsodyks_markram.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsTsodyksMarkram
    THREADSAFE
    RANGE U, tau_rec, tau_facil, tau_inact
}

UNITS { (nA) = (nanoamp)  (mV) = (millivolt)  (uS) = (microsiemens)  (mM) = (milli/liter)  (um) = (micron) }

PARAMETER {
    U = 0.5             : share of the resource that a first spike releases
    tau_rec = 800 (ms)  : recovery time constant
    tau_facil = 0 (ms)  : facilitation time constant; 0 for none
    tau_inact = 0 (ms)  : inactivation time constant; 0 for the two-state form
}

NET_RECEIVE(weight (uS), released, u, x, y, t_previous (ms), is_running, skips_event) {
    LOCAL interval
    INITIAL {
        skips_event = 0  is_running = 1  released = 0  u = 0  x = 1  y = 0  t_previous = never
        check_weight(weight)
        if (refused) { net_send(0, REFUSED) }
    }
    if (takes_event(flag)) {
        if (!is_running) {  : The connection was made during the run.
            is_running = 1  released = 0  u = 0  x = 1  y = 0  t_previous = never
            check_weight(weight)
        }
        if (skips_event) {  : This event only starts such a connection.
            skips_event = 0
        } else {
            interval = t - t_previous
            t_previous = t
            u = U + (1 - U)*u*left_after(interval, tau_facil)
            x = 1 - (1 - x)*exp(-interval/tau_rec)
            if (tau_inact > 0) {
                : The active part has to inactivate before it recovers.
                x = x - y*interval/tau_rec*chained(interval/tau_inact, interval/tau_rec)
            }
            released = u*x
            x = x - released
            y = y*left_after(interval, tau_inact) + released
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
    if (!(tau_facil >= 0)) { refuse() printf("tau_facil must be at least 0, not %g\n", tau_facil) }
    if (!(tau_inact >= 0)) { refuse() printf("tau_inact must be at least 0, not %g\n", tau_inact) }
    if (!is_prepared) { check_receptor() }
}
UNITSON

PROCEDURE refuse() { refused = 1  printf("PsTsodyksMarkram: ") }
PROCEDURE start_instance(volts (mV)) { }

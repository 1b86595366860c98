COMMENT
PsVarela. One facilitating and two depressing factors. Between spikes each relaxes to 1.

    at a spike:  released = F D1 D2,    then F += f,  D1 *= d1,  D2 *= d2

The receptor is a difference of two exponentials, with tau1, tau2 and e as in Exp2Syn, and the weight is the peak of one
event in uS. Any number of connections can share an instance. Its code and parameters come from ps_waveform.inc, which
is included below. They can also give it further decays and an NMDA component.

Each connection keeps its own release state, in its NetCon.

Source: Varela et al. 1997; the defaults are for rat visual cortex.

pysyn generated this file from mod/parts/: any_waveform, varela.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsVarela
    THREADSAFE
    RANGE f, tau_f, d1, tau_d1, d2, tau_d2
}

UNITS { (nA) = (nanoamp)  (mV) = (millivolt)  (uS) = (microsiemens)  (mM) = (milli/liter)  (um) = (micron) }

PARAMETER {
    f = 0.917           : facilitation per spike
    tau_f = 94 (ms)     : time constant of F
    d1 = 0.416          : fast depression per spike
    tau_d1 = 380 (ms)   : time constant of D1
    d2 = 0.975          : slow depression per spike
    tau_d2 = 9200 (ms)  : time constant of D2
}

NET_RECEIVE(weight (uS), released, F, D1, D2, t_previous (ms), is_running, skips_event) {
    INITIAL {
        skips_event = 0  is_running = 1  released = 0  F = 1  D1 = 1  D2 = 1  t_previous = never
        check_weight(weight)
        if (refused) { net_send(0, REFUSED) }
    }
    if (takes_event(flag)) {
        if (!is_running) {  : The connection was made during the run.
            is_running = 1  released = 0  F = 1  D1 = 1  D2 = 1  t_previous = never
            check_weight(weight)
        }
        if (skips_event) {  : This event only starts such a connection.
            skips_event = 0
        } else {
            F = 1 - (1 - F)*exp((t_previous - t)/tau_f)
            D1 = 1 - (1 - D1)*exp((t_previous - t)/tau_d1)
            D2 = 1 - (1 - D2)*exp((t_previous - t)/tau_d2)
            t_previous = t
            released = F*D1*D2
            F = F + f
            D1 = D1*d1
            D2 = D2*d2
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
INCLUDE "ps_numerics.inc"
INCLUDE "ps_waveform.inc"   : has check_weight, add_event, add_event_nmda

UNITSOFF
PROCEDURE check() {
    if (!(f >= 0)) { refuse() printf("f must be at least 0, not %g\n", f) }
    if (!(tau_f > 0)) { refuse() printf("tau_f must be greater than 0, not %g\n", tau_f) }
    if (!(d1 >= 0 && d1 <= 1)) { refuse() printf("d1 must be between 0 and 1, not %g\n", d1) }
    if (!(tau_d1 > 0)) { refuse() printf("tau_d1 must be greater than 0, not %g\n", tau_d1) }
    if (!(d2 >= 0 && d2 <= 1)) { refuse() printf("d2 must be between 0 and 1, not %g\n", d2) }
    if (!(tau_d2 > 0)) { refuse() printf("tau_d2 must be greater than 0, not %g\n", tau_d2) }
    if (!is_prepared) { check_receptor() }
}
UNITSON

PROCEDURE refuse() { refused = 1  printf("PsVarela: ") }
PROCEDURE start_instance(volts (mV)) { }

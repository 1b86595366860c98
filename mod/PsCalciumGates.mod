COMMENT
PsCalciumGates. Facilitation by a fast and a slow calcium-binding gate.

    do/dt = kon Ca (1 - o) - koff o    for each gate, from 0
    released = o1 o2                   at the end of the spike's calcium pulse

A spike during a pulse prolongs it. The end of the pulse is worked out ahead, so release adds no latency, and o1 and o2
hold their values at that end.

The receptor is a difference of two exponentials, with tau1, tau2 and e as in Exp2Syn, and the weight is the peak of one
event in uS. Any number of connections can share an instance. Its code and parameters come from ps_waveform.inc, which
is included below. They can also give it further decays and an NMDA component.

Each connection keeps its own release state, in its NetCon.

Source: after Bertram, Sherman & Stanley 1996.

pysyn generated this file from mod/parts/: any_waveform, calcium_gates.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsCalciumGates
    THREADSAFE
    RANGE kon1, koff1, kon2, koff2, ca_amplitude, ca_duration
}

UNITS { (nA) = (nanoamp)  (mV) = (millivolt)  (uS) = (microsiemens)  (mM) = (milli/liter)  (um) = (micron) }

PARAMETER {
    kon1 = 200 (/mM-ms)    : binding rate of gate 1
    koff1 = 3 (/ms)        : unbinding rate of gate 1
    kon2 = 0.25 (/mM-ms)   : binding rate of gate 2
    koff2 = 0.01 (/ms)     : unbinding rate of gate 2
    ca_amplitude = 1 (mM)  : calcium during a pulse
    ca_duration = 1 (ms)   : length of a pulse
}

NET_RECEIVE(weight (uS), released, o1, o2, t_previous (ms), is_running, skips_event) {
    INITIAL {
        skips_event = 0  is_running = 1  released = 0  o1 = 0  o2 = 0  t_previous = never
        check_weight(weight)
        if (refused) { net_send(0, REFUSED) }
    }
    if (takes_event(flag)) {
        if (!is_running) {  : The connection was made during the run.
            is_running = 1  released = 0  o1 = 0  o2 = 0  t_previous = never
            check_weight(weight)
        }
        if (skips_event) {  : This event only starts such a connection.
            skips_event = 0
        } else {
            o1 = gate_after(o1, kon1*ca_amplitude, koff1, t - t_previous)
            o2 = gate_after(o2, kon2*ca_amplitude, koff2, t - t_previous)
            t_previous = t
            released = o1*o2
            if (released > 0) {
                add_event(weight*released*peak_share)
                add_event_nmda(weight*released*peak_share_nmda)
            }
        }
    }
    if (refused) { net_move(t) }  : NMODL has no error statement, but this raises one.
}

: From the end of the last pulse to the end of this one: first without calcium, then with.
FUNCTION gate_after(before, on (/ms), off (/ms), interval (ms)) {
    LOCAL bathed, limit
    bathed = earlier(interval, ca_duration)
    limit = on/(on + off)
    gate_after = limit + (before*exp(-off*(interval - bathed)) - limit)*exp(-(on + off)*bathed)
}

: ======== The model ends here. What follows is bookkeeping. ========

INCLUDE "ps_frame.inc"      : has takes_event
INCLUDE "ps_numerics.inc"   : has earlier
INCLUDE "ps_waveform.inc"   : has check_weight, add_event, add_event_nmda

UNITSOFF
PROCEDURE check() {
    if (!(kon1 >= 0)) { refuse() printf("kon1 must be at least 0, not %g\n", kon1) }
    if (!(koff1 > 0)) { refuse() printf("koff1 must be greater than 0, not %g\n", koff1) }
    if (!(kon2 >= 0)) { refuse() printf("kon2 must be at least 0, not %g\n", kon2) }
    if (!(koff2 > 0)) { refuse() printf("koff2 must be greater than 0, not %g\n", koff2) }
    if (!(ca_amplitude >= 0)) { refuse() printf("ca_amplitude must be at least 0, not %g\n", ca_amplitude) }
    if (!(ca_duration > 0)) { refuse() printf("ca_duration must be greater than 0, not %g\n", ca_duration) }
    if (!is_prepared) { check_receptor() }
}
UNITSON

PROCEDURE refuse() { refused = 1  printf("PsCalciumGates: ") }
PROCEDURE start_instance(volts (mV)) { }

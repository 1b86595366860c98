COMMENT
PsSRP. Spike response plasticity: a linear filter of the earlier spikes, passed through a sigmoid.

    z = baseline + sum over earlier spikes of age a, and over k, of amplitude_k / tau_srp_k exp(-a / tau_srp_k)
    released = 1 / (1 + exp(-z))

The receptor is a difference of two exponentials, with tau1, tau2 and e as in Exp2Syn, and the weight is the peak of one
event in uS. Any number of connections can share an instance. Its code and parameters come from ps_waveform.inc, which
is included below. They can also give it further decays and an NMDA component.

Each connection keeps its own release state, in its NetCon.

Source: Rossbroich, Trotter, Beninger, Toth & Naud 2021; the defaults are their mossy fibre.

pysyn generated this file from mod/parts/: any_waveform, srp.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsSRP
    THREADSAFE
    RANGE baseline, amplitude1, amplitude2, amplitude3, amplitude4, tau_srp1, tau_srp2, tau_srp3, tau_srp4
}

UNITS { (nA) = (nanoamp)  (mV) = (millivolt)  (uS) = (microsiemens)  (mM) = (milli/liter)  (um) = (micron) }

PARAMETER {
    baseline = -1.9125        : z at rest
    amplitude1 = 7.564 (ms)   : area of term 1; a negative one depresses
    amplitude2 = 11.788 (ms)  : area of term 2; a negative one depresses
    amplitude3 = 276.97 (ms)  : area of term 3; a negative one depresses
    amplitude4 = 0 (ms)       : area of term 4; a negative one depresses
    tau_srp1 = 15 (ms)        : time constant of term 1
    tau_srp2 = 100 (ms)       : time constant of term 2
    tau_srp3 = 650 (ms)       : time constant of term 3
    tau_srp4 = 1 (ms)         : time constant of term 4
}

NET_RECEIVE(weight (uS), released, z1, z2, z3, z4, t_previous (ms), is_running, skips_event) {
    INITIAL {
        skips_event = 0  is_running = 1  released = 0  z1 = 0  z2 = 0  z3 = 0  z4 = 0  t_previous = never
        check_weight(weight)
        if (refused) { net_send(0, REFUSED) }
    }
    if (takes_event(flag)) {
        if (!is_running) {  : The connection was made during the run.
            is_running = 1  released = 0  z1 = 0  z2 = 0  z3 = 0  z4 = 0  t_previous = never
            check_weight(weight)
        }
        if (skips_event) {  : This event only starts such a connection.
            skips_event = 0
        } else {
            z1 = z1*exp((t_previous - t)/tau_srp1)
            z2 = z2*exp((t_previous - t)/tau_srp2)
            z3 = z3*exp((t_previous - t)/tau_srp3)
            z4 = z4*exp((t_previous - t)/tau_srp4)
            t_previous = t
            released = logistic(baseline + z1 + z2 + z3 + z4)
            z1 = z1 + amplitude1/tau_srp1
            z2 = z2 + amplitude2/tau_srp2
            z3 = z3 + amplitude3/tau_srp3
            z4 = z4 + amplitude4/tau_srp4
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
INCLUDE "ps_numerics.inc"   : has logistic
INCLUDE "ps_waveform.inc"   : has check_weight, add_event, add_event_nmda

UNITSOFF
PROCEDURE check() {
    if (!(tau_srp1 > 0)) { refuse() printf("tau_srp1 must be greater than 0, not %g\n", tau_srp1) }
    if (!(tau_srp2 > 0)) { refuse() printf("tau_srp2 must be greater than 0, not %g\n", tau_srp2) }
    if (!(tau_srp3 > 0)) { refuse() printf("tau_srp3 must be greater than 0, not %g\n", tau_srp3) }
    if (!(tau_srp4 > 0)) { refuse() printf("tau_srp4 must be greater than 0, not %g\n", tau_srp4) }
    if (!is_prepared) { check_receptor() }
}
UNITSON

PROCEDURE refuse() { refused = 1  printf("PsSRP: ") }
PROCEDURE start_instance(volts (mV)) { }

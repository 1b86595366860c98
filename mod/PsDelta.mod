COMMENT
PsDelta. A jump of the membrane potential, for point cells only (Brunel 2000). The weight is signed, and in mV. g and i
stay 0.

    v += weight

Do not run it under CoreNEURON, which ignores what an event does to v.

pysyn generated this file from mod/parts/: delta.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsDelta
    THREADSAFE
    NONSPECIFIC_CURRENT i
    RANGE clamped, step_mean, g
}

UNITS { (nA) = (nanoamp)  (mV) = (millivolt)  (uS) = (microsiemens)  (mM) = (milli/liter)  (um) = (micron) }

PARAMETER {
    clamped = 0    : if 1, the voltage is held by something else, and events leave it alone
    step_mean = 0  : if 1, g and i are the means over a fixed step; use it with secondorder = 2
}

ASSIGNED {
    g (uS)
    i (nA)
}

BREAKPOINT {
    CONDUCTANCE g
    t_current = t
    i = 0
}

NET_RECEIVE(weight (mV)) {
    INITIAL {
        check_weight(weight)
        if (refused) { net_send(0, REFUSED) }
    }
    if (takes_event(flag)) {
        v = v + weight*(1 - clamped)
    }
    if (refused) { net_move(t) }  : NMODL has no error statement, but this raises one.
}

: ======== The model ends here. What follows is bookkeeping. ========

INCLUDE "ps_frame.inc"      : has takes_event
INCLUDE "ps_numerics.inc"

NEURON {
    RANGE g_start, i_start, known
}

ASSIGNED {
    g_start (uS)  : under step_mean, the value at the step's start
    i_start (nA)
    known[2]      : the parameters, as they were last seen
}

: Runs at the start, and whenever a parameter has changed.
PROCEDURE derive_rates() {
}

: Works out the factors of one fixed step.
PROCEDURE fit_step() {
}

: Ends every effect for good, also after another initialisation.
PROCEDURE silence() {
    silenced = 1
    g = 0  i = 0
}

UNITSOFF
PROCEDURE compare_parameters() {
    if (known[0] != clamped) { known[0] = clamped  is_prepared = 0 }
    if (known[1] != step_mean) { known[1] = step_mean  is_prepared = 0 }
}

PROCEDURE check_weight(amount (mV)) {
    if (!(amount >= 0 || is_signed)) {
        refuse() printf("weight must be at least 0; e is what makes a conductance inhibitory\n")
    }
}

PROCEDURE check() {
    if (!(clamped == 0 || clamped == 1)) { refuse() printf("clamped must be 0 or 1, not %g\n", clamped) }
    if (!(step_mean == 0 || step_mean == 1)) { refuse() printf("step_mean must be 0 or 1, not %g\n", step_mean) }
    is_signed = 1
}
UNITSON

PROCEDURE refuse() { refused = 1  printf("PsDelta: ") }
PROCEDURE start_instance(volts (mV)) { }

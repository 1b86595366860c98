COMMENT
PsAlpha. A conductance shaped as an alpha function (Rall 1967). It is exact at any dt.

    g = weight (t / tau) exp(1 - t / tau)

The current is i = g (v - e). The weight is the peak of one event in uS, and is never negative; e makes a synapse
inhibitory. Events add linearly, so any number of connections can share an instance.

pysyn generated this file from mod/parts/: alpha, ohmic_or_current.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsAlpha
    THREADSAFE
    NONSPECIFIC_CURRENT i
    RANGE tau, q10, temperature, temperature_ref, e, current_based, step_mean, speed, rise_rate, decay_rate, coupling
    RANGE carried, carried_mean, g
}

UNITS { (nA) = (nanoamp)  (mV) = (millivolt)  (uS) = (microsiemens)  (mM) = (milli/liter)  (um) = (micron) }

PARAMETER {
    tau = 2 (ms)                 : time to peak
    q10 = 1                      : speed-up of the kinetics per 10 degC; celsius is never read
    temperature = 35 (degC)      : temperature to simulate
    temperature_ref = 35 (degC)  : temperature at which the kinetics were measured
    e = 0 (mV)                   : reversal potential
    current_based = 0            : if 1, weights are nA and positive depolarises
    step_mean = 0                : if 1, g and i are the means over a fixed step; use it with secondorder = 2
}

STATE {
    A (uS)  : takes the events, and flows into B
    B (uS)  : conducts
}

ASSIGNED {
    speed            : by which the temperature multiplies every rate
    rise_rate (/ms)
    decay_rate (/ms)
    coupling (/ms)
    carried[3]       : over one step: from A to A, from A to B, and from B to B
    carried_mean[2]  : to B's mean over that step: from A, and from B
    g (uS)
    i (nA)
}

BREAKPOINT {
    LOCAL open
    SOLVE advance METHOD cnexp
    CONDUCTANCE g
    t_current = t
    open = B
    if (current_based) { g = 0  i = -open*1(mV) } else { g = open  i = open*(v - e) }
    if (step_mean) {
        g_start = g  i_start = i
        if (dt == dt_used) {  : not under CVode, nor in the first step with a new dt
            open = A*carried_mean[0] + B*carried_mean[1]
            if (current_based) { g = 0  i = -open*1(mV) } else { g = open  i = open*(v - e) }
        }
    }
}

DERIVATIVE advance {
    if (t <= t_current) {  : CVode asks for the current and the states at one time, and gets the equations.
        if (!adaptive || t < t_origin) { refit(1, v) }
        A' = -rise_rate*A
        B' = coupling*A - decay_rate*B
    } else {  : A fixed step gets their solution over dt.
        if (dt != dt_stepped) { refit(0, v) }
        : Adding and removing 1e-100 keeps a state from sinking into subnormal numbers, which are slow.
        B = A*carried[1] + B*carried[2] + 1e-100(uS) - 1e-100(uS)
        A = A*carried[0] + 1e-100(uS) - 1e-100(uS)
    }
}

NET_RECEIVE(weight (uS)) {
    INITIAL {
        check_weight(weight)
        if (refused) { net_send(0, REFUSED) }
    }
    if (takes_event(flag)) {
        add_event(weight)
    }
    if (refused) { net_move(t) }  : NMODL has no error statement, but this raises one.
}

: Runs at the start, and whenever a parameter has changed.
PROCEDURE derive_rates() {
    speed = q10^((temperature - temperature_ref)/10(degC))
    rise_rate = speed/tau
    decay_rate = rise_rate
    coupling = rise_rate
}

PROCEDURE add_event(peak (uS)) {
    A = A + peak*exp(1)
}

: ======== The model ends here. What follows is bookkeeping. ========

INCLUDE "ps_frame.inc"      : has takes_event, refit
INCLUDE "ps_numerics.inc"

NEURON {
    RANGE g_start, i_start, known
}

ASSIGNED {
    g_start (uS)  : under step_mean, the value at the step's start
    i_start (nA)
    known[7]      : the parameters, as they were last seen
}

: Works out the factors of one fixed step.
PROCEDURE fit_step() {
    dt_used = dt*(1 - adaptive)
    if (!adaptive) {
        carried[0] = exp(-rise_rate*dt)
        carried[1] = coupling*dt*chained(rise_rate*dt, decay_rate*dt)
        carried[2] = exp(-decay_rate*dt)
        carried_mean[0] = coupling*dt*mean_chained(rise_rate*dt, decay_rate*dt)
        carried_mean[1] = mean_decay(decay_rate*dt)
    }
}

: Ends every effect for good, also after another initialisation.
PROCEDURE silence() {
    silenced = 1
    A = 0  B = 0  g = 0  i = 0
}

UNITSOFF
PROCEDURE compare_parameters() {
    if (known[0] != tau) { known[0] = tau  is_prepared = 0 }
    if (known[1] != q10) { known[1] = q10  is_prepared = 0 }
    if (known[2] != temperature) { known[2] = temperature  is_prepared = 0 }
    if (known[3] != temperature_ref) { known[3] = temperature_ref  is_prepared = 0 }
    if (known[4] != e) { known[4] = e  is_prepared = 0 }
    if (known[5] != current_based) { known[5] = current_based  is_prepared = 0 }
    if (known[6] != step_mean) { known[6] = step_mean  is_prepared = 0 }
}

PROCEDURE check_weight(amount (uS)) {
    if (!(amount >= 0 || is_signed)) {
        refuse() printf("weight must be at least 0; e is what makes a conductance inhibitory\n")
    }
}

PROCEDURE check() {
    if (!(tau > 0)) { refuse() printf("tau must be greater than 0, not %g\n", tau) }
    if (!(q10 > 0)) { refuse() printf("q10 must be greater than 0, not %g\n", q10) }
    if (!(step_mean == 0 || step_mean == 1)) { refuse() printf("step_mean must be 0 or 1, not %g\n", step_mean) }
    is_signed = current_based
}
UNITSON

PROCEDURE refuse() { refused = 1  printf("PsAlpha: ") }
PROCEDURE start_instance(volts (mV)) { }

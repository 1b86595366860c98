COMMENT
PsExp. A conductance that rises at once and decays exponentially, as that of ExpSyn. It is exact at any dt.

    g = weight exp(-t / tau)

The current is i = g (v - e). The weight is the peak of one event in uS, and is never negative; e makes a synapse
inhibitory. Events add linearly, so any number of connections can share an instance.

pysyn generated this file from mod/parts/: exp, ohmic_or_current.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsExp
    THREADSAFE
    NONSPECIFIC_CURRENT i
    RANGE tau, q10, temperature, temperature_ref, e, current_based, step_mean, speed, decay_rate, kept, kept_mean, g
}

UNITS { (nA) = (nanoamp)  (mV) = (millivolt)  (uS) = (microsiemens)  (mM) = (milli/liter)  (um) = (micron) }

PARAMETER {
    tau = 0.1 (ms)               : decay time constant
    q10 = 1                      : speed-up of the kinetics per 10 degC; celsius is never read
    temperature = 35 (degC)      : temperature to simulate
    temperature_ref = 35 (degC)  : temperature at which the kinetics were measured
    e = 0 (mV)                   : reversal potential
    current_based = 0            : if 1, weights are nA and positive depolarises
    step_mean = 0                : if 1, g and i are the means over a fixed step; use it with secondorder = 2
}

STATE {
    B (uS)
}

ASSIGNED {
    speed      : by which the temperature multiplies every rate
    decay_rate (/ms)
    kept       : the share of B that is left after one step
    kept_mean  : its mean over that step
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
            open = B*kept_mean
            if (current_based) { g = 0  i = -open*1(mV) } else { g = open  i = open*(v - e) }
        }
    }
}

DERIVATIVE advance {
    if (tau != known_tau) { update(v) }
    if (t <= t_current) {  : CVode asks for the current and the states at one time, and gets the equations.
        if (!adaptive || t < t_origin) { refit(1, v) }
        B' = -decay_rate*B
    } else {  : A fixed step gets their solution over dt.
        if (dt != dt_stepped) { refit(0, v) }
        : Adding and removing 1e-100 keeps a state from sinking into subnormal numbers, which are slow.
        B = B*kept + 1e-100(uS) - 1e-100(uS)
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
    decay_rate = speed/tau
}

PROCEDURE add_event(peak (uS)) {
    B = B + peak
}

: ======== The model ends here. What follows is bookkeeping. ========

INCLUDE "ps_frame.inc"      : has update, takes_event, refit
INCLUDE "ps_numerics.inc"

NEURON {
    RANGE g_start, i_start, known_tau, known
}

ASSIGNED {
    g_start (uS)  : under step_mean, the value at the step's start
    i_start (nA)
    known_tau (ms)
    known[6]      : the parameters, as they were last seen
}

: Works out the factors of one fixed step.
PROCEDURE fit_step() {
    dt_used = dt*(1 - adaptive)
    if (!adaptive) {
        kept = exp(-decay_rate*dt)
        kept_mean = mean_decay(decay_rate*dt)
    }
}

: Ends every effect for good, also after another initialisation.
PROCEDURE silence() {
    silenced = 1
    B = 0  g = 0  i = 0
}

UNITSOFF
PROCEDURE compare_parameters() {
    if (known_tau != tau) { known_tau = tau  is_prepared = 0 }
    if (known[0] != q10) { known[0] = q10  is_prepared = 0 }
    if (known[1] != temperature) { known[1] = temperature  is_prepared = 0 }
    if (known[2] != temperature_ref) { known[2] = temperature_ref  is_prepared = 0 }
    if (known[3] != e) { known[3] = e  is_prepared = 0 }
    if (known[4] != current_based) { known[4] = current_based  is_prepared = 0 }
    if (known[5] != step_mean) { known[5] = step_mean  is_prepared = 0 }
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

PROCEDURE refuse() { refused = 1  printf("PsExp: ") }
PROCEDURE start_instance(volts (mV)) { }

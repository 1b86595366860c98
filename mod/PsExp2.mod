COMMENT
PsExp2. A conductance shaped as a difference of two exponentials, as that of Exp2Syn. f makes the shape peak at 1.

    g = weight f (exp(-t / tau2) - exp(-t / tau1))

It is exact at any dt, also for equal time constants (the alpha function), for tau1 = 0 (one exponential) and for
tau1 > tau2. The parameters are never altered.

The current is i = g (v - e). The weight is the peak of one event in uS, and is never negative; e makes a synapse
inhibitory. Events add linearly, so any number of connections can share an instance.

pysyn generated this file from mod/parts/: exp2, ohmic_or_current.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsExp2
    THREADSAFE
    NONSPECIFIC_CURRENT i
    RANGE tau1, tau2, q10, temperature, temperature_ref, e, current_based, step_mean, speed, to_peak, peak_share
    RANGE rise_rate, decay_rate, coupling, carried, carried_mean, g
}

UNITS { (nA) = (nanoamp)  (mV) = (millivolt)  (uS) = (microsiemens)  (mM) = (milli/liter)  (um) = (micron) }

PARAMETER {
    tau1 = 0.1 (ms)              : rise time constant
    tau2 = 10 (ms)               : decay time constant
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
    to_peak          : what to add to A, for a peak of 1
    peak_share       : the peak of one event, over the weight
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
    if (tau1 != known_tau1 || tau2 != known_tau2) { update(v) }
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
        add_event(weight*peak_share)
    }
    if (refused) { net_move(t) }  : NMODL has no error statement, but this raises one.
}

: Runs at the start, and whenever a parameter has changed.
PROCEDURE derive_rates() {
    LOCAL apart
    speed = q10^((temperature - temperature_ref)/10(degC))
    peak_share = 1
    rise_rate = speed*rate_of(tau1)
    decay_rate = speed/tau2
    : With the time constants well apart, A is that of Exp2Syn, so a change acts on a rising event as it does there.
    apart = larger(1 - tau1/tau2, 0.25)
    coupling = apart*rise_rate
    to_peak = peak_factor(tau1, tau2)/apart
}

PROCEDURE add_event(peak (uS)) {
    if (tau1 > 0) {
        A = A + peak*to_peak
    } else {
        B = B + peak
    }
}

: ======== The model ends here. What follows is bookkeeping. ========

INCLUDE "ps_frame.inc"      : has update, takes_event, refit
INCLUDE "ps_numerics.inc"   : has peak_factor, rate_of, larger

NEURON {
    RANGE g_start, i_start, known_tau1, known_tau2, known
}

ASSIGNED {
    g_start (uS)  : under step_mean, the value at the step's start
    i_start (nA)
    known_tau1 (ms)
    known_tau2 (ms)
    known[6]      : the parameters, as they were last seen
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
    if (known_tau1 != tau1) { known_tau1 = tau1  is_prepared = 0 }
    if (known_tau2 != tau2) { known_tau2 = tau2  is_prepared = 0 }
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
    if (!(tau1 >= 0)) { refuse() printf("tau1 must be at least 0, not %g\n", tau1) }
    if (!(tau2 > 0)) { refuse() printf("tau2 must be greater than 0, not %g\n", tau2) }
    if (!(q10 > 0)) { refuse() printf("q10 must be greater than 0, not %g\n", q10) }
    if (!(step_mean == 0 || step_mean == 1)) { refuse() printf("step_mean must be 0 or 1, not %g\n", step_mean) }
    is_signed = current_based
}
UNITSON

PROCEDURE refuse() { refused = 1  printf("PsExp2: ") }
PROCEDURE start_instance(volts (mV)) { }

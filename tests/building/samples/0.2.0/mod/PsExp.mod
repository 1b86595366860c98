COMMENT
PsExp. pysyn generated this file from exp, ohmic_or_current in mod/parts/; edit those.

A conductance that rises at once and decays exponentially, as that of ExpSyn. It is exact at any dt.

    g = weight exp(-t / tau)

    i = g (v - e)

The weight is the peak of one event in uS, and is never negative; e makes a synapse inhibitory. Events add linearly, so
any number of connections can share an instance.

A parameter that is changed during a run holds from the next event at the latest. One that is refused prints its rule,
and NEURON then stops with "No event with flag=1 for net_move".
ENDCOMMENT

NEURON {
    POINT_PROCESS PsExp
    THREADSAFE
    NONSPECIFIC_CURRENT i
    RANGE tau, q10, temperature, temperature_ref, e, current_based, step_mean
    RANGE speed, decay_rate, kept, kept_mean, g, is_signed, started
    RANGE listed, refused, silenced, adaptive, dt_used, stamp, t_current
    RANGE known, g_start, i_start
}

UNITS {
    (nA) = (nanoamp)
    (mV) = (millivolt)
    (uS) = (microsiemens)
    (mM) = (milli/liter)
    (um) = (micron)
}

PARAMETER {
    tau = 0.1 (ms)               : decay time constant
    q10 = 1                      : speed-up of the kinetics per 10 degC; celsius is never read
    temperature = 35 (degC)      : simulated
    temperature_ref = 35 (degC)  : at which the kinetics were measured
    e = 0 (mV)                   : reversal potential
    current_based = 0            : if 1, weights are nA and positive depolarises
    step_mean = 0                : if 1, g and i are the means over a fixed step; use it with secondorder = 2
}

STATE {
    B (uS)
}

ASSIGNED {
    v (mV)
    dt (ms)
    speed
    decay_rate (/ms)
    kept
    kept_mean
    g (uS)
    i (nA)
    is_signed     : whether a weight may be negative
    started       : 0 for an instance made during a run, until its first step or event
    listed        : whether NEURON has listed the NetCons for FOR_NETCONS
    refused
    silenced
    adaptive      : 1 under CVode
    dt_used (ms)  : for which the step's factors hold; 0 under CVode
    stamp (ms)    : that, mixed with the parameters that take effect at once
    t_current (ms)
    g_start (uS)  : under step_mean, the value at the step's start
    i_start (nA)
    known[7]  : the parameters, as update last saw them
}

CONSTANT {
    never = -1e15 (ms)  : endlessly long ago
}

: The kinds of self-event.
DEFINE REFUSED 2

INITIAL {
    started = 0
    listed = 1
    adaptive = 0
    refused = 0
    update(v)
    if (refused) {
        net_send(0, REFUSED)
    }
}

BREAKPOINT {
    LOCAL open
    SOLVE advance METHOD cnexp
    CONDUCTANCE g
    t_current = t
    open = B
    if (current_based) {
        g = 0
        i = -open*1(mV)
    } else {
        g = open
        i = open*(v - e)
    }
    if (step_mean) {
        g_start = g
        i_start = i
        : CVode gets no mean. Nor does the first step after dt has changed: making factors here would slow every step.
        if (dt == dt_used) {
            open = B*kept_mean
            if (current_based) {
                g = 0
                i = -open*1(mV)
            } else {
                g = open
                i = open*(v - e)
            }
        }
    }
}

: A fixed step evaluates the current at its middle and the states at its end, so there t > t_current and the exact
: update applies. CVode evaluates both at one time, and gets the equations.
DERIVATIVE advance {
    if (t > t_current) {
        if (dt + 0.0012311444*tau != stamp) {
            refit(0, v)
        }
        : Adding and removing 1e-100 keeps a state from sinking into subnormal numbers, which are slow.
        B = B*kept + 1e-100(uS) - 1e-100(uS)
    } else {
        if (!adaptive || 0(ms) + 0.0012311444*tau != stamp) {
            refit(1, v)
        }
        B' = -decay_rate*B
    }
}

NET_RECEIVE(weight (uS)) {
    LOCAL now, amount
    INITIAL {
        LOCAL now, amount
        if (!refused && !silenced) {
            check_weight(weight)
            if (refused) {
                net_send(0, REFUSED)
            }
        }
    }
    refused = flag == REFUSED
    if (!refused && !silenced) {
        if (has_changed()) {
            update(0(mV))
        } else {
            check()
        }
    }
    if (!refused && !silenced) {
        now = t
        amount = 1
        add_event(weight*amount)
    }
    if (refused) {
        net_move(t)  : NMODL has no error statement, but this raises one.
    }
}

: Derives all else from the parameters as they are now. It also starts an instance that was made during a run.
PROCEDURE update(volts (mV)) {
    remember_parameters()
    check()
    if (!refused) {
        speed = q10^((temperature - temperature_ref)/10(degC))
        decay_rate = speed/tau
        if (!started) {
            started = 1
        }
        if (silenced) {
            silence()
        }
    }
    fit_step()
}

: For a new dt, another integrator, or a new value of a parameter that takes effect at once.
PROCEDURE refit(is_adaptive, volts (mV)) {
    adaptive = is_adaptive
    if (has_changed()) {
        refused = 0
        update(volts)
    } else {
        fit_step()
    }
}

PROCEDURE fit_step() {
    dt_used = dt*(1 - adaptive)
    stamp = dt_used + 0.0012311444*tau
    if (started && !adaptive) {
        kept = exp(-decay_rate*dt)
        kept_mean = mean_decay(decay_rate*dt)
    }
}

: Ends every effect for good, also after another initialisation.
PROCEDURE silence() {
    silenced = 1
    B = 0
    g = 0
    i = 0
}

: What follows only prints and compares numbers, of any unit.
UNITSOFF
PROCEDURE check() {
    if (!(tau > 0)) { refused = 1 printf("PsExp: tau must be greater than 0, not %g\n", tau) }
    if (!(q10 > 0)) { refused = 1 printf("PsExp: q10 must be greater than 0, not %g\n", q10) }
    if (!(step_mean == 0 || step_mean == 1)) {
        refused = 1
        printf("PsExp: step_mean must be 0 or 1, not %g\n", step_mean)
    }
    is_signed = current_based
}

PROCEDURE check_weight(amount (uS)) {
    if (!(amount >= 0 || is_signed)) {
        refused = 1
        printf("PsExp: weight must be at least 0; e is what makes a conductance inhibitory\n")
    }
}

PROCEDURE remember_parameters() {
    known[0] = 1
    known[1] = tau
    known[2] = q10
    known[3] = temperature
    known[4] = temperature_ref
    known[5] = e
    known[6] = current_based
}

FUNCTION has_changed() {
    has_changed = !known[0] || known[1] != tau || known[2] != q10 || known[3] != temperature || known[4] !=
        temperature_ref || known[5] != e || known[6] != current_based
}
UNITSON

PROCEDURE add_event(peak (uS)) {
    B = B + peak
}

: The mean of exp(-s) for s from 0 to x. If dy/dt = a - b y, a step with x = b dt adds (a - b y) dt mean_decay(x) to y.
FUNCTION mean_decay(x) {
    if (fabs(x) < 1e-3) {
        mean_decay = 1 - x/2*(1 - x/3*(1 - x/4*(1 - x/5)))
    } else {
        mean_decay = (1 - exp(-x))/x
    }
}

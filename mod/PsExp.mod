COMMENT
PsExp: a synapse that rises at once and decays exponentially. It replaces ExpSyn.

    g = weight exp(-t / tau),    i = g (v - e)

The weight is the peak in uS, and is never negative; e makes a synapse inhibitory. Events add linearly, so any number of
connections can share an instance. g is exact at any dt. A tau that is changed during a run takes effect at the next
event.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsExp
    THREADSAFE
    RANGE tau, e, current_based, q10, temperature, temperature_ref, g
    RANGE speed, kept, dt_used, tau_used, t_current
    NONSPECIFIC_CURRENT i
}

UNITS {
    (nA) = (nanoamp)
    (mV) = (millivolt)
    (uS) = (microsiemens)
    (mM) = (milli/liter)
}

PARAMETER {
    tau = 0.1 (ms)                : decay time constant
    e = 0 (mV)                    : reversal potential
    current_based = 0             : if 1, weights are nA and positive depolarises
    q10 = 1                       : speed-up of the kinetics per 10 degC; celsius is never read
    temperature = 35 (degC)       : simulated
    temperature_ref = 35 (degC)   : at which the kinetics were measured
}

ASSIGNED {
    v (mV)
    dt (ms)
    i (nA)
    g (uS)
    speed
    kept
    dt_used (ms)
    tau_used (ms)
    t_current (ms)
}

STATE {
    B (uS)
}

INITIAL {
    if (!is_valid()) {
        net_send(0, 9)
    }
    speed = q10^((temperature - temperature_ref)/10(degC))
    prepare()
    B = 0
}

BREAKPOINT {
    SOLVE advance METHOD cnexp
    CONDUCTANCE g
    t_current = t
    if (current_based) {
        g = 0
        i = -B*1(mV)
    } else {
        g = B
        i = g*(v - e)
    }
}

: A fixed step evaluates the current at its middle and the states at its end, so there t > t_current and the exact
: update applies. CVode evaluates both at one time, and gets the equations.
DERIVATIVE advance {
    if (t > t_current) {
        if (dt != dt_used) {
            prepare()
        }
        B = B*kept
        : Arithmetic on subnormal numbers is slow, and nothing this small can matter.
        if (fabs(B/1(uS)) < 1e-100) {
            B = 0
        }
    } else {
        B' = -speed*B/tau
    }
}

NET_RECEIVE(weight (uS)) {
    INITIAL {
        if (weight < 0 && !current_based) {
            printf("PsExp: weight must be at least 0; e is what makes a conductance inhibitory\n")
            net_send(0, 9)
        }
    }
    if (flag == 9) {
        net_move(t)  : Something was refused above. NMODL has no error statement, but this raises one.
    }
    if (tau != tau_used) {
        prepare()
    }
    B = B + weight
}

PROCEDURE prepare() {
    dt_used = dt
    tau_used = tau
    kept = exp(-speed*dt/tau)
}

FUNCTION is_valid() {
    is_valid = 0
    if (!(tau > 0)) {
        printf("PsExp: tau must be greater than 0\n")
    } else if (!(q10 > 0)) {
        printf("PsExp: q10 must be greater than 0\n")
    } else {
        is_valid = 1
    }
}

COMMENT
PsExp2: a synapse shaped as a difference of two exponentials. It replaces Exp2Syn.

    g = weight f (exp(-t / tau2) - exp(-t / tau1)),    i = g (v - e)

f makes the weight the peak, in uS. It is never negative; e makes a synapse inhibitory. Events add linearly, so any
number of connections can share an instance.

The shape is computed as a chain of two decays, A into B. So g is exact at any dt, also for equal time constants (the
alpha function), for tau1 = 0 (one exponential) and for tau1 > tau2, and the parameters are never altered. A time
constant that is changed during a run takes effect at the next event.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsExp2
    THREADSAFE
    RANGE tau1, tau2, e, current_based, q10, temperature, temperature_ref, g
    RANGE speed, to_peak, rise_kept, decay_kept, handed, dt_used, tau1_used, tau2_used, t_current
    NONSPECIFIC_CURRENT i
}

UNITS {
    (nA) = (nanoamp)
    (mV) = (millivolt)
    (uS) = (microsiemens)
    (mM) = (milli/liter)
}

PARAMETER {
    tau1 = 0.1 (ms)               : rise time constant
    tau2 = 10 (ms)                : decay time constant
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
    to_peak
    rise_kept
    decay_kept
    handed
    dt_used (ms)
    tau1_used (ms)
    tau2_used (ms)
    t_current (ms)
}

STATE {
    A (uS)  : flows into B
    B (uS)
}

INITIAL {
    if (!is_valid()) {
        net_send(0, 9)
    }
    speed = q10^((temperature - temperature_ref)/10(degC))
    prepare()
    A = 0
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
    LOCAL rise_rate
    if (t > t_current) {
        if (dt != dt_used) {
            prepare()
        }
        : Adding and removing 1e-100 changes no value above 1e-84, and keeps smaller ones from sinking into subnormal
        : numbers, which are slow. It is cheaper than testing both states.
        B = (B*decay_kept + A*handed + 1e-100(uS)) - 1e-100(uS)
        A = (A*rise_kept + 1e-100(uS)) - 1e-100(uS)
    } else {
        rise_rate = speed*rate_of(tau1)
        A' = -rise_rate*A
        B' = rise_rate*A - speed*B/tau2
    }
}

NET_RECEIVE(weight (uS)) {
    INITIAL {
        if (weight < 0 && !current_based) {
            printf("PsExp2: weight must be at least 0; e is what makes a conductance inhibitory\n")
            net_send(0, 9)
        }
    }
    if (flag == 9) {
        net_move(t)  : Something was refused above. NMODL has no error statement, but this raises one.
    }
    if (tau1 != tau1_used || tau2 != tau2_used) {
        prepare()
    }
    if (tau1 > 0) {
        A = A + weight*to_peak
    } else {
        B = B + weight
    }
}

PROCEDURE prepare() {
    dt_used = dt
    tau1_used = tau1
    tau2_used = tau2
    to_peak = peak_factor(tau1, tau2)
    rise_kept = exp(-speed*dt*rate_of(tau1))
    decay_kept = exp(-speed*dt/tau2)
    handed = handed_over(speed*dt, tau1, tau2)
}

: What to put into the first of two chained decays so that the second peaks at 1.
FUNCTION peak_factor(first (ms), second (ms)) {
    LOCAL ratio
    peak_factor = 1
    if (first > 0) {
        ratio = second/first
        if (ratio == 1) {
            peak_factor = exp(1)
        } else {
            peak_factor = exp(log(ratio)/(ratio - 1))
        }
    }
}

: How much of a unit in the first of two chained decays is in the second after span.
FUNCTION handed_over(span (ms), first (ms), second (ms)) {
    LOCAL x
    handed_over = 0
    if (first > 0) {
        x = span/first - span/second
        if (fabs(x) < 1e-3) {
            handed_over = span/first*exp(-span/second)*(1 - x/2*(1 - x/3*(1 - x/4*(1 - x/5))))
        } else {
            handed_over = span/first*(exp(-span/second) - exp(-span/first))/x
        }
    }
}

: A rise of 0 has nothing to decay, so any rate serves.
FUNCTION rate_of(constant (ms)) (/ms) {
    if (constant > 0) {
        rate_of = 1/constant
    } else {
        rate_of = 1(/ms)
    }
}

FUNCTION is_valid() {
    is_valid = 0
    if (!(tau1 >= 0)) {
        printf("PsExp2: tau1 must be at least 0\n")
    } else if (!(tau2 > 0)) {
        printf("PsExp2: tau2 must be greater than 0\n")
    } else if (!(q10 > 0)) {
        printf("PsExp2: q10 must be greater than 0\n")
    } else {
        is_valid = 1
    }
}

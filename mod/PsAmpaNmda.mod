COMMENT
PsAmpaNmda: AMPA and NMDA receptors driven by the same events.

    g_ampa = weight f (exp(-t / tau2) - exp(-t / tau1))
    g_nmda = weight nmda_ratio f (exp(-t / tau2_nmda) - exp(-t / tau1_nmda)) / (1 + exp(-gamma v) mg / k_mg)
    i = g_ampa (v - e) + g_nmda (v - e_nmda)

Each f makes its shape peak at 1, so the weight is the AMPA peak in uS. Events add linearly, so any number of connections
can share an instance. The time courses are exact at any dt, also for equal time constants and for a rise of 0. Time
constants are read at initialisation.

Source of the block: Jahr & Stevens 1990.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsAmpaNmda
    THREADSAFE
    RANGE tau1, tau2, e, q10, temperature, temperature_ref, g, g_ampa, g_nmda
    RANGE nmda_ratio, tau1_nmda, tau2_nmda, e_nmda, mg, gamma, k_mg, q10_nmda, temperature_nmda, temperature_ref_nmda
    RANGE speed, to_peak, rise_kept, decay_kept, handed, dt_used, t_current
    RANGE speed_nmda, to_peak_nmda, rise_kept_nmda, decay_kept_nmda, handed_nmda
    NONSPECIFIC_CURRENT i
}

UNITS {
    (nA) = (nanoamp)
    (mV) = (millivolt)
    (uS) = (microsiemens)
    (mM) = (milli/liter)
}

PARAMETER {
    tau1 = 0.2 (ms)               : AMPA rise time constant
    tau2 = 1.7 (ms)               : AMPA decay time constant
    e = 0 (mV)                    : AMPA reversal potential
    q10 = 1                       : speed-up of the kinetics per 10 degC; celsius is never read
    temperature = 35 (degC)       : simulated
    temperature_ref = 35 (degC)   : at which the kinetics were measured

    nmda_ratio = 0.7              : unblocked NMDA peak over AMPA peak
    tau1_nmda = 2 (ms)            : the same six for NMDA
    tau2_nmda = 26 (ms)
    e_nmda = 0 (mV)
    q10_nmda = 1
    temperature_nmda = 35 (degC)
    temperature_ref_nmda = 35 (degC)
    mg = 1 (mM)                   : external magnesium
    gamma = 0.062 (/mV)           : steepness of the block
    k_mg = 3.57 (mM)              : magnesium that blocks half at 0 mV
}

ASSIGNED {
    v (mV)
    dt (ms)
    i (nA)
    g (uS)
    g_ampa (uS)
    g_nmda (uS)
    speed
    to_peak
    rise_kept
    decay_kept
    handed
    speed_nmda
    to_peak_nmda
    rise_kept_nmda
    decay_kept_nmda
    handed_nmda
    dt_used (ms)
    t_current (ms)
}

STATE {
    A (uS)  : flows into B
    B (uS)
    A_nmda (uS)
    B_nmda (uS)
}

INITIAL {
    if (!is_valid()) {
        net_send(0, 9)
    }
    speed = q10^((temperature - temperature_ref)/10(degC))
    speed_nmda = q10_nmda^((temperature_nmda - temperature_ref_nmda)/10(degC))
    to_peak = peak_factor(tau1, tau2)
    to_peak_nmda = peak_factor(tau1_nmda, tau2_nmda)
    dt_used = 0
    A = 0
    B = 0
    A_nmda = 0
    B_nmda = 0
}

BREAKPOINT {
    SOLVE advance METHOD cnexp
    CONDUCTANCE g
    t_current = t
    g_ampa = B
    g_nmda = B_nmda/(1 + exp(-gamma*v)*mg/k_mg)
    g = g_ampa + g_nmda
    i = g_ampa*(v - e) + g_nmda*(v - e_nmda)
}

: A fixed step evaluates the current at its middle and the states at its end, so there t > t_current and the exact
: update applies. CVode evaluates both at one time, and gets the equations.
DERIVATIVE advance {
    LOCAL rise_rate, rise_rate_nmda
    if (t > t_current) {
        if (dt != dt_used) {
            prepare()
        }
        B = flushed(B*decay_kept + A*handed)
        A = flushed(A*rise_kept)
        B_nmda = flushed(B_nmda*decay_kept_nmda + A_nmda*handed_nmda)
        A_nmda = flushed(A_nmda*rise_kept_nmda)
    } else {
        rise_rate = speed*rate_of(tau1)
        rise_rate_nmda = speed_nmda*rate_of(tau1_nmda)
        A' = -rise_rate*A
        B' = rise_rate*A - speed*B/tau2
        A_nmda' = -rise_rate_nmda*A_nmda
        B_nmda' = rise_rate_nmda*A_nmda - speed_nmda*B_nmda/tau2_nmda
    }
}

NET_RECEIVE(weight (uS)) {
    INITIAL {
        if (weight < 0) {
            printf("PsAmpaNmda: weight must be at least 0; e is what makes a conductance inhibitory\n")
            net_send(0, 9)
        }
    }
    if (flag == 9) {
        net_move(t)  : Something was refused above. NMODL has no error statement, but this raises one.
    }
    if (tau1 > 0) {
        A = A + weight*to_peak
    } else {
        B = B + weight
    }
    if (tau1_nmda > 0) {
        A_nmda = A_nmda + weight*nmda_ratio*to_peak_nmda
    } else {
        B_nmda = B_nmda + weight*nmda_ratio
    }
}

PROCEDURE prepare() {
    dt_used = dt
    rise_kept = exp(-speed*dt*rate_of(tau1))
    decay_kept = exp(-speed*dt/tau2)
    handed = handed_over(speed*dt, tau1, tau2)
    rise_kept_nmda = exp(-speed_nmda*dt*rate_of(tau1_nmda))
    decay_kept_nmda = exp(-speed_nmda*dt/tau2_nmda)
    handed_nmda = handed_over(speed_nmda*dt, tau1_nmda, tau2_nmda)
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

: Arithmetic on subnormal numbers is slow, and nothing this small can matter.
FUNCTION flushed(value (uS)) (uS) {
    flushed = value
    if (fabs(value/1(uS)) < 1e-100) {
        flushed = 0
    }
}

FUNCTION is_valid() {
    is_valid = 0
    if (!(tau1 >= 0 && tau1_nmda >= 0)) {
        printf("PsAmpaNmda: tau1 and tau1_nmda must be at least 0\n")
    } else if (!(tau2 > 0 && tau2_nmda > 0)) {
        printf("PsAmpaNmda: tau2 and tau2_nmda must be greater than 0\n")
    } else if (!(nmda_ratio >= 0)) {
        printf("PsAmpaNmda: nmda_ratio must be at least 0\n")
    } else if (!(mg >= 0)) {
        printf("PsAmpaNmda: mg must be at least 0\n")
    } else if (!(gamma >= 0)) {
        printf("PsAmpaNmda: gamma must be at least 0\n")
    } else if (!(k_mg > 0)) {
        printf("PsAmpaNmda: k_mg must be greater than 0\n")
    } else if (!(q10 > 0 && q10_nmda > 0)) {
        printf("PsAmpaNmda: q10 and q10_nmda must be greater than 0\n")
    } else {
        is_valid = 1
    }
}

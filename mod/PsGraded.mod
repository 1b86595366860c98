COMMENT
PsGraded. A synapse that follows the presynaptic voltage, with no spikes and no delay.

    T = t_max / (1 + exp((v_half - vpre) / slope)),    dO/dt = alpha T (1 - O) - beta O
    g = weight O,    i = g (v - e)

vpre must follow the presynaptic voltage, through ParallelContext.source_var and target_var. weight is an attribute
here, since there is no NetCon. O starts at its steady state. The method is second-order accurate.

Source: Destexhe, Mainen & Sejnowski 1994.

pysyn generated this file from mod/parts/: graded.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsGraded
    THREADSAFE
    NONSPECIFIC_CURRENT i
    RANGE weight, alpha, beta, t_max, v_half, slope, e, q10, temperature, temperature_ref, step_mean, speed, vpre
    RANGE vpre_before, vpre_rise, g
}

UNITS { (nA) = (nanoamp)  (mV) = (millivolt)  (uS) = (microsiemens)  (mM) = (milli/liter)  (um) = (micron) }

PARAMETER {
    weight = 0.001 (uS)          : conductance with every channel open
    alpha = 1.1 (/mM-ms)         : opening rate
    beta = 0.19 (/ms)            : closing rate
    t_max = 1 (mM)               : largest transmitter concentration
    v_half = -45 (mV)            : presynaptic voltage of half release
    slope = 5 (mV)               : width of the release curve
    e = 0 (mV)                   : reversal potential
    q10 = 1                      : speed-up of the kinetics per 10 degC; celsius is never read
    temperature = 35 (degC)      : temperature to simulate
    temperature_ref = 35 (degC)  : temperature at which the kinetics were measured
    step_mean = 0                : if 1, g and i are the means over a fixed step; use it with secondorder = 2
}

STATE {
    O <1e-3>
}

ASSIGNED {
    speed           : by which the temperature multiplies every rate
    vpre (mV)
    vpre_before (mV)
    vpre_rise (mV)  : over the last step
    g (uS)
    i (nA)
}

BREAKPOINT {
    LOCAL open, binding
    SOLVE advance METHOD cnexp
    CONDUCTANCE g
    t_current = t
    vpre_before = vpre
    open = weight*O*(1 - silenced)
    g = open
    i = open*(v - e)
    if (step_mean) {
        g_start = g  i_start = i
        if (dt == dt_used) {  : not under CVode, nor in the first step with a new dt
            binding = opening(vpre + vpre_rise/2)
            open = O + speed*dt*(binding*(1 - O) - beta*O)*mean_rise(speed*dt*(binding + beta))
            open = weight*open*(1 - silenced)
            g = open
            i = open*(v - e)
        }
    }
}

DERIVATIVE advance {
    LOCAL binding
    if (q10 != known_q10 || temperature != known_temperature || temperature_ref != known_temperature_ref) { update(v) }
    if (t <= t_current) {  : CVode asks for the current and the states at one time, and gets the equations.
        if (!adaptive || t < t_origin) { refit(1, v) }
        binding = opening(vpre)
        O' = speed*(binding*(1 - O) - beta*O)
    } else {  : A fixed step gets their solution over dt.
        if (dt != dt_stepped) { refit(0, v) }
        vpre_rise = vpre - vpre_before
        binding = opening(vpre - vpre_rise/2)
        O = O + speed*dt*(binding*(1 - O) - beta*O)*mean_decay(speed*dt*(binding + beta))
    }
}

: Runs at the start, and whenever a parameter has changed.
PROCEDURE derive_rates() {
    speed = q10^((temperature - temperature_ref)/10(degC))
}

FUNCTION opening(potential (mV)) (/ms) {
    opening = alpha*t_max*logistic((potential - v_half)/slope)
}

: ======== The model ends here. What follows is bookkeeping. ========

INCLUDE "ps_frame.inc"      : has update, refit
INCLUDE "ps_numerics.inc"   : has mean_decay, mean_rise, logistic

NEURON {
    RANGE g_start, i_start, known_q10, known_temperature, known_temperature_ref, known
}

ASSIGNED {
    g_start (uS)  : under step_mean, the value at the step's start
    i_start (nA)
    known_q10
    known_temperature (degC)
    known_temperature_ref (degC)
    known[8]      : the parameters, as they were last seen
}

NET_RECEIVE(unused) {
    if (takes_event(flag)) {
    }
    if (refused) { net_move(t) }  : NMODL has no error statement, but this raises one.
}

: Works out the factors of one fixed step.
PROCEDURE fit_step() {
    dt_used = dt*(1 - adaptive)
}

: Ends every effect for good, also after another initialisation.
PROCEDURE silence() {
    silenced = 1
    O = 0  g = 0  i = 0
}

UNITSOFF
PROCEDURE compare_parameters() {
    if (known_q10 != q10) { known_q10 = q10  is_prepared = 0 }
    if (known_temperature != temperature) { known_temperature = temperature  is_prepared = 0 }
    if (known_temperature_ref != temperature_ref) { known_temperature_ref = temperature_ref  is_prepared = 0 }
    if (known[0] != weight) { known[0] = weight  is_prepared = 0 }
    if (known[1] != alpha) { known[1] = alpha  is_prepared = 0 }
    if (known[2] != beta) { known[2] = beta  is_prepared = 0 }
    if (known[3] != t_max) { known[3] = t_max  is_prepared = 0 }
    if (known[4] != v_half) { known[4] = v_half  is_prepared = 0 }
    if (known[5] != slope) { known[5] = slope  is_prepared = 0 }
    if (known[6] != e) { known[6] = e  is_prepared = 0 }
    if (known[7] != step_mean) { known[7] = step_mean  is_prepared = 0 }
}

PROCEDURE check() {
    if (!(weight >= 0)) { refuse() printf("weight must be at least 0, not %g\n", weight) }
    if (!(alpha >= 0)) { refuse() printf("alpha must be at least 0, not %g\n", alpha) }
    if (!(beta > 0)) { refuse() printf("beta must be greater than 0, not %g\n", beta) }
    if (!(t_max >= 0)) { refuse() printf("t_max must be at least 0, not %g\n", t_max) }
    if (!(slope > 0)) { refuse() printf("slope must be greater than 0, not %g\n", slope) }
    if (!(q10 > 0)) { refuse() printf("q10 must be greater than 0, not %g\n", q10) }
    if (!(step_mean == 0 || step_mean == 1)) { refuse() printf("step_mean must be 0 or 1, not %g\n", step_mean) }
}
UNITSON

PROCEDURE refuse() { refused = 1  printf("PsGraded: ") }

PROCEDURE start_instance(volts (mV)) {
    O = opening(vpre)/(opening(vpre) + beta)
    vpre_rise = 0
}

COMMENT
PsAmpaNmda. AMPA and NMDA receptors driven by the same events. The weight is the AMPA peak in uS, and each f makes its
shape peak at 1. It is exact at any dt, and any number of connections can share an instance.

    g_ampa = weight f (exp(-t / tau2) - exp(-t / tau1))
    g_nmda = weight nmda_ratio f (exp(-t / tau2_nmda) - exp(-t / tau1_nmda)) B(v)
    i = g_ampa (v - e) + g_nmda (v - e_nmda)

Magnesium blocks the channels at once, and leaves the share B of the conductance (Jahr & Stevens 1990).

    B(v) = 1 / (1 + exp(-gamma v) mg / k_mg)

pysyn generated this file from mod/parts/: ampa_nmda.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsAmpaNmda
    THREADSAFE
    NONSPECIFIC_CURRENT i
    RANGE tau1, tau2, nmda_ratio, q10, temperature, temperature_ref, e, ampa_ratio, tau1_nmda, tau2_nmda, e_nmda
    RANGE q10_nmda, temperature_nmda, temperature_ref_nmda, mg, gamma, k_mg, step_mean, speed, to_peak, peak_share
    RANGE rise_rate, decay_rate, coupling, carried, carried_mean, speed_nmda, to_peak_nmda, peak_share_nmda
    RANGE rise_rate_nmda, decay_rate_nmda, coupling_nmda, carried_nmda, carried_mean_nmda, di_dv, g_ampa, g_nmda, g
}

UNITS { (nA) = (nanoamp)  (mV) = (millivolt)  (uS) = (microsiemens)  (mM) = (milli/liter)  (um) = (micron) }

PARAMETER {
    tau1 = 0.2 (ms)                   : AMPA rise time constant
    tau2 = 1.7 (ms)                   : AMPA decay time constant
    nmda_ratio = 0.7                  : unblocked peak of g_nmda, over the weight
    q10 = 1                           : speed-up of the kinetics per 10 degC; celsius is never read
    temperature = 35 (degC)           : temperature to simulate
    temperature_ref = 35 (degC)       : temperature at which the kinetics were measured
    e = 0 (mV)                        : reversal potential
    ampa_ratio = 1                    : peak of g_ampa, over the weight
    tau1_nmda = 2 (ms)                : NMDA rise time constant
    tau2_nmda = 26 (ms)               : NMDA decay time constant
    e_nmda = 0 (mV)                   : NMDA reversal potential
    q10_nmda = 1                      : speed-up of the kinetics per 10 degC; celsius is never read
    temperature_nmda = 35 (degC)      : temperature to simulate
    temperature_ref_nmda = 35 (degC)  : temperature at which the kinetics were measured
    mg = 1 (mM)                       : external magnesium
    gamma = 0.062 (/mV)               : steepness of the block
    k_mg = 3.57 (mM)                  : magnesium that blocks half at 0 mV
    step_mean = 0                     : if 1, g and i are the means over a fixed step; use it with secondorder = 2
}

STATE {
    A (uS)       : takes the events, and flows into B
    B (uS)       : conducts
    A_nmda (uS)  : takes the events, and flows into B
    B_nmda (uS)  : conducts
}

ASSIGNED {
    speed                 : by which the temperature multiplies every rate
    to_peak               : what to add to A, for a peak of 1
    peak_share            : the peak of one event, over the weight
    rise_rate (/ms)
    decay_rate (/ms)
    coupling (/ms)
    carried[3]            : over one step: from A to A, from A to B, and from B to B
    carried_mean[2]       : to B's mean over that step: from A, and from B
    speed_nmda            : by which the temperature multiplies every rate
    to_peak_nmda          : what to add to A, for a peak of 1
    peak_share_nmda       : the peak of one event, over the weight
    rise_rate_nmda (/ms)
    decay_rate_nmda (/ms)
    coupling_nmda (/ms)
    carried_nmda[3]       : over one step: from A to A, from A to B, and from B to B
    carried_mean_nmda[2]  : to B's mean over that step: from A, and from B
    di_dv (uS)
    g_ampa (uS)
    g_nmda (uS)
    g (uS)
    i (nA)
}

BREAKPOINT {
    LOCAL open, open_nmda, unblocked, ampa, nmda
    SOLVE advance METHOD cnexp
    CONDUCTANCE di_dv
    t_current = t
    open = B
    open_nmda = B_nmda
    unblocked = 0
    if (open_nmda != 0 || A_nmda != 0) { unblocked = unblocked_at(v) }
    ampa = open
    nmda = open_nmda*unblocked
    i = ampa*(v - e) + nmda*(v - e_nmda)
    di_dv = ampa + nmda + nmda*gamma*(1 - unblocked)*(v - e_nmda)
    g = ampa + nmda
    g_nmda = nmda
    g_ampa = ampa
    if (step_mean) {
        g_ampa_start = g_ampa  g_nmda_start = g_nmda  g_start = g  i_start = i
        if (dt == dt_used) {  : not under CVode, nor in the first step with a new dt
            open = A*carried_mean[0] + B*carried_mean[1]
            open_nmda = A_nmda*carried_mean_nmda[0] + B_nmda*carried_mean_nmda[1]
            ampa = open
            nmda = open_nmda*unblocked
            i = ampa*(v - e) + nmda*(v - e_nmda)
            di_dv = ampa + nmda + nmda*gamma*(1 - unblocked)*(v - e_nmda)
            g = ampa + nmda
            g_nmda = nmda
            g_ampa = ampa
        }
    }
}

DERIVATIVE advance {
    if (t <= t_current) {  : CVode asks for the current and the states at one time, and gets the equations.
        if (!adaptive || t < t_origin) { refit(1, v) }
        A' = -rise_rate*A
        B' = coupling*A - decay_rate*B
        A_nmda' = -rise_rate_nmda*A_nmda
        B_nmda' = coupling_nmda*A_nmda - decay_rate_nmda*B_nmda
    } else {  : A fixed step gets their solution over dt.
        if (dt != dt_stepped) { refit(0, v) }
        : Adding and removing 1e-100 keeps a state from sinking into subnormal numbers, which are slow.
        B = A*carried[1] + B*carried[2] + 1e-100(uS) - 1e-100(uS)
        A = A*carried[0] + 1e-100(uS) - 1e-100(uS)
        B_nmda = A_nmda*carried_nmda[1] + B_nmda*carried_nmda[2] + 1e-100(uS) - 1e-100(uS)
        A_nmda = A_nmda*carried_nmda[0] + 1e-100(uS) - 1e-100(uS)
    }
}

NET_RECEIVE(weight (uS)) {
    INITIAL {
        check_weight(weight)
        if (refused) { net_send(0, REFUSED) }
    }
    if (takes_event(flag)) {
        add_event(weight*peak_share)
        add_event_nmda(weight*peak_share_nmda)
    }
    if (refused) { net_move(t) }  : NMODL has no error statement, but this raises one.
}

: Runs at the start, and whenever a parameter has changed.
PROCEDURE derive_rates() {
    LOCAL apart, apart_nmda
    speed = q10^((temperature - temperature_ref)/10(degC))
    peak_share = 1
    rise_rate = speed*rate_of(tau1)
    decay_rate = speed/tau2
    : With the time constants well apart, A is that of Exp2Syn, so a change acts on a rising event as it does there.
    apart = larger(1 - tau1/tau2, 0.25)
    coupling = apart*rise_rate
    to_peak = peak_factor(tau1, tau2)/apart
    speed_nmda = q10_nmda^((temperature_nmda - temperature_ref_nmda)/10(degC))
    peak_share_nmda = 1
    rise_rate_nmda = speed_nmda*rate_of(tau1_nmda)
    decay_rate_nmda = speed_nmda/tau2_nmda
    apart_nmda = larger(1 - tau1_nmda/tau2_nmda, 0.25)
    coupling_nmda = apart_nmda*rise_rate_nmda
    to_peak_nmda = peak_factor(tau1_nmda, tau2_nmda)/apart_nmda
    peak_share = ampa_ratio
    peak_share_nmda = nmda_ratio
}

PROCEDURE add_event(peak (uS)) {
    if (tau1 > 0) {
        A = A + peak*to_peak
    } else {
        B = B + peak
    }
}

PROCEDURE add_event_nmda(peak (uS)) {
    if (tau1_nmda > 0) {
        A_nmda = A_nmda + peak*to_peak_nmda
    } else {
        B_nmda = B_nmda + peak
    }
}

FUNCTION unblocked_at(potential (mV)) {
    unblocked_at = 1
    if (mg > 0) {
        unblocked_at = k_mg/(k_mg + mg*exp(-gamma*potential))
    }
}

: ======== The model ends here. What follows is bookkeeping. ========

INCLUDE "ps_frame.inc"      : has takes_event, refit
INCLUDE "ps_numerics.inc"   : has peak_factor, rate_of, larger

NEURON {
    RANGE g_ampa_start, g_nmda_start, g_start, i_start, known
}

ASSIGNED {
    g_ampa_start (uS)  : under step_mean, the value at the step's start
    g_nmda_start (uS)
    g_start (uS)
    i_start (nA)
    known[18]          : the parameters, as they were last seen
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
        carried_nmda[0] = exp(-rise_rate_nmda*dt)
        carried_nmda[1] = coupling_nmda*dt*chained(rise_rate_nmda*dt, decay_rate_nmda*dt)
        carried_nmda[2] = exp(-decay_rate_nmda*dt)
        carried_mean_nmda[0] = coupling_nmda*dt*mean_chained(rise_rate_nmda*dt, decay_rate_nmda*dt)
        carried_mean_nmda[1] = mean_decay(decay_rate_nmda*dt)
    }
}

: Ends every effect for good, also after another initialisation.
PROCEDURE silence() {
    silenced = 1
    A = 0  B = 0  A_nmda = 0  B_nmda = 0  g_ampa = 0  g_nmda = 0  g = 0  i = 0
}

UNITSOFF
PROCEDURE compare_parameters() {
    if (known[0] != tau1) { known[0] = tau1  is_prepared = 0 }
    if (known[1] != tau2) { known[1] = tau2  is_prepared = 0 }
    if (known[2] != nmda_ratio) { known[2] = nmda_ratio  is_prepared = 0 }
    if (known[3] != q10) { known[3] = q10  is_prepared = 0 }
    if (known[4] != temperature) { known[4] = temperature  is_prepared = 0 }
    if (known[5] != temperature_ref) { known[5] = temperature_ref  is_prepared = 0 }
    if (known[6] != e) { known[6] = e  is_prepared = 0 }
    if (known[7] != ampa_ratio) { known[7] = ampa_ratio  is_prepared = 0 }
    if (known[8] != tau1_nmda) { known[8] = tau1_nmda  is_prepared = 0 }
    if (known[9] != tau2_nmda) { known[9] = tau2_nmda  is_prepared = 0 }
    if (known[10] != e_nmda) { known[10] = e_nmda  is_prepared = 0 }
    if (known[11] != q10_nmda) { known[11] = q10_nmda  is_prepared = 0 }
    if (known[12] != temperature_nmda) { known[12] = temperature_nmda  is_prepared = 0 }
    if (known[13] != temperature_ref_nmda) { known[13] = temperature_ref_nmda  is_prepared = 0 }
    if (known[14] != mg) { known[14] = mg  is_prepared = 0 }
    if (known[15] != gamma) { known[15] = gamma  is_prepared = 0 }
    if (known[16] != k_mg) { known[16] = k_mg  is_prepared = 0 }
    if (known[17] != step_mean) { known[17] = step_mean  is_prepared = 0 }
}

PROCEDURE check_weight(amount (uS)) {
    if (!(amount >= 0 || is_signed)) {
        refuse() printf("weight must be at least 0; e is what makes a conductance inhibitory\n")
    }
}

PROCEDURE check() {
    if (!(tau1 >= 0)) { refuse() printf("tau1 must be at least 0, not %g\n", tau1) }
    if (!(tau2 > 0)) { refuse() printf("tau2 must be greater than 0, not %g\n", tau2) }
    if (!(nmda_ratio >= 0)) { refuse() printf("nmda_ratio must be at least 0, not %g\n", nmda_ratio) }
    if (!(q10 > 0)) { refuse() printf("q10 must be greater than 0, not %g\n", q10) }
    if (!(ampa_ratio >= 0)) { refuse() printf("ampa_ratio must be at least 0, not %g\n", ampa_ratio) }
    if (!(tau1_nmda >= 0)) { refuse() printf("tau1_nmda must be at least 0, not %g\n", tau1_nmda) }
    if (!(tau2_nmda > 0)) { refuse() printf("tau2_nmda must be greater than 0, not %g\n", tau2_nmda) }
    if (!(q10_nmda > 0)) { refuse() printf("q10_nmda must be greater than 0, not %g\n", q10_nmda) }
    if (!(mg >= 0)) { refuse() printf("mg must be at least 0, not %g\n", mg) }
    if (!(gamma >= 0)) { refuse() printf("gamma must be at least 0, not %g\n", gamma) }
    if (!(k_mg > 0)) { refuse() printf("k_mg must be greater than 0, not %g\n", k_mg) }
    if (!(step_mean == 0 || step_mean == 1)) { refuse() printf("step_mean must be 0 or 1, not %g\n", step_mean) }
}
UNITSON

PROCEDURE refuse() { refused = 1  printf("PsAmpaNmda: ") }
PROCEDURE start_instance(volts (mV)) { }

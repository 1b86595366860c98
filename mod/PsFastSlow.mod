COMMENT
PsFastSlow. Two conductances driven by the same events, such as GABA-A with a linear GABA-B. The weight is the fast peak
in uS, and each f makes its shape peak at 1. It is exact at any dt, and any number of connections can share an instance.

    g_fast = weight f (exp(-t / tau2) - exp(-t / tau1))
    g_slow = weight slow_ratio f (exp(-t / tau2_slow) - exp(-t / tau1_slow))
    i = g_fast (v - e) + g_slow (v - e_slow)

pysyn generated this file from mod/parts/: fast_slow.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsFastSlow
    THREADSAFE
    NONSPECIFIC_CURRENT i
    RANGE tau1, tau2, e, slow_ratio, tau1_slow, tau2_slow, e_slow, q10, temperature, temperature_ref, q10_slow
    RANGE temperature_slow, temperature_ref_slow, step_mean, speed, to_peak, peak_share, rise_rate, decay_rate
    RANGE coupling, carried, carried_mean, speed_slow, to_peak_slow, peak_share_slow, rise_rate_slow, decay_rate_slow
    RANGE coupling_slow, carried_slow, carried_mean_slow, g_fast, g_slow, g
}

UNITS { (nA) = (nanoamp)  (mV) = (millivolt)  (uS) = (microsiemens)  (mM) = (milli/liter)  (um) = (micron) }

PARAMETER {
    tau1 = 0.2 (ms)                   : fast rise time constant
    tau2 = 8 (ms)                     : fast decay time constant
    e = -80 (mV)                      : fast reversal potential
    slow_ratio = 0.75                 : slow peak over fast peak
    tau1_slow = 3.5 (ms)              : slow rise time constant
    tau2_slow = 260.9 (ms)            : slow decay time constant
    e_slow = -97 (mV)                 : slow reversal potential
    q10 = 1                           : speed-up of the kinetics per 10 degC; celsius is never read
    temperature = 35 (degC)           : temperature to simulate
    temperature_ref = 35 (degC)       : temperature at which the kinetics were measured
    q10_slow = 1                      : speed-up of the kinetics per 10 degC; celsius is never read
    temperature_slow = 35 (degC)      : temperature to simulate
    temperature_ref_slow = 35 (degC)  : temperature at which the kinetics were measured
    step_mean = 0                     : if 1, g and i are the means over a fixed step; use it with secondorder = 2
}

STATE {
    A (uS)       : takes the events, and flows into B
    B (uS)       : conducts
    A_slow (uS)  : takes the events, and flows into B
    B_slow (uS)  : conducts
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
    speed_slow            : by which the temperature multiplies every rate
    to_peak_slow          : what to add to A, for a peak of 1
    peak_share_slow       : the peak of one event, over the weight
    rise_rate_slow (/ms)
    decay_rate_slow (/ms)
    coupling_slow (/ms)
    carried_slow[3]       : over one step: from A to A, from A to B, and from B to B
    carried_mean_slow[2]  : to B's mean over that step: from A, and from B
    g_fast (uS)
    g_slow (uS)
    g (uS)
    i (nA)
}

BREAKPOINT {
    LOCAL open, open_slow
    SOLVE advance METHOD cnexp
    CONDUCTANCE g
    t_current = t
    open = B
    open_slow = B_slow
    i = open*(v - e) + open_slow*(v - e_slow)
    g = open + open_slow
    g_fast = open
    g_slow = open_slow
    if (step_mean) {
        g_fast_start = g_fast  g_slow_start = g_slow  g_start = g  i_start = i
        if (dt == dt_used) {  : not under CVode, nor in the first step with a new dt
            open = A*carried_mean[0] + B*carried_mean[1]
            open_slow = A_slow*carried_mean_slow[0] + B_slow*carried_mean_slow[1]
            i = open*(v - e) + open_slow*(v - e_slow)
            g = open + open_slow
            g_fast = open
            g_slow = open_slow
        }
    }
}

DERIVATIVE advance {
    if (t <= t_current) {  : CVode asks for the current and the states at one time, and gets the equations.
        if (!adaptive || t < t_origin) { refit(1, v) }
        A' = -rise_rate*A
        B' = coupling*A - decay_rate*B
        A_slow' = -rise_rate_slow*A_slow
        B_slow' = coupling_slow*A_slow - decay_rate_slow*B_slow
    } else {  : A fixed step gets their solution over dt.
        if (dt != dt_stepped) { refit(0, v) }
        : Adding and removing 1e-100 keeps a state from sinking into subnormal numbers, which are slow.
        B = A*carried[1] + B*carried[2] + 1e-100(uS) - 1e-100(uS)
        A = A*carried[0] + 1e-100(uS) - 1e-100(uS)
        B_slow = A_slow*carried_slow[1] + B_slow*carried_slow[2] + 1e-100(uS) - 1e-100(uS)
        A_slow = A_slow*carried_slow[0] + 1e-100(uS) - 1e-100(uS)
    }
}

NET_RECEIVE(weight (uS)) {
    INITIAL {
        check_weight(weight)
        if (refused) { net_send(0, REFUSED) }
    }
    if (takes_event(flag)) {
        add_event(weight*peak_share)
        add_event_slow(weight*peak_share_slow)
    }
    if (refused) { net_move(t) }  : NMODL has no error statement, but this raises one.
}

: Runs at the start, and whenever a parameter has changed.
PROCEDURE derive_rates() {
    LOCAL apart, apart_slow
    speed = q10^((temperature - temperature_ref)/10(degC))
    peak_share = 1
    rise_rate = speed*rate_of(tau1)
    decay_rate = speed/tau2
    : With the time constants well apart, A is that of Exp2Syn, so a change acts on a rising event as it does there.
    apart = larger(1 - tau1/tau2, 0.25)
    coupling = apart*rise_rate
    to_peak = peak_factor(tau1, tau2)/apart
    speed_slow = q10_slow^((temperature_slow - temperature_ref_slow)/10(degC))
    peak_share_slow = 1
    rise_rate_slow = speed_slow*rate_of(tau1_slow)
    decay_rate_slow = speed_slow/tau2_slow
    apart_slow = larger(1 - tau1_slow/tau2_slow, 0.25)
    coupling_slow = apart_slow*rise_rate_slow
    to_peak_slow = peak_factor(tau1_slow, tau2_slow)/apart_slow
    peak_share_slow = slow_ratio
}

PROCEDURE add_event(peak (uS)) {
    if (tau1 > 0) {
        A = A + peak*to_peak
    } else {
        B = B + peak
    }
}

PROCEDURE add_event_slow(peak (uS)) {
    if (tau1_slow > 0) {
        A_slow = A_slow + peak*to_peak_slow
    } else {
        B_slow = B_slow + peak
    }
}

: ======== The model ends here. What follows is bookkeeping. ========

INCLUDE "ps_frame.inc"      : has takes_event, refit
INCLUDE "ps_numerics.inc"   : has peak_factor, rate_of, larger

NEURON {
    RANGE g_fast_start, g_slow_start, g_start, i_start, known
}

ASSIGNED {
    g_fast_start (uS)  : under step_mean, the value at the step's start
    g_slow_start (uS)
    g_start (uS)
    i_start (nA)
    known[14]          : the parameters, as they were last seen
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
        carried_slow[0] = exp(-rise_rate_slow*dt)
        carried_slow[1] = coupling_slow*dt*chained(rise_rate_slow*dt, decay_rate_slow*dt)
        carried_slow[2] = exp(-decay_rate_slow*dt)
        carried_mean_slow[0] = coupling_slow*dt*mean_chained(rise_rate_slow*dt, decay_rate_slow*dt)
        carried_mean_slow[1] = mean_decay(decay_rate_slow*dt)
    }
}

: Ends every effect for good, also after another initialisation.
PROCEDURE silence() {
    silenced = 1
    A = 0  B = 0  A_slow = 0  B_slow = 0  g_fast = 0  g_slow = 0  g = 0  i = 0
}

UNITSOFF
PROCEDURE compare_parameters() {
    if (known[0] != tau1) { known[0] = tau1  is_prepared = 0 }
    if (known[1] != tau2) { known[1] = tau2  is_prepared = 0 }
    if (known[2] != e) { known[2] = e  is_prepared = 0 }
    if (known[3] != slow_ratio) { known[3] = slow_ratio  is_prepared = 0 }
    if (known[4] != tau1_slow) { known[4] = tau1_slow  is_prepared = 0 }
    if (known[5] != tau2_slow) { known[5] = tau2_slow  is_prepared = 0 }
    if (known[6] != e_slow) { known[6] = e_slow  is_prepared = 0 }
    if (known[7] != q10) { known[7] = q10  is_prepared = 0 }
    if (known[8] != temperature) { known[8] = temperature  is_prepared = 0 }
    if (known[9] != temperature_ref) { known[9] = temperature_ref  is_prepared = 0 }
    if (known[10] != q10_slow) { known[10] = q10_slow  is_prepared = 0 }
    if (known[11] != temperature_slow) { known[11] = temperature_slow  is_prepared = 0 }
    if (known[12] != temperature_ref_slow) { known[12] = temperature_ref_slow  is_prepared = 0 }
    if (known[13] != step_mean) { known[13] = step_mean  is_prepared = 0 }
}

PROCEDURE check_weight(amount (uS)) {
    if (!(amount >= 0 || is_signed)) {
        refuse() printf("weight must be at least 0; e is what makes a conductance inhibitory\n")
    }
}

PROCEDURE check() {
    if (!(tau1 >= 0)) { refuse() printf("tau1 must be at least 0, not %g\n", tau1) }
    if (!(tau2 > 0)) { refuse() printf("tau2 must be greater than 0, not %g\n", tau2) }
    if (!(slow_ratio >= 0)) { refuse() printf("slow_ratio must be at least 0, not %g\n", slow_ratio) }
    if (!(tau1_slow >= 0)) { refuse() printf("tau1_slow must be at least 0, not %g\n", tau1_slow) }
    if (!(tau2_slow > 0)) { refuse() printf("tau2_slow must be greater than 0, not %g\n", tau2_slow) }
    if (!(q10 > 0)) { refuse() printf("q10 must be greater than 0, not %g\n", q10) }
    if (!(q10_slow > 0)) { refuse() printf("q10_slow must be greater than 0, not %g\n", q10_slow) }
    if (!(step_mean == 0 || step_mean == 1)) { refuse() printf("step_mean must be 0 or 1, not %g\n", step_mean) }
}
UNITSON

PROCEDURE refuse() { refused = 1  printf("PsFastSlow: ") }
PROCEDURE start_instance(volts (mV)) { }

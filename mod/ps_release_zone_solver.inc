COMMENT
The numerical methods and the bookkeeping of PsReleaseZone.

pysyn generated this file from mod/parts/.
ENDCOMMENT

NEURON {
    RANGE bound_mean, g_start, i_start, known
}

ASSIGNED {
    bound_mean    : over the step that bound_after last took
    g_start (uS)  : under step_mean, the value at the step's start
    i_start (nA)
    known[17]     : the parameters, as they were last seen
}

: Works out the factors of one fixed step.
PROCEDURE fit_step() {
    dt_used = dt*(1 - adaptive)
    if (!adaptive) {
        fast_kept = exp(-fast_rate*dt)
        slow_kept = exp(-slow_rate*dt)
        fast_mean = mean_decay(fast_rate*dt)
        slow_mean = mean_decay(slow_rate*dt)
    }
}

: Ends every effect for good, also after another initialisation.
PROCEDURE silence() {
    silenced = 1
    O = 0  T_fast = 0  T_slow = 0  g = 0  i = 0
    g_open = 0
}

UNITSOFF
PROCEDURE compare_parameters() {
    if (known[0] != alpha) { known[0] = alpha  is_prepared = 0 }
    if (known[1] != beta) { known[1] = beta  is_prepared = 0 }
    if (known[2] != mg) { known[2] = mg  is_prepared = 0 }
    if (known[3] != q10) { known[3] = q10  is_prepared = 0 }
    if (known[4] != temperature) { known[4] = temperature  is_prepared = 0 }
    if (known[5] != temperature_ref) { known[5] = temperature_ref  is_prepared = 0 }
    if (known[6] != e) { known[6] = e  is_prepared = 0 }
    if (known[7] != gamma) { known[7] = gamma  is_prepared = 0 }
    if (known[8] != k_mg) { known[8] = k_mg  is_prepared = 0 }
    if (known[9] != t_amplitude) { known[9] = t_amplitude  is_prepared = 0 }
    if (known[10] != t_duration) { known[10] = t_duration  is_prepared = 0 }
    if (known[11] != t_dead_time) { known[11] = t_dead_time  is_prepared = 0 }
    if (known[12] != pooled) { known[12] = pooled  is_prepared = 0 }
    if (known[13] != t_tau) { known[13] = t_tau  is_prepared = 0 }
    if (known[14] != t_tau_slow) { known[14] = t_tau_slow  is_prepared = 0 }
    if (known[15] != t_slow_fraction) { known[15] = t_slow_fraction  is_prepared = 0 }
    if (known[16] != step_mean) { known[16] = step_mean  is_prepared = 0 }
}

PROCEDURE check_weight(amount (uS)) {
    if (!(amount >= 0 || is_signed)) {
        refuse() printf("weight must be at least 0; e is what makes a conductance inhibitory\n")
    }
}

PROCEDURE check() {
    if (!(sites >= 0 && sites == floor(sites))) {
        refuse() printf("sites must be a whole number, at least 0, not %g\n", sites)
    }
    if (!(p0 >= 0 && p0 <= 1)) { refuse() printf("p0 must be between 0 and 1, not %g\n", p0) }
    if (!(dp >= 0 && dp <= 1)) { refuse() printf("dp must be between 0 and 1, not %g\n", dp) }
    if (!(tau_f > 0)) { refuse() printf("tau_f must be greater than 0, not %g\n", tau_f) }
    if (!(k_n >= 0)) { refuse() printf("k_n must be at least 0, not %g\n", k_n) }
    if (!(k_r >= 0)) { refuse() printf("k_r must be at least 0, not %g\n", k_r) }
    if (!(n_s >= 0)) { refuse() printf("n_s must be at least 0, not %g\n", n_s) }
    if (!(mini_rate >= 0)) { refuse() printf("mini_rate must be at least 0, not %g\n", mini_rate) }
    if (!(alpha >= 0)) { refuse() printf("alpha must be at least 0, not %g\n", alpha) }
    if (!(beta > 0)) { refuse() printf("beta must be greater than 0, not %g\n", beta) }
    if (!(mg >= 0)) { refuse() printf("mg must be at least 0, not %g\n", mg) }
    if (!(q10 > 0)) { refuse() printf("q10 must be greater than 0, not %g\n", q10) }
    if (!(gamma >= 0)) { refuse() printf("gamma must be at least 0, not %g\n", gamma) }
    if (!(k_mg > 0)) { refuse() printf("k_mg must be greater than 0, not %g\n", k_mg) }
    if (!(t_amplitude >= 0)) { refuse() printf("t_amplitude must be at least 0, not %g\n", t_amplitude) }
    if (!(t_duration >= 0)) { refuse() printf("t_duration must be at least 0, not %g\n", t_duration) }
    if (!(t_tau > 0)) { refuse() printf("t_tau must be greater than 0, not %g\n", t_tau) }
    if (!(t_tau_slow > 0)) { refuse() printf("t_tau_slow must be greater than 0, not %g\n", t_tau_slow) }
    if (!(t_slow_fraction >= 0 && t_slow_fraction <= 1)) {
        refuse() printf("t_slow_fraction must be between 0 and 1, not %g\n", t_slow_fraction)
    }
    if (!(step_mean == 0 || step_mean == 1)) { refuse() printf("step_mean must be 0 or 1, not %g\n", step_mean) }
    check_stream()
    if (!((sites == 0 && k_r > 0) || (sites > 0 && k_n > 0))) {
        refuse() printf("k_n must be greater than 0 with sites, and k_r without\n")
    }
    if (!(stochastic || (!one_vesicle && mini_rate == 0))) {
        refuse() printf("one_vesicle and mini_rate need stochastic = 1\n")
    }
    if (!(t_dead_time >= 0 || t_dead_time == -1)) {
        refuse() printf("t_dead_time must be at least 0, or -1 for none\n")
    }
}
UNITSON

PROCEDURE refuse() { refused = 1  printf("PsReleaseZone: ") }

PROCEDURE start_instance(volts (mV)) {
    start_stream()
    t_stepped = t
    g_open = 0
    connections = 0
    pulse_level = 0
    t_off = never
}

FUNCTION is_before(moment (ms), ending (ms)) {
    is_before = moment < ending - 1e-7*t_duration
}

: Solves dx/dt = on T (1 - x) - off x over one step: exactly under a pulse, and to second order under a smooth T.
FUNCTION bound_after(before, on (/mM-ms), off (/ms)) {
    bound_mean = 0
    bound_after = before
    if (lit > 0) {
        bound_after = relaxed(bound_after, on*(pulse_level + level_mean), off, lit)
    }
    bound_after = faded(relaxed(bound_after, on*level_mean, off, 1 - lit))
}

FUNCTION relaxed(before, on (/ms), off (/ms), share) {
    LOCAL push, decays, rise
    push = share*dt*(on*(1 - before) - off*before)
    decays = share*dt*(on + off)
    rise = mean_rise(decays)
    bound_mean = bound_mean + share*(before + push*rise)
    if (decays < 1) {
        relaxed = before + push*(1 - decays*rise)
    } else {
        relaxed = before + push*mean_decay(decays)
    }
}

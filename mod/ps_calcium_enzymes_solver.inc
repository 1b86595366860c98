COMMENT
The numerical methods and the bookkeeping of PsCalciumEnzymes.

pysyn generated this file from mod/parts/.
ENDCOMMENT

NEURON {
    RANGE tick_offset, idle_gap, w_base, connections, speed, peak_share, has_tails, rise_rate, rise_kept, kept2, kept3
    RANGE kept4, handed2, handed3, handed4, handed_mean, speed_nmda, to_peak_nmda, peak_share_nmda, rise_rate_nmda
    RANGE decay_rate_nmda, coupling_nmda, di_dv, has_nmda, g_ampa_start, g_nmda_start, i_ca_start, g_start, i_start
    RANGE known, is_running, skips_event
}

ASSIGNED {
    tick_offset (ms)   : of the ticks from the multiples of refresh
    idle_gap (ms)      : the least time between ticks under a fixed step
    w_base (uS)        : the weight then
    connections
    speed              : by which the temperature multiplies every rate
    peak_share         : the peak of one event, over the weight
    has_tails          : whether B3 or B4 has been in use in this run
    rise_rate (/ms)
    rise_kept
    kept2              : over one step, the share of B2 that stays, and so on
    kept3
    kept4
    handed2            : over one step, the share of A that reaches B2, and so on
    handed3
    handed4
    handed_mean
    speed_nmda         : by which the temperature multiplies every rate
    to_peak_nmda       : what to add to A, for a peak of 1
    peak_share_nmda    : the peak of one event, over the weight
    rise_rate_nmda (/ms)
    decay_rate_nmda (/ms)
    coupling_nmda (/ms)
    di_dv (uS)
    has_nmda           : whether the NMDA component has been in use in this run
    g_ampa_start (uS)  : under step_mean, the value at the step's start
    g_nmda_start (uS)
    i_ca_start (nA)
    g_start (uS)
    i_start (nA)
    known[29]          : the parameters, as they were last seen
    is_running
    skips_event
}

: Works out the factors of one fixed step.
PROCEDURE fit_step() {
    dt_used = dt*(1 - adaptive)
    if (!adaptive) {
        rise_kept = exp(-rise_rate*dt)
        kept2 = exp(-decay_rate[0]*dt)
        handed2 = share[0]*rise_rate*dt*chained(rise_rate*dt, decay_rate[0]*dt)
        kept3 = exp(-decay_rate[1]*dt)
        handed3 = share[1]*rise_rate*dt*chained(rise_rate*dt, decay_rate[1]*dt)
        kept4 = exp(-decay_rate[2]*dt)
        handed4 = share[2]*rise_rate*dt*chained(rise_rate*dt, decay_rate[2]*dt)
        handed_mean = 0
        FROM term = 0 TO 2 {
            kept_mean[term] = mean_decay(decay_rate[term]*dt)
            handed_mean = handed_mean + share[term]*rise_rate*dt*mean_chained(rise_rate*dt, decay_rate[term]*dt)
        }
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
    gained = 0  K = 0  M = 0  H = 0  A = 0  B2 = 0  B3 = 0  B4 = 0  A_nmda = 0  B_nmda = 0  g_ampa = 0  g_nmda = 0
        i_ca = 0  g = 0  i = 0
}

UNITSOFF
PROCEDURE compare_parameters() {
    if (known[0] != tau1) { known[0] = tau1  is_prepared = 0 }
    if (known[1] != tau2) { known[1] = tau2  is_prepared = 0 }
    if (known[2] != tau3) { known[2] = tau3  is_prepared = 0 }
    if (known[3] != tau4) { known[3] = tau4  is_prepared = 0 }
    if (known[4] != fraction3) { known[4] = fraction3  is_prepared = 0 }
    if (known[5] != fraction4) { known[5] = fraction4  is_prepared = 0 }
    if (known[6] != q10) { known[6] = q10  is_prepared = 0 }
    if (known[7] != temperature) { known[7] = temperature  is_prepared = 0 }
    if (known[8] != temperature_ref) { known[8] = temperature_ref  is_prepared = 0 }
    if (known[9] != e) { known[9] = e  is_prepared = 0 }
    if (known[10] != ampa_ratio) { known[10] = ampa_ratio  is_prepared = 0 }
    if (known[11] != nmda_ratio) { known[11] = nmda_ratio  is_prepared = 0 }
    if (known[12] != tau1_nmda) { known[12] = tau1_nmda  is_prepared = 0 }
    if (known[13] != tau2_nmda) { known[13] = tau2_nmda  is_prepared = 0 }
    if (known[14] != e_nmda) { known[14] = e_nmda  is_prepared = 0 }
    if (known[15] != q10_nmda) { known[15] = q10_nmda  is_prepared = 0 }
    if (known[16] != temperature_nmda) { known[16] = temperature_nmda  is_prepared = 0 }
    if (known[17] != temperature_ref_nmda) { known[17] = temperature_ref_nmda  is_prepared = 0 }
    if (known[18] != mg) { known[18] = mg  is_prepared = 0 }
    if (known[19] != gamma) { known[19] = gamma  is_prepared = 0 }
    if (known[20] != k_mg) { known[20] = k_mg  is_prepared = 0 }
    if (known[21] != current_based) { known[21] = current_based  is_prepared = 0 }
    if (known[22] != ca_fraction) { known[22] = ca_fraction  is_prepared = 0 }
    if (known[23] != ca_v_ref) { known[23] = ca_v_ref  is_prepared = 0 }
    if (known[24] != ca_out) { known[24] = ca_out  is_prepared = 0 }
    if (known[25] != ca_temperature) { known[25] = ca_temperature  is_prepared = 0 }
    if (known[26] != ca_ohmic) { known[26] = ca_ohmic  is_prepared = 0 }
    if (known[27] != ca_e_rev) { known[27] = ca_e_rev  is_prepared = 0 }
    if (known[28] != step_mean) { known[28] = step_mean  is_prepared = 0 }
}

PROCEDURE check_weight(amount (uS)) {
    if (!(amount >= 0 || is_signed)) {
        refuse() printf("weight must be at least 0; e is what makes a conductance inhibitory\n")
    }
}

PROCEDURE check() {
    LOCAL too_slow
    if (!(gain_plus >= 0)) { refuse() printf("gain_plus must be at least 0, not %g\n", gain_plus) }
    if (!(gain_minus >= 0)) { refuse() printf("gain_minus must be at least 0, not %g\n", gain_minus) }
    if (!(refresh > 0)) { refuse() printf("refresh must be greater than 0, not %g\n", refresh) }
    if (!(refresh_at_rest == 0 || refresh_at_rest == 1)) {
        refuse() printf("refresh_at_rest must be 0 or 1, not %g\n", refresh_at_rest)
    }
    if (!(tau1 >= 0)) { refuse() printf("tau1 must be at least 0, not %g\n", tau1) }
    if (!(tau2 > 0)) { refuse() printf("tau2 must be greater than 0, not %g\n", tau2) }
    if (!(tau3 > 0)) { refuse() printf("tau3 must be greater than 0, not %g\n", tau3) }
    if (!(tau4 > 0)) { refuse() printf("tau4 must be greater than 0, not %g\n", tau4) }
    if (!(fraction3 >= 0 && fraction3 <= 1)) {
        refuse() printf("fraction3 must be between 0 and 1, not %g\n", fraction3)
    }
    if (!(fraction4 >= 0 && fraction4 <= 1)) {
        refuse() printf("fraction4 must be between 0 and 1, not %g\n", fraction4)
    }
    if (!(q10 > 0)) { refuse() printf("q10 must be greater than 0, not %g\n", q10) }
    if (!(ampa_ratio >= 0)) { refuse() printf("ampa_ratio must be at least 0, not %g\n", ampa_ratio) }
    if (!(nmda_ratio >= 0)) { refuse() printf("nmda_ratio must be at least 0, not %g\n", nmda_ratio) }
    if (!(tau1_nmda >= 0)) { refuse() printf("tau1_nmda must be at least 0, not %g\n", tau1_nmda) }
    if (!(tau2_nmda > 0)) { refuse() printf("tau2_nmda must be greater than 0, not %g\n", tau2_nmda) }
    if (!(q10_nmda > 0)) { refuse() printf("q10_nmda must be greater than 0, not %g\n", q10_nmda) }
    if (!(mg >= 0)) { refuse() printf("mg must be at least 0, not %g\n", mg) }
    if (!(gamma >= 0)) { refuse() printf("gamma must be at least 0, not %g\n", gamma) }
    if (!(k_mg > 0)) { refuse() printf("k_mg must be greater than 0, not %g\n", k_mg) }
    if (!(ca_fraction >= 0 && ca_fraction <= 1)) {
        refuse() printf("ca_fraction must be between 0 and 1, not %g\n", ca_fraction)
    }
    if (!(ca_out > 0)) { refuse() printf("ca_out must be greater than 0, not %g\n", ca_out) }
    if (!(ca_ohmic == 0 || ca_ohmic == 1)) { refuse() printf("ca_ohmic must be 0 or 1, not %g\n", ca_ohmic) }
    if (!(step_mean == 0 || step_mean == 1)) { refuse() printf("step_mean must be 0 or 1, not %g\n", step_mean) }
    if (!(w_min < w_max)) { refuse() printf("w_min must be below w_max\n") }
    too_slow = tau1 > tau2 || (tau1 > tau3 && fraction3 > 0) || (tau1 > tau4 && fraction4 > 0)
    if (!(fraction3 + fraction4 <= 1 + 1e-9)) { refuse() printf("fraction3 and fraction4 must sum to at most 1\n") }
    if (!(fraction3 + fraction4 == 0 || !too_slow)) {
        refuse() printf("with several decays, tau1 must be at most the fastest\n")
    }
    is_signed = current_based
    if (!(nmda_ratio == 0 || !current_based)) { refuse() printf("nmda_ratio must be 0 when current_based is set\n") }
    if (!(ca_v_ref < e_nmda || ca_fraction == 0 || ca_ohmic)) { refuse() printf("ca_v_ref must be below e_nmda\n") }
    if (!(ca_temperature > -273)) { refuse() printf("ca_temperature must be above absolute zero\n") }
}
UNITSON

PROCEDURE refuse() { refused = 1  printf("PsCalciumEnzymes: ") }

PROCEDURE start_instance(volts (mV)) {
    is_running = 0
    clear_waiting()
    connections = 0
    K = kinase_rate(cai)/(kinase_rate(cai) + 1(/ms))
    M = binding_rate(cai)/(binding_rate(cai) + 0.1(/ms))
    is_bathed = 0
    t_bathed = never
}

FUNCTION banked(w (uS)) (uS) {
    banked = bounded(w + gained)
    w_base = banked
    gained = 0
}

PROCEDURE gain_weight(change (uS)) {
    gained = bounded(w_base + gained + change) - w_base
}

: For CVode: growth, unless it pushes against a bound.
FUNCTION allowed_growth(growth (uS/ms)) (uS/ms) {
    allowed_growth = growth
    if ((growth > 0 && w_base + gained >= w_max) || (growth < 0 && w_base + gained <= w_min)) {
        allowed_growth = 0
    }
}

PROCEDURE add_event(peak (uS)) {
    if (tau1 > 0) {
        A = A + peak
    } else {
        B2 = B2 + peak*share[0]
        B3 = B3 + peak*share[1]
        B4 = B4 + peak*share[2]
    }
}

: The sum has one maximum, between the rise and the slowest decay; bisect on the sign of its slope.
FUNCTION peak_of_three() {
    LOCAL early, late, middle, level, growth
    peak_of_three = share[0] + share[1] + share[2]
    early = tau1/speed
    late = (tau2 + tau3 + tau4)/speed
    WHILE (tau1 > 0 && late - early > 1e-10*late) {
        middle = (early + late)/2
        peak_of_three = 0
        growth = 0(/ms)
        FROM term = 0 TO 2 {
            level = share[term]*rise_rate*middle*chained(rise_rate*middle, decay_rate[term]*middle)
            peak_of_three = peak_of_three + level
            growth = growth + share[term]*rise_rate*exp(-rise_rate*middle) - decay_rate[term]*level
        }
        if (growth > 0) {
            early = middle
        } else {
            late = middle
        }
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

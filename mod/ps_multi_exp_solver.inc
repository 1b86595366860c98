COMMENT
The numerical methods and the bookkeeping of PsMultiExp.

pysyn generated this file from mod/parts/.
ENDCOMMENT

NEURON {
    RANGE speed_nmda, to_peak_nmda, peak_share_nmda, rise_rate_nmda, decay_rate_nmda, coupling_nmda, di_dv, has_nmda
    RANGE g_ampa_start, g_nmda_start, g_start, i_start, known
}

ASSIGNED {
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
    g_start (uS)
    i_start (nA)
    known[23]          : the parameters, as they were last seen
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
    A = 0  B2 = 0  B3 = 0  B4 = 0  A_nmda = 0  B_nmda = 0  g_ampa = 0  g_nmda = 0  g = 0  i = 0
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
    if (known[22] != step_mean) { known[22] = step_mean  is_prepared = 0 }
}

PROCEDURE check_weight(amount (uS)) {
    if (!(amount >= 0 || is_signed)) {
        refuse() printf("weight must be at least 0; e is what makes a conductance inhibitory\n")
    }
}

PROCEDURE check() {
    LOCAL too_slow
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
    if (!(step_mean == 0 || step_mean == 1)) { refuse() printf("step_mean must be 0 or 1, not %g\n", step_mean) }
    too_slow = tau1 > tau2 || (tau1 > tau3 && fraction3 > 0) || (tau1 > tau4 && fraction4 > 0)
    if (!(fraction3 + fraction4 <= 1 + 1e-9)) { refuse() printf("fraction3 and fraction4 must sum to at most 1\n") }
    if (!(fraction3 + fraction4 == 0 || !too_slow)) {
        refuse() printf("with several decays, tau1 must be at most the fastest\n")
    }
    is_signed = current_based
    if (!(nmda_ratio == 0 || !current_based)) { refuse() printf("nmda_ratio must be 0 when current_based is set\n") }
}
UNITSON

PROCEDURE refuse() { refused = 1  printf("PsMultiExp: ") }
PROCEDURE start_instance(volts (mV)) { }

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

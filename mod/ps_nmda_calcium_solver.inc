COMMENT
The numerical methods and the bookkeeping of PsNMDACalcium.

pysyn generated this file from mod/parts/.
ENDCOMMENT

NEURON {
    RANGE speed, peak_share, has_tails, rise_rate, rise_kept, decay_rate, share, kept2, kept3, kept4, handed2, handed3
    RANGE handed4, handed_mean, speed_nmda, to_peak_nmda, peak_share_nmda, rise_rate_nmda, decay_rate_nmda
    RANGE coupling_nmda, carried_nmda, di_dv, has_nmda, g_ampa_start, g_nmda_start, i_ca_start, g_start, i_start
    RANGE known
}

ASSIGNED {
    speed              : by which the temperature multiplies every rate
    peak_share         : the peak of one event, over the weight
    has_tails          : whether B3 or B4 has been in use in this run
    rise_rate (/ms)
    rise_kept
    decay_rate[3] (/ms)
    share[3]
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
    carried_nmda[3]    : over one step: from A to A, from A to B, and from B to B
    di_dv (uS)
    has_nmda           : whether the NMDA component has been in use in this run
    g_ampa_start (uS)  : under step_mean, the value at the step's start
    g_nmda_start (uS)
    i_ca_start (nA)
    g_start (uS)
    i_start (nA)
    known[29]          : the parameters, as they were last seen
}

DERIVATIVE advance {
    LOCAL inflow, outflow
    if (t <= t_current) {  : CVode asks for the current and the states at one time, and gets the equations.
        if (!adaptive || t < t_origin) { refit(1, v) }
        A' = -rise_rate*A
        inflow = share[0]*rise_rate*A
        outflow = decay_rate[0]
        B2' = inflow - outflow*B2
        inflow = share[1]*rise_rate*A
        outflow = decay_rate[1]
        B3' = inflow - outflow*B3
        inflow = share[2]*rise_rate*A
        outflow = decay_rate[2]
        B4' = inflow - outflow*B4
        A_nmda' = -rise_rate_nmda*A_nmda
        B_nmda' = coupling_nmda*A_nmda - decay_rate_nmda*B_nmda
    } else {  : A fixed step gets their solution over dt.
        if (dt != dt_stepped) { refit(0, v) }
        : Adding and removing 1e-100 keeps a state from sinking into subnormal numbers, which are slow.
        B2 = B2*kept2 + A*handed2 + 1e-100(uS) - 1e-100(uS)
        if (has_tails) {
            B3 = B3*kept3 + A*handed3 + 1e-100(uS) - 1e-100(uS)
            B4 = B4*kept4 + A*handed4 + 1e-100(uS) - 1e-100(uS)
        }
        A = A*rise_kept + 1e-100(uS) - 1e-100(uS)
        if (has_nmda) {
            B_nmda = A_nmda*carried_nmda[1] + B_nmda*carried_nmda[2] + 1e-100(uS) - 1e-100(uS)
            A_nmda = A_nmda*carried_nmda[0] + 1e-100(uS) - 1e-100(uS)
        }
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
    LOCAL height, apart_nmda
    speed = q10^((temperature - temperature_ref)/10(degC))
    peak_share = 1
    has_tails = fraction3 + fraction4 > 0 || (started && has_tails)
    rise_rate = speed*rate_of(tau1)
    decay_rate[0] = speed/tau2
    decay_rate[1] = speed/tau3
    decay_rate[2] = speed/tau4
    : A difference of exponentials is a chain of two decays, times (1 - rise/decay).
    share[0] = (1 - fraction3 - fraction4)*(1 - tau1/tau2)
    share[1] = fraction3*(1 - tau1/tau3)
    share[2] = fraction4*(1 - tau1/tau4)
    if (fraction3 + fraction4 == 0 || share[0] + share[1] + share[2] <= 0) {
        share[0] = peak_factor(tau1, tau2)
    } else {
        height = peak_of_three()
        FROM term = 0 TO 2 {
            share[term] = share[term]/height
        }
    }
    speed_nmda = q10_nmda^((temperature_nmda - temperature_ref_nmda)/10(degC))
    peak_share_nmda = 1
    rise_rate_nmda = speed_nmda*rate_of(tau1_nmda)
    decay_rate_nmda = speed_nmda/tau2_nmda
    : With the time constants well apart, A is that of Exp2Syn, so a change acts on a rising event as it does there.
    apart_nmda = larger(1 - tau1_nmda/tau2_nmda, 0.25)
    coupling_nmda = apart_nmda*rise_rate_nmda
    to_peak_nmda = peak_factor(tau1_nmda, tau2_nmda)/apart_nmda
    peak_share = ampa_ratio
    peak_share_nmda = nmda_ratio
    has_nmda = nmda_ratio > 0 || (started && has_nmda)
    if (!has_nmda) { g_nmda = 0 }
    ca_steepness = 23.2090362431(degC/mV)/(ca_temperature + 273.15(degC))  : the number is 2 F / R
    ca_drive = ca_fraction*(ca_v_ref - e_nmda)/ghk(ca_steepness*ca_v_ref, 0(mM), ca_out)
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
    A = 0  B2 = 0  B3 = 0  B4 = 0  A_nmda = 0  B_nmda = 0  g_ampa = 0  g_nmda = 0  i_ca = 0  g = 0  i = 0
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

PROCEDURE refuse() { refused = 1  printf("PsNMDACalcium: ") }
PROCEDURE start_instance(volts (mV)) { }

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

COMMENT
The numerical methods and the bookkeeping of PsVoltageSTDP.

pysyn generated this file from mod/parts/.
ENDCOMMENT

NEURON {
    RANGE past_t, past_v, past_u, newest, stored, tick_offset, idle_gap, w_base, connections, speed, peak_share
    RANGE has_tails, rise_rate, rise_kept, kept2, kept3, kept4, handed2, handed3, handed4, handed_mean, speed_nmda
    RANGE to_peak_nmda, peak_share_nmda, rise_rate_nmda, decay_rate_nmda, coupling_nmda, di_dv, has_nmda, g_ampa_start
    RANGE g_nmda_start, g_start, i_start, known, is_running, skips_event
}

ASSIGNED {
    past_t[128] (ms)   : a ring of samples that reaches back u_delay
    past_v[128] (mV)
    past_u[256] (mV)   : u_minus, then u_plus
    newest
    stored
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
    g_start (uS)
    i_start (nA)
    known[23]          : the parameters, as they were last seen
    is_running
    skips_event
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
    gained = 0  u_minus = 0  u_plus = 0  r = 0  A = 0  B2 = 0  B3 = 0  B4 = 0  A_nmda = 0  B_nmda = 0  g_ampa = 0
        g_nmda = 0  g = 0  i = 0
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
    if (!(a_ltd >= 0)) { refuse() printf("a_ltd must be at least 0, not %g\n", a_ltd) }
    if (!(a_ltp >= 0)) { refuse() printf("a_ltp must be at least 0, not %g\n", a_ltp) }
    if (!(tau_minus > 0)) { refuse() printf("tau_minus must be greater than 0, not %g\n", tau_minus) }
    if (!(tau_plus > 0)) { refuse() printf("tau_plus must be greater than 0, not %g\n", tau_plus) }
    if (!(tau_r > 0)) { refuse() printf("tau_r must be greater than 0, not %g\n", tau_r) }
    if (!(u_delay >= 0)) { refuse() printf("u_delay must be at least 0, not %g\n", u_delay) }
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
    if (!(step_mean == 0 || step_mean == 1)) { refuse() printf("step_mean must be 0 or 1, not %g\n", step_mean) }
    if (!(w_min < w_max)) { refuse() printf("w_min must be below w_max\n") }
    too_slow = tau1 > tau2 || (tau1 > tau3 && fraction3 > 0) || (tau1 > tau4 && fraction4 > 0)
    if (!(fraction3 + fraction4 <= 1 + 1e-9)) { refuse() printf("fraction3 and fraction4 must sum to at most 1\n") }
    if (!(fraction3 + fraction4 == 0 || !too_slow)) {
        refuse() printf("with several decays, tau1 must be at most the fastest\n")
    }
    is_signed = current_based
    if (!(nmda_ratio == 0 || !current_based)) { refuse() printf("nmda_ratio must be 0 when current_based is set\n") }
}
UNITSON

PROCEDURE refuse() { refused = 1  printf("PsVoltageSTDP: ") }

PROCEDURE start_instance(volts (mV)) {
    is_running = 0
    clear_waiting()
    t_stepped = t
    stored = 0
    connections = 0
    u_minus = volts
    u_plus = volts
    v_before = volts
}

: The newest sample is always the present. Samples of a future that CVode took back, or that the clock left, are dropped.
PROCEDURE remember(moment (ms), potential (mV)) {
    LOCAL before
    WHILE (stored > 0 && past_t[newest] >= moment) {
        newest = place_of(1)
        stored = stored - 1
    }
    before = place_of(1)
    if (stored < 2 || past_t[newest] - past_t[before] >= u_delay/110) {
        newest = place_of(127)
        stored = smaller(stored + 1, 128)
    }
    past_t[newest] = moment
    past_v[newest] = potential
    past_u[newest] = u_minus
    past_u[newest + 128] = u_plus
}

FUNCTION place_of(age) {
    place_of = newest - age + 128*(age > newest)
}

: A filtered voltage at a past moment: the cubic through the two samples around it, with their slopes.
FUNCTION recalled(offset, lag (ms), moment (ms)) (mV) {
    LOCAL late, early, middle, place, gap, part, rise, first, last
    late = 0
    early = stored - 1
    WHILE (early - late > 1) {
        middle = floor((early + late)/2)
        place = place_of(middle)
        if (past_t[place] > moment) {
            late = middle
        } else {
            early = middle
        }
    }
    early = place_of(early)
    late = place_of(late)
    recalled = past_u[early + offset]
    gap = past_t[late] - past_t[early]
    if (gap > 0 && moment > past_t[early]) {
        part = (moment - past_t[early])/gap
        rise = past_u[late + offset] - recalled
        first = (past_v[early] - recalled)*smaller(gap/lag, 3) - rise
        last = (past_v[late] - past_u[late + offset])*smaller(gap/lag, 3) - rise
        recalled = recalled + part*(rise + (1 - part)*((1 - part)*first - part*last))
    }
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

COMMENT
The numerical methods and the bookkeeping of PsNmda10.

pysyn generated this file from mod/parts/.
ENDCOMMENT

NEURON {
    RANGE speed, base, r_C_CT2, r_CT2_C, r_CT2_OT2, r_OT2_CT2, r_CT2_fDT2, r_fDT2_CT2, r_fDT2_sDT2, r_sDT2_fDT2
    RANGE r_CMg_CT2Mg, r_CT2Mg_CMg, r_CT2Mg_OT2Mg, r_OT2Mg_CT2Mg, r_CT2Mg_fDT2Mg, r_fDT2Mg_CT2Mg, r_fDT2Mg_sDT2Mg
    RANGE r_sDT2Mg_fDT2Mg, r_OT2_OT2Mg, r_OT2Mg_OT2, r_C_CMg, r_CMg_C, r_CT2_CT2Mg, r_CT2Mg_CT2, r_fDT2_fDT2Mg
    RANGE r_fDT2Mg_fDT2, r_sDT2_sDT2Mg, r_sDT2Mg_sDT2, own, moves, moves_open, trial, trial_open, open_mean, v_start
    RANGE v_rise, channels_used, counts, g_start, i_start, known, is_running, skips_event
}

ASSIGNED {
    speed           : by which the temperature multiplies every rate
    base[26] (/ms)  : each rate at 1 mM of transmitter and at its reference voltage
    r_C_CT2 (/ms)
    r_CT2_C (/ms)
    r_CT2_OT2 (/ms)
    r_OT2_CT2 (/ms)
    r_CT2_fDT2 (/ms)
    r_fDT2_CT2 (/ms)
    r_fDT2_sDT2 (/ms)
    r_sDT2_fDT2 (/ms)
    r_CMg_CT2Mg (/ms)
    r_CT2Mg_CMg (/ms)
    r_CT2Mg_OT2Mg (/ms)
    r_OT2Mg_CT2Mg (/ms)
    r_CT2Mg_fDT2Mg (/ms)
    r_fDT2Mg_CT2Mg (/ms)
    r_fDT2Mg_sDT2Mg (/ms)
    r_sDT2Mg_fDT2Mg (/ms)
    r_OT2_OT2Mg (/ms)
    r_OT2Mg_OT2 (/ms)
    r_C_CMg (/ms)
    r_CMg_C (/ms)
    r_CT2_CT2Mg (/ms)
    r_CT2Mg_CT2 (/ms)
    r_fDT2_fDT2Mg (/ms)
    r_fDT2Mg_fDT2 (/ms)
    r_sDT2_sDT2Mg (/ms)
    r_sDT2Mg_sDT2 (/ms)
    own[10]         : one connection's occupancies, while they are worked on
    moves[100]
    moves_open[10]
    trial[10]
    trial_open
    open_mean       : over the step that look_ahead last took
    v_start (mV)
    v_rise (mV)     : over the last step
    channels_used
    counts[10]
    g_start (uS)    : under step_mean, the value at the step's start
    i_start (nA)
    known[40]       : the parameters, as they were last seen
    is_running
    skips_event
}

DERIVATIVE advance {
    LOCAL level, gain, loss
    if (t <= t_current) {  : CVode asks for the current and the states at one time, and gets the equations.
        if (!adaptive || t < t_origin) { refit(1, v) }
        level = pulse_level
        level = level + T_fast + T_slow
        T_fast' = -fast_rate*T_fast
        T_slow' = -slow_rate*T_slow
        : The first equation also pulls the occupancies' sum to 1. That changes no solution, but lets Impedance solve them at 0 Hz.
        set_rates(level, v)
        gain = r_CT2_C*p_CT2_now + r_CMg_C*p_CMg_now + 1(/ms)*(1 - p_CT2_now - p_OT2_now - p_fDT2_now - p_sDT2_now -
            p_CMg_now - p_CT2Mg_now - p_OT2Mg_now - p_fDT2Mg_now - p_sDT2Mg_now)
        loss = r_C_CT2 + r_C_CMg + 1(/ms)
        p_C_now' = gain - loss*p_C_now
        gain = r_C_CT2*p_C_now + r_OT2_CT2*p_OT2_now + r_fDT2_CT2*p_fDT2_now + r_CT2Mg_CT2*p_CT2Mg_now
        loss = r_CT2_C + r_CT2_OT2 + r_CT2_fDT2 + r_CT2_CT2Mg
        p_CT2_now' = gain - loss*p_CT2_now
        gain = r_CT2_OT2*p_CT2_now + r_OT2Mg_OT2*p_OT2Mg_now
        loss = r_OT2_CT2 + r_OT2_OT2Mg
        p_OT2_now' = gain - loss*p_OT2_now
        gain = r_CT2_fDT2*p_CT2_now + r_sDT2_fDT2*p_sDT2_now + r_fDT2Mg_fDT2*p_fDT2Mg_now
        loss = r_fDT2_CT2 + r_fDT2_sDT2 + r_fDT2_fDT2Mg
        p_fDT2_now' = gain - loss*p_fDT2_now
        gain = r_fDT2_sDT2*p_fDT2_now + r_sDT2Mg_sDT2*p_sDT2Mg_now
        loss = r_sDT2_fDT2 + r_sDT2_sDT2Mg
        p_sDT2_now' = gain - loss*p_sDT2_now
        gain = r_CT2Mg_CMg*p_CT2Mg_now + r_C_CMg*p_C_now
        loss = r_CMg_CT2Mg + r_CMg_C
        p_CMg_now' = gain - loss*p_CMg_now
        gain = r_CMg_CT2Mg*p_CMg_now + r_OT2Mg_CT2Mg*p_OT2Mg_now + r_fDT2Mg_CT2Mg*p_fDT2Mg_now + r_CT2_CT2Mg*p_CT2_now
        loss = r_CT2Mg_CMg + r_CT2Mg_OT2Mg + r_CT2Mg_fDT2Mg + r_CT2Mg_CT2
        p_CT2Mg_now' = gain - loss*p_CT2Mg_now
        gain = r_CT2Mg_OT2Mg*p_CT2Mg_now + r_OT2_OT2Mg*p_OT2_now
        loss = r_OT2Mg_CT2Mg + r_OT2Mg_OT2
        p_OT2Mg_now' = gain - loss*p_OT2Mg_now
        gain = r_CT2Mg_fDT2Mg*p_CT2Mg_now + r_sDT2Mg_fDT2Mg*p_sDT2Mg_now + r_fDT2_fDT2Mg*p_fDT2_now
        loss = r_fDT2Mg_CT2Mg + r_fDT2Mg_sDT2Mg + r_fDT2Mg_fDT2
        p_fDT2Mg_now' = gain - loss*p_fDT2Mg_now
        gain = r_fDT2Mg_sDT2Mg*p_fDT2Mg_now + r_sDT2_sDT2Mg*p_sDT2_now
        loss = r_sDT2Mg_fDT2Mg + r_sDT2Mg_sDT2
        p_sDT2Mg_now' = gain - loss*p_sDT2Mg_now
    } else {  : A fixed step gets their solution over dt.
        if (dt != dt_stepped) { refit(0, v) }
        t_stepped = t
        lit = share_before(t_off, t - dt)
        if (T_fast + T_slow + level_mean != 0) {
            forecast_transmitter()
            T_fast = 1(mM)*faded(T_fast*fast_kept/1(mM))
            T_slow = 1(mM)*faded(T_slow*slow_kept/1(mM))
        }
        v_rise = v - v_start
        look_ahead(v - v_rise/2)
        take_own()
    }
}

DEFINE PULSE_END 4  : the flag of an event that it sends itself

NET_RECEIVE(weight (uS)) {
    LOCAL amount
    INITIAL {
        if (!refused && !silenced) {
            skips_event = 0  is_running = 1
            check_weight(weight)
            connections = connections + 1
            g_open = weight
            if (!(connections == 1 || pooled)) {
                refuse() printf("this receptor serves one connection; make an instance for each, or set pooled = 1\n")
            }
            if (!is_before(state_time(), t_off)) {
                pulse_level = 0
            } else if (t > t_wake - 1e-9(ms)) {
                t_wake = first_chance(t_off)
                net_send(t_wake - t, PULSE_END)
            }
            if (refused) { net_send(0, REFUSED) }
        }
    }
    if (!started && flag != REFUSED) { update(v) }
    if (takes_event(flag)) {
        if (!is_running) {  : The connection was made during the run.
            is_running = 1
            check_weight(weight)
            connections = connections + 1
            g_open = weight
            if (!(connections == 1 || pooled)) {
                refuse() printf("this receptor serves one connection; make an instance for each, or set pooled = 1\n")
            }
        }
        amount = 0
        if (flag == 0 && skips_event) {  : This event only starts such a connection.
            skips_event = 0
        } else if (flag == 0) {
            amount = 1
        }
        if (amount > 0) {
            if (t_dead_time >= 0 && state_time() < t_off + t_dead_time + 1e-7*(t_duration + t_dead_time)) {
                amount = 0
            }
            if (amount > 0) {
                g_open = weight
            }
            if (amount > 0) {
                pulse_level = t_amplitude*amount
                t_off = state_time() + t_duration
                t_wake = never
            }
            if (t_duration == 0) {
                add_transmitter(t_amplitude*amount)
            }
            if (!(channels == 0 || !adaptive)) {
                refuse() printf("channels that gate at random need a fixed step, not CVode\n")
            }
        }
        : CVode needs an event at the pulse's end. One that a later spike has overtaken does not ask again.
        if (!is_before(state_time(), t_off)) {
            pulse_level = 0
        } else if (t > t_wake - 1e-9(ms)) {
            t_wake = first_chance(t_off)
            net_send(t_wake - t, PULSE_END)
        }
    }
    if (refused) { net_move(t) }  : NMODL has no error statement, but this raises one.
}

: Runs at the start, and whenever a parameter has changed.
PROCEDURE derive_rates() {
    fast_rate = 1/t_tau
    slow_rate = 1/t_tau_slow
    speed = q10^((temperature - temperature_ref)/10(degC))
    base[0] = k_C_CT2*speed*1(mM)
    base[1] = k_CT2_C*speed
    base[2] = k_CT2_OT2*speed
    base[3] = k_OT2_CT2*speed
    base[4] = k_CT2_fDT2*speed
    base[5] = k_fDT2_CT2*speed
    base[6] = k_fDT2_sDT2*speed
    base[7] = k_sDT2_fDT2*speed
    base[8] = k_CMg_CT2Mg*speed*1(mM)
    base[9] = k_CT2Mg_CMg*speed
    base[10] = k_CT2Mg_OT2Mg*speed
    base[11] = k_OT2Mg_CT2Mg*speed
    base[12] = k_CT2Mg_fDT2Mg*speed
    base[13] = k_fDT2Mg_CT2Mg*speed
    base[14] = k_fDT2Mg_sDT2Mg*speed
    base[15] = k_sDT2Mg_fDT2Mg*speed
    base[16] = k_OT2_OT2Mg*speed*mg
    base[17] = k_OT2Mg_OT2*speed
    base[18] = k_C_CMg*speed*mg
    base[19] = k_CMg_C*speed
    base[20] = k_CT2_CT2Mg*speed*mg
    base[21] = k_CT2Mg_CT2*speed
    base[22] = k_fDT2_fDT2Mg*speed*mg
    base[23] = k_fDT2Mg_fDT2*speed
    base[24] = k_sDT2_sDT2Mg*speed*mg
    base[25] = k_sDT2Mg_sDT2*speed
    if (started && channels != channels_used) {
        deal_channels()
    }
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
    p_C_now = 0  p_CT2_now = 0  p_OT2_now = 0  p_fDT2_now = 0  p_sDT2_now = 0  p_CMg_now = 0  p_CT2Mg_now = 0
        p_OT2Mg_now = 0  p_fDT2Mg_now = 0  p_sDT2Mg_now = 0  T_fast = 0  T_slow = 0  g = 0  i = 0
    g_open = 0
}

UNITSOFF
PROCEDURE compare_parameters() {
    if (known[0] != k_C_CT2) { known[0] = k_C_CT2  is_prepared = 0 }
    if (known[1] != k_CT2_C) { known[1] = k_CT2_C  is_prepared = 0 }
    if (known[2] != k_CT2_OT2) { known[2] = k_CT2_OT2  is_prepared = 0 }
    if (known[3] != k_OT2_CT2) { known[3] = k_OT2_CT2  is_prepared = 0 }
    if (known[4] != k_CT2_fDT2) { known[4] = k_CT2_fDT2  is_prepared = 0 }
    if (known[5] != k_fDT2_CT2) { known[5] = k_fDT2_CT2  is_prepared = 0 }
    if (known[6] != k_fDT2_sDT2) { known[6] = k_fDT2_sDT2  is_prepared = 0 }
    if (known[7] != k_sDT2_fDT2) { known[7] = k_sDT2_fDT2  is_prepared = 0 }
    if (known[8] != k_CMg_CT2Mg) { known[8] = k_CMg_CT2Mg  is_prepared = 0 }
    if (known[9] != k_CT2Mg_CMg) { known[9] = k_CT2Mg_CMg  is_prepared = 0 }
    if (known[10] != k_CT2Mg_OT2Mg) { known[10] = k_CT2Mg_OT2Mg  is_prepared = 0 }
    if (known[11] != k_OT2Mg_CT2Mg) { known[11] = k_OT2Mg_CT2Mg  is_prepared = 0 }
    if (known[12] != k_CT2Mg_fDT2Mg) { known[12] = k_CT2Mg_fDT2Mg  is_prepared = 0 }
    if (known[13] != k_fDT2Mg_CT2Mg) { known[13] = k_fDT2Mg_CT2Mg  is_prepared = 0 }
    if (known[14] != k_fDT2Mg_sDT2Mg) { known[14] = k_fDT2Mg_sDT2Mg  is_prepared = 0 }
    if (known[15] != k_sDT2Mg_fDT2Mg) { known[15] = k_sDT2Mg_fDT2Mg  is_prepared = 0 }
    if (known[16] != k_OT2_OT2Mg) { known[16] = k_OT2_OT2Mg  is_prepared = 0 }
    if (known[17] != k_OT2Mg_OT2) { known[17] = k_OT2Mg_OT2  is_prepared = 0 }
    if (known[18] != k_C_CMg) { known[18] = k_C_CMg  is_prepared = 0 }
    if (known[19] != k_CMg_C) { known[19] = k_CMg_C  is_prepared = 0 }
    if (known[20] != k_CT2_CT2Mg) { known[20] = k_CT2_CT2Mg  is_prepared = 0 }
    if (known[21] != k_CT2Mg_CT2) { known[21] = k_CT2Mg_CT2  is_prepared = 0 }
    if (known[22] != k_fDT2_fDT2Mg) { known[22] = k_fDT2_fDT2Mg  is_prepared = 0 }
    if (known[23] != k_fDT2Mg_fDT2) { known[23] = k_fDT2Mg_fDT2  is_prepared = 0 }
    if (known[24] != k_sDT2_sDT2Mg) { known[24] = k_sDT2_sDT2Mg  is_prepared = 0 }
    if (known[25] != k_sDT2Mg_sDT2) { known[25] = k_sDT2Mg_sDT2  is_prepared = 0 }
    if (known[26] != mg) { known[26] = mg  is_prepared = 0 }
    if (known[27] != q10) { known[27] = q10  is_prepared = 0 }
    if (known[28] != temperature) { known[28] = temperature  is_prepared = 0 }
    if (known[29] != temperature_ref) { known[29] = temperature_ref  is_prepared = 0 }
    if (known[30] != channels) { known[30] = channels  is_prepared = 0 }
    if (known[31] != e) { known[31] = e  is_prepared = 0 }
    if (known[32] != t_amplitude) { known[32] = t_amplitude  is_prepared = 0 }
    if (known[33] != t_duration) { known[33] = t_duration  is_prepared = 0 }
    if (known[34] != t_dead_time) { known[34] = t_dead_time  is_prepared = 0 }
    if (known[35] != pooled) { known[35] = pooled  is_prepared = 0 }
    if (known[36] != t_tau) { known[36] = t_tau  is_prepared = 0 }
    if (known[37] != t_tau_slow) { known[37] = t_tau_slow  is_prepared = 0 }
    if (known[38] != t_slow_fraction) { known[38] = t_slow_fraction  is_prepared = 0 }
    if (known[39] != step_mean) { known[39] = step_mean  is_prepared = 0 }
}

PROCEDURE check_weight(amount (uS)) {
    if (!(amount >= 0 || is_signed)) {
        refuse() printf("weight must be at least 0; e is what makes a conductance inhibitory\n")
    }
}

PROCEDURE check() {
    if (!(k_C_CT2 >= 0)) { refuse() printf("k_C_CT2 must be at least 0, not %g\n", k_C_CT2) }
    if (!(k_CT2_C >= 0)) { refuse() printf("k_CT2_C must be at least 0, not %g\n", k_CT2_C) }
    if (!(k_CT2_OT2 >= 0)) { refuse() printf("k_CT2_OT2 must be at least 0, not %g\n", k_CT2_OT2) }
    if (!(k_OT2_CT2 >= 0)) { refuse() printf("k_OT2_CT2 must be at least 0, not %g\n", k_OT2_CT2) }
    if (!(k_CT2_fDT2 >= 0)) { refuse() printf("k_CT2_fDT2 must be at least 0, not %g\n", k_CT2_fDT2) }
    if (!(k_fDT2_CT2 >= 0)) { refuse() printf("k_fDT2_CT2 must be at least 0, not %g\n", k_fDT2_CT2) }
    if (!(k_fDT2_sDT2 >= 0)) { refuse() printf("k_fDT2_sDT2 must be at least 0, not %g\n", k_fDT2_sDT2) }
    if (!(k_sDT2_fDT2 >= 0)) { refuse() printf("k_sDT2_fDT2 must be at least 0, not %g\n", k_sDT2_fDT2) }
    if (!(k_CMg_CT2Mg >= 0)) { refuse() printf("k_CMg_CT2Mg must be at least 0, not %g\n", k_CMg_CT2Mg) }
    if (!(k_CT2Mg_CMg >= 0)) { refuse() printf("k_CT2Mg_CMg must be at least 0, not %g\n", k_CT2Mg_CMg) }
    if (!(k_CT2Mg_OT2Mg >= 0)) { refuse() printf("k_CT2Mg_OT2Mg must be at least 0, not %g\n", k_CT2Mg_OT2Mg) }
    if (!(k_OT2Mg_CT2Mg >= 0)) { refuse() printf("k_OT2Mg_CT2Mg must be at least 0, not %g\n", k_OT2Mg_CT2Mg) }
    if (!(k_CT2Mg_fDT2Mg >= 0)) { refuse() printf("k_CT2Mg_fDT2Mg must be at least 0, not %g\n", k_CT2Mg_fDT2Mg) }
    if (!(k_fDT2Mg_CT2Mg >= 0)) { refuse() printf("k_fDT2Mg_CT2Mg must be at least 0, not %g\n", k_fDT2Mg_CT2Mg) }
    if (!(k_fDT2Mg_sDT2Mg >= 0)) { refuse() printf("k_fDT2Mg_sDT2Mg must be at least 0, not %g\n", k_fDT2Mg_sDT2Mg) }
    if (!(k_sDT2Mg_fDT2Mg >= 0)) { refuse() printf("k_sDT2Mg_fDT2Mg must be at least 0, not %g\n", k_sDT2Mg_fDT2Mg) }
    if (!(k_OT2_OT2Mg >= 0)) { refuse() printf("k_OT2_OT2Mg must be at least 0, not %g\n", k_OT2_OT2Mg) }
    if (!(k_OT2Mg_OT2 >= 0)) { refuse() printf("k_OT2Mg_OT2 must be at least 0, not %g\n", k_OT2Mg_OT2) }
    if (!(k_C_CMg >= 0)) { refuse() printf("k_C_CMg must be at least 0, not %g\n", k_C_CMg) }
    if (!(k_CMg_C >= 0)) { refuse() printf("k_CMg_C must be at least 0, not %g\n", k_CMg_C) }
    if (!(k_CT2_CT2Mg >= 0)) { refuse() printf("k_CT2_CT2Mg must be at least 0, not %g\n", k_CT2_CT2Mg) }
    if (!(k_CT2Mg_CT2 >= 0)) { refuse() printf("k_CT2Mg_CT2 must be at least 0, not %g\n", k_CT2Mg_CT2) }
    if (!(k_fDT2_fDT2Mg >= 0)) { refuse() printf("k_fDT2_fDT2Mg must be at least 0, not %g\n", k_fDT2_fDT2Mg) }
    if (!(k_fDT2Mg_fDT2 >= 0)) { refuse() printf("k_fDT2Mg_fDT2 must be at least 0, not %g\n", k_fDT2Mg_fDT2) }
    if (!(k_sDT2_sDT2Mg >= 0)) { refuse() printf("k_sDT2_sDT2Mg must be at least 0, not %g\n", k_sDT2_sDT2Mg) }
    if (!(k_sDT2Mg_sDT2 >= 0)) { refuse() printf("k_sDT2Mg_sDT2 must be at least 0, not %g\n", k_sDT2Mg_sDT2) }
    if (!(mg >= 0)) { refuse() printf("mg must be at least 0, not %g\n", mg) }
    if (!(q10 > 0)) { refuse() printf("q10 must be greater than 0, not %g\n", q10) }
    if (!(channels >= 0 && channels == floor(channels))) {
        refuse() printf("channels must be a whole number, at least 0, not %g\n", channels)
    }
    if (!(t_amplitude >= 0)) { refuse() printf("t_amplitude must be at least 0, not %g\n", t_amplitude) }
    if (!(t_duration >= 0)) { refuse() printf("t_duration must be at least 0, not %g\n", t_duration) }
    if (!(t_tau > 0)) { refuse() printf("t_tau must be greater than 0, not %g\n", t_tau) }
    if (!(t_tau_slow > 0)) { refuse() printf("t_tau_slow must be greater than 0, not %g\n", t_tau_slow) }
    if (!(t_slow_fraction >= 0 && t_slow_fraction <= 1)) {
        refuse() printf("t_slow_fraction must be between 0 and 1, not %g\n", t_slow_fraction)
    }
    if (!(step_mean == 0 || step_mean == 1)) { refuse() printf("step_mean must be 0 or 1, not %g\n", step_mean) }
    check_stream()
    if (!(t_dead_time >= 0 || t_dead_time == -1)) {
        refuse() printf("t_dead_time must be at least 0, or -1 for none\n")
    }
}
UNITSON

PROCEDURE refuse() { refused = 1  printf("PsNmda10: ") }

PROCEDURE start_instance(volts (mV)) {
    is_running = 0
    t_stepped = t
    start_stream()
    g_open = 0
    connections = 0
    pulse_level = 0
    t_off = never
    set_rest(volts)
    p_C_now = moves[0]
    p_CT2_now = moves[1]
    p_OT2_now = moves[2]
    p_fDT2_now = moves[3]
    p_sDT2_now = moves[4]
    p_CMg_now = moves[5]
    p_CT2Mg_now = moves[6]
    p_OT2Mg_now = moves[7]
    p_fDT2Mg_now = moves[8]
    p_sDT2Mg_now = moves[9]
    v_rise = 0
    channels_used = 0
    deal_channels()
}

FUNCTION is_before(moment (ms), ending (ms)) {
    is_before = moment < ending - 1e-7*t_duration
}

PROCEDURE set_rates(level (mM), potential (mV)) {
    LOCAL by_level, by_voltage0, by_voltage1
    by_level = level/1(mM)
    by_voltage0 = exp(-0.064(/mV)*(potential - 40.0(mV)))
    by_voltage1 = exp(0.016(/mV)*(potential - 40.0(mV)))
    r_C_CT2 = base[0]*by_level
    r_CT2_C = base[1]
    r_CT2_OT2 = base[2]
    r_OT2_CT2 = base[3]
    r_CT2_fDT2 = base[4]
    r_fDT2_CT2 = base[5]
    r_fDT2_sDT2 = base[6]
    r_sDT2_fDT2 = base[7]
    r_CMg_CT2Mg = base[8]*by_level
    r_CT2Mg_CMg = base[9]
    r_CT2Mg_OT2Mg = base[10]
    r_OT2Mg_CT2Mg = base[11]
    r_CT2Mg_fDT2Mg = base[12]
    r_fDT2Mg_CT2Mg = base[13]
    r_fDT2Mg_sDT2Mg = base[14]
    r_sDT2Mg_fDT2Mg = base[15]
    r_OT2_OT2Mg = base[16]*by_voltage0
    r_OT2Mg_OT2 = base[17]*by_voltage1
    r_C_CMg = base[18]*by_voltage0
    r_CMg_C = base[19]*by_voltage1
    r_CT2_CT2Mg = base[20]*by_voltage0
    r_CT2Mg_CT2 = base[21]*by_voltage1
    r_fDT2_fDT2Mg = base[22]*by_voltage0
    r_fDT2Mg_fDT2 = base[23]*by_voltage1
    r_sDT2_sDT2Mg = base[24]*by_voltage0
    r_sDT2Mg_sDT2 = base[25]*by_voltage1
}

: Over span at the present rates, moves[10*from + to] is the chance of that move, and moves_open[from] the mean share of
: the time spent open. They are the exponential's series over a short time, squared up to the whole time.
PROCEDURE set_moves(span (ms)) {
    LOCAL fastest, brief, squarings, part, total, p[10], next[10], power[100]
    fastest = 0
    fastest = larger(fastest, span*(r_C_CT2 + r_C_CMg))
    fastest = larger(fastest, span*(r_CT2_C + r_CT2_OT2 + r_CT2_fDT2 + r_CT2_CT2Mg))
    fastest = larger(fastest, span*(r_OT2_CT2 + r_OT2_OT2Mg))
    fastest = larger(fastest, span*(r_fDT2_CT2 + r_fDT2_sDT2 + r_fDT2_fDT2Mg))
    fastest = larger(fastest, span*(r_sDT2_fDT2 + r_sDT2_sDT2Mg))
    fastest = larger(fastest, span*(r_CMg_CT2Mg + r_CMg_C))
    fastest = larger(fastest, span*(r_CT2Mg_CMg + r_CT2Mg_OT2Mg + r_CT2Mg_fDT2Mg + r_CT2Mg_CT2))
    fastest = larger(fastest, span*(r_OT2Mg_CT2Mg + r_OT2Mg_OT2))
    fastest = larger(fastest, span*(r_fDT2Mg_CT2Mg + r_fDT2Mg_sDT2Mg + r_fDT2Mg_fDT2))
    fastest = larger(fastest, span*(r_sDT2Mg_fDT2Mg + r_sDT2Mg_sDT2))
    squarings = ceil(log(clipped(4*fastest, 1, 1e300))/log(2))
    brief = span/2^squarings
    FROM origin = 0 TO 9 {
        FROM goal = 0 TO 9 {
            p[goal] = goal == origin
        }
        FROM order = 0 TO 11 {
            moves_open[origin] = p[2]
            part = brief/(12 - order)
            next[0] = part*(r_CT2_C*p[1] + r_CMg_C*p[5] - (r_C_CT2 + r_C_CMg)*p[0])
            next[1] = part*(r_C_CT2*p[0] + r_OT2_CT2*p[2] + r_fDT2_CT2*p[3] + r_CT2Mg_CT2*p[6] - (r_CT2_C + r_CT2_OT2 +
                r_CT2_fDT2 + r_CT2_CT2Mg)*p[1])
            next[2] = part*(r_CT2_OT2*p[1] + r_OT2Mg_OT2*p[7] - (r_OT2_CT2 + r_OT2_OT2Mg)*p[2])
            next[3] = part*(r_CT2_fDT2*p[1] + r_sDT2_fDT2*p[4] + r_fDT2Mg_fDT2*p[8] - (r_fDT2_CT2 + r_fDT2_sDT2 +
                r_fDT2_fDT2Mg)*p[3])
            next[4] = part*(r_fDT2_sDT2*p[3] + r_sDT2Mg_sDT2*p[9] - (r_sDT2_fDT2 + r_sDT2_sDT2Mg)*p[4])
            next[5] = part*(r_CT2Mg_CMg*p[6] + r_C_CMg*p[0] - (r_CMg_CT2Mg + r_CMg_C)*p[5])
            next[6] = part*(r_CMg_CT2Mg*p[5] + r_OT2Mg_CT2Mg*p[7] + r_fDT2Mg_CT2Mg*p[8] + r_CT2_CT2Mg*p[1] -
                (r_CT2Mg_CMg + r_CT2Mg_OT2Mg + r_CT2Mg_fDT2Mg + r_CT2Mg_CT2)*p[6])
            next[7] = part*(r_CT2Mg_OT2Mg*p[6] + r_OT2_OT2Mg*p[2] - (r_OT2Mg_CT2Mg + r_OT2Mg_OT2)*p[7])
            next[8] = part*(r_CT2Mg_fDT2Mg*p[6] + r_sDT2Mg_fDT2Mg*p[9] + r_fDT2_fDT2Mg*p[3] - (r_fDT2Mg_CT2Mg +
                r_fDT2Mg_sDT2Mg + r_fDT2Mg_fDT2)*p[8])
            next[9] = part*(r_fDT2Mg_sDT2Mg*p[8] + r_sDT2_sDT2Mg*p[4] - (r_sDT2Mg_fDT2Mg + r_sDT2Mg_sDT2)*p[9])
            FROM goal = 0 TO 9 {
                p[goal] = next[goal] + (goal == origin)
            }
        }
        FROM goal = 0 TO 9 {
            moves[10*origin + goal] = p[goal]
        }
    }
    FROM squaring = 1 TO squarings {
        FROM entry = 0 TO 99 {
            power[entry] = moves[entry]
        }
        FROM origin = 0 TO 9 {
            p[origin] = moves_open[origin]
        }
        FROM origin = 0 TO 9 {
            moves_open[origin] = (p[origin] + power[10*origin+0]*p[0] + power[10*origin+1]*p[1] +
                power[10*origin+2]*p[2] + power[10*origin+3]*p[3] + power[10*origin+4]*p[4] + power[10*origin+5]*p[5] +
                power[10*origin+6]*p[6] + power[10*origin+7]*p[7] + power[10*origin+8]*p[8] + power[10*origin+9]*p[9])/2
            total = 0
            FROM goal = 0 TO 9 {
                next[goal] = power[10*origin+0]*power[0+goal] + power[10*origin+1]*power[10+goal] +
                    power[10*origin+2]*power[20+goal] + power[10*origin+3]*power[30+goal] +
                    power[10*origin+4]*power[40+goal] + power[10*origin+5]*power[50+goal] +
                    power[10*origin+6]*power[60+goal] + power[10*origin+7]*power[70+goal] +
                    power[10*origin+8]*power[80+goal] + power[10*origin+9]*power[90+goal]
                total = total + next[goal]
            }
            : Squaring would double any rounding error in the sum of the occupancies.
            total = 1/total
            FROM goal = 0 TO 9 {
                moves[10*origin + goal] = next[goal]*total
            }
        }
    }
}

: The mean open share of own under moves.
FUNCTION open_under_moves() {
    open_under_moves = own[0]*moves_open[0] + own[1]*moves_open[1] + own[2]*moves_open[2] + own[3]*moves_open[3] +
        own[4]*moves_open[4] + own[5]*moves_open[5] + own[6]*moves_open[6] + own[7]*moves_open[7] + own[8]*moves_open[8]
        + own[9]*moves_open[9]
}

: The first 10 of moves become the resting occupancies.
PROCEDURE set_rest(potential (mV)) {
    set_rates(0(mM), potential)
    set_moves(1e15(ms))
}

: While the rates move, each step is an L-stable implicit one of second order (Alexander 1977), which is divided
: wherever its error estimate asks for that. So the cost grows only with the logarithm of the stiffness or of dt.
:
: Moves own on from one share of the step to another, along the lines that the transmitter and the voltage follow.
PROCEDURE follow(pulse (mM), potential (mV), first, last) {
    LOCAL fall, done, share, middle, excess
    fall = 0
    if (level_mean > 0) {
        fall = clipped(level_fall/level_mean, -2, 2)
    }
    done = first
    share = last - first
    WHILE (last - done > 1e-14) {
        middle = done + share/2 - 0.5
        excess = attempt(pulse + level_mean*(1 - fall*middle), potential + v_rise*middle, share*dt)
        if (!(excess > 1) || share < 1e-12) {
            own[0] = trial[0]
            own[1] = trial[1]
            own[2] = trial[2]
            own[3] = trial[3]
            own[4] = trial[4]
            own[5] = trial[5]
            own[6] = trial[6]
            own[7] = trial[7]
            own[8] = trial[8]
            own[9] = trial[9]
            open_mean = open_mean + share*trial_open
            done = done + share
        }
        if (last - done > 1e-14) {
            share = smaller(last - done, larger(share*clipped(0.9/sqrt(sqrt(excess) + 1e-9), 0.1, 4), 9e-13))
        }
    }
}

: Sets trial to own after span, and returns the square of the error over what is allowed. Both stages solve
: (1 - c span Q) x = b by taking out one state after another, without any subtraction (Grassmann, Taksar & Heyman 1985).
: f holds the flows.
FUNCTION attempt(level (mM), potential (mV), span (ms)) {
    LOCAL by_level, by_voltage0, by_voltage1, stage, allowed, excess, f[34], kept[10], inverse[10], once[10], twice[10]
    by_level = level/1(mM)
    by_voltage0 = exp(-0.064(/mV)*(potential - 40.0(mV)))
    by_voltage1 = exp(0.016(/mV)*(potential - 40.0(mV)))
    stage = 0.2928932188134524*span
    f[0] = stage*base[0]*by_level
    f[1] = stage*base[1]
    f[2] = stage*base[2]
    f[3] = stage*base[3]
    f[4] = stage*base[4]
    f[5] = stage*base[5]
    f[6] = stage*base[6]
    f[7] = stage*base[7]
    f[8] = stage*base[8]*by_level
    f[9] = stage*base[9]
    f[10] = stage*base[10]
    f[11] = stage*base[11]
    f[12] = stage*base[12]
    f[13] = stage*base[13]
    f[14] = stage*base[14]
    f[15] = stage*base[15]
    f[16] = stage*base[16]*by_voltage0
    f[17] = stage*base[17]*by_voltage1
    f[18] = stage*base[18]*by_voltage0
    f[19] = stage*base[19]*by_voltage1
    f[20] = stage*base[20]*by_voltage0
    f[21] = stage*base[21]*by_voltage1
    f[22] = stage*base[22]*by_voltage0
    f[23] = stage*base[23]*by_voltage1
    f[24] = stage*base[24]*by_voltage0
    f[25] = stage*base[25]*by_voltage1
    f[26] = 0
    f[27] = 0
    f[28] = 0
    f[29] = 0
    f[30] = 0
    f[31] = 0
    f[32] = 0
    f[33] = 0
    kept[0] = 1
    kept[1] = 1
    kept[2] = 1
    kept[3] = 1
    kept[4] = 1
    kept[5] = 1
    kept[6] = 1
    kept[7] = 1
    kept[8] = 1
    kept[9] = 1
    : Take out C.
    inverse[0] = 1/(kept[0] + f[0] + f[18])
    f[0] = f[0]*inverse[0]
    f[18] = f[18]*inverse[0]
    kept[1] = kept[1] + f[1]*kept[0]*inverse[0]
    kept[5] = kept[5] + f[19]*kept[0]*inverse[0]
    f[26] = f[26] + f[1]*f[18]
    f[27] = f[27] + f[19]*f[0]
    : Take out OT2.
    inverse[2] = 1/(kept[2] + f[3] + f[16])
    f[3] = f[3]*inverse[2]
    f[16] = f[16]*inverse[2]
    kept[1] = kept[1] + f[2]*kept[2]*inverse[2]
    kept[7] = kept[7] + f[17]*kept[2]*inverse[2]
    f[28] = f[28] + f[2]*f[16]
    f[29] = f[29] + f[17]*f[3]
    : Take out sDT2.
    inverse[4] = 1/(kept[4] + f[7] + f[24])
    f[7] = f[7]*inverse[4]
    f[24] = f[24]*inverse[4]
    kept[3] = kept[3] + f[6]*kept[4]*inverse[4]
    kept[9] = kept[9] + f[25]*kept[4]*inverse[4]
    f[30] = f[30] + f[6]*f[24]
    f[31] = f[31] + f[25]*f[7]
    : Take out CMg.
    inverse[5] = 1/(kept[5] + f[27] + f[8])
    f[27] = f[27]*inverse[5]
    f[8] = f[8]*inverse[5]
    kept[1] = kept[1] + f[26]*kept[5]*inverse[5]
    kept[6] = kept[6] + f[9]*kept[5]*inverse[5]
    f[20] = f[20] + f[26]*f[8]
    f[21] = f[21] + f[9]*f[27]
    : Take out OT2Mg.
    inverse[7] = 1/(kept[7] + f[29] + f[11])
    f[29] = f[29]*inverse[7]
    f[11] = f[11]*inverse[7]
    kept[1] = kept[1] + f[28]*kept[7]*inverse[7]
    kept[6] = kept[6] + f[10]*kept[7]*inverse[7]
    f[20] = f[20] + f[28]*f[11]
    f[21] = f[21] + f[10]*f[29]
    : Take out sDT2Mg.
    inverse[9] = 1/(kept[9] + f[31] + f[15])
    f[31] = f[31]*inverse[9]
    f[15] = f[15]*inverse[9]
    kept[3] = kept[3] + f[30]*kept[9]*inverse[9]
    kept[8] = kept[8] + f[14]*kept[9]*inverse[9]
    f[22] = f[22] + f[30]*f[15]
    f[23] = f[23] + f[14]*f[31]
    : Take out CT2.
    inverse[1] = 1/(kept[1] + f[4] + f[20])
    f[4] = f[4]*inverse[1]
    f[20] = f[20]*inverse[1]
    kept[3] = kept[3] + f[5]*kept[1]*inverse[1]
    kept[6] = kept[6] + f[21]*kept[1]*inverse[1]
    f[32] = f[32] + f[5]*f[20]
    f[33] = f[33] + f[21]*f[4]
    : Take out fDT2Mg.
    inverse[8] = 1/(kept[8] + f[23] + f[13])
    f[23] = f[23]*inverse[8]
    f[13] = f[13]*inverse[8]
    kept[3] = kept[3] + f[22]*kept[8]*inverse[8]
    kept[6] = kept[6] + f[12]*kept[8]*inverse[8]
    f[32] = f[32] + f[22]*f[13]
    f[33] = f[33] + f[12]*f[23]
    : Take out fDT2.
    inverse[3] = 1/(kept[3] + f[32])
    f[32] = f[32]*inverse[3]
    kept[6] = kept[6] + f[33]*kept[3]*inverse[3]
    : Take out CT2Mg.
    inverse[6] = 1/(kept[6])
    : Stage 1.
    once[0] = own[0]
    once[2] = own[2]
    once[4] = own[4]
    once[5] = own[5] + f[18]*once[0]
    once[7] = own[7] + f[16]*once[2]
    once[9] = own[9] + f[24]*once[4]
    once[1] = own[1] + f[0]*once[0] + f[3]*once[2] + f[27]*once[5] + f[29]*once[7]
    once[8] = own[8] + f[15]*once[9]
    once[3] = own[3] + f[7]*once[4] + f[31]*once[9] + f[4]*once[1] + f[23]*once[8]
    once[6] = own[6] + f[8]*once[5] + f[11]*once[7] + f[20]*once[1] + f[13]*once[8] + f[32]*once[3]
    once[6] = (once[6])*inverse[6]
    once[3] = (once[3] + f[33]*once[6])*inverse[3]
    once[8] = (once[8] + f[12]*once[6] + f[22]*once[3])*inverse[8]
    once[1] = (once[1] + f[21]*once[6] + f[5]*once[3])*inverse[1]
    once[9] = (once[9] + f[14]*once[8] + f[30]*once[3])*inverse[9]
    once[7] = (once[7] + f[10]*once[6] + f[28]*once[1])*inverse[7]
    once[5] = (once[5] + f[9]*once[6] + f[26]*once[1])*inverse[5]
    once[4] = (once[4] + f[25]*once[9] + f[6]*once[3])*inverse[4]
    once[2] = (once[2] + f[17]*once[7] + f[2]*once[1])*inverse[2]
    once[0] = (once[0] + f[19]*once[5] + f[1]*once[1])*inverse[0]
    : Stage 2.
    twice[0] = once[0]
    twice[2] = once[2]
    twice[4] = once[4]
    twice[5] = once[5] + f[18]*twice[0]
    twice[7] = once[7] + f[16]*twice[2]
    twice[9] = once[9] + f[24]*twice[4]
    twice[1] = once[1] + f[0]*twice[0] + f[3]*twice[2] + f[27]*twice[5] + f[29]*twice[7]
    twice[8] = once[8] + f[15]*twice[9]
    twice[3] = once[3] + f[7]*twice[4] + f[31]*twice[9] + f[4]*twice[1] + f[23]*twice[8]
    twice[6] = once[6] + f[8]*twice[5] + f[11]*twice[7] + f[20]*twice[1] + f[13]*twice[8] + f[32]*twice[3]
    twice[6] = (twice[6])*inverse[6]
    twice[3] = (twice[3] + f[33]*twice[6])*inverse[3]
    twice[8] = (twice[8] + f[12]*twice[6] + f[22]*twice[3])*inverse[8]
    twice[1] = (twice[1] + f[21]*twice[6] + f[5]*twice[3])*inverse[1]
    twice[9] = (twice[9] + f[14]*twice[8] + f[30]*twice[3])*inverse[9]
    twice[7] = (twice[7] + f[10]*twice[6] + f[28]*twice[1])*inverse[7]
    twice[5] = (twice[5] + f[9]*twice[6] + f[26]*twice[1])*inverse[5]
    twice[4] = (twice[4] + f[25]*twice[9] + f[6]*twice[3])*inverse[4]
    twice[2] = (twice[2] + f[17]*twice[7] + f[2]*twice[1])*inverse[2]
    twice[0] = (twice[0] + f[19]*twice[5] + f[1]*twice[1])*inverse[0]
    excess = 0
    trial[0] = once[0] + 2.414213562373095*(twice[0] - once[0])
    excess = excess + ((twice[0] - 2*once[0] + own[0])/(once[0] + 1e-4))^2
    trial[1] = once[1] + 2.414213562373095*(twice[1] - once[1])
    excess = excess + ((twice[1] - 2*once[1] + own[1])/(once[1] + 1e-4))^2
    trial[2] = once[2] + 2.414213562373095*(twice[2] - once[2])
    excess = excess + ((twice[2] - 2*once[2] + own[2])/(once[2] + 1e-4))^2
    trial[3] = once[3] + 2.414213562373095*(twice[3] - once[3])
    excess = excess + ((twice[3] - 2*once[3] + own[3])/(once[3] + 1e-4))^2
    trial[4] = once[4] + 2.414213562373095*(twice[4] - once[4])
    excess = excess + ((twice[4] - 2*once[4] + own[4])/(once[4] + 1e-4))^2
    trial[5] = once[5] + 2.414213562373095*(twice[5] - once[5])
    excess = excess + ((twice[5] - 2*once[5] + own[5])/(once[5] + 1e-4))^2
    trial[6] = once[6] + 2.414213562373095*(twice[6] - once[6])
    excess = excess + ((twice[6] - 2*once[6] + own[6])/(once[6] + 1e-4))^2
    trial[7] = once[7] + 2.414213562373095*(twice[7] - once[7])
    excess = excess + ((twice[7] - 2*once[7] + own[7])/(once[7] + 1e-4))^2
    trial[8] = once[8] + 2.414213562373095*(twice[8] - once[8])
    excess = excess + ((twice[8] - 2*once[8] + own[8])/(once[8] + 1e-4))^2
    trial[9] = once[9] + 2.414213562373095*(twice[9] - once[9])
    excess = excess + ((twice[9] - 2*once[9] + own[9])/(once[9] + 1e-4))^2
    trial_open = 0.7071067811865476*(once[2]) + 0.2928932188134524*(trial[2])
    allowed = 0.02*smaller(dt/1(ms), 0.2)
    attempt = excess/allowed^2
}

PROCEDURE take_own() {
    p_C_now = own[0] + 1e-100 - 1e-100
    p_CT2_now = own[1] + 1e-100 - 1e-100
    p_OT2_now = own[2] + 1e-100 - 1e-100
    p_fDT2_now = own[3] + 1e-100 - 1e-100
    p_sDT2_now = own[4] + 1e-100 - 1e-100
    p_CMg_now = own[5] + 1e-100 - 1e-100
    p_CT2Mg_now = own[6] + 1e-100 - 1e-100
    p_OT2Mg_now = own[7] + 1e-100 - 1e-100
    p_fDT2Mg_now = own[8] + 1e-100 - 1e-100
    p_sDT2Mg_now = own[9] + 1e-100 - 1e-100
}

: Sets own to the occupancies after the coming step, which has this voltage at its middle.
PROCEDURE look_ahead(potential (mV)) {
    own[0] = p_C_now
    own[1] = p_CT2_now
    own[2] = p_OT2_now
    own[3] = p_fDT2_now
    own[4] = p_sDT2_now
    own[5] = p_CMg_now
    own[6] = p_CT2Mg_now
    own[7] = p_OT2Mg_now
    own[8] = p_fDT2Mg_now
    own[9] = p_sDT2Mg_now
    open_mean = 0
    if (lit > 0) {
        hold(pulse_level, potential, 0, lit)
    }
    if (lit < 1) {
        hold(0(mM), potential, lit, 1)
    }
}

: Moves own on from one share of the step to another, under this pulse.
PROCEDURE hold(pulse (mM), potential (mV), first, last) {
    if (channels > 0) {
        gate_at_random(pulse, potential, first, last)
    } else {
        follow(pulse, potential, first, last)
    }
}

: Draws each channel's state from the present occupancies.
PROCEDURE deal_channels() {
    channels_used = channels
    if (channels > 0) {
        moves[0] = p_C_now
        counts[0] = 0
        moves[1] = p_CT2_now
        counts[1] = 0
        moves[2] = p_OT2_now
        counts[2] = 0
        moves[3] = p_fDT2_now
        counts[3] = 0
        moves[4] = p_sDT2_now
        counts[4] = 0
        moves[5] = p_CMg_now
        counts[5] = 0
        moves[6] = p_CT2Mg_now
        counts[6] = 0
        moves[7] = p_OT2Mg_now
        counts[7] = 0
        moves[8] = p_fDT2Mg_now
        counts[8] = 0
        moves[9] = p_sDT2Mg_now
        counts[9] = 0
        scatter(0, channels)
        count_own()
        take_own()
    }
}

: Adds to counts where so many channels go from one state, by the chances in moves.
PROCEDURE scatter(origin, number) {
    LOCAL pick, goal
    FROM channel = 1 TO number {
        pick = draw_uniform() - moves[10*origin]
        goal = 0
        WHILE (pick >= 0 && goal < 9) {
            goal = goal + 1
            pick = pick - moves[10*origin + goal]
        }
        counts[goal] = counts[goal] + 1
    }
}

PROCEDURE count_own() {
    FROM entry = 0 TO 9 {
        own[entry] = counts[entry]/channels_used
    }
}

PROCEDURE gate_at_random(pulse (mM), potential (mV), first, last) {
    LOCAL tilt
    if (level_mean > 0) {
        : Tilting two halves by a third of the fall cancels the leading error of holding T constant.
        tilt = level_mean*clipped(level_fall/(3*level_mean), -1, 1)
        gate(pulse + level_mean + tilt, potential, (last - first)/2)
        gate(pulse + level_mean - tilt, potential, (last - first)/2)
    } else {
        gate(pulse, potential, last - first)
    }
}

: Gillespie's method: wait for the next channel to move, and move it. Where each would move very often, draw only where it
: ends up.
PROCEDURE gate(level (mM), potential (mV), share) {
    LOCAL left, pause, pick, paces[26]
    set_rates(level, potential)
    left = share
    WHILE (left > 0) {
        paces[0] = dt*r_C_CT2*own[0]
        paces[1] = paces[0] + dt*r_CT2_C*own[1]
        paces[2] = paces[1] + dt*r_CT2_OT2*own[1]
        paces[3] = paces[2] + dt*r_OT2_CT2*own[2]
        paces[4] = paces[3] + dt*r_CT2_fDT2*own[1]
        paces[5] = paces[4] + dt*r_fDT2_CT2*own[3]
        paces[6] = paces[5] + dt*r_fDT2_sDT2*own[3]
        paces[7] = paces[6] + dt*r_sDT2_fDT2*own[4]
        paces[8] = paces[7] + dt*r_CMg_CT2Mg*own[5]
        paces[9] = paces[8] + dt*r_CT2Mg_CMg*own[6]
        paces[10] = paces[9] + dt*r_CT2Mg_OT2Mg*own[6]
        paces[11] = paces[10] + dt*r_OT2Mg_CT2Mg*own[7]
        paces[12] = paces[11] + dt*r_CT2Mg_fDT2Mg*own[6]
        paces[13] = paces[12] + dt*r_fDT2Mg_CT2Mg*own[8]
        paces[14] = paces[13] + dt*r_fDT2Mg_sDT2Mg*own[8]
        paces[15] = paces[14] + dt*r_sDT2Mg_fDT2Mg*own[9]
        paces[16] = paces[15] + dt*r_OT2_OT2Mg*own[2]
        paces[17] = paces[16] + dt*r_OT2Mg_OT2*own[7]
        paces[18] = paces[17] + dt*r_C_CMg*own[0]
        paces[19] = paces[18] + dt*r_CMg_C*own[5]
        paces[20] = paces[19] + dt*r_CT2_CT2Mg*own[1]
        paces[21] = paces[20] + dt*r_CT2Mg_CT2*own[6]
        paces[22] = paces[21] + dt*r_fDT2_fDT2Mg*own[3]
        paces[23] = paces[22] + dt*r_fDT2Mg_fDT2*own[8]
        paces[24] = paces[23] + dt*r_sDT2_sDT2Mg*own[4]
        paces[25] = paces[24] + dt*r_sDT2Mg_sDT2*own[9]
        if (left*paces[25] > 100) {
            leap(left)
            left = 0
        } else {
            pause = draw_exponential()/(channels_used*paces[25] + 1e-200)
            open_mean = open_mean + smaller(pause, left)*(own[2])
            left = left - pause
        }
        if (left > 0) {
            pick = draw_uniform()*paces[25]
            if (pick < paces[0]) {
                move_channel(0, 1)
            } else if (pick < paces[1]) {
                move_channel(1, 0)
            } else if (pick < paces[2]) {
                move_channel(1, 2)
            } else if (pick < paces[3]) {
                move_channel(2, 1)
            } else if (pick < paces[4]) {
                move_channel(1, 3)
            } else if (pick < paces[5]) {
                move_channel(3, 1)
            } else if (pick < paces[6]) {
                move_channel(3, 4)
            } else if (pick < paces[7]) {
                move_channel(4, 3)
            } else if (pick < paces[8]) {
                move_channel(5, 6)
            } else if (pick < paces[9]) {
                move_channel(6, 5)
            } else if (pick < paces[10]) {
                move_channel(6, 7)
            } else if (pick < paces[11]) {
                move_channel(7, 6)
            } else if (pick < paces[12]) {
                move_channel(6, 8)
            } else if (pick < paces[13]) {
                move_channel(8, 6)
            } else if (pick < paces[14]) {
                move_channel(8, 9)
            } else if (pick < paces[15]) {
                move_channel(9, 8)
            } else if (pick < paces[16]) {
                move_channel(2, 7)
            } else if (pick < paces[17]) {
                move_channel(7, 2)
            } else if (pick < paces[18]) {
                move_channel(0, 5)
            } else if (pick < paces[19]) {
                move_channel(5, 0)
            } else if (pick < paces[20]) {
                move_channel(1, 6)
            } else if (pick < paces[21]) {
                move_channel(6, 1)
            } else if (pick < paces[22]) {
                move_channel(3, 8)
            } else if (pick < paces[23]) {
                move_channel(8, 3)
            } else if (pick < paces[24]) {
                move_channel(4, 9)
            } else if (pick < paces[25]) {
                move_channel(9, 4)
            }
        }
    }
}

PROCEDURE move_channel(origin, goal) {
    own[origin] = floor(own[origin]*channels_used - 0.5)/channels_used
    own[goal] = floor(own[goal]*channels_used + 1.5)/channels_used
}

PROCEDURE leap(share) {
    set_moves(share*dt)
    open_mean = open_mean + share*open_under_moves()
    FROM entry = 0 TO 9 {
        counts[entry] = 0
    }
    FROM entry = 0 TO 9 {
        scatter(entry, floor(own[entry]*channels_used + 0.5))
    }
    count_own()
}

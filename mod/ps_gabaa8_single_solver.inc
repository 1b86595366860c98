COMMENT
The numerical methods and the bookkeeping of PsGabaa8Single.

pysyn generated this file from mod/parts/.
ENDCOMMENT

NEURON {
    RANGE speed, base, r_C_CT, r_CT_C, r_CT_CT2, r_CT2_CT, r_CT_OT, r_OT_CT, r_CT2_OT2, r_OT2_CT2, r_CT_DT, r_DT_CT
    RANGE r_CT2_sDT2, r_sDT2_CT2, r_CT2_fDT2, r_fDT2_CT2, r_DT_sDT2, r_sDT2_DT, own, moves, moves_open, on_step
    RANGE on_open, off_step, off_open, level_used, trial, trial_open, open_mean, v_start, v_rise, channels_used
    RANGE counts, g_start, i_start, known, is_running, skips_event
}

ASSIGNED {
    speed           : by which the temperature multiplies every rate
    base[16] (/ms)  : each rate at 1 mM of transmitter and at its reference voltage
    r_C_CT (/ms)
    r_CT_C (/ms)
    r_CT_CT2 (/ms)
    r_CT2_CT (/ms)
    r_CT_OT (/ms)
    r_OT_CT (/ms)
    r_CT2_OT2 (/ms)
    r_OT2_CT2 (/ms)
    r_CT_DT (/ms)
    r_DT_CT (/ms)
    r_CT2_sDT2 (/ms)
    r_sDT2_CT2 (/ms)
    r_CT2_fDT2 (/ms)
    r_fDT2_CT2 (/ms)
    r_DT_sDT2 (/ms)
    r_sDT2_DT (/ms)
    own[8]          : one connection's occupancies, while they are worked on
    moves[64]
    moves_open[8]
    on_step[64]
    on_open[8]
    off_step[64]
    off_open[8]
    level_used (mM)
    trial[8]
    trial_open
    open_mean       : over the step that look_ahead last took
    v_start (mV)
    v_rise (mV)     : over the last step
    channels_used
    counts[8]
    g_start (uS)    : under step_mean, the value at the step's start
    i_start (nA)
    known[29]       : the parameters, as they were last seen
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
        gain = r_CT_C*p_CT_now + 1(/ms)*(1 - p_CT_now - p_CT2_now - p_OT_now - p_OT2_now - p_DT_now - p_sDT2_now -
            p_fDT2_now)
        loss = r_C_CT + 1(/ms)
        p_C_now' = gain - loss*p_C_now
        gain = r_C_CT*p_C_now + r_CT2_CT*p_CT2_now + r_OT_CT*p_OT_now + r_DT_CT*p_DT_now
        loss = r_CT_C + r_CT_CT2 + r_CT_OT + r_CT_DT
        p_CT_now' = gain - loss*p_CT_now
        gain = r_CT_CT2*p_CT_now + r_OT2_CT2*p_OT2_now + r_sDT2_CT2*p_sDT2_now + r_fDT2_CT2*p_fDT2_now
        loss = r_CT2_CT + r_CT2_OT2 + r_CT2_sDT2 + r_CT2_fDT2
        p_CT2_now' = gain - loss*p_CT2_now
        gain = r_CT_OT*p_CT_now
        loss = r_OT_CT
        p_OT_now' = gain - loss*p_OT_now
        gain = r_CT2_OT2*p_CT2_now
        loss = r_OT2_CT2
        p_OT2_now' = gain - loss*p_OT2_now
        gain = r_CT_DT*p_CT_now + r_sDT2_DT*p_sDT2_now
        loss = r_DT_CT + r_DT_sDT2
        p_DT_now' = gain - loss*p_DT_now
        gain = r_CT2_sDT2*p_CT2_now + r_DT_sDT2*p_DT_now
        loss = r_sDT2_CT2 + r_sDT2_DT
        p_sDT2_now' = gain - loss*p_sDT2_now
        gain = r_CT2_fDT2*p_CT2_now
        loss = r_fDT2_CT2
        p_fDT2_now' = gain - loss*p_fDT2_now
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
    base[0] = k_C_CT*speed*1(mM)
    base[1] = k_CT_C*speed
    base[2] = k_CT_CT2*speed*1(mM)
    base[3] = k_CT2_CT*speed
    base[4] = k_CT_OT*speed
    base[5] = k_OT_CT*speed
    base[6] = k_CT2_OT2*speed
    base[7] = k_OT2_CT2*speed
    base[8] = k_CT_DT*speed
    base[9] = k_DT_CT*speed
    base[10] = k_CT2_sDT2*speed
    base[11] = k_sDT2_CT2*speed
    base[12] = k_CT2_fDT2*speed
    base[13] = k_fDT2_CT2*speed
    base[14] = k_DT_sDT2*speed*1(mM)
    base[15] = k_sDT2_DT*speed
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
        fit_off_step()
        level_used = -1
    }
}

: Ends every effect for good, also after another initialisation.
PROCEDURE silence() {
    silenced = 1
    p_C_now = 0  p_CT_now = 0  p_CT2_now = 0  p_OT_now = 0  p_OT2_now = 0  p_DT_now = 0  p_sDT2_now = 0  p_fDT2_now = 0
        T_fast = 0  T_slow = 0  g = 0  i = 0
    g_open = 0
}

UNITSOFF
PROCEDURE compare_parameters() {
    if (known[0] != k_C_CT) { known[0] = k_C_CT  is_prepared = 0 }
    if (known[1] != k_CT_C) { known[1] = k_CT_C  is_prepared = 0 }
    if (known[2] != k_CT_CT2) { known[2] = k_CT_CT2  is_prepared = 0 }
    if (known[3] != k_CT2_CT) { known[3] = k_CT2_CT  is_prepared = 0 }
    if (known[4] != k_CT_OT) { known[4] = k_CT_OT  is_prepared = 0 }
    if (known[5] != k_OT_CT) { known[5] = k_OT_CT  is_prepared = 0 }
    if (known[6] != k_CT2_OT2) { known[6] = k_CT2_OT2  is_prepared = 0 }
    if (known[7] != k_OT2_CT2) { known[7] = k_OT2_CT2  is_prepared = 0 }
    if (known[8] != k_CT_DT) { known[8] = k_CT_DT  is_prepared = 0 }
    if (known[9] != k_DT_CT) { known[9] = k_DT_CT  is_prepared = 0 }
    if (known[10] != k_CT2_sDT2) { known[10] = k_CT2_sDT2  is_prepared = 0 }
    if (known[11] != k_sDT2_CT2) { known[11] = k_sDT2_CT2  is_prepared = 0 }
    if (known[12] != k_CT2_fDT2) { known[12] = k_CT2_fDT2  is_prepared = 0 }
    if (known[13] != k_fDT2_CT2) { known[13] = k_fDT2_CT2  is_prepared = 0 }
    if (known[14] != k_DT_sDT2) { known[14] = k_DT_sDT2  is_prepared = 0 }
    if (known[15] != k_sDT2_DT) { known[15] = k_sDT2_DT  is_prepared = 0 }
    if (known[16] != q10) { known[16] = q10  is_prepared = 0 }
    if (known[17] != temperature) { known[17] = temperature  is_prepared = 0 }
    if (known[18] != temperature_ref) { known[18] = temperature_ref  is_prepared = 0 }
    if (known[19] != channels) { known[19] = channels  is_prepared = 0 }
    if (known[20] != e) { known[20] = e  is_prepared = 0 }
    if (known[21] != t_amplitude) { known[21] = t_amplitude  is_prepared = 0 }
    if (known[22] != t_duration) { known[22] = t_duration  is_prepared = 0 }
    if (known[23] != t_dead_time) { known[23] = t_dead_time  is_prepared = 0 }
    if (known[24] != pooled) { known[24] = pooled  is_prepared = 0 }
    if (known[25] != t_tau) { known[25] = t_tau  is_prepared = 0 }
    if (known[26] != t_tau_slow) { known[26] = t_tau_slow  is_prepared = 0 }
    if (known[27] != t_slow_fraction) { known[27] = t_slow_fraction  is_prepared = 0 }
    if (known[28] != step_mean) { known[28] = step_mean  is_prepared = 0 }
}

PROCEDURE check_weight(amount (uS)) {
    if (!(amount >= 0 || is_signed)) {
        refuse() printf("weight must be at least 0; e is what makes a conductance inhibitory\n")
    }
}

PROCEDURE check() {
    if (!(k_C_CT >= 0)) { refuse() printf("k_C_CT must be at least 0, not %g\n", k_C_CT) }
    if (!(k_CT_C >= 0)) { refuse() printf("k_CT_C must be at least 0, not %g\n", k_CT_C) }
    if (!(k_CT_CT2 >= 0)) { refuse() printf("k_CT_CT2 must be at least 0, not %g\n", k_CT_CT2) }
    if (!(k_CT2_CT >= 0)) { refuse() printf("k_CT2_CT must be at least 0, not %g\n", k_CT2_CT) }
    if (!(k_CT_OT >= 0)) { refuse() printf("k_CT_OT must be at least 0, not %g\n", k_CT_OT) }
    if (!(k_OT_CT >= 0)) { refuse() printf("k_OT_CT must be at least 0, not %g\n", k_OT_CT) }
    if (!(k_CT2_OT2 >= 0)) { refuse() printf("k_CT2_OT2 must be at least 0, not %g\n", k_CT2_OT2) }
    if (!(k_OT2_CT2 >= 0)) { refuse() printf("k_OT2_CT2 must be at least 0, not %g\n", k_OT2_CT2) }
    if (!(k_CT_DT >= 0)) { refuse() printf("k_CT_DT must be at least 0, not %g\n", k_CT_DT) }
    if (!(k_DT_CT >= 0)) { refuse() printf("k_DT_CT must be at least 0, not %g\n", k_DT_CT) }
    if (!(k_CT2_sDT2 >= 0)) { refuse() printf("k_CT2_sDT2 must be at least 0, not %g\n", k_CT2_sDT2) }
    if (!(k_sDT2_CT2 >= 0)) { refuse() printf("k_sDT2_CT2 must be at least 0, not %g\n", k_sDT2_CT2) }
    if (!(k_CT2_fDT2 >= 0)) { refuse() printf("k_CT2_fDT2 must be at least 0, not %g\n", k_CT2_fDT2) }
    if (!(k_fDT2_CT2 >= 0)) { refuse() printf("k_fDT2_CT2 must be at least 0, not %g\n", k_fDT2_CT2) }
    if (!(k_DT_sDT2 >= 0)) { refuse() printf("k_DT_sDT2 must be at least 0, not %g\n", k_DT_sDT2) }
    if (!(k_sDT2_DT >= 0)) { refuse() printf("k_sDT2_DT must be at least 0, not %g\n", k_sDT2_DT) }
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

PROCEDURE refuse() { refused = 1  printf("PsGabaa8Single: ") }

PROCEDURE start_instance(volts (mV)) {
    is_running = 0
    t_stepped = t
    start_stream()
    g_open = 0
    connections = 0
    pulse_level = 0
    t_off = never
    set_rest(0(mV))
    p_C_now = moves[0]
    p_CT_now = moves[1]
    p_CT2_now = moves[2]
    p_OT_now = moves[3]
    p_OT2_now = moves[4]
    p_DT_now = moves[5]
    p_sDT2_now = moves[6]
    p_fDT2_now = moves[7]
    v_rise = 0
    channels_used = 0
    deal_channels()
}

FUNCTION is_before(moment (ms), ending (ms)) {
    is_before = moment < ending - 1e-7*t_duration
}

PROCEDURE set_rates(level (mM), potential (mV)) {
    LOCAL by_level
    by_level = level/1(mM)
    r_C_CT = base[0]*by_level
    r_CT_C = base[1]
    r_CT_CT2 = base[2]*by_level
    r_CT2_CT = base[3]
    r_CT_OT = base[4]
    r_OT_CT = base[5]
    r_CT2_OT2 = base[6]
    r_OT2_CT2 = base[7]
    r_CT_DT = base[8]
    r_DT_CT = base[9]
    r_CT2_sDT2 = base[10]
    r_sDT2_CT2 = base[11]
    r_CT2_fDT2 = base[12]
    r_fDT2_CT2 = base[13]
    r_DT_sDT2 = base[14]*by_level
    r_sDT2_DT = base[15]
}

: Over span at the present rates, moves[8*from + to] is the chance of that move, and moves_open[from] the mean share of
: the time spent open. They are the exponential's series over a short time, squared up to the whole time.
PROCEDURE set_moves(span (ms)) {
    LOCAL fastest, brief, squarings, part, total, p[8], next[8], power[64]
    fastest = 0
    fastest = larger(fastest, span*(r_C_CT))
    fastest = larger(fastest, span*(r_CT_C + r_CT_CT2 + r_CT_OT + r_CT_DT))
    fastest = larger(fastest, span*(r_CT2_CT + r_CT2_OT2 + r_CT2_sDT2 + r_CT2_fDT2))
    fastest = larger(fastest, span*(r_OT_CT))
    fastest = larger(fastest, span*(r_OT2_CT2))
    fastest = larger(fastest, span*(r_DT_CT + r_DT_sDT2))
    fastest = larger(fastest, span*(r_sDT2_CT2 + r_sDT2_DT))
    fastest = larger(fastest, span*(r_fDT2_CT2))
    squarings = ceil(log(clipped(4*fastest, 1, 1e300))/log(2))
    brief = span/2^squarings
    FROM origin = 0 TO 7 {
        FROM goal = 0 TO 7 {
            p[goal] = goal == origin
        }
        FROM order = 0 TO 11 {
            moves_open[origin] = p[3] + p[4]
            part = brief/(12 - order)
            next[0] = part*(r_CT_C*p[1] - (r_C_CT)*p[0])
            next[1] = part*(r_C_CT*p[0] + r_CT2_CT*p[2] + r_OT_CT*p[3] + r_DT_CT*p[5] - (r_CT_C + r_CT_CT2 + r_CT_OT +
                r_CT_DT)*p[1])
            next[2] = part*(r_CT_CT2*p[1] + r_OT2_CT2*p[4] + r_sDT2_CT2*p[6] + r_fDT2_CT2*p[7] - (r_CT2_CT + r_CT2_OT2 +
                r_CT2_sDT2 + r_CT2_fDT2)*p[2])
            next[3] = part*(r_CT_OT*p[1] - (r_OT_CT)*p[3])
            next[4] = part*(r_CT2_OT2*p[2] - (r_OT2_CT2)*p[4])
            next[5] = part*(r_CT_DT*p[1] + r_sDT2_DT*p[6] - (r_DT_CT + r_DT_sDT2)*p[5])
            next[6] = part*(r_CT2_sDT2*p[2] + r_DT_sDT2*p[5] - (r_sDT2_CT2 + r_sDT2_DT)*p[6])
            next[7] = part*(r_CT2_fDT2*p[2] - (r_fDT2_CT2)*p[7])
            FROM goal = 0 TO 7 {
                p[goal] = next[goal] + (goal == origin)
            }
        }
        FROM goal = 0 TO 7 {
            moves[8*origin + goal] = p[goal]
        }
    }
    FROM squaring = 1 TO squarings {
        FROM entry = 0 TO 63 {
            power[entry] = moves[entry]
        }
        FROM origin = 0 TO 7 {
            p[origin] = moves_open[origin]
        }
        FROM origin = 0 TO 7 {
            moves_open[origin] = (p[origin] + power[8*origin+0]*p[0] + power[8*origin+1]*p[1] + power[8*origin+2]*p[2] +
                power[8*origin+3]*p[3] + power[8*origin+4]*p[4] + power[8*origin+5]*p[5] + power[8*origin+6]*p[6] +
                power[8*origin+7]*p[7])/2
            total = 0
            FROM goal = 0 TO 7 {
                next[goal] = power[8*origin+0]*power[0+goal] + power[8*origin+1]*power[8+goal] +
                    power[8*origin+2]*power[16+goal] + power[8*origin+3]*power[24+goal] +
                    power[8*origin+4]*power[32+goal] + power[8*origin+5]*power[40+goal] +
                    power[8*origin+6]*power[48+goal] + power[8*origin+7]*power[56+goal]
                total = total + next[goal]
            }
            : Squaring would double any rounding error in the sum of the occupancies.
            total = 1/total
            FROM goal = 0 TO 7 {
                moves[8*origin + goal] = next[goal]*total
            }
        }
    }
}

: The mean open share of own under moves.
FUNCTION open_under_moves() {
    open_under_moves = own[0]*moves_open[0] + own[1]*moves_open[1] + own[2]*moves_open[2] + own[3]*moves_open[3] +
        own[4]*moves_open[4] + own[5]*moves_open[5] + own[6]*moves_open[6] + own[7]*moves_open[7]
}

PROCEDURE move_own() {
    LOCAL before[8]
    FROM goal = 0 TO 7 {
        before[goal] = own[goal]
    }
    FROM goal = 0 TO 7 {
        own[goal] = before[0]*moves[0+goal] + before[1]*moves[8+goal] + before[2]*moves[16+goal] +
            before[3]*moves[24+goal] + before[4]*moves[32+goal] + before[5]*moves[40+goal] + before[6]*moves[48+goal] +
            before[7]*moves[56+goal]
    }
}

: The first 8 of moves become the resting occupancies.
PROCEDURE set_rest(potential (mV)) {
    set_rates(0(mM), potential)
    set_moves(1e15(ms))
}

PROCEDURE fit_on_step() {
    level_used = pulse_level
    set_rates(pulse_level, 0(mV))
    set_moves(dt)
    FROM entry = 0 TO 63 {
        on_step[entry] = moves[entry]
    }
    FROM entry = 0 TO 7 {
        on_open[entry] = moves_open[entry]
    }
}

PROCEDURE fit_off_step() {
    set_rates(0(mM), 0(mV))
    set_moves(dt)
    FROM entry = 0 TO 63 {
        off_step[entry] = moves[entry]
    }
    FROM entry = 0 TO 7 {
        off_open[entry] = moves_open[entry]
    }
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
    LOCAL by_level, stage, allowed, excess, f[18], kept[8], inverse[8], once[8], twice[8]
    by_level = level/1(mM)
    stage = 0.2928932188134524*span
    f[0] = stage*base[0]*by_level
    f[1] = stage*base[1]
    f[2] = stage*base[2]*by_level
    f[3] = stage*base[3]
    f[4] = stage*base[4]
    f[5] = stage*base[5]
    f[6] = stage*base[6]
    f[7] = stage*base[7]
    f[8] = stage*base[8]
    f[9] = stage*base[9]
    f[10] = stage*base[10]
    f[11] = stage*base[11]
    f[12] = stage*base[12]
    f[13] = stage*base[13]
    f[14] = stage*base[14]*by_level
    f[15] = stage*base[15]
    f[16] = 0
    f[17] = 0
    kept[0] = 1
    kept[1] = 1
    kept[2] = 1
    kept[3] = 1
    kept[4] = 1
    kept[5] = 1
    kept[6] = 1
    kept[7] = 1
    : Take out C.
    inverse[0] = 1/(kept[0] + f[0])
    f[0] = f[0]*inverse[0]
    kept[1] = kept[1] + f[1]*kept[0]*inverse[0]
    : Take out OT.
    inverse[3] = 1/(kept[3] + f[5])
    f[5] = f[5]*inverse[3]
    kept[1] = kept[1] + f[4]*kept[3]*inverse[3]
    : Take out OT2.
    inverse[4] = 1/(kept[4] + f[7])
    f[7] = f[7]*inverse[4]
    kept[2] = kept[2] + f[6]*kept[4]*inverse[4]
    : Take out fDT2.
    inverse[7] = 1/(kept[7] + f[13])
    f[13] = f[13]*inverse[7]
    kept[2] = kept[2] + f[12]*kept[7]*inverse[7]
    : Take out DT.
    inverse[5] = 1/(kept[5] + f[9] + f[14])
    f[9] = f[9]*inverse[5]
    f[14] = f[14]*inverse[5]
    kept[1] = kept[1] + f[8]*kept[5]*inverse[5]
    kept[6] = kept[6] + f[15]*kept[5]*inverse[5]
    f[16] = f[16] + f[8]*f[14]
    f[17] = f[17] + f[15]*f[9]
    : Take out CT.
    inverse[1] = 1/(kept[1] + f[2] + f[16])
    f[2] = f[2]*inverse[1]
    f[16] = f[16]*inverse[1]
    kept[2] = kept[2] + f[3]*kept[1]*inverse[1]
    kept[6] = kept[6] + f[17]*kept[1]*inverse[1]
    f[10] = f[10] + f[3]*f[16]
    f[11] = f[11] + f[17]*f[2]
    : Take out CT2.
    inverse[2] = 1/(kept[2] + f[10])
    f[10] = f[10]*inverse[2]
    kept[6] = kept[6] + f[11]*kept[2]*inverse[2]
    : Take out sDT2.
    inverse[6] = 1/(kept[6])
    : Stage 1.
    once[0] = own[0]
    once[3] = own[3]
    once[4] = own[4]
    once[7] = own[7]
    once[5] = own[5]
    once[1] = own[1] + f[0]*once[0] + f[5]*once[3] + f[9]*once[5]
    once[2] = own[2] + f[7]*once[4] + f[13]*once[7] + f[2]*once[1]
    once[6] = own[6] + f[14]*once[5] + f[16]*once[1] + f[10]*once[2]
    once[6] = (once[6])*inverse[6]
    once[2] = (once[2] + f[11]*once[6])*inverse[2]
    once[1] = (once[1] + f[17]*once[6] + f[3]*once[2])*inverse[1]
    once[5] = (once[5] + f[15]*once[6] + f[8]*once[1])*inverse[5]
    once[7] = (once[7] + f[12]*once[2])*inverse[7]
    once[4] = (once[4] + f[6]*once[2])*inverse[4]
    once[3] = (once[3] + f[4]*once[1])*inverse[3]
    once[0] = (once[0] + f[1]*once[1])*inverse[0]
    : Stage 2.
    twice[0] = once[0]
    twice[3] = once[3]
    twice[4] = once[4]
    twice[7] = once[7]
    twice[5] = once[5]
    twice[1] = once[1] + f[0]*twice[0] + f[5]*twice[3] + f[9]*twice[5]
    twice[2] = once[2] + f[7]*twice[4] + f[13]*twice[7] + f[2]*twice[1]
    twice[6] = once[6] + f[14]*twice[5] + f[16]*twice[1] + f[10]*twice[2]
    twice[6] = (twice[6])*inverse[6]
    twice[2] = (twice[2] + f[11]*twice[6])*inverse[2]
    twice[1] = (twice[1] + f[17]*twice[6] + f[3]*twice[2])*inverse[1]
    twice[5] = (twice[5] + f[15]*twice[6] + f[8]*twice[1])*inverse[5]
    twice[7] = (twice[7] + f[12]*twice[2])*inverse[7]
    twice[4] = (twice[4] + f[6]*twice[2])*inverse[4]
    twice[3] = (twice[3] + f[4]*twice[1])*inverse[3]
    twice[0] = (twice[0] + f[1]*twice[1])*inverse[0]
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
    trial_open = 0.7071067811865476*(once[3] + once[4]) + 0.2928932188134524*(trial[3] + trial[4])
    allowed = 0.02*smaller(dt/1(ms), 0.2)
    attempt = excess/allowed^2
}

PROCEDURE take_own() {
    p_C_now = own[0] + 1e-100 - 1e-100
    p_CT_now = own[1] + 1e-100 - 1e-100
    p_CT2_now = own[2] + 1e-100 - 1e-100
    p_OT_now = own[3] + 1e-100 - 1e-100
    p_OT2_now = own[4] + 1e-100 - 1e-100
    p_DT_now = own[5] + 1e-100 - 1e-100
    p_sDT2_now = own[6] + 1e-100 - 1e-100
    p_fDT2_now = own[7] + 1e-100 - 1e-100
}

: Sets own to the occupancies after the coming step, which has this voltage at its middle.
PROCEDURE look_ahead(potential (mV)) {
    own[0] = p_C_now
    own[1] = p_CT_now
    own[2] = p_CT2_now
    own[3] = p_OT_now
    own[4] = p_OT2_now
    own[5] = p_DT_now
    own[6] = p_sDT2_now
    own[7] = p_fDT2_now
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
    } else if (level_mean > 0) {
        follow(pulse, potential, first, last)
    } else {
        hold_exactly(pulse, last - first)
    }
}

PROCEDURE hold_exactly(pulse (mM), share) {
    LOCAL was0, was1, was2, was3, was4, was5, was6, was7
    was0 = own[0]
    was1 = own[1]
    was2 = own[2]
    was3 = own[3]
    was4 = own[4]
    was5 = own[5]
    was6 = own[6]
    was7 = own[7]
    if (share < 1) {
        set_rates(pulse, 0(mV))
        set_moves(share*dt)
        open_mean = open_mean + share*open_under_moves()
        move_own()
    } else if (pulse > 0) {
        if (pulse != level_used) {
            fit_on_step()
        }
        open_mean = was0*on_open[0] + was1*on_open[1] + was2*on_open[2] + was3*on_open[3] + was4*on_open[4] +
            was5*on_open[5] + was6*on_open[6] + was7*on_open[7]
        own[0] = was0*on_step[0] + was1*on_step[8] + was2*on_step[16] + was3*on_step[24] + was4*on_step[32] +
            was5*on_step[40] + was6*on_step[48] + was7*on_step[56]
        own[1] = was0*on_step[1] + was1*on_step[9] + was2*on_step[17] + was3*on_step[25] + was4*on_step[33] +
            was5*on_step[41] + was6*on_step[49] + was7*on_step[57]
        own[2] = was0*on_step[2] + was1*on_step[10] + was2*on_step[18] + was3*on_step[26] + was4*on_step[34] +
            was5*on_step[42] + was6*on_step[50] + was7*on_step[58]
        own[3] = was0*on_step[3] + was1*on_step[11] + was2*on_step[19] + was3*on_step[27] + was4*on_step[35] +
            was5*on_step[43] + was6*on_step[51] + was7*on_step[59]
        own[4] = was0*on_step[4] + was1*on_step[12] + was2*on_step[20] + was3*on_step[28] + was4*on_step[36] +
            was5*on_step[44] + was6*on_step[52] + was7*on_step[60]
        own[5] = was0*on_step[5] + was1*on_step[13] + was2*on_step[21] + was3*on_step[29] + was4*on_step[37] +
            was5*on_step[45] + was6*on_step[53] + was7*on_step[61]
        own[6] = was0*on_step[6] + was1*on_step[14] + was2*on_step[22] + was3*on_step[30] + was4*on_step[38] +
            was5*on_step[46] + was6*on_step[54] + was7*on_step[62]
        own[7] = was0*on_step[7] + was1*on_step[15] + was2*on_step[23] + was3*on_step[31] + was4*on_step[39] +
            was5*on_step[47] + was6*on_step[55] + was7*on_step[63]
    } else {
        open_mean = was0*off_open[0] + was1*off_open[1] + was2*off_open[2] + was3*off_open[3] + was4*off_open[4] +
            was5*off_open[5] + was6*off_open[6] + was7*off_open[7]
        own[0] = was0*off_step[0] + was1*off_step[8] + was2*off_step[16] + was3*off_step[24] + was4*off_step[32] +
            was5*off_step[40] + was6*off_step[48] + was7*off_step[56]
        own[1] = was0*off_step[1] + was1*off_step[9] + was2*off_step[17] + was3*off_step[25] + was4*off_step[33] +
            was5*off_step[41] + was6*off_step[49] + was7*off_step[57]
        own[2] = was0*off_step[2] + was1*off_step[10] + was2*off_step[18] + was3*off_step[26] + was4*off_step[34] +
            was5*off_step[42] + was6*off_step[50] + was7*off_step[58]
        own[3] = was0*off_step[3] + was1*off_step[11] + was2*off_step[19] + was3*off_step[27] + was4*off_step[35] +
            was5*off_step[43] + was6*off_step[51] + was7*off_step[59]
        own[4] = was0*off_step[4] + was1*off_step[12] + was2*off_step[20] + was3*off_step[28] + was4*off_step[36] +
            was5*off_step[44] + was6*off_step[52] + was7*off_step[60]
        own[5] = was0*off_step[5] + was1*off_step[13] + was2*off_step[21] + was3*off_step[29] + was4*off_step[37] +
            was5*off_step[45] + was6*off_step[53] + was7*off_step[61]
        own[6] = was0*off_step[6] + was1*off_step[14] + was2*off_step[22] + was3*off_step[30] + was4*off_step[38] +
            was5*off_step[46] + was6*off_step[54] + was7*off_step[62]
        own[7] = was0*off_step[7] + was1*off_step[15] + was2*off_step[23] + was3*off_step[31] + was4*off_step[39] +
            was5*off_step[47] + was6*off_step[55] + was7*off_step[63]
    }
}

: Draws each channel's state from the present occupancies.
PROCEDURE deal_channels() {
    channels_used = channels
    if (channels > 0) {
        moves[0] = p_C_now
        counts[0] = 0
        moves[1] = p_CT_now
        counts[1] = 0
        moves[2] = p_CT2_now
        counts[2] = 0
        moves[3] = p_OT_now
        counts[3] = 0
        moves[4] = p_OT2_now
        counts[4] = 0
        moves[5] = p_DT_now
        counts[5] = 0
        moves[6] = p_sDT2_now
        counts[6] = 0
        moves[7] = p_fDT2_now
        counts[7] = 0
        scatter(0, channels)
        count_own()
        take_own()
    }
}

: Adds to counts where so many channels go from one state, by the chances in moves.
PROCEDURE scatter(origin, number) {
    LOCAL pick, goal
    FROM channel = 1 TO number {
        pick = draw_uniform() - moves[8*origin]
        goal = 0
        WHILE (pick >= 0 && goal < 7) {
            goal = goal + 1
            pick = pick - moves[8*origin + goal]
        }
        counts[goal] = counts[goal] + 1
    }
}

PROCEDURE count_own() {
    FROM entry = 0 TO 7 {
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
    LOCAL left, pause, pick, paces[16]
    set_rates(level, potential)
    left = share
    WHILE (left > 0) {
        paces[0] = dt*r_C_CT*own[0]
        paces[1] = paces[0] + dt*r_CT_C*own[1]
        paces[2] = paces[1] + dt*r_CT_CT2*own[1]
        paces[3] = paces[2] + dt*r_CT2_CT*own[2]
        paces[4] = paces[3] + dt*r_CT_OT*own[1]
        paces[5] = paces[4] + dt*r_OT_CT*own[3]
        paces[6] = paces[5] + dt*r_CT2_OT2*own[2]
        paces[7] = paces[6] + dt*r_OT2_CT2*own[4]
        paces[8] = paces[7] + dt*r_CT_DT*own[1]
        paces[9] = paces[8] + dt*r_DT_CT*own[5]
        paces[10] = paces[9] + dt*r_CT2_sDT2*own[2]
        paces[11] = paces[10] + dt*r_sDT2_CT2*own[6]
        paces[12] = paces[11] + dt*r_CT2_fDT2*own[2]
        paces[13] = paces[12] + dt*r_fDT2_CT2*own[7]
        paces[14] = paces[13] + dt*r_DT_sDT2*own[5]
        paces[15] = paces[14] + dt*r_sDT2_DT*own[6]
        if (left*paces[15] > 100) {
            leap(left)
            left = 0
        } else {
            pause = draw_exponential()/(channels_used*paces[15] + 1e-200)
            open_mean = open_mean + smaller(pause, left)*(own[3] + own[4])
            left = left - pause
        }
        if (left > 0) {
            pick = draw_uniform()*paces[15]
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
                move_channel(2, 4)
            } else if (pick < paces[7]) {
                move_channel(4, 2)
            } else if (pick < paces[8]) {
                move_channel(1, 5)
            } else if (pick < paces[9]) {
                move_channel(5, 1)
            } else if (pick < paces[10]) {
                move_channel(2, 6)
            } else if (pick < paces[11]) {
                move_channel(6, 2)
            } else if (pick < paces[12]) {
                move_channel(2, 7)
            } else if (pick < paces[13]) {
                move_channel(7, 2)
            } else if (pick < paces[14]) {
                move_channel(5, 6)
            } else if (pick < paces[15]) {
                move_channel(6, 5)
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
    FROM entry = 0 TO 7 {
        counts[entry] = 0
    }
    FROM entry = 0 TO 7 {
        scatter(entry, floor(own[entry]*channels_used + 0.5))
    }
    count_own()
}

COMMENT
The numerical methods and the bookkeeping of PsGabaa8.

pysyn generated this file from mod/parts/.
ENDCOMMENT

NEURON {
    RANGE speed, base, r_C_CT, r_CT_C, r_CT_CT2, r_CT2_CT, r_CT_OT, r_OT_CT, r_CT2_OT2, r_OT2_CT2, r_CT_DT, r_DT_CT
    RANGE r_CT2_sDT2, r_sDT2_CT2, r_CT2_fDT2, r_fDT2_CT2, r_DT_sDT2, r_sDT2_DT, own, moves, moves_open, on_step
    RANGE on_open, off_step, off_open, level_used, rest, spare, on_pulse, pulse_span, p_C_now, p_CT_now, p_CT2_now
    RANGE p_OT_now, p_OT2_now, p_DT_now, p_sDT2_now, p_fDT2_now, g_start, i_start, known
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
    rest[8]
    spare[8]
    on_pulse[64]    : moves over a whole pulse
    pulse_span (ms)
    p_C_now
    p_CT_now
    p_CT2_now
    p_OT_now
    p_OT2_now
    p_DT_now
    p_sDT2_now
    p_fDT2_now
    g_start (uS)    : under step_mean, the value at the step's start
    i_start (nA)
    known[25]       : the parameters, as they were last seen
}

DERIVATIVE advance {
    LOCAL gain, loss
    if (t <= t_current) {  : CVode asks for the current and the states at one time, and gets the equations.
        if (!adaptive || t < t_origin) { refit(1, v) }
        : Each first equation also pulls its sum to the weights in it. That changes no solution, but lets Impedance solve them at 0 Hz.
        set_rates(pulse_level, v)
        gain = r_CT_C*p_CT_on + 1(/ms)*(weight_on - p_CT_on - p_CT2_on - p_OT_on - p_OT2_on - p_DT_on - p_sDT2_on -
            p_fDT2_on)
        loss = r_C_CT + 1(/ms)
        p_C_on' = gain - loss*p_C_on
        gain = r_C_CT*p_C_on + r_CT2_CT*p_CT2_on + r_OT_CT*p_OT_on + r_DT_CT*p_DT_on
        loss = r_CT_C + r_CT_CT2 + r_CT_OT + r_CT_DT
        p_CT_on' = gain - loss*p_CT_on
        gain = r_CT_CT2*p_CT_on + r_OT2_CT2*p_OT2_on + r_sDT2_CT2*p_sDT2_on + r_fDT2_CT2*p_fDT2_on
        loss = r_CT2_CT + r_CT2_OT2 + r_CT2_sDT2 + r_CT2_fDT2
        p_CT2_on' = gain - loss*p_CT2_on
        gain = r_CT_OT*p_CT_on
        loss = r_OT_CT
        p_OT_on' = gain - loss*p_OT_on
        gain = r_CT2_OT2*p_CT2_on
        loss = r_OT2_CT2
        p_OT2_on' = gain - loss*p_OT2_on
        gain = r_CT_DT*p_CT_on + r_sDT2_DT*p_sDT2_on
        loss = r_DT_CT + r_DT_sDT2
        p_DT_on' = gain - loss*p_DT_on
        gain = r_CT2_sDT2*p_CT2_on + r_DT_sDT2*p_DT_on
        loss = r_sDT2_CT2 + r_sDT2_DT
        p_sDT2_on' = gain - loss*p_sDT2_on
        gain = r_CT2_fDT2*p_CT2_on
        loss = r_fDT2_CT2
        p_fDT2_on' = gain - loss*p_fDT2_on
        set_rates(0(mM), v)
        gain = r_CT_C*p_CT_off + 1(/ms)*(weight_off - p_CT_off - p_CT2_off - p_OT_off - p_OT2_off - p_DT_off -
            p_sDT2_off - p_fDT2_off)
        loss = r_C_CT + 1(/ms)
        p_C_off' = gain - loss*p_C_off
        gain = r_C_CT*p_C_off + r_CT2_CT*p_CT2_off + r_OT_CT*p_OT_off + r_DT_CT*p_DT_off
        loss = r_CT_C + r_CT_CT2 + r_CT_OT + r_CT_DT
        p_CT_off' = gain - loss*p_CT_off
        gain = r_CT_CT2*p_CT_off + r_OT2_CT2*p_OT2_off + r_sDT2_CT2*p_sDT2_off + r_fDT2_CT2*p_fDT2_off
        loss = r_CT2_CT + r_CT2_OT2 + r_CT2_sDT2 + r_CT2_fDT2
        p_CT2_off' = gain - loss*p_CT2_off
        gain = r_CT_OT*p_CT_off
        loss = r_OT_CT
        p_OT_off' = gain - loss*p_OT_off
        gain = r_CT2_OT2*p_CT2_off
        loss = r_OT2_CT2
        p_OT2_off' = gain - loss*p_OT2_off
        gain = r_CT_DT*p_CT_off + r_sDT2_DT*p_sDT2_off
        loss = r_DT_CT + r_DT_sDT2
        p_DT_off' = gain - loss*p_DT_off
        gain = r_CT2_sDT2*p_CT2_off + r_DT_sDT2*p_DT_off
        loss = r_sDT2_CT2 + r_sDT2_DT
        p_sDT2_off' = gain - loss*p_sDT2_off
        gain = r_CT2_fDT2*p_CT2_off
        loss = r_fDT2_CT2
        p_fDT2_off' = gain - loss*p_fDT2_off
        if (shows_states) { show_states() }
    } else {  : A fixed step gets their solution over dt.
        if (dt != dt_stepped) { refit(0, v) }
        t_stepped = t
        overrun = 0
        step_off_sum()
        if (count_on > 0) {
            step_on_sum()
        }
        if (shows_states) { show_states() }
    }
}

DEFINE PULSE_END 4  : the flag of an event that it sends itself

NET_RECEIVE(weight (uS), held (uS), is_on, t_last (ms), t_off (ms), t_wake (ms), p_C_own, p_CT_own, p_CT2_own, p_OT_own,
    p_OT2_own, p_DT_own, p_sDT2_own, p_fDT2_own, own_overrun (uS), is_running, skips_event) {
    LOCAL amount, edge, due
    INITIAL {
        LOCAL amount, edge, due
        if (!refused && !silenced) {
            amount = 0
            skips_event = 0  is_running = 1  held = 0(uS)  is_on = 0  t_last = never  t_off = never  t_wake = never
                own[0] = rest[0]  own[1] = rest[1]  own[2] = rest[2]  own[3] = rest[3]  own[4] = rest[4]
                own[5] = rest[5]  own[6] = rest[6]  own[7] = rest[7]  own_overrun = 0(uS)
            check_weight(weight)
            edge = state_time()
            if (t_last == never) {
                held = weight
            } else {
                leave_sums(held, is_on, t_last, t_off, edge)
            }
            if (t_last == edge) {
                overrun = overrun - own_overrun
            }
            t_last = edge
            if (amount > 0) {
                held = weight
                t_off = edge + t_duration
            }
            is_on = is_before(edge, t_off)
            join_sums(held, is_on)
            own_overrun = 0(uS)
            if (is_on) {
                due = first_chance(t_off)
                if (step_mean && is_before(t_off, due)) {
                    if (due > edge + 1.5*dt) {
                        due = due - dt
                    } else {
                        own_overrun = held*overrun_after(t_off - edge)
                        overrun = overrun + own_overrun
                    }
                }
                if (is_before(due, t_wake) || !is_before(t, t_wake)) {
                    t_wake = due
                    net_send(due - t, PULSE_END)
                }
            }
            if (shows_states) { show_states() }
            p_C_own = own[0]  p_CT_own = own[1]  p_CT2_own = own[2]  p_OT_own = own[3]  p_OT2_own = own[4]
                p_DT_own = own[5]  p_sDT2_own = own[6]  p_fDT2_own = own[7]
            if (refused) { net_send(0, REFUSED) }
        }
    }
    compare_parameters()
    if (!is_prepared && started && listed && !silenced) {
        FOR_NETCONS(its_weight (uS), its_held (uS), its_is_on, its_t_last (ms), its_t_off (ms), its_t_wake (ms),
            its_p_C_own, its_p_CT_own, its_p_CT2_own, its_p_OT_own, its_p_OT2_own, its_p_DT_own, its_p_sDT2_own,
            its_p_fDT2_own, its_own_overrun (uS), its_is_running, its_skips_event) {
            if (its_is_running) {
                own[0] = its_p_C_own  own[1] = its_p_CT_own  own[2] = its_p_CT2_own  own[3] = its_p_OT_own
                    own[4] = its_p_OT2_own  own[5] = its_p_DT_own  own[6] = its_p_sDT2_own  own[7] = its_p_fDT2_own
                : The sums got here at the old rates, so each connection's own state must too.
                edge = state_time()
                if (its_is_on) {
                    edge = earlier(edge, its_t_off)
                }
                wait(its_is_on, edge - its_t_last)
                its_t_last = edge
                its_p_C_own = own[0]  its_p_CT_own = own[1]  its_p_CT2_own = own[2]  its_p_OT_own = own[3]
                    its_p_OT2_own = own[4]  its_p_DT_own = own[5]  its_p_sDT2_own = own[6]  its_p_fDT2_own = own[7]
            }
        }
    }
    if (takes_event(flag)) {
        own[0] = p_C_own  own[1] = p_CT_own  own[2] = p_CT2_own  own[3] = p_OT_own  own[4] = p_OT2_own
            own[5] = p_DT_own  own[6] = p_sDT2_own  own[7] = p_fDT2_own
        if (!is_running) {  : The connection was made during the run.
            is_running = 1  held = 0(uS)  is_on = 0  t_last = never  t_off = never  t_wake = never  own[0] = rest[0]
                own[1] = rest[1]  own[2] = rest[2]  own[3] = rest[3]  own[4] = rest[4]  own[5] = rest[5]
                own[6] = rest[6]  own[7] = rest[7]  own_overrun = 0(uS)
            check_weight(weight)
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
        }
        edge = state_time()
        if (t_last == never) {
            held = weight
        } else {
            leave_sums(held, is_on, t_last, t_off, edge)
        }
        if (t_last == edge) {
            overrun = overrun - own_overrun
        }
        t_last = edge
        if (amount > 0) {
            held = weight
            t_off = edge + t_duration
        }
        is_on = is_before(edge, t_off)
        join_sums(held, is_on)
        own_overrun = 0(uS)
        if (is_on) {
            due = first_chance(t_off)
            if (step_mean && is_before(t_off, due)) {
                if (due > edge + 1.5*dt) {
                    due = due - dt
                } else {
                    own_overrun = held*overrun_after(t_off - edge)
                    overrun = overrun + own_overrun
                }
            }
            if (is_before(due, t_wake) || !is_before(t, t_wake)) {
                t_wake = due
                net_send(due - t, PULSE_END)
            }
        }
        if (shows_states) { show_states() }
        p_C_own = own[0]  p_CT_own = own[1]  p_CT2_own = own[2]  p_OT_own = own[3]  p_OT2_own = own[4]
            p_DT_own = own[5]  p_sDT2_own = own[6]  p_fDT2_own = own[7]
    }
    if (refused) { net_move(t) }  : NMODL has no error statement, but this raises one.
}

: Runs at the start, and whenever a parameter has changed.
PROCEDURE derive_rates() {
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
    pulse_level = t_amplitude
    set_rest(0(mV))
    FROM entry = 0 TO 7 {
        rest[entry] = moves[entry]
    }
    pulse_span = t_duration
    set_rates(pulse_level, 0(mV))
    set_moves(pulse_span)
    FROM entry = 0 TO 63 {
        on_pulse[entry] = moves[entry]
    }
}

: Works out the factors of one fixed step.
PROCEDURE fit_step() {
    dt_used = dt*(1 - adaptive)
    if (!adaptive) {
        fit_off_step()
        level_used = -1
        fit_on_step()
    }
}

: Ends every effect for good, also after another initialisation.
PROCEDURE silence() {
    silenced = 1
    p_C_on = 0  p_C_off = 0  p_CT_on = 0  p_CT_off = 0  p_CT2_on = 0  p_CT2_off = 0  p_OT_on = 0  p_OT_off = 0
        p_OT2_on = 0  p_OT2_off = 0  p_DT_on = 0  p_DT_off = 0  p_sDT2_on = 0  p_sDT2_off = 0  p_fDT2_on = 0
        p_fDT2_off = 0  g = 0  i = 0
    weight_on = 0
    weight_off = 0
    overrun = 0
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
    if (known[19] != shows_states) { known[19] = shows_states  is_prepared = 0 }
    if (known[20] != e) { known[20] = e  is_prepared = 0 }
    if (known[21] != t_amplitude) { known[21] = t_amplitude  is_prepared = 0 }
    if (known[22] != t_duration) { known[22] = t_duration  is_prepared = 0 }
    if (known[23] != t_dead_time) { known[23] = t_dead_time  is_prepared = 0 }
    if (known[24] != step_mean) { known[24] = step_mean  is_prepared = 0 }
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
    if (!(shows_states == 0 || shows_states == 1)) {
        refuse() printf("shows_states must be 0 or 1, not %g\n", shows_states)
    }
    if (!(t_amplitude >= 0)) { refuse() printf("t_amplitude must be at least 0, not %g\n", t_amplitude) }
    if (!(t_duration > 0)) { refuse() printf("t_duration must be greater than 0, not %g\n", t_duration) }
    if (!(step_mean == 0 || step_mean == 1)) { refuse() printf("step_mean must be 0 or 1, not %g\n", step_mean) }
    if (!(t_dead_time >= 0 || t_dead_time == -1)) {
        refuse() printf("t_dead_time must be at least 0, or -1 for none\n")
    }
}
UNITSON

PROCEDURE refuse() { refused = 1  printf("PsGabaa8: ") }

PROCEDURE start_instance(volts (mV)) {
    t_stepped = t
    weight_on = 0
    weight_off = 0
    count_on = 0
    overrun = 0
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

FUNCTION is_before(moment (ms), ending (ms)) {
    is_before = moment < ending - 1e-7*t_duration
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

FUNCTION mean_of_sums() (uS) {
    mean_of_sums = p_C_on*on_open[0] + p_CT_on*on_open[1] + p_CT2_on*on_open[2] + p_OT_on*on_open[3] +
        p_OT2_on*on_open[4] + p_DT_on*on_open[5] + p_sDT2_on*on_open[6] + p_fDT2_on*on_open[7] + p_C_off*off_open[0] +
        p_CT_off*off_open[1] + p_CT2_off*off_open[2] + p_OT_off*off_open[3] + p_OT2_off*off_open[4] +
        p_DT_off*off_open[5] + p_sDT2_off*off_open[6] + p_fDT2_off*off_open[7] - overrun
}

PROCEDURE step_on_sum() {
    LOCAL was0, was1, was2, was3, was4, was5, was6, was7
    was0 = p_C_on
    was1 = p_CT_on
    was2 = p_CT2_on
    was3 = p_OT_on
    was4 = p_OT2_on
    was5 = p_DT_on
    was6 = p_sDT2_on
    was7 = p_fDT2_on
    p_C_on = flushed(was0*on_step[0] + was1*on_step[8] + was2*on_step[16] + was3*on_step[24] + was4*on_step[32] +
        was5*on_step[40] + was6*on_step[48] + was7*on_step[56])
    p_CT_on = flushed(was0*on_step[1] + was1*on_step[9] + was2*on_step[17] + was3*on_step[25] + was4*on_step[33] +
        was5*on_step[41] + was6*on_step[49] + was7*on_step[57])
    p_CT2_on = flushed(was0*on_step[2] + was1*on_step[10] + was2*on_step[18] + was3*on_step[26] + was4*on_step[34] +
        was5*on_step[42] + was6*on_step[50] + was7*on_step[58])
    p_OT_on = flushed(was0*on_step[3] + was1*on_step[11] + was2*on_step[19] + was3*on_step[27] + was4*on_step[35] +
        was5*on_step[43] + was6*on_step[51] + was7*on_step[59])
    p_OT2_on = flushed(was0*on_step[4] + was1*on_step[12] + was2*on_step[20] + was3*on_step[28] + was4*on_step[36] +
        was5*on_step[44] + was6*on_step[52] + was7*on_step[60])
    p_DT_on = flushed(was0*on_step[5] + was1*on_step[13] + was2*on_step[21] + was3*on_step[29] + was4*on_step[37] +
        was5*on_step[45] + was6*on_step[53] + was7*on_step[61])
    p_sDT2_on = flushed(was0*on_step[6] + was1*on_step[14] + was2*on_step[22] + was3*on_step[30] + was4*on_step[38] +
        was5*on_step[46] + was6*on_step[54] + was7*on_step[62])
    p_fDT2_on = flushed(was0*on_step[7] + was1*on_step[15] + was2*on_step[23] + was3*on_step[31] + was4*on_step[39] +
        was5*on_step[47] + was6*on_step[55] + was7*on_step[63])
}

PROCEDURE step_off_sum() {
    LOCAL was0, was1, was2, was3, was4, was5, was6, was7
    was0 = p_C_off
    was1 = p_CT_off
    was2 = p_CT2_off
    was3 = p_OT_off
    was4 = p_OT2_off
    was5 = p_DT_off
    was6 = p_sDT2_off
    was7 = p_fDT2_off
    p_C_off = flushed(was0*off_step[0] + was1*off_step[8] + was2*off_step[16] + was3*off_step[24] + was4*off_step[32] +
        was5*off_step[40] + was6*off_step[48] + was7*off_step[56])
    p_CT_off = flushed(was0*off_step[1] + was1*off_step[9] + was2*off_step[17] + was3*off_step[25] + was4*off_step[33] +
        was5*off_step[41] + was6*off_step[49] + was7*off_step[57])
    p_CT2_off = flushed(was0*off_step[2] + was1*off_step[10] + was2*off_step[18] + was3*off_step[26] + was4*off_step[34]
        + was5*off_step[42] + was6*off_step[50] + was7*off_step[58])
    p_OT_off = flushed(was0*off_step[3] + was1*off_step[11] + was2*off_step[19] + was3*off_step[27] + was4*off_step[35]
        + was5*off_step[43] + was6*off_step[51] + was7*off_step[59])
    p_OT2_off = flushed(was0*off_step[4] + was1*off_step[12] + was2*off_step[20] + was3*off_step[28] + was4*off_step[36]
        + was5*off_step[44] + was6*off_step[52] + was7*off_step[60])
    p_DT_off = flushed(was0*off_step[5] + was1*off_step[13] + was2*off_step[21] + was3*off_step[29] + was4*off_step[37]
        + was5*off_step[45] + was6*off_step[53] + was7*off_step[61])
    p_sDT2_off = flushed(was0*off_step[6] + was1*off_step[14] + was2*off_step[22] + was3*off_step[30] +
        was4*off_step[38] + was5*off_step[46] + was6*off_step[54] + was7*off_step[62])
    p_fDT2_off = flushed(was0*off_step[7] + was1*off_step[15] + was2*off_step[23] + was3*off_step[31] +
        was4*off_step[39] + was5*off_step[47] + was6*off_step[55] + was7*off_step[63])
}

: Arithmetic on subnormal numbers is slow, and rounding must not leave a sum below 0.
FUNCTION flushed(sum (uS)) (uS) {
    flushed = sum
    if (sum < 1e-100(uS)) {
        flushed = 0
    }
}

PROCEDURE wait(is_lit, span (ms)) {
    if (span > 0) {
        if (is_lit && fabs(span/pulse_span - 1) < 1e-8) {
            FROM entry = 0 TO 63 {
                moves[entry] = on_pulse[entry]
            }
        } else {
            set_rates(is_lit*pulse_level, 0(mV))
            set_moves(span)
        }
        move_own()
    }
}

FUNCTION mean_open(is_lit, span (ms)) {
    set_rates(is_lit*pulse_level, 0(mV))
    set_moves(span)
    mean_open = open_under_moves()
}

PROCEDURE add_own(amount (uS), is_lit) {
    if (is_lit) {
        p_C_on = p_C_on + amount*own[0]
        p_CT_on = p_CT_on + amount*own[1]
        p_CT2_on = p_CT2_on + amount*own[2]
        p_OT_on = p_OT_on + amount*own[3]
        p_OT2_on = p_OT2_on + amount*own[4]
        p_DT_on = p_DT_on + amount*own[5]
        p_sDT2_on = p_sDT2_on + amount*own[6]
        p_fDT2_on = p_fDT2_on + amount*own[7]
    } else {
        p_C_off = p_C_off + amount*own[0]
        p_CT_off = p_CT_off + amount*own[1]
        p_CT2_off = p_CT2_off + amount*own[2]
        p_OT_off = p_OT_off + amount*own[3]
        p_OT2_off = p_OT2_off + amount*own[4]
        p_DT_off = p_DT_off + amount*own[5]
        p_sDT2_off = p_sDT2_off + amount*own[6]
        p_fDT2_off = p_fDT2_off + amount*own[7]
    }
}

PROCEDURE empty_on_sum() {
    p_C_off = p_C_off + p_C_on
    p_C_on = 0
    p_CT_off = p_CT_off + p_CT_on
    p_CT_on = 0
    p_CT2_off = p_CT2_off + p_CT2_on
    p_CT2_on = 0
    p_OT_off = p_OT_off + p_OT_on
    p_OT_on = 0
    p_OT2_off = p_OT2_off + p_OT2_on
    p_OT2_on = 0
    p_DT_off = p_DT_off + p_DT_on
    p_DT_on = 0
    p_sDT2_off = p_sDT2_off + p_sDT2_on
    p_sDT2_on = 0
    p_fDT2_off = p_fDT2_off + p_fDT2_on
    p_fDT2_on = 0
}

PROCEDURE keep_own() {
    FROM entry = 0 TO 7 {
        spare[entry] = own[entry]
    }
}

PROCEDURE restore_own() {
    FROM entry = 0 TO 7 {
        own[entry] = spare[entry]
    }
}

PROCEDURE show_states() {
    if (weight_on + weight_off > 0) {
        p_C_now = (p_C_on + p_C_off)/(weight_on + weight_off)
        p_CT_now = (p_CT_on + p_CT_off)/(weight_on + weight_off)
        p_CT2_now = (p_CT2_on + p_CT2_off)/(weight_on + weight_off)
        p_OT_now = (p_OT_on + p_OT_off)/(weight_on + weight_off)
        p_OT2_now = (p_OT2_on + p_OT2_off)/(weight_on + weight_off)
        p_DT_now = (p_DT_on + p_DT_off)/(weight_on + weight_off)
        p_sDT2_now = (p_sDT2_on + p_sDT2_off)/(weight_on + weight_off)
        p_fDT2_now = (p_fDT2_on + p_fDT2_off)/(weight_on + weight_off)
    }
}

COMMENT
The numerical methods and the bookkeeping of PsAmpa9.

pysyn generated this file from mod/parts/.
ENDCOMMENT

NEURON {
    RANGE speed, base, r_C_CT, r_CT_C, r_CT_CT2, r_CT2_CT, r_CT2_OT2, r_OT2_CT2, r_OT2_DT2, r_DT2_OT2, r_CT_CpT
    RANGE r_CpT_CT, r_CpT_CpT2, r_CpT2_CpT, r_CT2_CpT2, r_CpT2_CT2, r_CpT2_CppT2, r_CppT2_CpT2, r_OT2_CppT2
    RANGE r_CppT2_OT2, r_CppT2_DpT2, r_DpT2_CppT2, r_DT2_DpT2, r_DpT2_DT2, own, moves, moves_open, on_step, on_open
    RANGE off_step, off_open, level_used, rest, spare, on_pulse, pulse_span, p_C_now, p_CT_now, p_CT2_now, p_OT2_now
    RANGE p_DT2_now, p_CpT_now, p_CpT2_now, p_CppT2_now, p_DpT2_now, g_start, i_start, known
}

ASSIGNED {
    speed           : by which the temperature multiplies every rate
    base[22] (/ms)  : each rate at 1 mM of transmitter and at its reference voltage
    r_C_CT (/ms)
    r_CT_C (/ms)
    r_CT_CT2 (/ms)
    r_CT2_CT (/ms)
    r_CT2_OT2 (/ms)
    r_OT2_CT2 (/ms)
    r_OT2_DT2 (/ms)
    r_DT2_OT2 (/ms)
    r_CT_CpT (/ms)
    r_CpT_CT (/ms)
    r_CpT_CpT2 (/ms)
    r_CpT2_CpT (/ms)
    r_CT2_CpT2 (/ms)
    r_CpT2_CT2 (/ms)
    r_CpT2_CppT2 (/ms)
    r_CppT2_CpT2 (/ms)
    r_OT2_CppT2 (/ms)
    r_CppT2_OT2 (/ms)
    r_CppT2_DpT2 (/ms)
    r_DpT2_CppT2 (/ms)
    r_DT2_DpT2 (/ms)
    r_DpT2_DT2 (/ms)
    own[9]          : one connection's occupancies, while they are worked on
    moves[81]
    moves_open[9]
    on_step[81]
    on_open[9]
    off_step[81]
    off_open[9]
    level_used (mM)
    rest[9]
    spare[9]
    on_pulse[81]    : moves over a whole pulse
    pulse_span (ms)
    p_C_now
    p_CT_now
    p_CT2_now
    p_OT2_now
    p_DT2_now
    p_CpT_now
    p_CpT2_now
    p_CppT2_now
    p_DpT2_now
    g_start (uS)    : under step_mean, the value at the step's start
    i_start (nA)
    known[31]       : the parameters, as they were last seen
}

DERIVATIVE advance {
    LOCAL gain, loss
    if (t <= t_current) {  : CVode asks for the current and the states at one time, and gets the equations.
        if (!adaptive || t < t_origin) { refit(1, v) }
        : Each first equation also pulls its sum to the weights in it. That changes no solution, but lets Impedance solve them at 0 Hz.
        set_rates(pulse_level, v)
        gain = r_CT_C*p_CT_on + 1(/ms)*(weight_on - p_CT_on - p_CT2_on - p_OT2_on - p_DT2_on - p_CpT_on - p_CpT2_on -
            p_CppT2_on - p_DpT2_on)
        loss = r_C_CT + 1(/ms)
        p_C_on' = gain - loss*p_C_on
        gain = r_C_CT*p_C_on + r_CT2_CT*p_CT2_on + r_CpT_CT*p_CpT_on
        loss = r_CT_C + r_CT_CT2 + r_CT_CpT
        p_CT_on' = gain - loss*p_CT_on
        gain = r_CT_CT2*p_CT_on + r_OT2_CT2*p_OT2_on + r_CpT2_CT2*p_CpT2_on
        loss = r_CT2_CT + r_CT2_OT2 + r_CT2_CpT2
        p_CT2_on' = gain - loss*p_CT2_on
        gain = r_CT2_OT2*p_CT2_on + r_DT2_OT2*p_DT2_on + r_CppT2_OT2*p_CppT2_on
        loss = r_OT2_CT2 + r_OT2_DT2 + r_OT2_CppT2
        p_OT2_on' = gain - loss*p_OT2_on
        gain = r_OT2_DT2*p_OT2_on + r_DpT2_DT2*p_DpT2_on
        loss = r_DT2_OT2 + r_DT2_DpT2
        p_DT2_on' = gain - loss*p_DT2_on
        gain = r_CT_CpT*p_CT_on + r_CpT2_CpT*p_CpT2_on
        loss = r_CpT_CT + r_CpT_CpT2
        p_CpT_on' = gain - loss*p_CpT_on
        gain = r_CpT_CpT2*p_CpT_on + r_CT2_CpT2*p_CT2_on + r_CppT2_CpT2*p_CppT2_on
        loss = r_CpT2_CpT + r_CpT2_CT2 + r_CpT2_CppT2
        p_CpT2_on' = gain - loss*p_CpT2_on
        gain = r_CpT2_CppT2*p_CpT2_on + r_OT2_CppT2*p_OT2_on + r_DpT2_CppT2*p_DpT2_on
        loss = r_CppT2_CpT2 + r_CppT2_OT2 + r_CppT2_DpT2
        p_CppT2_on' = gain - loss*p_CppT2_on
        gain = r_CppT2_DpT2*p_CppT2_on + r_DT2_DpT2*p_DT2_on
        loss = r_DpT2_CppT2 + r_DpT2_DT2
        p_DpT2_on' = gain - loss*p_DpT2_on
        set_rates(0(mM), v)
        gain = r_CT_C*p_CT_off + 1(/ms)*(weight_off - p_CT_off - p_CT2_off - p_OT2_off - p_DT2_off - p_CpT_off -
            p_CpT2_off - p_CppT2_off - p_DpT2_off)
        loss = r_C_CT + 1(/ms)
        p_C_off' = gain - loss*p_C_off
        gain = r_C_CT*p_C_off + r_CT2_CT*p_CT2_off + r_CpT_CT*p_CpT_off
        loss = r_CT_C + r_CT_CT2 + r_CT_CpT
        p_CT_off' = gain - loss*p_CT_off
        gain = r_CT_CT2*p_CT_off + r_OT2_CT2*p_OT2_off + r_CpT2_CT2*p_CpT2_off
        loss = r_CT2_CT + r_CT2_OT2 + r_CT2_CpT2
        p_CT2_off' = gain - loss*p_CT2_off
        gain = r_CT2_OT2*p_CT2_off + r_DT2_OT2*p_DT2_off + r_CppT2_OT2*p_CppT2_off
        loss = r_OT2_CT2 + r_OT2_DT2 + r_OT2_CppT2
        p_OT2_off' = gain - loss*p_OT2_off
        gain = r_OT2_DT2*p_OT2_off + r_DpT2_DT2*p_DpT2_off
        loss = r_DT2_OT2 + r_DT2_DpT2
        p_DT2_off' = gain - loss*p_DT2_off
        gain = r_CT_CpT*p_CT_off + r_CpT2_CpT*p_CpT2_off
        loss = r_CpT_CT + r_CpT_CpT2
        p_CpT_off' = gain - loss*p_CpT_off
        gain = r_CpT_CpT2*p_CpT_off + r_CT2_CpT2*p_CT2_off + r_CppT2_CpT2*p_CppT2_off
        loss = r_CpT2_CpT + r_CpT2_CT2 + r_CpT2_CppT2
        p_CpT2_off' = gain - loss*p_CpT2_off
        gain = r_CpT2_CppT2*p_CpT2_off + r_OT2_CppT2*p_OT2_off + r_DpT2_CppT2*p_DpT2_off
        loss = r_CppT2_CpT2 + r_CppT2_OT2 + r_CppT2_DpT2
        p_CppT2_off' = gain - loss*p_CppT2_off
        gain = r_CppT2_DpT2*p_CppT2_off + r_DT2_DpT2*p_DT2_off
        loss = r_DpT2_CppT2 + r_DpT2_DT2
        p_DpT2_off' = gain - loss*p_DpT2_off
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

NET_RECEIVE(weight (uS), held (uS), is_on, t_last (ms), t_off (ms), t_wake (ms), p_C_own, p_CT_own, p_CT2_own,
    p_OT2_own, p_DT2_own, p_CpT_own, p_CpT2_own, p_CppT2_own, p_DpT2_own, own_overrun (uS), is_running, skips_event) {
    LOCAL amount, edge, due
    INITIAL {
        LOCAL amount, edge, due
        if (!refused && !silenced) {
            amount = 0
            skips_event = 0  is_running = 1  held = 0(uS)  is_on = 0  t_last = never  t_off = never  t_wake = never
                own[0] = rest[0]  own[1] = rest[1]  own[2] = rest[2]  own[3] = rest[3]  own[4] = rest[4]
                own[5] = rest[5]  own[6] = rest[6]  own[7] = rest[7]  own[8] = rest[8]  own_overrun = 0(uS)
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
            p_C_own = own[0]  p_CT_own = own[1]  p_CT2_own = own[2]  p_OT2_own = own[3]  p_DT2_own = own[4]
                p_CpT_own = own[5]  p_CpT2_own = own[6]  p_CppT2_own = own[7]  p_DpT2_own = own[8]
            if (refused) { net_send(0, REFUSED) }
        }
    }
    compare_parameters()
    if (!is_prepared && started && listed && !silenced) {
        FOR_NETCONS(its_weight (uS), its_held (uS), its_is_on, its_t_last (ms), its_t_off (ms), its_t_wake (ms),
            its_p_C_own, its_p_CT_own, its_p_CT2_own, its_p_OT2_own, its_p_DT2_own, its_p_CpT_own, its_p_CpT2_own,
            its_p_CppT2_own, its_p_DpT2_own, its_own_overrun (uS), its_is_running, its_skips_event) {
            if (its_is_running) {
                own[0] = its_p_C_own  own[1] = its_p_CT_own  own[2] = its_p_CT2_own  own[3] = its_p_OT2_own
                    own[4] = its_p_DT2_own  own[5] = its_p_CpT_own  own[6] = its_p_CpT2_own  own[7] = its_p_CppT2_own
                    own[8] = its_p_DpT2_own
                : The sums got here at the old rates, so each connection's own state must too.
                edge = state_time()
                if (its_is_on) {
                    edge = earlier(edge, its_t_off)
                }
                wait(its_is_on, edge - its_t_last)
                its_t_last = edge
                its_p_C_own = own[0]  its_p_CT_own = own[1]  its_p_CT2_own = own[2]  its_p_OT2_own = own[3]
                    its_p_DT2_own = own[4]  its_p_CpT_own = own[5]  its_p_CpT2_own = own[6]  its_p_CppT2_own = own[7]
                    its_p_DpT2_own = own[8]
            }
        }
    }
    if (takes_event(flag)) {
        own[0] = p_C_own  own[1] = p_CT_own  own[2] = p_CT2_own  own[3] = p_OT2_own  own[4] = p_DT2_own
            own[5] = p_CpT_own  own[6] = p_CpT2_own  own[7] = p_CppT2_own  own[8] = p_DpT2_own
        if (!is_running) {  : The connection was made during the run.
            is_running = 1  held = 0(uS)  is_on = 0  t_last = never  t_off = never  t_wake = never  own[0] = rest[0]
                own[1] = rest[1]  own[2] = rest[2]  own[3] = rest[3]  own[4] = rest[4]  own[5] = rest[5]
                own[6] = rest[6]  own[7] = rest[7]  own[8] = rest[8]  own_overrun = 0(uS)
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
        p_C_own = own[0]  p_CT_own = own[1]  p_CT2_own = own[2]  p_OT2_own = own[3]  p_DT2_own = own[4]
            p_CpT_own = own[5]  p_CpT2_own = own[6]  p_CppT2_own = own[7]  p_DpT2_own = own[8]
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
    base[4] = k_CT2_OT2*speed
    base[5] = k_OT2_CT2*speed
    base[6] = k_OT2_DT2*speed
    base[7] = k_DT2_OT2*speed
    base[8] = k_CT_CpT*speed
    base[9] = k_CpT_CT*speed
    base[10] = k_CpT_CpT2*speed*1(mM)
    base[11] = k_CpT2_CpT*speed
    base[12] = k_CT2_CpT2*speed
    base[13] = k_CpT2_CT2*speed
    base[14] = k_CpT2_CppT2*speed
    base[15] = k_CppT2_CpT2*speed
    base[16] = k_OT2_CppT2*speed
    base[17] = k_CppT2_OT2*speed
    base[18] = k_CppT2_DpT2*speed
    base[19] = k_DpT2_CppT2*speed
    base[20] = k_DT2_DpT2*speed
    base[21] = k_DpT2_DT2*speed
    pulse_level = t_amplitude
    set_rest(0(mV))
    FROM entry = 0 TO 8 {
        rest[entry] = moves[entry]
    }
    pulse_span = t_duration
    set_rates(pulse_level, 0(mV))
    set_moves(pulse_span)
    FROM entry = 0 TO 80 {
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
    p_C_on = 0  p_C_off = 0  p_CT_on = 0  p_CT_off = 0  p_CT2_on = 0  p_CT2_off = 0  p_OT2_on = 0  p_OT2_off = 0
        p_DT2_on = 0  p_DT2_off = 0  p_CpT_on = 0  p_CpT_off = 0  p_CpT2_on = 0  p_CpT2_off = 0  p_CppT2_on = 0
        p_CppT2_off = 0  p_DpT2_on = 0  p_DpT2_off = 0  g = 0  i = 0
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
    if (known[4] != k_CT2_OT2) { known[4] = k_CT2_OT2  is_prepared = 0 }
    if (known[5] != k_OT2_CT2) { known[5] = k_OT2_CT2  is_prepared = 0 }
    if (known[6] != k_OT2_DT2) { known[6] = k_OT2_DT2  is_prepared = 0 }
    if (known[7] != k_DT2_OT2) { known[7] = k_DT2_OT2  is_prepared = 0 }
    if (known[8] != k_CT_CpT) { known[8] = k_CT_CpT  is_prepared = 0 }
    if (known[9] != k_CpT_CT) { known[9] = k_CpT_CT  is_prepared = 0 }
    if (known[10] != k_CpT_CpT2) { known[10] = k_CpT_CpT2  is_prepared = 0 }
    if (known[11] != k_CpT2_CpT) { known[11] = k_CpT2_CpT  is_prepared = 0 }
    if (known[12] != k_CT2_CpT2) { known[12] = k_CT2_CpT2  is_prepared = 0 }
    if (known[13] != k_CpT2_CT2) { known[13] = k_CpT2_CT2  is_prepared = 0 }
    if (known[14] != k_CpT2_CppT2) { known[14] = k_CpT2_CppT2  is_prepared = 0 }
    if (known[15] != k_CppT2_CpT2) { known[15] = k_CppT2_CpT2  is_prepared = 0 }
    if (known[16] != k_OT2_CppT2) { known[16] = k_OT2_CppT2  is_prepared = 0 }
    if (known[17] != k_CppT2_OT2) { known[17] = k_CppT2_OT2  is_prepared = 0 }
    if (known[18] != k_CppT2_DpT2) { known[18] = k_CppT2_DpT2  is_prepared = 0 }
    if (known[19] != k_DpT2_CppT2) { known[19] = k_DpT2_CppT2  is_prepared = 0 }
    if (known[20] != k_DT2_DpT2) { known[20] = k_DT2_DpT2  is_prepared = 0 }
    if (known[21] != k_DpT2_DT2) { known[21] = k_DpT2_DT2  is_prepared = 0 }
    if (known[22] != q10) { known[22] = q10  is_prepared = 0 }
    if (known[23] != temperature) { known[23] = temperature  is_prepared = 0 }
    if (known[24] != temperature_ref) { known[24] = temperature_ref  is_prepared = 0 }
    if (known[25] != shows_states) { known[25] = shows_states  is_prepared = 0 }
    if (known[26] != e) { known[26] = e  is_prepared = 0 }
    if (known[27] != t_amplitude) { known[27] = t_amplitude  is_prepared = 0 }
    if (known[28] != t_duration) { known[28] = t_duration  is_prepared = 0 }
    if (known[29] != t_dead_time) { known[29] = t_dead_time  is_prepared = 0 }
    if (known[30] != step_mean) { known[30] = step_mean  is_prepared = 0 }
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
    if (!(k_CT2_OT2 >= 0)) { refuse() printf("k_CT2_OT2 must be at least 0, not %g\n", k_CT2_OT2) }
    if (!(k_OT2_CT2 >= 0)) { refuse() printf("k_OT2_CT2 must be at least 0, not %g\n", k_OT2_CT2) }
    if (!(k_OT2_DT2 >= 0)) { refuse() printf("k_OT2_DT2 must be at least 0, not %g\n", k_OT2_DT2) }
    if (!(k_DT2_OT2 >= 0)) { refuse() printf("k_DT2_OT2 must be at least 0, not %g\n", k_DT2_OT2) }
    if (!(k_CT_CpT >= 0)) { refuse() printf("k_CT_CpT must be at least 0, not %g\n", k_CT_CpT) }
    if (!(k_CpT_CT >= 0)) { refuse() printf("k_CpT_CT must be at least 0, not %g\n", k_CpT_CT) }
    if (!(k_CpT_CpT2 >= 0)) { refuse() printf("k_CpT_CpT2 must be at least 0, not %g\n", k_CpT_CpT2) }
    if (!(k_CpT2_CpT >= 0)) { refuse() printf("k_CpT2_CpT must be at least 0, not %g\n", k_CpT2_CpT) }
    if (!(k_CT2_CpT2 >= 0)) { refuse() printf("k_CT2_CpT2 must be at least 0, not %g\n", k_CT2_CpT2) }
    if (!(k_CpT2_CT2 >= 0)) { refuse() printf("k_CpT2_CT2 must be at least 0, not %g\n", k_CpT2_CT2) }
    if (!(k_CpT2_CppT2 >= 0)) { refuse() printf("k_CpT2_CppT2 must be at least 0, not %g\n", k_CpT2_CppT2) }
    if (!(k_CppT2_CpT2 >= 0)) { refuse() printf("k_CppT2_CpT2 must be at least 0, not %g\n", k_CppT2_CpT2) }
    if (!(k_OT2_CppT2 >= 0)) { refuse() printf("k_OT2_CppT2 must be at least 0, not %g\n", k_OT2_CppT2) }
    if (!(k_CppT2_OT2 >= 0)) { refuse() printf("k_CppT2_OT2 must be at least 0, not %g\n", k_CppT2_OT2) }
    if (!(k_CppT2_DpT2 >= 0)) { refuse() printf("k_CppT2_DpT2 must be at least 0, not %g\n", k_CppT2_DpT2) }
    if (!(k_DpT2_CppT2 >= 0)) { refuse() printf("k_DpT2_CppT2 must be at least 0, not %g\n", k_DpT2_CppT2) }
    if (!(k_DT2_DpT2 >= 0)) { refuse() printf("k_DT2_DpT2 must be at least 0, not %g\n", k_DT2_DpT2) }
    if (!(k_DpT2_DT2 >= 0)) { refuse() printf("k_DpT2_DT2 must be at least 0, not %g\n", k_DpT2_DT2) }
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

PROCEDURE refuse() { refused = 1  printf("PsAmpa9: ") }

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
    r_CT2_OT2 = base[4]
    r_OT2_CT2 = base[5]
    r_OT2_DT2 = base[6]
    r_DT2_OT2 = base[7]
    r_CT_CpT = base[8]
    r_CpT_CT = base[9]
    r_CpT_CpT2 = base[10]*by_level
    r_CpT2_CpT = base[11]
    r_CT2_CpT2 = base[12]
    r_CpT2_CT2 = base[13]
    r_CpT2_CppT2 = base[14]
    r_CppT2_CpT2 = base[15]
    r_OT2_CppT2 = base[16]
    r_CppT2_OT2 = base[17]
    r_CppT2_DpT2 = base[18]
    r_DpT2_CppT2 = base[19]
    r_DT2_DpT2 = base[20]
    r_DpT2_DT2 = base[21]
}

: Over span at the present rates, moves[9*from + to] is the chance of that move, and moves_open[from] the mean share of
: the time spent open. They are the exponential's series over a short time, squared up to the whole time.
PROCEDURE set_moves(span (ms)) {
    LOCAL fastest, brief, squarings, part, total, p[9], next[9], power[81]
    fastest = 0
    fastest = larger(fastest, span*(r_C_CT))
    fastest = larger(fastest, span*(r_CT_C + r_CT_CT2 + r_CT_CpT))
    fastest = larger(fastest, span*(r_CT2_CT + r_CT2_OT2 + r_CT2_CpT2))
    fastest = larger(fastest, span*(r_OT2_CT2 + r_OT2_DT2 + r_OT2_CppT2))
    fastest = larger(fastest, span*(r_DT2_OT2 + r_DT2_DpT2))
    fastest = larger(fastest, span*(r_CpT_CT + r_CpT_CpT2))
    fastest = larger(fastest, span*(r_CpT2_CpT + r_CpT2_CT2 + r_CpT2_CppT2))
    fastest = larger(fastest, span*(r_CppT2_CpT2 + r_CppT2_OT2 + r_CppT2_DpT2))
    fastest = larger(fastest, span*(r_DpT2_CppT2 + r_DpT2_DT2))
    squarings = ceil(log(clipped(4*fastest, 1, 1e300))/log(2))
    brief = span/2^squarings
    FROM origin = 0 TO 8 {
        FROM goal = 0 TO 8 {
            p[goal] = goal == origin
        }
        FROM order = 0 TO 11 {
            moves_open[origin] = p[3]
            part = brief/(12 - order)
            next[0] = part*(r_CT_C*p[1] - (r_C_CT)*p[0])
            next[1] = part*(r_C_CT*p[0] + r_CT2_CT*p[2] + r_CpT_CT*p[5] - (r_CT_C + r_CT_CT2 + r_CT_CpT)*p[1])
            next[2] = part*(r_CT_CT2*p[1] + r_OT2_CT2*p[3] + r_CpT2_CT2*p[6] - (r_CT2_CT + r_CT2_OT2 + r_CT2_CpT2)*p[2])
            next[3] = part*(r_CT2_OT2*p[2] + r_DT2_OT2*p[4] + r_CppT2_OT2*p[7] - (r_OT2_CT2 + r_OT2_DT2 +
                r_OT2_CppT2)*p[3])
            next[4] = part*(r_OT2_DT2*p[3] + r_DpT2_DT2*p[8] - (r_DT2_OT2 + r_DT2_DpT2)*p[4])
            next[5] = part*(r_CT_CpT*p[1] + r_CpT2_CpT*p[6] - (r_CpT_CT + r_CpT_CpT2)*p[5])
            next[6] = part*(r_CpT_CpT2*p[5] + r_CT2_CpT2*p[2] + r_CppT2_CpT2*p[7] - (r_CpT2_CpT + r_CpT2_CT2 +
                r_CpT2_CppT2)*p[6])
            next[7] = part*(r_CpT2_CppT2*p[6] + r_OT2_CppT2*p[3] + r_DpT2_CppT2*p[8] - (r_CppT2_CpT2 + r_CppT2_OT2 +
                r_CppT2_DpT2)*p[7])
            next[8] = part*(r_CppT2_DpT2*p[7] + r_DT2_DpT2*p[4] - (r_DpT2_CppT2 + r_DpT2_DT2)*p[8])
            FROM goal = 0 TO 8 {
                p[goal] = next[goal] + (goal == origin)
            }
        }
        FROM goal = 0 TO 8 {
            moves[9*origin + goal] = p[goal]
        }
    }
    FROM squaring = 1 TO squarings {
        FROM entry = 0 TO 80 {
            power[entry] = moves[entry]
        }
        FROM origin = 0 TO 8 {
            p[origin] = moves_open[origin]
        }
        FROM origin = 0 TO 8 {
            moves_open[origin] = (p[origin] + power[9*origin+0]*p[0] + power[9*origin+1]*p[1] + power[9*origin+2]*p[2] +
                power[9*origin+3]*p[3] + power[9*origin+4]*p[4] + power[9*origin+5]*p[5] + power[9*origin+6]*p[6] +
                power[9*origin+7]*p[7] + power[9*origin+8]*p[8])/2
            total = 0
            FROM goal = 0 TO 8 {
                next[goal] = power[9*origin+0]*power[0+goal] + power[9*origin+1]*power[9+goal] +
                    power[9*origin+2]*power[18+goal] + power[9*origin+3]*power[27+goal] +
                    power[9*origin+4]*power[36+goal] + power[9*origin+5]*power[45+goal] +
                    power[9*origin+6]*power[54+goal] + power[9*origin+7]*power[63+goal] +
                    power[9*origin+8]*power[72+goal]
                total = total + next[goal]
            }
            : Squaring would double any rounding error in the sum of the occupancies.
            total = 1/total
            FROM goal = 0 TO 8 {
                moves[9*origin + goal] = next[goal]*total
            }
        }
    }
}

: The mean open share of own under moves.
FUNCTION open_under_moves() {
    open_under_moves = own[0]*moves_open[0] + own[1]*moves_open[1] + own[2]*moves_open[2] + own[3]*moves_open[3] +
        own[4]*moves_open[4] + own[5]*moves_open[5] + own[6]*moves_open[6] + own[7]*moves_open[7] + own[8]*moves_open[8]
}

PROCEDURE move_own() {
    LOCAL before[9]
    FROM goal = 0 TO 8 {
        before[goal] = own[goal]
    }
    FROM goal = 0 TO 8 {
        own[goal] = before[0]*moves[0+goal] + before[1]*moves[9+goal] + before[2]*moves[18+goal] +
            before[3]*moves[27+goal] + before[4]*moves[36+goal] + before[5]*moves[45+goal] + before[6]*moves[54+goal] +
            before[7]*moves[63+goal] + before[8]*moves[72+goal]
    }
}

: The first 9 of moves become the resting occupancies.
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
    FROM entry = 0 TO 80 {
        on_step[entry] = moves[entry]
    }
    FROM entry = 0 TO 8 {
        on_open[entry] = moves_open[entry]
    }
}

PROCEDURE fit_off_step() {
    set_rates(0(mM), 0(mV))
    set_moves(dt)
    FROM entry = 0 TO 80 {
        off_step[entry] = moves[entry]
    }
    FROM entry = 0 TO 8 {
        off_open[entry] = moves_open[entry]
    }
}

FUNCTION mean_of_sums() (uS) {
    mean_of_sums = p_C_on*on_open[0] + p_CT_on*on_open[1] + p_CT2_on*on_open[2] + p_OT2_on*on_open[3] +
        p_DT2_on*on_open[4] + p_CpT_on*on_open[5] + p_CpT2_on*on_open[6] + p_CppT2_on*on_open[7] + p_DpT2_on*on_open[8]
        + p_C_off*off_open[0] + p_CT_off*off_open[1] + p_CT2_off*off_open[2] + p_OT2_off*off_open[3] +
        p_DT2_off*off_open[4] + p_CpT_off*off_open[5] + p_CpT2_off*off_open[6] + p_CppT2_off*off_open[7] +
        p_DpT2_off*off_open[8] - overrun
}

PROCEDURE step_on_sum() {
    LOCAL was0, was1, was2, was3, was4, was5, was6, was7, was8
    was0 = p_C_on
    was1 = p_CT_on
    was2 = p_CT2_on
    was3 = p_OT2_on
    was4 = p_DT2_on
    was5 = p_CpT_on
    was6 = p_CpT2_on
    was7 = p_CppT2_on
    was8 = p_DpT2_on
    p_C_on = flushed(was0*on_step[0] + was1*on_step[9] + was2*on_step[18] + was3*on_step[27] + was4*on_step[36] +
        was5*on_step[45] + was6*on_step[54] + was7*on_step[63] + was8*on_step[72])
    p_CT_on = flushed(was0*on_step[1] + was1*on_step[10] + was2*on_step[19] + was3*on_step[28] + was4*on_step[37] +
        was5*on_step[46] + was6*on_step[55] + was7*on_step[64] + was8*on_step[73])
    p_CT2_on = flushed(was0*on_step[2] + was1*on_step[11] + was2*on_step[20] + was3*on_step[29] + was4*on_step[38] +
        was5*on_step[47] + was6*on_step[56] + was7*on_step[65] + was8*on_step[74])
    p_OT2_on = flushed(was0*on_step[3] + was1*on_step[12] + was2*on_step[21] + was3*on_step[30] + was4*on_step[39] +
        was5*on_step[48] + was6*on_step[57] + was7*on_step[66] + was8*on_step[75])
    p_DT2_on = flushed(was0*on_step[4] + was1*on_step[13] + was2*on_step[22] + was3*on_step[31] + was4*on_step[40] +
        was5*on_step[49] + was6*on_step[58] + was7*on_step[67] + was8*on_step[76])
    p_CpT_on = flushed(was0*on_step[5] + was1*on_step[14] + was2*on_step[23] + was3*on_step[32] + was4*on_step[41] +
        was5*on_step[50] + was6*on_step[59] + was7*on_step[68] + was8*on_step[77])
    p_CpT2_on = flushed(was0*on_step[6] + was1*on_step[15] + was2*on_step[24] + was3*on_step[33] + was4*on_step[42] +
        was5*on_step[51] + was6*on_step[60] + was7*on_step[69] + was8*on_step[78])
    p_CppT2_on = flushed(was0*on_step[7] + was1*on_step[16] + was2*on_step[25] + was3*on_step[34] + was4*on_step[43] +
        was5*on_step[52] + was6*on_step[61] + was7*on_step[70] + was8*on_step[79])
    p_DpT2_on = flushed(was0*on_step[8] + was1*on_step[17] + was2*on_step[26] + was3*on_step[35] + was4*on_step[44] +
        was5*on_step[53] + was6*on_step[62] + was7*on_step[71] + was8*on_step[80])
}

PROCEDURE step_off_sum() {
    LOCAL was0, was1, was2, was3, was4, was5, was6, was7, was8
    was0 = p_C_off
    was1 = p_CT_off
    was2 = p_CT2_off
    was3 = p_OT2_off
    was4 = p_DT2_off
    was5 = p_CpT_off
    was6 = p_CpT2_off
    was7 = p_CppT2_off
    was8 = p_DpT2_off
    p_C_off = flushed(was0*off_step[0] + was1*off_step[9] + was2*off_step[18] + was3*off_step[27] + was4*off_step[36] +
        was5*off_step[45] + was6*off_step[54] + was7*off_step[63] + was8*off_step[72])
    p_CT_off = flushed(was0*off_step[1] + was1*off_step[10] + was2*off_step[19] + was3*off_step[28] + was4*off_step[37]
        + was5*off_step[46] + was6*off_step[55] + was7*off_step[64] + was8*off_step[73])
    p_CT2_off = flushed(was0*off_step[2] + was1*off_step[11] + was2*off_step[20] + was3*off_step[29] + was4*off_step[38]
        + was5*off_step[47] + was6*off_step[56] + was7*off_step[65] + was8*off_step[74])
    p_OT2_off = flushed(was0*off_step[3] + was1*off_step[12] + was2*off_step[21] + was3*off_step[30] + was4*off_step[39]
        + was5*off_step[48] + was6*off_step[57] + was7*off_step[66] + was8*off_step[75])
    p_DT2_off = flushed(was0*off_step[4] + was1*off_step[13] + was2*off_step[22] + was3*off_step[31] + was4*off_step[40]
        + was5*off_step[49] + was6*off_step[58] + was7*off_step[67] + was8*off_step[76])
    p_CpT_off = flushed(was0*off_step[5] + was1*off_step[14] + was2*off_step[23] + was3*off_step[32] + was4*off_step[41]
        + was5*off_step[50] + was6*off_step[59] + was7*off_step[68] + was8*off_step[77])
    p_CpT2_off = flushed(was0*off_step[6] + was1*off_step[15] + was2*off_step[24] + was3*off_step[33] +
        was4*off_step[42] + was5*off_step[51] + was6*off_step[60] + was7*off_step[69] + was8*off_step[78])
    p_CppT2_off = flushed(was0*off_step[7] + was1*off_step[16] + was2*off_step[25] + was3*off_step[34] +
        was4*off_step[43] + was5*off_step[52] + was6*off_step[61] + was7*off_step[70] + was8*off_step[79])
    p_DpT2_off = flushed(was0*off_step[8] + was1*off_step[17] + was2*off_step[26] + was3*off_step[35] +
        was4*off_step[44] + was5*off_step[53] + was6*off_step[62] + was7*off_step[71] + was8*off_step[80])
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
            FROM entry = 0 TO 80 {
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
        p_OT2_on = p_OT2_on + amount*own[3]
        p_DT2_on = p_DT2_on + amount*own[4]
        p_CpT_on = p_CpT_on + amount*own[5]
        p_CpT2_on = p_CpT2_on + amount*own[6]
        p_CppT2_on = p_CppT2_on + amount*own[7]
        p_DpT2_on = p_DpT2_on + amount*own[8]
    } else {
        p_C_off = p_C_off + amount*own[0]
        p_CT_off = p_CT_off + amount*own[1]
        p_CT2_off = p_CT2_off + amount*own[2]
        p_OT2_off = p_OT2_off + amount*own[3]
        p_DT2_off = p_DT2_off + amount*own[4]
        p_CpT_off = p_CpT_off + amount*own[5]
        p_CpT2_off = p_CpT2_off + amount*own[6]
        p_CppT2_off = p_CppT2_off + amount*own[7]
        p_DpT2_off = p_DpT2_off + amount*own[8]
    }
}

PROCEDURE empty_on_sum() {
    p_C_off = p_C_off + p_C_on
    p_C_on = 0
    p_CT_off = p_CT_off + p_CT_on
    p_CT_on = 0
    p_CT2_off = p_CT2_off + p_CT2_on
    p_CT2_on = 0
    p_OT2_off = p_OT2_off + p_OT2_on
    p_OT2_on = 0
    p_DT2_off = p_DT2_off + p_DT2_on
    p_DT2_on = 0
    p_CpT_off = p_CpT_off + p_CpT_on
    p_CpT_on = 0
    p_CpT2_off = p_CpT2_off + p_CpT2_on
    p_CpT2_on = 0
    p_CppT2_off = p_CppT2_off + p_CppT2_on
    p_CppT2_on = 0
    p_DpT2_off = p_DpT2_off + p_DpT2_on
    p_DpT2_on = 0
}

PROCEDURE keep_own() {
    FROM entry = 0 TO 8 {
        spare[entry] = own[entry]
    }
}

PROCEDURE restore_own() {
    FROM entry = 0 TO 8 {
        own[entry] = spare[entry]
    }
}

PROCEDURE show_states() {
    if (weight_on + weight_off > 0) {
        p_C_now = (p_C_on + p_C_off)/(weight_on + weight_off)
        p_CT_now = (p_CT_on + p_CT_off)/(weight_on + weight_off)
        p_CT2_now = (p_CT2_on + p_CT2_off)/(weight_on + weight_off)
        p_OT2_now = (p_OT2_on + p_OT2_off)/(weight_on + weight_off)
        p_DT2_now = (p_DT2_on + p_DT2_off)/(weight_on + weight_off)
        p_CpT_now = (p_CpT_on + p_CpT_off)/(weight_on + weight_off)
        p_CpT2_now = (p_CpT2_on + p_CpT2_off)/(weight_on + weight_off)
        p_CppT2_now = (p_CppT2_on + p_CppT2_off)/(weight_on + weight_off)
        p_DpT2_now = (p_DpT2_on + p_DpT2_off)/(weight_on + weight_off)
    }
}

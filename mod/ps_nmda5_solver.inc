COMMENT
The numerical methods and the bookkeeping of PsNmda5.

pysyn generated this file from mod/parts/.
ENDCOMMENT

NEURON {
    RANGE speed, base, r_C0_C1, r_C1_C0, r_C1_C2, r_C2_C1, r_C2_D, r_D_C2, r_C2_O, r_O_C2, own, moves, moves_open
    RANGE on_step, on_open, off_step, off_open, level_used, rest, spare, on_pulse, pulse_span, p_C0_now, p_C1_now
    RANGE p_C2_now, p_D_now, p_O_now, g_start, i_start, known
}

ASSIGNED {
    speed          : by which the temperature multiplies every rate
    base[8] (/ms)  : each rate at 1 mM of transmitter and at its reference voltage
    r_C0_C1 (/ms)
    r_C1_C0 (/ms)
    r_C1_C2 (/ms)
    r_C2_C1 (/ms)
    r_C2_D (/ms)
    r_D_C2 (/ms)
    r_C2_O (/ms)
    r_O_C2 (/ms)
    own[5]         : one connection's occupancies, while they are worked on
    moves[25]
    moves_open[5]
    on_step[25]
    on_open[5]
    off_step[25]
    off_open[5]
    level_used (mM)
    rest[5]
    spare[5]
    on_pulse[25]   : moves over a whole pulse
    pulse_span (ms)
    p_C0_now
    p_C1_now
    p_C2_now
    p_D_now
    p_O_now
    g_start (uS)   : under step_mean, the value at the step's start
    i_start (nA)
    known[20]      : the parameters, as they were last seen
}

DERIVATIVE advance {
    LOCAL gain, loss
    if (t <= t_current) {  : CVode asks for the current and the states at one time, and gets the equations.
        if (!adaptive || t < t_origin) { refit(1, v) }
        : Each first equation also pulls its sum to the weights in it. That changes no solution, but lets Impedance solve them at 0 Hz.
        set_rates(pulse_level, v)
        gain = r_C1_C0*p_C1_on + 1(/ms)*(weight_on - p_C1_on - p_C2_on - p_D_on - p_O_on)
        loss = r_C0_C1 + 1(/ms)
        p_C0_on' = gain - loss*p_C0_on
        gain = r_C0_C1*p_C0_on + r_C2_C1*p_C2_on
        loss = r_C1_C0 + r_C1_C2
        p_C1_on' = gain - loss*p_C1_on
        gain = r_C1_C2*p_C1_on + r_D_C2*p_D_on + r_O_C2*p_O_on
        loss = r_C2_C1 + r_C2_D + r_C2_O
        p_C2_on' = gain - loss*p_C2_on
        gain = r_C2_D*p_C2_on
        loss = r_D_C2
        p_D_on' = gain - loss*p_D_on
        gain = r_C2_O*p_C2_on
        loss = r_O_C2
        p_O_on' = gain - loss*p_O_on
        set_rates(0(mM), v)
        gain = r_C1_C0*p_C1_off + 1(/ms)*(weight_off - p_C1_off - p_C2_off - p_D_off - p_O_off)
        loss = r_C0_C1 + 1(/ms)
        p_C0_off' = gain - loss*p_C0_off
        gain = r_C0_C1*p_C0_off + r_C2_C1*p_C2_off
        loss = r_C1_C0 + r_C1_C2
        p_C1_off' = gain - loss*p_C1_off
        gain = r_C1_C2*p_C1_off + r_D_C2*p_D_off + r_O_C2*p_O_off
        loss = r_C2_C1 + r_C2_D + r_C2_O
        p_C2_off' = gain - loss*p_C2_off
        gain = r_C2_D*p_C2_off
        loss = r_D_C2
        p_D_off' = gain - loss*p_D_off
        gain = r_C2_O*p_C2_off
        loss = r_O_C2
        p_O_off' = gain - loss*p_O_off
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

NET_RECEIVE(weight (uS), held (uS), is_on, t_last (ms), t_off (ms), t_wake (ms), p_C0_own, p_C1_own, p_C2_own, p_D_own,
    p_O_own, own_overrun (uS), is_running, skips_event) {
    LOCAL amount, edge, due
    INITIAL {
        LOCAL amount, edge, due
        if (!refused && !silenced) {
            amount = 0
            skips_event = 0  is_running = 1  held = 0(uS)  is_on = 0  t_last = never  t_off = never  t_wake = never
                own[0] = rest[0]  own[1] = rest[1]  own[2] = rest[2]  own[3] = rest[3]  own[4] = rest[4]
                own_overrun = 0(uS)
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
            p_C0_own = own[0]  p_C1_own = own[1]  p_C2_own = own[2]  p_D_own = own[3]  p_O_own = own[4]
            if (refused) { net_send(0, REFUSED) }
        }
    }
    compare_parameters()
    if (!is_prepared && started && listed && !silenced) {
        FOR_NETCONS(its_weight (uS), its_held (uS), its_is_on, its_t_last (ms), its_t_off (ms), its_t_wake (ms),
            its_p_C0_own, its_p_C1_own, its_p_C2_own, its_p_D_own, its_p_O_own, its_own_overrun (uS), its_is_running,
            its_skips_event) {
            if (its_is_running) {
                own[0] = its_p_C0_own  own[1] = its_p_C1_own  own[2] = its_p_C2_own  own[3] = its_p_D_own
                    own[4] = its_p_O_own
                : The sums got here at the old rates, so each connection's own state must too.
                edge = state_time()
                if (its_is_on) {
                    edge = earlier(edge, its_t_off)
                }
                wait(its_is_on, edge - its_t_last)
                its_t_last = edge
                its_p_C0_own = own[0]  its_p_C1_own = own[1]  its_p_C2_own = own[2]  its_p_D_own = own[3]
                    its_p_O_own = own[4]
            }
        }
    }
    if (takes_event(flag)) {
        own[0] = p_C0_own  own[1] = p_C1_own  own[2] = p_C2_own  own[3] = p_D_own  own[4] = p_O_own
        if (!is_running) {  : The connection was made during the run.
            is_running = 1  held = 0(uS)  is_on = 0  t_last = never  t_off = never  t_wake = never  own[0] = rest[0]
                own[1] = rest[1]  own[2] = rest[2]  own[3] = rest[3]  own[4] = rest[4]  own_overrun = 0(uS)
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
        p_C0_own = own[0]  p_C1_own = own[1]  p_C2_own = own[2]  p_D_own = own[3]  p_O_own = own[4]
    }
    if (refused) { net_move(t) }  : NMODL has no error statement, but this raises one.
}

: Runs at the start, and whenever a parameter has changed.
PROCEDURE derive_rates() {
    speed = q10^((temperature - temperature_ref)/10(degC))
    base[0] = k_C0_C1*speed*1(mM)
    base[1] = k_C1_C0*speed
    base[2] = k_C1_C2*speed*1(mM)
    base[3] = k_C2_C1*speed
    base[4] = k_C2_D*speed
    base[5] = k_D_C2*speed
    base[6] = k_C2_O*speed
    base[7] = k_O_C2*speed
    pulse_level = t_amplitude
    set_rest(0(mV))
    FROM entry = 0 TO 4 {
        rest[entry] = moves[entry]
    }
    pulse_span = t_duration
    set_rates(pulse_level, 0(mV))
    set_moves(pulse_span)
    FROM entry = 0 TO 24 {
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
    p_C0_on = 0  p_C0_off = 0  p_C1_on = 0  p_C1_off = 0  p_C2_on = 0  p_C2_off = 0  p_D_on = 0  p_D_off = 0  p_O_on = 0
        p_O_off = 0  g = 0  i = 0
    weight_on = 0
    weight_off = 0
    overrun = 0
}

UNITSOFF
PROCEDURE compare_parameters() {
    if (known[0] != k_C0_C1) { known[0] = k_C0_C1  is_prepared = 0 }
    if (known[1] != k_C1_C0) { known[1] = k_C1_C0  is_prepared = 0 }
    if (known[2] != k_C1_C2) { known[2] = k_C1_C2  is_prepared = 0 }
    if (known[3] != k_C2_C1) { known[3] = k_C2_C1  is_prepared = 0 }
    if (known[4] != k_C2_D) { known[4] = k_C2_D  is_prepared = 0 }
    if (known[5] != k_D_C2) { known[5] = k_D_C2  is_prepared = 0 }
    if (known[6] != k_C2_O) { known[6] = k_C2_O  is_prepared = 0 }
    if (known[7] != k_O_C2) { known[7] = k_O_C2  is_prepared = 0 }
    if (known[8] != q10) { known[8] = q10  is_prepared = 0 }
    if (known[9] != temperature) { known[9] = temperature  is_prepared = 0 }
    if (known[10] != temperature_ref) { known[10] = temperature_ref  is_prepared = 0 }
    if (known[11] != shows_states) { known[11] = shows_states  is_prepared = 0 }
    if (known[12] != e) { known[12] = e  is_prepared = 0 }
    if (known[13] != mg) { known[13] = mg  is_prepared = 0 }
    if (known[14] != gamma) { known[14] = gamma  is_prepared = 0 }
    if (known[15] != k_mg) { known[15] = k_mg  is_prepared = 0 }
    if (known[16] != t_amplitude) { known[16] = t_amplitude  is_prepared = 0 }
    if (known[17] != t_duration) { known[17] = t_duration  is_prepared = 0 }
    if (known[18] != t_dead_time) { known[18] = t_dead_time  is_prepared = 0 }
    if (known[19] != step_mean) { known[19] = step_mean  is_prepared = 0 }
}

PROCEDURE check_weight(amount (uS)) {
    if (!(amount >= 0 || is_signed)) {
        refuse() printf("weight must be at least 0; e is what makes a conductance inhibitory\n")
    }
}

PROCEDURE check() {
    if (!(k_C0_C1 >= 0)) { refuse() printf("k_C0_C1 must be at least 0, not %g\n", k_C0_C1) }
    if (!(k_C1_C0 >= 0)) { refuse() printf("k_C1_C0 must be at least 0, not %g\n", k_C1_C0) }
    if (!(k_C1_C2 >= 0)) { refuse() printf("k_C1_C2 must be at least 0, not %g\n", k_C1_C2) }
    if (!(k_C2_C1 >= 0)) { refuse() printf("k_C2_C1 must be at least 0, not %g\n", k_C2_C1) }
    if (!(k_C2_D >= 0)) { refuse() printf("k_C2_D must be at least 0, not %g\n", k_C2_D) }
    if (!(k_D_C2 >= 0)) { refuse() printf("k_D_C2 must be at least 0, not %g\n", k_D_C2) }
    if (!(k_C2_O >= 0)) { refuse() printf("k_C2_O must be at least 0, not %g\n", k_C2_O) }
    if (!(k_O_C2 >= 0)) { refuse() printf("k_O_C2 must be at least 0, not %g\n", k_O_C2) }
    if (!(q10 > 0)) { refuse() printf("q10 must be greater than 0, not %g\n", q10) }
    if (!(shows_states == 0 || shows_states == 1)) {
        refuse() printf("shows_states must be 0 or 1, not %g\n", shows_states)
    }
    if (!(mg >= 0)) { refuse() printf("mg must be at least 0, not %g\n", mg) }
    if (!(gamma >= 0)) { refuse() printf("gamma must be at least 0, not %g\n", gamma) }
    if (!(k_mg > 0)) { refuse() printf("k_mg must be greater than 0, not %g\n", k_mg) }
    if (!(t_amplitude >= 0)) { refuse() printf("t_amplitude must be at least 0, not %g\n", t_amplitude) }
    if (!(t_duration > 0)) { refuse() printf("t_duration must be greater than 0, not %g\n", t_duration) }
    if (!(step_mean == 0 || step_mean == 1)) { refuse() printf("step_mean must be 0 or 1, not %g\n", step_mean) }
    if (!(t_dead_time >= 0 || t_dead_time == -1)) {
        refuse() printf("t_dead_time must be at least 0, or -1 for none\n")
    }
}
UNITSON

PROCEDURE refuse() { refused = 1  printf("PsNmda5: ") }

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
    r_C0_C1 = base[0]*by_level
    r_C1_C0 = base[1]
    r_C1_C2 = base[2]*by_level
    r_C2_C1 = base[3]
    r_C2_D = base[4]
    r_D_C2 = base[5]
    r_C2_O = base[6]
    r_O_C2 = base[7]
}

: Over span at the present rates, moves[5*from + to] is the chance of that move, and moves_open[from] the mean share of
: the time spent open. They are the exponential's series over a short time, squared up to the whole time.
PROCEDURE set_moves(span (ms)) {
    LOCAL fastest, brief, squarings, part, total, p[5], next[5], power[25]
    fastest = 0
    fastest = larger(fastest, span*(r_C0_C1))
    fastest = larger(fastest, span*(r_C1_C0 + r_C1_C2))
    fastest = larger(fastest, span*(r_C2_C1 + r_C2_D + r_C2_O))
    fastest = larger(fastest, span*(r_D_C2))
    fastest = larger(fastest, span*(r_O_C2))
    squarings = ceil(log(clipped(4*fastest, 1, 1e300))/log(2))
    brief = span/2^squarings
    FROM origin = 0 TO 4 {
        FROM goal = 0 TO 4 {
            p[goal] = goal == origin
        }
        FROM order = 0 TO 11 {
            moves_open[origin] = p[4]
            part = brief/(12 - order)
            next[0] = part*(r_C1_C0*p[1] - (r_C0_C1)*p[0])
            next[1] = part*(r_C0_C1*p[0] + r_C2_C1*p[2] - (r_C1_C0 + r_C1_C2)*p[1])
            next[2] = part*(r_C1_C2*p[1] + r_D_C2*p[3] + r_O_C2*p[4] - (r_C2_C1 + r_C2_D + r_C2_O)*p[2])
            next[3] = part*(r_C2_D*p[2] - (r_D_C2)*p[3])
            next[4] = part*(r_C2_O*p[2] - (r_O_C2)*p[4])
            FROM goal = 0 TO 4 {
                p[goal] = next[goal] + (goal == origin)
            }
        }
        FROM goal = 0 TO 4 {
            moves[5*origin + goal] = p[goal]
        }
    }
    FROM squaring = 1 TO squarings {
        FROM entry = 0 TO 24 {
            power[entry] = moves[entry]
        }
        FROM origin = 0 TO 4 {
            p[origin] = moves_open[origin]
        }
        FROM origin = 0 TO 4 {
            moves_open[origin] = (p[origin] + power[5*origin+0]*p[0] + power[5*origin+1]*p[1] + power[5*origin+2]*p[2] +
                power[5*origin+3]*p[3] + power[5*origin+4]*p[4])/2
            total = 0
            FROM goal = 0 TO 4 {
                next[goal] = power[5*origin+0]*power[0+goal] + power[5*origin+1]*power[5+goal] +
                    power[5*origin+2]*power[10+goal] + power[5*origin+3]*power[15+goal] +
                    power[5*origin+4]*power[20+goal]
                total = total + next[goal]
            }
            : Squaring would double any rounding error in the sum of the occupancies.
            total = 1/total
            FROM goal = 0 TO 4 {
                moves[5*origin + goal] = next[goal]*total
            }
        }
    }
}

: The mean open share of own under moves.
FUNCTION open_under_moves() {
    open_under_moves = own[0]*moves_open[0] + own[1]*moves_open[1] + own[2]*moves_open[2] + own[3]*moves_open[3] +
        own[4]*moves_open[4]
}

PROCEDURE move_own() {
    LOCAL before[5]
    FROM goal = 0 TO 4 {
        before[goal] = own[goal]
    }
    FROM goal = 0 TO 4 {
        own[goal] = before[0]*moves[0+goal] + before[1]*moves[5+goal] + before[2]*moves[10+goal] +
            before[3]*moves[15+goal] + before[4]*moves[20+goal]
    }
}

: The first 5 of moves become the resting occupancies.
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
    FROM entry = 0 TO 24 {
        on_step[entry] = moves[entry]
    }
    FROM entry = 0 TO 4 {
        on_open[entry] = moves_open[entry]
    }
}

PROCEDURE fit_off_step() {
    set_rates(0(mM), 0(mV))
    set_moves(dt)
    FROM entry = 0 TO 24 {
        off_step[entry] = moves[entry]
    }
    FROM entry = 0 TO 4 {
        off_open[entry] = moves_open[entry]
    }
}

FUNCTION mean_of_sums() (uS) {
    mean_of_sums = p_C0_on*on_open[0] + p_C1_on*on_open[1] + p_C2_on*on_open[2] + p_D_on*on_open[3] + p_O_on*on_open[4]
        + p_C0_off*off_open[0] + p_C1_off*off_open[1] + p_C2_off*off_open[2] + p_D_off*off_open[3] + p_O_off*off_open[4]
        - overrun
}

PROCEDURE step_on_sum() {
    LOCAL was0, was1, was2, was3, was4
    was0 = p_C0_on
    was1 = p_C1_on
    was2 = p_C2_on
    was3 = p_D_on
    was4 = p_O_on
    p_C0_on = flushed(was0*on_step[0] + was1*on_step[5] + was2*on_step[10] + was3*on_step[15] + was4*on_step[20])
    p_C1_on = flushed(was0*on_step[1] + was1*on_step[6] + was2*on_step[11] + was3*on_step[16] + was4*on_step[21])
    p_C2_on = flushed(was0*on_step[2] + was1*on_step[7] + was2*on_step[12] + was3*on_step[17] + was4*on_step[22])
    p_D_on = flushed(was0*on_step[3] + was1*on_step[8] + was2*on_step[13] + was3*on_step[18] + was4*on_step[23])
    p_O_on = flushed(was0*on_step[4] + was1*on_step[9] + was2*on_step[14] + was3*on_step[19] + was4*on_step[24])
}

PROCEDURE step_off_sum() {
    LOCAL was0, was1, was2, was3, was4
    was0 = p_C0_off
    was1 = p_C1_off
    was2 = p_C2_off
    was3 = p_D_off
    was4 = p_O_off
    p_C0_off = flushed(was0*off_step[0] + was1*off_step[5] + was2*off_step[10] + was3*off_step[15] + was4*off_step[20])
    p_C1_off = flushed(was0*off_step[1] + was1*off_step[6] + was2*off_step[11] + was3*off_step[16] + was4*off_step[21])
    p_C2_off = flushed(was0*off_step[2] + was1*off_step[7] + was2*off_step[12] + was3*off_step[17] + was4*off_step[22])
    p_D_off = flushed(was0*off_step[3] + was1*off_step[8] + was2*off_step[13] + was3*off_step[18] + was4*off_step[23])
    p_O_off = flushed(was0*off_step[4] + was1*off_step[9] + was2*off_step[14] + was3*off_step[19] + was4*off_step[24])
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
            FROM entry = 0 TO 24 {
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
        p_C0_on = p_C0_on + amount*own[0]
        p_C1_on = p_C1_on + amount*own[1]
        p_C2_on = p_C2_on + amount*own[2]
        p_D_on = p_D_on + amount*own[3]
        p_O_on = p_O_on + amount*own[4]
    } else {
        p_C0_off = p_C0_off + amount*own[0]
        p_C1_off = p_C1_off + amount*own[1]
        p_C2_off = p_C2_off + amount*own[2]
        p_D_off = p_D_off + amount*own[3]
        p_O_off = p_O_off + amount*own[4]
    }
}

PROCEDURE empty_on_sum() {
    p_C0_off = p_C0_off + p_C0_on
    p_C0_on = 0
    p_C1_off = p_C1_off + p_C1_on
    p_C1_on = 0
    p_C2_off = p_C2_off + p_C2_on
    p_C2_on = 0
    p_D_off = p_D_off + p_D_on
    p_D_on = 0
    p_O_off = p_O_off + p_O_on
    p_O_on = 0
}

PROCEDURE keep_own() {
    FROM entry = 0 TO 4 {
        spare[entry] = own[entry]
    }
}

PROCEDURE restore_own() {
    FROM entry = 0 TO 4 {
        own[entry] = spare[entry]
    }
}

PROCEDURE show_states() {
    if (weight_on + weight_off > 0) {
        p_C0_now = (p_C0_on + p_C0_off)/(weight_on + weight_off)
        p_C1_now = (p_C1_on + p_C1_off)/(weight_on + weight_off)
        p_C2_now = (p_C2_on + p_C2_off)/(weight_on + weight_off)
        p_D_now = (p_D_on + p_D_off)/(weight_on + weight_off)
        p_O_now = (p_O_on + p_O_off)/(weight_on + weight_off)
    }
}

COMMENT
The numerical methods and the bookkeeping of PsTwoState.

pysyn generated this file from mod/parts/.
ENDCOMMENT

NEURON {
    RANGE own, spare, O_now, g_start, i_start, known
}

ASSIGNED {
    own           : one connection's O, while it is worked on
    spare
    O_now
    g_start (uS)  : under step_mean, the value at the step's start
    i_start (nA)
    known[14]     : the parameters, as they were last seen
}

DEFINE PULSE_END 4  : the flag of an event that it sends itself

NET_RECEIVE(weight (uS), O, held (uS), is_on, t_last (ms), t_off (ms), t_wake (ms), own_overrun (uS), is_running,
    skips_event) {
    LOCAL amount, edge, due
    INITIAL {
        LOCAL amount, edge, due
        if (!refused && !silenced) {
            amount = 0
            skips_event = 0  is_running = 1  own = 0  held = 0(uS)  is_on = 0  t_last = never  t_off = never
                t_wake = never  own_overrun = 0(uS)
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
            O = own
            if (refused) { net_send(0, REFUSED) }
        }
    }
    compare_parameters()
    if (!is_prepared && started && listed && !silenced) {
        FOR_NETCONS(its_weight (uS), its_O, its_held (uS), its_is_on, its_t_last (ms), its_t_off (ms), its_t_wake (ms),
            its_own_overrun (uS), its_is_running, its_skips_event) {
            if (its_is_running) {
                own = its_O
                : The sums got here at the old rates, so each connection's own state must too.
                edge = state_time()
                if (its_is_on) {
                    edge = earlier(edge, its_t_off)
                }
                wait(its_is_on, edge - its_t_last)
                its_t_last = edge
                its_O = own
            }
        }
    }
    if (takes_event(flag)) {
        own = O
        if (!is_running) {  : The connection was made during the run.
            is_running = 1  own = 0  held = 0(uS)  is_on = 0  t_last = never  t_off = never  t_wake = never
                own_overrun = 0(uS)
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
        O = own
    }
    if (refused) { net_move(t) }  : NMODL has no error statement, but this raises one.
}

: Works out the factors of one fixed step.
PROCEDURE fit_step() {
    dt_used = dt*(1 - adaptive)
    if (!adaptive) {
        on_kept = exp(-on_rate*dt)
        off_kept = exp(-closing*dt)
        on_mean = mean_decay(on_rate*dt)
        off_mean = mean_decay(closing*dt)
    }
}

: Ends every effect for good, also after another initialisation.
PROCEDURE silence() {
    silenced = 1
    O_on = 0  O_off = 0  g = 0  i = 0
    weight_on = 0
    weight_off = 0
    overrun = 0
}

UNITSOFF
PROCEDURE compare_parameters() {
    if (known[0] != alpha) { known[0] = alpha  is_prepared = 0 }
    if (known[1] != beta) { known[1] = beta  is_prepared = 0 }
    if (known[2] != mg) { known[2] = mg  is_prepared = 0 }
    if (known[3] != q10) { known[3] = q10  is_prepared = 0 }
    if (known[4] != temperature) { known[4] = temperature  is_prepared = 0 }
    if (known[5] != temperature_ref) { known[5] = temperature_ref  is_prepared = 0 }
    if (known[6] != shows_states) { known[6] = shows_states  is_prepared = 0 }
    if (known[7] != e) { known[7] = e  is_prepared = 0 }
    if (known[8] != gamma) { known[8] = gamma  is_prepared = 0 }
    if (known[9] != k_mg) { known[9] = k_mg  is_prepared = 0 }
    if (known[10] != t_amplitude) { known[10] = t_amplitude  is_prepared = 0 }
    if (known[11] != t_duration) { known[11] = t_duration  is_prepared = 0 }
    if (known[12] != t_dead_time) { known[12] = t_dead_time  is_prepared = 0 }
    if (known[13] != step_mean) { known[13] = step_mean  is_prepared = 0 }
}

PROCEDURE check_weight(amount (uS)) {
    if (!(amount >= 0 || is_signed)) {
        refuse() printf("weight must be at least 0; e is what makes a conductance inhibitory\n")
    }
}

PROCEDURE check() {
    if (!(alpha >= 0)) { refuse() printf("alpha must be at least 0, not %g\n", alpha) }
    if (!(beta > 0)) { refuse() printf("beta must be greater than 0, not %g\n", beta) }
    if (!(mg >= 0)) { refuse() printf("mg must be at least 0, not %g\n", mg) }
    if (!(q10 > 0)) { refuse() printf("q10 must be greater than 0, not %g\n", q10) }
    if (!(shows_states == 0 || shows_states == 1)) {
        refuse() printf("shows_states must be 0 or 1, not %g\n", shows_states)
    }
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

PROCEDURE refuse() { refused = 1  printf("PsTwoState: ") }

PROCEDURE start_instance(volts (mV)) {
    t_stepped = t
    weight_on = 0
    weight_off = 0
    count_on = 0
    overrun = 0
}

FUNCTION is_before(moment (ms), ending (ms)) {
    is_before = moment < ending - 1e-7*t_duration
}

PROCEDURE wait(is_lit, span (ms)) {
    if (span > 0) {
        own = is_lit*ceiling + (own - is_lit*ceiling)*exp(-span*(closing + is_lit*opening*pulse_level))
    }
}

FUNCTION mean_open(is_lit, span (ms)) {
    mean_open = is_lit*ceiling + (own - is_lit*ceiling)*mean_decay(span*(closing + is_lit*opening*pulse_level))
}

PROCEDURE add_own(amount (uS), is_lit) {
    O_on = O_on + amount*own*is_lit
    O_off = O_off + amount*own*(1 - is_lit)
}

PROCEDURE empty_on_sum() {
    O_on = 0
}

PROCEDURE keep_own() {
    spare = own
}

PROCEDURE restore_own() {
    own = spare
}

PROCEDURE show_states() {
    if (weight_on + weight_off > 0) { O_now = (O_on + O_off)/(weight_on + weight_off) }
}

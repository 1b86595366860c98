COMMENT
The numerical methods and the bookkeeping of PsTwoStateSingle.

pysyn generated this file from mod/parts/.
ENDCOMMENT

NEURON {
    RANGE bound_mean, g_start, i_start, known, is_running, skips_event
}

ASSIGNED {
    bound_mean    : over the step that bound_after last took
    g_start (uS)  : under step_mean, the value at the step's start
    i_start (nA)
    known[17]     : the parameters, as they were last seen
    is_running
    skips_event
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
    O = 0  T_fast = 0  T_slow = 0  g = 0  i = 0
    g_open = 0
}

UNITSOFF
PROCEDURE compare_parameters() {
    if (known[0] != alpha) { known[0] = alpha  is_prepared = 0 }
    if (known[1] != beta) { known[1] = beta  is_prepared = 0 }
    if (known[2] != mg) { known[2] = mg  is_prepared = 0 }
    if (known[3] != q10) { known[3] = q10  is_prepared = 0 }
    if (known[4] != temperature) { known[4] = temperature  is_prepared = 0 }
    if (known[5] != temperature_ref) { known[5] = temperature_ref  is_prepared = 0 }
    if (known[6] != e) { known[6] = e  is_prepared = 0 }
    if (known[7] != gamma) { known[7] = gamma  is_prepared = 0 }
    if (known[8] != k_mg) { known[8] = k_mg  is_prepared = 0 }
    if (known[9] != t_amplitude) { known[9] = t_amplitude  is_prepared = 0 }
    if (known[10] != t_duration) { known[10] = t_duration  is_prepared = 0 }
    if (known[11] != t_dead_time) { known[11] = t_dead_time  is_prepared = 0 }
    if (known[12] != pooled) { known[12] = pooled  is_prepared = 0 }
    if (known[13] != t_tau) { known[13] = t_tau  is_prepared = 0 }
    if (known[14] != t_tau_slow) { known[14] = t_tau_slow  is_prepared = 0 }
    if (known[15] != t_slow_fraction) { known[15] = t_slow_fraction  is_prepared = 0 }
    if (known[16] != step_mean) { known[16] = step_mean  is_prepared = 0 }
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
    if (!(gamma >= 0)) { refuse() printf("gamma must be at least 0, not %g\n", gamma) }
    if (!(k_mg > 0)) { refuse() printf("k_mg must be greater than 0, not %g\n", k_mg) }
    if (!(t_amplitude >= 0)) { refuse() printf("t_amplitude must be at least 0, not %g\n", t_amplitude) }
    if (!(t_duration >= 0)) { refuse() printf("t_duration must be at least 0, not %g\n", t_duration) }
    if (!(t_tau > 0)) { refuse() printf("t_tau must be greater than 0, not %g\n", t_tau) }
    if (!(t_tau_slow > 0)) { refuse() printf("t_tau_slow must be greater than 0, not %g\n", t_tau_slow) }
    if (!(t_slow_fraction >= 0 && t_slow_fraction <= 1)) {
        refuse() printf("t_slow_fraction must be between 0 and 1, not %g\n", t_slow_fraction)
    }
    if (!(step_mean == 0 || step_mean == 1)) { refuse() printf("step_mean must be 0 or 1, not %g\n", step_mean) }
    if (!(t_dead_time >= 0 || t_dead_time == -1)) {
        refuse() printf("t_dead_time must be at least 0, or -1 for none\n")
    }
}
UNITSON

PROCEDURE refuse() { refused = 1  printf("PsTwoStateSingle: ") }

PROCEDURE start_instance(volts (mV)) {
    is_running = 0
    t_stepped = t
    g_open = 0
    connections = 0
    pulse_level = 0
    t_off = never
}

FUNCTION is_before(moment (ms), ending (ms)) {
    is_before = moment < ending - 1e-7*t_duration
}

: Solves dx/dt = on T (1 - x) - off x over one step: exactly under a pulse, and to second order under a smooth T.
FUNCTION bound_after(before, on (/mM-ms), off (/ms)) {
    bound_mean = 0
    bound_after = before
    if (lit > 0) {
        bound_after = relaxed(bound_after, on*(pulse_level + level_mean), off, lit)
    }
    bound_after = faded(relaxed(bound_after, on*level_mean, off, 1 - lit))
}

FUNCTION relaxed(before, on (/ms), off (/ms), share) {
    LOCAL push, decays, rise
    push = share*dt*(on*(1 - before) - off*before)
    decays = share*dt*(on + off)
    rise = mean_rise(decays)
    bound_mean = bound_mean + share*(before + push*rise)
    if (decays < 1) {
        relaxed = before + push*(1 - decays*rise)
    } else {
        relaxed = before + push*mean_decay(decays)
    }
}

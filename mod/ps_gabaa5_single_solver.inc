COMMENT
The numerical methods and the bookkeeping of PsGabaa5Single.

pysyn generated this file from mod/parts/.
ENDCOMMENT

NEURON {
    RANGE speed, base, r_C0_C1, r_C1_C0, r_C1_C2, r_C2_C1, r_C1_O1, r_O1_C1, r_C2_O2, r_O2_C2, own, moves, moves_open
    RANGE on_step, on_open, off_step, off_open, level_used, trial, trial_open, open_mean, v_start, v_rise
    RANGE channels_used, counts, g_start, i_start, known, is_running, skips_event
}

ASSIGNED {
    speed          : by which the temperature multiplies every rate
    base[8] (/ms)  : each rate at 1 mM of transmitter and at its reference voltage
    r_C0_C1 (/ms)
    r_C1_C0 (/ms)
    r_C1_C2 (/ms)
    r_C2_C1 (/ms)
    r_C1_O1 (/ms)
    r_O1_C1 (/ms)
    r_C2_O2 (/ms)
    r_O2_C2 (/ms)
    own[5]         : one connection's occupancies, while they are worked on
    moves[25]
    moves_open[5]
    on_step[25]
    on_open[5]
    off_step[25]
    off_open[5]
    level_used (mM)
    trial[5]
    trial_open
    open_mean      : over the step that look_ahead last took
    v_start (mV)
    v_rise (mV)    : over the last step
    channels_used
    counts[5]
    g_start (uS)   : under step_mean, the value at the step's start
    i_start (nA)
    known[21]      : the parameters, as they were last seen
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
        gain = r_C1_C0*p_C1_now + 1(/ms)*(1 - p_C1_now - p_C2_now - p_O1_now - p_O2_now)
        loss = r_C0_C1 + 1(/ms)
        p_C0_now' = gain - loss*p_C0_now
        gain = r_C0_C1*p_C0_now + r_C2_C1*p_C2_now + r_O1_C1*p_O1_now
        loss = r_C1_C0 + r_C1_C2 + r_C1_O1
        p_C1_now' = gain - loss*p_C1_now
        gain = r_C1_C2*p_C1_now + r_O2_C2*p_O2_now
        loss = r_C2_C1 + r_C2_O2
        p_C2_now' = gain - loss*p_C2_now
        gain = r_C1_O1*p_C1_now
        loss = r_O1_C1
        p_O1_now' = gain - loss*p_O1_now
        gain = r_C2_O2*p_C2_now
        loss = r_O2_C2
        p_O2_now' = gain - loss*p_O2_now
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
    base[0] = k_C0_C1*speed*1(mM)
    base[1] = k_C1_C0*speed
    base[2] = k_C1_C2*speed*1(mM)
    base[3] = k_C2_C1*speed
    base[4] = k_C1_O1*speed
    base[5] = k_O1_C1*speed
    base[6] = k_C2_O2*speed
    base[7] = k_O2_C2*speed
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
    p_C0_now = 0  p_C1_now = 0  p_C2_now = 0  p_O1_now = 0  p_O2_now = 0  T_fast = 0  T_slow = 0  g = 0  i = 0
    g_open = 0
}

UNITSOFF
PROCEDURE compare_parameters() {
    if (known[0] != k_C0_C1) { known[0] = k_C0_C1  is_prepared = 0 }
    if (known[1] != k_C1_C0) { known[1] = k_C1_C0  is_prepared = 0 }
    if (known[2] != k_C1_C2) { known[2] = k_C1_C2  is_prepared = 0 }
    if (known[3] != k_C2_C1) { known[3] = k_C2_C1  is_prepared = 0 }
    if (known[4] != k_C1_O1) { known[4] = k_C1_O1  is_prepared = 0 }
    if (known[5] != k_O1_C1) { known[5] = k_O1_C1  is_prepared = 0 }
    if (known[6] != k_C2_O2) { known[6] = k_C2_O2  is_prepared = 0 }
    if (known[7] != k_O2_C2) { known[7] = k_O2_C2  is_prepared = 0 }
    if (known[8] != q10) { known[8] = q10  is_prepared = 0 }
    if (known[9] != temperature) { known[9] = temperature  is_prepared = 0 }
    if (known[10] != temperature_ref) { known[10] = temperature_ref  is_prepared = 0 }
    if (known[11] != channels) { known[11] = channels  is_prepared = 0 }
    if (known[12] != e) { known[12] = e  is_prepared = 0 }
    if (known[13] != t_amplitude) { known[13] = t_amplitude  is_prepared = 0 }
    if (known[14] != t_duration) { known[14] = t_duration  is_prepared = 0 }
    if (known[15] != t_dead_time) { known[15] = t_dead_time  is_prepared = 0 }
    if (known[16] != pooled) { known[16] = pooled  is_prepared = 0 }
    if (known[17] != t_tau) { known[17] = t_tau  is_prepared = 0 }
    if (known[18] != t_tau_slow) { known[18] = t_tau_slow  is_prepared = 0 }
    if (known[19] != t_slow_fraction) { known[19] = t_slow_fraction  is_prepared = 0 }
    if (known[20] != step_mean) { known[20] = step_mean  is_prepared = 0 }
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
    if (!(k_C1_O1 >= 0)) { refuse() printf("k_C1_O1 must be at least 0, not %g\n", k_C1_O1) }
    if (!(k_O1_C1 >= 0)) { refuse() printf("k_O1_C1 must be at least 0, not %g\n", k_O1_C1) }
    if (!(k_C2_O2 >= 0)) { refuse() printf("k_C2_O2 must be at least 0, not %g\n", k_C2_O2) }
    if (!(k_O2_C2 >= 0)) { refuse() printf("k_O2_C2 must be at least 0, not %g\n", k_O2_C2) }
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

PROCEDURE refuse() { refused = 1  printf("PsGabaa5Single: ") }

PROCEDURE start_instance(volts (mV)) {
    is_running = 0
    t_stepped = t
    start_stream()
    g_open = 0
    connections = 0
    pulse_level = 0
    t_off = never
    set_rest(0(mV))
    p_C0_now = moves[0]
    p_C1_now = moves[1]
    p_C2_now = moves[2]
    p_O1_now = moves[3]
    p_O2_now = moves[4]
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
    r_C0_C1 = base[0]*by_level
    r_C1_C0 = base[1]
    r_C1_C2 = base[2]*by_level
    r_C2_C1 = base[3]
    r_C1_O1 = base[4]
    r_O1_C1 = base[5]
    r_C2_O2 = base[6]
    r_O2_C2 = base[7]
}

: Over span at the present rates, moves[5*from + to] is the chance of that move, and moves_open[from] the mean share of
: the time spent open. They are the exponential's series over a short time, squared up to the whole time.
PROCEDURE set_moves(span (ms)) {
    LOCAL fastest, brief, squarings, part, total, p[5], next[5], power[25]
    fastest = 0
    fastest = larger(fastest, span*(r_C0_C1))
    fastest = larger(fastest, span*(r_C1_C0 + r_C1_C2 + r_C1_O1))
    fastest = larger(fastest, span*(r_C2_C1 + r_C2_O2))
    fastest = larger(fastest, span*(r_O1_C1))
    fastest = larger(fastest, span*(r_O2_C2))
    squarings = ceil(log(clipped(4*fastest, 1, 1e300))/log(2))
    brief = span/2^squarings
    FROM origin = 0 TO 4 {
        FROM goal = 0 TO 4 {
            p[goal] = goal == origin
        }
        FROM order = 0 TO 11 {
            moves_open[origin] = p[3] + p[4]
            part = brief/(12 - order)
            next[0] = part*(r_C1_C0*p[1] - (r_C0_C1)*p[0])
            next[1] = part*(r_C0_C1*p[0] + r_C2_C1*p[2] + r_O1_C1*p[3] - (r_C1_C0 + r_C1_C2 + r_C1_O1)*p[1])
            next[2] = part*(r_C1_C2*p[1] + r_O2_C2*p[4] - (r_C2_C1 + r_C2_O2)*p[2])
            next[3] = part*(r_C1_O1*p[1] - (r_O1_C1)*p[3])
            next[4] = part*(r_C2_O2*p[2] - (r_O2_C2)*p[4])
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
    LOCAL by_level, stage, allowed, excess, f[8], kept[5], inverse[5], once[5], twice[5]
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
    kept[0] = 1
    kept[1] = 1
    kept[2] = 1
    kept[3] = 1
    kept[4] = 1
    : Take out C0.
    inverse[0] = 1/(kept[0] + f[0])
    f[0] = f[0]*inverse[0]
    kept[1] = kept[1] + f[1]*kept[0]*inverse[0]
    : Take out O1.
    inverse[3] = 1/(kept[3] + f[5])
    f[5] = f[5]*inverse[3]
    kept[1] = kept[1] + f[4]*kept[3]*inverse[3]
    : Take out O2.
    inverse[4] = 1/(kept[4] + f[7])
    f[7] = f[7]*inverse[4]
    kept[2] = kept[2] + f[6]*kept[4]*inverse[4]
    : Take out C1.
    inverse[1] = 1/(kept[1] + f[2])
    f[2] = f[2]*inverse[1]
    kept[2] = kept[2] + f[3]*kept[1]*inverse[1]
    : Take out C2.
    inverse[2] = 1/(kept[2])
    : Stage 1.
    once[0] = own[0]
    once[3] = own[3]
    once[4] = own[4]
    once[1] = own[1] + f[0]*once[0] + f[5]*once[3]
    once[2] = own[2] + f[7]*once[4] + f[2]*once[1]
    once[2] = (once[2])*inverse[2]
    once[1] = (once[1] + f[3]*once[2])*inverse[1]
    once[4] = (once[4] + f[6]*once[2])*inverse[4]
    once[3] = (once[3] + f[4]*once[1])*inverse[3]
    once[0] = (once[0] + f[1]*once[1])*inverse[0]
    : Stage 2.
    twice[0] = once[0]
    twice[3] = once[3]
    twice[4] = once[4]
    twice[1] = once[1] + f[0]*twice[0] + f[5]*twice[3]
    twice[2] = once[2] + f[7]*twice[4] + f[2]*twice[1]
    twice[2] = (twice[2])*inverse[2]
    twice[1] = (twice[1] + f[3]*twice[2])*inverse[1]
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
    trial_open = 0.7071067811865476*(once[3] + once[4]) + 0.2928932188134524*(trial[3] + trial[4])
    allowed = 0.02*smaller(dt/1(ms), 0.2)
    attempt = excess/allowed^2
}

PROCEDURE take_own() {
    p_C0_now = own[0] + 1e-100 - 1e-100
    p_C1_now = own[1] + 1e-100 - 1e-100
    p_C2_now = own[2] + 1e-100 - 1e-100
    p_O1_now = own[3] + 1e-100 - 1e-100
    p_O2_now = own[4] + 1e-100 - 1e-100
}

: Sets own to the occupancies after the coming step, which has this voltage at its middle.
PROCEDURE look_ahead(potential (mV)) {
    own[0] = p_C0_now
    own[1] = p_C1_now
    own[2] = p_C2_now
    own[3] = p_O1_now
    own[4] = p_O2_now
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
    LOCAL was0, was1, was2, was3, was4
    was0 = own[0]
    was1 = own[1]
    was2 = own[2]
    was3 = own[3]
    was4 = own[4]
    if (share < 1) {
        set_rates(pulse, 0(mV))
        set_moves(share*dt)
        open_mean = open_mean + share*open_under_moves()
        move_own()
    } else if (pulse > 0) {
        if (pulse != level_used) {
            fit_on_step()
        }
        open_mean = was0*on_open[0] + was1*on_open[1] + was2*on_open[2] + was3*on_open[3] + was4*on_open[4]
        own[0] = was0*on_step[0] + was1*on_step[5] + was2*on_step[10] + was3*on_step[15] + was4*on_step[20]
        own[1] = was0*on_step[1] + was1*on_step[6] + was2*on_step[11] + was3*on_step[16] + was4*on_step[21]
        own[2] = was0*on_step[2] + was1*on_step[7] + was2*on_step[12] + was3*on_step[17] + was4*on_step[22]
        own[3] = was0*on_step[3] + was1*on_step[8] + was2*on_step[13] + was3*on_step[18] + was4*on_step[23]
        own[4] = was0*on_step[4] + was1*on_step[9] + was2*on_step[14] + was3*on_step[19] + was4*on_step[24]
    } else {
        open_mean = was0*off_open[0] + was1*off_open[1] + was2*off_open[2] + was3*off_open[3] + was4*off_open[4]
        own[0] = was0*off_step[0] + was1*off_step[5] + was2*off_step[10] + was3*off_step[15] + was4*off_step[20]
        own[1] = was0*off_step[1] + was1*off_step[6] + was2*off_step[11] + was3*off_step[16] + was4*off_step[21]
        own[2] = was0*off_step[2] + was1*off_step[7] + was2*off_step[12] + was3*off_step[17] + was4*off_step[22]
        own[3] = was0*off_step[3] + was1*off_step[8] + was2*off_step[13] + was3*off_step[18] + was4*off_step[23]
        own[4] = was0*off_step[4] + was1*off_step[9] + was2*off_step[14] + was3*off_step[19] + was4*off_step[24]
    }
}

: Draws each channel's state from the present occupancies.
PROCEDURE deal_channels() {
    channels_used = channels
    if (channels > 0) {
        moves[0] = p_C0_now
        counts[0] = 0
        moves[1] = p_C1_now
        counts[1] = 0
        moves[2] = p_C2_now
        counts[2] = 0
        moves[3] = p_O1_now
        counts[3] = 0
        moves[4] = p_O2_now
        counts[4] = 0
        scatter(0, channels)
        count_own()
        take_own()
    }
}

: Adds to counts where so many channels go from one state, by the chances in moves.
PROCEDURE scatter(origin, number) {
    LOCAL pick, goal
    FROM channel = 1 TO number {
        pick = draw_uniform() - moves[5*origin]
        goal = 0
        WHILE (pick >= 0 && goal < 4) {
            goal = goal + 1
            pick = pick - moves[5*origin + goal]
        }
        counts[goal] = counts[goal] + 1
    }
}

PROCEDURE count_own() {
    FROM entry = 0 TO 4 {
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
    LOCAL left, pause, pick, paces[8]
    set_rates(level, potential)
    left = share
    WHILE (left > 0) {
        paces[0] = dt*r_C0_C1*own[0]
        paces[1] = paces[0] + dt*r_C1_C0*own[1]
        paces[2] = paces[1] + dt*r_C1_C2*own[1]
        paces[3] = paces[2] + dt*r_C2_C1*own[2]
        paces[4] = paces[3] + dt*r_C1_O1*own[1]
        paces[5] = paces[4] + dt*r_O1_C1*own[3]
        paces[6] = paces[5] + dt*r_C2_O2*own[2]
        paces[7] = paces[6] + dt*r_O2_C2*own[4]
        if (left*paces[7] > 100) {
            leap(left)
            left = 0
        } else {
            pause = draw_exponential()/(channels_used*paces[7] + 1e-200)
            open_mean = open_mean + smaller(pause, left)*(own[3] + own[4])
            left = left - pause
        }
        if (left > 0) {
            pick = draw_uniform()*paces[7]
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
    FROM entry = 0 TO 4 {
        counts[entry] = 0
    }
    FROM entry = 0 TO 4 {
        scatter(entry, floor(own[entry]*channels_used + 0.5))
    }
    count_own()
}

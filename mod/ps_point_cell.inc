COMMENT
What the point cells share: the spike, the reset and the refractory period, timed as in NEST.

Put the mechanism alone in a section of one segment whose capacitance is C_m, and use it as the source of a NetCon.
Under a fixed step a spike falls on the end of the step that crosses the threshold. Under CVode, set
condition_order(2). If a PsDelta acts on the cell, set takes_jumps = 1: the threshold is then tested in every step,
after all of that step's jumps.

The cell's own file gives is_valid(), peak(), v_after_spike(), v_floor(), refractory_time(), start_states() and
adapt(). A jump fires the cell at once if it reaches firing_level(), which is at least peak().
When a hold ends, next_hold() says for how long another one follows. The cell's BREAKPOINT calls hold(v), and its
fixed step calls end_step().
ENDCOMMENT

NEURON {
    RANGE I_e, V_start, takes_jumps
    RANGE is_started, is_held, slope, t_current, v_before, t_middle, i_input, spikes_due, calls, calls_taken, t_call
    RANGE v_top, v_bottom
    NONSPECIFIC_CURRENT i
}

UNITS {
    (nA) = (nanoamp)
    (mV) = (millivolt)
    (uS) = (microsiemens)
    (nF) = (nanofarad)
}

PARAMETER {
    I_e = 0 (nA)                  : constant injected current
    takes_jumps = 0               : 1 if a PsDelta acts on the cell
}

: The flags of its own events.
DEFINE CROSSED 2
DEFINE STEP_ENDED 3
DEFINE TEST 4
DEFINE RELEASED 5
DEFINE FLOORED 6

CONSTANT {
    G_HOLD = 1e6 (uS)
}

ASSIGNED {
    v (mV)
    dt (ms)
    i (nA)
    slope (uS)
    is_started
    is_held
    t_current (ms)                : when the current was last worked out
    v_before (mV)                 : v then
    t_middle (ms)                 : the middle of the next fixed step
    i_input (nA)                  : what everything else injected during the last fixed step
    spikes_due                    : spikes within the last fixed step, for which the reset is already done
    calls                         : how often a fixed step has asked for NET_RECEIVE
    calls_taken
    t_call (ms)
    v_top (mV)                    : WATCH cannot call a function
    v_bottom (mV)
}

INITIAL {
    if (!is_valid()) {
        net_send(0, 9)
    }
    is_started = 0
    is_held = 0
    i_input = 0
    spikes_due = 0
    calls = 0
    calls_taken = 0
    t_middle = t + dt/2
    t_current = t
    start_states()
    net_send(0, 1)
}

: A large conductance holds v. Twice its slope keeps secondorder = 2 from ringing.
: With CONDUCTANCE, v is up to date only in BREAKPOINT itself, so it is an argument.
PROCEDURE hold(volts (mV)) {
    t_current = t
    v_before = volts
    note_limits()
    if (is_held) {
        i = G_HOLD*(volts - v_after_spike())
        slope = 2*G_HOLD
    }
}

PROCEDURE note_limits() {
    v_top = peak()
    v_bottom = v_floor() - 1e-6(mV)
}

PROCEDURE end_step(capacitance (nF)) {
    if (!is_held) {
        i_input = (v - v_before)*(capacitance/dt + slope/2) + i
    }
    t_middle = t + dt/2
    if (takes_jumps || spikes_due > 0 || v >= v_top || v < v_floor()) {
        calls = calls + 1
    }
}

: Only a fixed step asks for the current at exactly t_middle.
FUNCTION is_stepping() {
    is_stepping = fabs((t - t_middle)/dt) < 1e-6
}

: Events that belong on the grid are off it by the rounding errors in t, which this outgrows. So a spike that is sent
: this late also arrives before the test of its step.
FUNCTION grace() (ms) {
    grace = 1e-9(ms) + 4e-16*t*t/dt
    if (grace > 0.009*dt) {
        grace = 0.009*dt
    }
}

NET_RECEIVE(unused) {
    LOCAL is_fixed, is_test, pause
    is_fixed = fabs((t_current + dt - t_middle)/dt) < 1e-6
    is_test = flag == TEST
    if (flag == STEP_ENDED || !is_started) {
        calls_taken = calls
        note_limits()
        : This reads v anew, so it must come before any change of v.
        WATCH (calls > calls_taken + 0.5) STEP_ENDED, (v > v_top) CROSSED, (v < v_bottom) FLOORED
    }
    if (flag == 9) {
        net_move(t)  : Something was refused above. NMODL has no error statement, but this raises one.
    } else if (!is_started) {
        is_started = 1
        v = V_start
        if (v >= peak()) {
            net_send(dt, CROSSED)  : CVode would never see it cross.
        }
    } else if (flag == STEP_ENDED) {
        t_call = t
        is_test = !takes_jumps
        if (takes_jumps) {
            : A fixed step delivers the events of the next half step at once: first those on the grid, then the rest.
            net_send(grace(), TEST)
            net_send(0.49*dt + grace(), TEST)
        }
    } else if (flag == RELEASED) {
        pause = next_hold()
        if (is_fixed) {
            pause = floor(pause/dt + 0.5)*dt
        }
        is_held = pause > 0
        if (is_held) {
            net_send(pause, RELEASED)
        }
        v = v_after_spike()
    }

    if (!is_held && ((is_test && v >= firing_level()) || (flag == CROSSED && !is_fixed))) {
        v = v_after_spike()
        adapt()
        spikes_due = spikes_due + 1
        is_test = 1
    }
    if (is_test && spikes_due > 0) {
        while (spikes_due > 0) {
            net_event(t)
            spikes_due = spikes_due - 1
        }
        pause = refractory_time()
        is_held = pause > 0
        if (is_held && is_fixed) {
            pause = t_call - t + (floor(pause/dt + 0.5) + 0.4995)*dt  : After the jumps of the last held step.
        }
        if (is_held) {
            net_send(pause*(pause > 0), RELEASED)
        }
    }
    if (is_held) {
        v = v_after_spike()
    } else if (v < v_floor() && (is_test || !is_fixed)) {
        v = v_floor()
    }
}

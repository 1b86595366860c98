COMMENT
The transmitter of a receptor that serves one connection.

With t_duration > 0 each spike gives a square pulse, which a second spike prolongs. With t_duration = 0 spikes add, and

    T = t_amplitude ((1 - t_slow_fraction) exp(-t / t_tau) + t_slow_fraction exp(-t / t_tau_slow))

A second NetCon stops the run, since the two would saturate each other. Set pooled if that is what you want; the
conductance then follows the weight of the latest spike. The receptor declares t_amplitude and t_duration.
ENDCOMMENT

NEURON {
    RANGE t_amplitude, t_duration, t_tau, t_tau_slow, t_slow_fraction, pooled
    RANGE g_open, connections, pulse_level, t_off, lit, level_mean, level_fall
    RANGE fast_kept, slow_kept, fast_mean, slow_mean, dt_used
}

PARAMETER {
    t_tau = 1 (ms)                : its time constant
    t_tau_slow = 1 (ms)           : its second time constant
    t_slow_fraction = 0           : share of the second
    pooled = 0                    : if 1, several connections may share the transmitter and the receptor
}

ASSIGNED {
    g_open (uS)        : the weight
    connections
    pulse_level (mM)
    t_off (ms)
    lit                : of the last step, the share covered by the pulse
    level_mean (mM)    : and the decaying transmitter's mean and fall
    level_fall (mM)
    fast_kept
    slow_kept
    fast_mean
    slow_mean
    dt_used (ms)
}

STATE {
    T_fast (mM)
    T_slow (mM)
}

INCLUDE "ps_clock.inc"
INCLUDE "ps_relax.inc"

PROCEDURE start_transmitter() {
    note_step()
    g_open = 0
    connections = 0
    pulse_level = 0
    t_off = t
    dt_used = 0
    T_fast = 0
    T_slow = 0
}

: Call once for each NetCon.
FUNCTION accepts(amount (uS)) {
    connections = connections + 1
    g_open = amount
    accepts = 0
    if (amount < 0) {
        printf("pysyn: weight must be at least 0; e is what makes a conductance inhibitory\n")
    } else if (connections > 1 && !pooled) {
        printf("pysyn: this receptor serves one connection; make an instance for each, or set pooled = 1\n")
    } else {
        accepts = 1
    }
}

: Returns how long from now end_pulse is due.
FUNCTION release_transmitter(amount (uS)) (ms) {
    g_open = amount
    t_off = state_time() + t_duration
    if (t_duration > 0) {
        pulse_level = t_amplitude
    } else {
        T_fast = T_fast + t_amplitude*(1 - t_slow_fraction)
        T_slow = T_slow + t_amplitude*t_slow_fraction
    }
    release_transmitter = first_chance(t_off) - t
}

PROCEDURE end_pulse() {
    if (t > t_off - 1e-6(ms)) {
        pulse_level = 0
    }
}

PROCEDURE step_transmitter() {
    note_step()
    if (dt != dt_used) {
        dt_used = dt
        fast_kept = exp(-dt/t_tau)
        slow_kept = exp(-dt/t_tau_slow)
        fast_mean = mean_decay(dt/t_tau)
        slow_mean = mean_decay(dt/t_tau_slow)
    }
    lit = 0
    if (t_duration > 0) {
        lit = clipped(1 - (t - t_off)/dt, 0, 1)
    }
    level_mean = T_fast*fast_mean + T_slow*slow_mean
    level_fall = T_fast*(1 - fast_kept) + T_slow*(1 - slow_kept)
    T_fast = 1(mM)*faded(T_fast*fast_kept/1(mM))
    T_slow = 1(mM)*faded(T_slow*slow_kept/1(mM))
}

FUNCTION transmitter_is_valid() {
    transmitter_is_valid = 0
    if (!(t_amplitude >= 0)) {
        printf("pysyn: t_amplitude must be at least 0\n")
    } else if (!(t_duration >= 0)) {
        printf("pysyn: t_duration must be at least 0\n")
    } else if (!(t_tau > 0 && t_tau_slow > 0)) {
        printf("pysyn: t_tau and t_tau_slow must be greater than 0\n")
    } else if (!(t_slow_fraction >= 0 && t_slow_fraction <= 1)) {
        printf("pysyn: t_slow_fraction must be between 0 and 1\n")
    } else {
        transmitter_is_valid = 1
    }
}

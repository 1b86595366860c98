BOOKKEEPING IN ps_transmitter.inc

COMMENT
USES pulse_settings
With t_duration = 0 the transmitter decays instead, and spikes add:

    T = t_amplitude ((1 - t_slow_fraction) exp(-t / t_tau) + t_slow_fraction exp(-t / t_tau_slow))

USES transmitter
ENDCOMMENT

USES pulse

PARAMETER {
    t_duration = 1 (ms) <non_negative>  : length of a pulse; 0 for a decaying transmitter
    t_tau = 1 (ms) <positive>           : time constant of a decaying transmitter
    t_tau_slow = 1 (ms) <positive>      : second time constant of a decaying transmitter
    t_slow_fraction = 0 <probability>   : share of the transmitter that decays with t_tau_slow
}

STATE {
    T_fast (mM)
    T_slow (mM)
}

ASSIGNED {
    fast_rate (/ms)
    slow_rate (/ms)
    fast_kept
    slow_kept
    fast_mean
    slow_mean
}

EQUATIONS {
    level = level + T_fast + T_slow
    T_fast' = -fast_rate*T_fast
    T_slow' = -slow_rate*T_slow
}

ON_RELEASE {
    if (t_duration == 0) {
        add_transmitter(t_amplitude*amount)
    }
}

PROCEDURE add_transmitter(jump (mM)) {
    T_fast = T_fast + jump*(1 - t_slow_fraction)
    T_slow = T_slow + jump*t_slow_fraction
}

PROCEDURE forecast_transmitter() {
    level_mean = T_fast*fast_mean + T_slow*slow_mean
    level_fall = T_fast*(1 - fast_kept) + T_slow*(1 - slow_kept)
}

MEAN {
    forecast_transmitter()
}

STEP {
    if (T_fast + T_slow + level_mean != 0) {
        forecast_transmitter()
        T_fast = 1(mM)*faded(T_fast*fast_kept/1(mM))
        T_slow = 1(mM)*faded(T_slow*slow_kept/1(mM))
    }
}

PREPARE {
    fast_rate = 1/t_tau
    slow_rate = 1/t_tau_slow
}

PER_DT {
    fast_kept = exp(-fast_rate*dt)
    slow_kept = exp(-slow_rate*dt)
    fast_mean = mean_decay(fast_rate*dt)
    slow_mean = mean_decay(slow_rate*dt)
}

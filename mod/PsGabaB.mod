COMMENT
PsGabaB. A GABA-B receptor, which opens potassium channels through a G protein and so needs bursts. The method is
second-order accurate.

    dR/dt = k1 T (1 - R) - k2 R,    dG/dt = k3 R - k4 G
    g = weight G^n / (G^n + kd),    i = g (v - e)

Each spike gives a square pulse of transmitter T. A spike during a pulse prolongs it, and T does not add. With a
t_dead_time, a spike is ignored instead, unless it comes more than that after the end of the last pulse. With
t_duration = 0 the transmitter decays instead, and spikes add:

    T = t_amplitude ((1 - t_slow_fraction) exp(-t / t_tau) + t_slow_fraction exp(-t / t_tau_slow))

The weight is the conductance with every channel open, in uS; that of the latest spike that released anything holds.
What a spike releases scales the transmitter. An instance serves one connection, and a second NetCon stops the run,
since the two would saturate each other. Set pooled if that is what you want.

Source: Destexhe & Sejnowski 1995.

pysyn generated this file from mod/parts/: gaba_b, ohmic, decay.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsGabaB
    THREADSAFE
    NONSPECIFIC_CURRENT i
    RANGE k1, k2, k3, k4, kd, n, e, q10, temperature, temperature_ref, t_amplitude, t_duration, t_dead_time, pooled
    RANGE t_tau, t_tau_slow, t_slow_fraction, step_mean, speed, g
}

UNITS { (nA) = (nanoamp)  (mV) = (millivolt)  (uS) = (microsiemens)  (mM) = (milli/liter)  (um) = (micron) }

PARAMETER {
    k1 = 0.52 (/mM-ms)           : receptor binding rate
    k2 = 0.0013 (/ms)            : receptor unbinding rate
    k3 = 0.098 (/ms)             : G protein production rate
    k4 = 0.033 (/ms)             : G protein decay rate
    kd = 100                     : value of G^n that opens half the channels
    n = 4                        : G protein binding sites per channel
    e = -95 (mV)                 : reversal potential
    q10 = 1                      : speed-up of the kinetics per 10 degC; celsius is never read
    temperature = 35 (degC)      : temperature to simulate
    temperature_ref = 35 (degC)  : temperature at which the kinetics were measured
    t_amplitude = 0.5 (mM)       : transmitter per spike
    t_duration = 0.3 (ms)        : length of a pulse; 0 for a decaying transmitter
    t_dead_time = -1 (ms)        : time after a pulse in which spikes are ignored; -1 for none
    pooled = 0                   : if 1, several connections may share the transmitter and the receptor
    t_tau = 1 (ms)               : time constant of a decaying transmitter
    t_tau_slow = 1 (ms)          : second time constant of a decaying transmitter
    t_slow_fraction = 0          : share of the transmitter that decays with t_tau_slow
    step_mean = 0                : if 1, g and i are the means over a fixed step; use it with secondorder = 2
}

STATE {
    R <1e-3>
    G <1e-3>
    T_fast (mM)
    T_slow (mM)
}

ASSIGNED {
    speed  : by which the temperature multiplies every rate
    g (uS)
    i (nA)
}

BREAKPOINT {
    LOCAL open
    SOLVE advance METHOD cnexp
    CONDUCTANCE g
    t_current = t
    open = g_open*open_at(G)
    g = open
    i = open*(v - e)
    if (step_mean) {
        g_start = g  i_start = i
        if (dt == dt_used) {  : not under CVode, nor in the first step with a new dt
            lit = share_before(t_off, t - dt/2)
            forecast_transmitter()
            open = bound_after(R, speed*k1, speed*k2)
            open = g_open*open_at(G + speed*dt*(k3*bound_mean - k4*G)*mean_rise(speed*dt*k4))
            g = open
            i = open*(v - e)
        }
    }
}

DERIVATIVE advance {
    LOCAL level
    if (t <= t_current) {  : CVode asks for the current and the states at one time, and gets the equations.
        if (!adaptive || t < t_origin) { refit(1, v) }
        level = pulse_level
        level = level + T_fast + T_slow
        T_fast' = -fast_rate*T_fast
        T_slow' = -slow_rate*T_slow
        R' = speed*(k1*level*(1 - R) - k2*R)
        G' = speed*(k3*R - k4*G)
    } else {  : A fixed step gets their solution over dt.
        if (dt != dt_stepped) { refit(0, v) }
        t_stepped = t
        lit = share_before(t_off, t - dt)
        if (T_fast + T_slow + level_mean != 0) {
            forecast_transmitter()
            T_fast = 1(mM)*faded(T_fast*fast_kept/1(mM))
            T_slow = 1(mM)*faded(T_slow*slow_kept/1(mM))
        }
        R = bound_after(R, speed*k1, speed*k2)
        G = faded(G + speed*dt*(k3*bound_mean - k4*G)*mean_decay(speed*dt*k4))
    }
}

: Runs at the start, and whenever a parameter has changed.
PROCEDURE derive_rates() {
    fast_rate = 1/t_tau
    slow_rate = 1/t_tau_slow
    speed = q10^((temperature - temperature_ref)/10(degC))
}

FUNCTION open_at(protein) {
    LOCAL bound
    bound = larger(protein, 0)^n
    open_at = bound/(bound + kd)
}

: ======== The model ends here. What follows is bookkeeping. ========

INCLUDE "ps_clock.inc"      : has share_before
INCLUDE "ps_frame.inc"      : has refit
INCLUDE "ps_numerics.inc"   : has mean_decay, mean_rise, faded, larger
INCLUDE "ps_transmitter.inc"  : has forecast_transmitter
INCLUDE "ps_gaba_b_solver.inc"  : has bound_after, NET_RECEIVE

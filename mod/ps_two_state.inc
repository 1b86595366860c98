: The two-state receptor for one connection: dO/dt = alpha T (1 - O) - beta O.

NEURON {
    RANGE alpha, beta, e, mg, q10, temperature, temperature_ref, g, speed
    NONSPECIFIC_CURRENT i
}

UNITS {
    (nA) = (nanoamp)
    (mV) = (millivolt)
    (uS) = (microsiemens)
    (mM) = (milli/liter)
}

PARAMETER {
    alpha = 1.1 (/mM-ms)          : opening rate
    beta = 0.19 (/ms)             : closing rate
    e = 0 (mV)                    : reversal potential
    mg = 0 (mM)                   : external magnesium
    t_amplitude = 1 (mM)          : transmitter per spike
    t_duration = 1 (ms)           : length of a square pulse; 0 for a decaying transmitter
    q10 = 1                       : speed-up of the kinetics per 10 degC; celsius is never read
    temperature = 35 (degC)       : simulated
    temperature_ref = 35 (degC)   : at which the kinetics were measured
}

INCLUDE "ps_transmitter.inc"

ASSIGNED {
    v (mV)
    i (nA)
    g (uS)
    speed
}

STATE {
    O <1e-3>
}

PROCEDURE start_receptor() {
    start_transmitter()
    speed = q10^((temperature - temperature_ref)/10(degC))
    O = 0
}

BREAKPOINT {
    SOLVE advance METHOD cnexp
    CONDUCTANCE g
    t_current = t
    g = g_open*O
    if (mg > 0) {
        g = g/(1 + exp(-0.062(/mV)*v)*mg/3.57(mM))
    }
    i = g*(v - e)
}

: A fixed step evaluates the current at its middle and the states at its end, so there t > t_current and the exact
: update applies. CVode evaluates both at one time, and gets the equations.
DERIVATIVE advance {
    if (t > t_current) {
        step_transmitter()
        if (lit > 0) {
            relax(t_amplitude, lit*dt)
        }
        relax(level_mean, (1 - lit)*dt)
    } else {
        stepping = 0
        T_fast' = -T_fast/t_tau
        T_slow' = -T_slow/t_tau_slow
        O' = speed*(alpha*(pulse_level + T_fast + T_slow)*(1 - O) - beta*O)
    }
}

PROCEDURE relax(level (mM), span (ms)) {
    O = faded(O + speed*span*(alpha*level*(1 - O) - beta*O)*mean_decay(speed*span*(alpha*level + beta)))
}

FUNCTION receptor_is_valid() {
    receptor_is_valid = 0
    if (!(alpha >= 0)) {
        printf("pysyn: alpha must be at least 0\n")
    } else if (!(beta > 0)) {
        printf("pysyn: beta must be greater than 0\n")
    } else if (!(mg >= 0)) {
        printf("pysyn: mg must be at least 0\n")
    } else if (!(q10 > 0)) {
        printf("pysyn: q10 must be greater than 0\n")
    } else {
        receptor_is_valid = transmitter_is_valid()
    }
}

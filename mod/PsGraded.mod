COMMENT
PsGraded: a synapse that follows the presynaptic voltage, with no spikes and no delay.

    T = t_max / (1 + exp((v_half - vpre) / slope)),    dO/dt = alpha T (1 - O) - beta O
    g = weight O,    i = g (v - e)

vpre must follow the presynaptic voltage, through ParallelContext.source_var and target_var. weight is an attribute here,
since there is no NetCon. O starts at its steady state. The method is second-order accurate.

Source: Destexhe, Mainen & Sejnowski 1994.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsGraded
    THREADSAFE
    RANGE weight, alpha, beta, e, t_max, v_half, slope, q10, temperature, temperature_ref, vpre, g
    RANGE speed, vpre_before, t_current
    NONSPECIFIC_CURRENT i
}

UNITS {
    (nA) = (nanoamp)
    (mV) = (millivolt)
    (uS) = (microsiemens)
    (mM) = (milli/liter)
}

PARAMETER {
    weight = 0.001 (uS)           : conductance with every channel open
    alpha = 1.1 (/mM-ms)          : opening rate
    beta = 0.19 (/ms)             : closing rate
    e = 0 (mV)                    : reversal potential
    t_max = 1 (mM)                : largest transmitter concentration
    v_half = -45 (mV)             : presynaptic voltage of half release
    slope = 5 (mV)                : width of the release curve
    q10 = 1                       : speed-up of the kinetics per 10 degC; celsius is never read
    temperature = 35 (degC)       : simulated
    temperature_ref = 35 (degC)   : at which the kinetics were measured
}

ASSIGNED {
    v (mV)
    vpre (mV)
    dt (ms)
    i (nA)
    g (uS)
    speed
    vpre_before (mV)
    t_current (ms)
}

STATE {
    O <1e-3>
}

INCLUDE "ps_relax.inc"

INITIAL {
    if (!is_valid()) {
        net_send(0, 9)
    }
    speed = q10^((temperature - temperature_ref)/10(degC))
    O = opening(vpre)/(opening(vpre) + beta)
}

BREAKPOINT {
    SOLVE advance METHOD cnexp
    CONDUCTANCE g
    t_current = t
    vpre_before = vpre
    g = weight*O
    i = g*(v - e)
}

: A fixed step evaluates the current at its middle and the states at its end, so there t > t_current and the exact
: update applies. CVode evaluates both at one time, and gets the equations.
DERIVATIVE advance {
    LOCAL binding
    binding = opening((vpre_before + vpre)/2)
    if (t > t_current) {
        O = O + speed*dt*(binding*(1 - O) - beta*O)*mean_decay(speed*dt*(binding + beta))
    } else {
        O' = speed*(binding*(1 - O) - beta*O)
    }
}

: The sigmoid as a tanh, which cannot overflow.
FUNCTION opening(volts (mV)) (/ms) {
    opening = alpha*t_max*(1 + tanh((volts - v_half)/(2*slope)))/2
}

NET_RECEIVE(unused) {
    if (flag == 9) {
        net_move(t)  : Something was refused above. NMODL has no error statement, but this raises one.
    }
}

FUNCTION is_valid() {
    is_valid = 0
    if (!(weight >= 0)) {
        printf("PsGraded: weight must be at least 0\n")
    } else if (!(alpha >= 0)) {
        printf("PsGraded: alpha must be at least 0\n")
    } else if (!(beta > 0)) {
        printf("PsGraded: beta must be greater than 0\n")
    } else if (!(t_max >= 0)) {
        printf("PsGraded: t_max must be at least 0\n")
    } else if (!(slope > 0)) {
        printf("PsGraded: slope must be greater than 0\n")
    } else if (!(q10 > 0)) {
        printf("PsGraded: q10 must be greater than 0\n")
    } else {
        is_valid = 1
    }
}

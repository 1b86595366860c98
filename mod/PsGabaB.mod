COMMENT
PsGabaB: GABA-B receptors, which open potassium channels through a G protein and so need bursts.

    dR/dt = k1 T (1 - R) - k2 R,    dG/dt = k3 R - k4 G
    g = weight G^n / (G^n + kd),    i = g (v - e)

The weight is the conductance with every channel open, in uS. An instance serves one connection. The method is
second-order accurate. The transmitter's other parameters are in ps_transmitter.inc.

Source: Destexhe & Sejnowski 1995.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsGabaB
    THREADSAFE
    RANGE k1, k2, k3, k4, kd, n, e, q10, temperature, temperature_ref, g, speed
    NONSPECIFIC_CURRENT i
}

UNITS {
    (nA) = (nanoamp)
    (mV) = (millivolt)
    (uS) = (microsiemens)
    (mM) = (milli/liter)
}

PARAMETER {
    k1 = 0.52 (/mM-ms)            : receptor binding rate
    k2 = 0.0013 (/ms)             : receptor unbinding rate
    k3 = 0.098 (/ms)              : G protein production rate
    k4 = 0.033 (/ms)              : G protein decay rate
    kd = 100                      : value of G^n that opens half the channels
    n = 4                         : G protein binding sites per channel
    e = -95 (mV)                  : reversal potential
    t_amplitude = 0.5 (mM)        : transmitter per spike
    t_duration = 0.3 (ms)         : length of a square pulse; 0 for a decaying transmitter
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
    R <1e-3>
    G <1e-3>
}

INITIAL {
    if (!is_valid() || !transmitter_is_valid()) {
        net_send(0, 9)
    }
    start_transmitter()
    speed = q10^((temperature - temperature_ref)/10(degC))
    R = 0
    G = 0
}

BREAKPOINT {
    SOLVE advance METHOD cnexp
    CONDUCTANCE g
    t_current = t
    g = 0
    if (G > 0) {
        g = g_open*G^n/(G^n + kd)
    }
    i = g*(v - e)
}

: A fixed step evaluates the current at its middle and the states at its end, so there t > t_current and the exact
: update applies. CVode evaluates both at one time, and gets the equations.
DERIVATIVE advance {
    LOCAL binding, before
    if (t > t_current) {
        step_transmitter()
        binding = k1*(t_amplitude*lit + level_mean)
        before = R
        R = faded(R + speed*dt*(binding*(1 - R) - k2*R)*mean_decay(speed*dt*(binding + k2)))
        G = faded(G + speed*dt*(k3*(before + R)/2 - k4*G)*mean_decay(speed*dt*k4))
    } else {
        stepping = 0
        T_fast' = -T_fast/t_tau
        T_slow' = -T_slow/t_tau_slow
        R' = speed*(k1*(pulse_level + T_fast + T_slow)*(1 - R) - k2*R)
        G' = speed*(k3*R - k4*G)
    }
}

NET_RECEIVE(weight (uS)) {
    INITIAL {
        if (!accepts(weight)) {
            net_send(0, 9)
        }
    }
    if (flag == 9) {
        net_move(t)  : Something was refused above. NMODL has no error statement, but this raises one.
    }
    if (flag != 0) {
        end_pulse()
    } else if (weight > 0) {
        net_send(release_transmitter(weight), 2)
    }
}

FUNCTION is_valid() {
    is_valid = 0
    if (!(k1 >= 0 && k3 >= 0)) {
        printf("PsGabaB: k1 and k3 must be at least 0\n")
    } else if (!(k2 > 0 && k4 > 0)) {
        printf("PsGabaB: k2 and k4 must be greater than 0\n")
    } else if (!(kd > 0)) {
        printf("PsGabaB: kd must be greater than 0\n")
    } else if (!(n >= 1)) {
        printf("PsGabaB: n must be at least 1\n")
    } else if (!(q10 > 0)) {
        printf("PsGabaB: q10 must be greater than 0\n")
    } else {
        is_valid = 1
    }
}

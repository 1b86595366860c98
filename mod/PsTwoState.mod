COMMENT
PsTwoState: a receptor that is closed or open, under square pulses of transmitter. A second spike prolongs a pulse.

    dO/dt = alpha T (1 - O) - beta O
    g = weight O / (1 + exp(-0.062 v) mg / 3.57),    i = g (v - e)

The weight is the conductance with every channel open, in uS. Each connection saturates on its own, however many share
an instance: the instance advances only two sums, over the connections with and without transmitter, and a connection
moves its share between them at the edges of its pulses. It is exact at any dt. Rates are read at initialisation.

Source: Destexhe, Mainen & Sejnowski 1994; the block is that of Jahr & Stevens 1990. The sums are Lytton's (1996).
ENDCOMMENT

NEURON {
    POINT_PROCESS PsTwoState
    THREADSAFE
    RANGE alpha, beta, e, mg, t_amplitude, t_duration, q10, temperature, temperature_ref, g
    RANGE on_rate, off_rate, ceiling, weight_on, count_on, on_kept, off_kept, dt_used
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
    t_amplitude = 1 (mM)          : transmitter during a pulse
    t_duration = 1 (ms)           : length of a pulse
    q10 = 1                       : speed-up of the kinetics per 10 degC; celsius is never read
    temperature = 35 (degC)       : simulated
    temperature_ref = 35 (degC)   : at which the kinetics were measured
}

ASSIGNED {
    v (mV)
    i (nA)
    g (uS)
    on_rate (/ms)
    off_rate (/ms)
    ceiling          : O under endless transmitter
    weight_on (uS)   : summed over the connections with transmitter
    count_on
    on_kept
    off_kept
    dt_used (ms)
}

STATE {
    O_on (uS) <1e-5>   : weight times O, summed over the connections with transmitter
    O_off (uS) <1e-5>  : and over the others
}

INCLUDE "ps_clock.inc"

INITIAL {
    LOCAL speed
    if (!is_valid()) {
        net_send(0, 9)
    }
    speed = q10^((temperature - temperature_ref)/10(degC))
    on_rate = speed*(alpha*t_amplitude + beta)
    off_rate = speed*beta
    ceiling = 1 - off_rate/on_rate
    note_step()
    weight_on = 0
    count_on = 0
    dt_used = 0
    O_on = 0
    O_off = 0
}

BREAKPOINT {
    SOLVE advance METHOD cnexp
    CONDUCTANCE g
    t_current = t
    g = O_on + O_off
    if (mg > 0) {
        g = g/(1 + exp(-0.062(/mV)*v)*mg/3.57(mM))
    }
    i = g*(v - e)
}

: A fixed step evaluates the current at its middle and the states at its end, so there t > t_current and the exact
: update applies. CVode evaluates both at one time, and gets the equations.
DERIVATIVE advance {
    if (t > t_current) {
        note_step()
        if (dt != dt_used) {
            dt_used = dt
            on_kept = exp(-on_rate*dt)
            off_kept = exp(-off_rate*dt)
        }
        O_on = ceiling*weight_on + (O_on - ceiling*weight_on)*on_kept
        O_off = flushed(O_off*off_kept)
    } else {
        stepping = 0
        O_on' = on_rate*(ceiling*weight_on - O_on)
        O_off' = -off_rate*O_off
    }
}

: O is the connection's own at t_last, and held is the weight with which it is in the sums.
NET_RECEIVE(weight (uS), O, held (uS), is_on, t_last (ms), t_off (ms), t_wake (ms)) {
    LOCAL now
    INITIAL {
        if (weight < 0) {
            printf("PsTwoState: weight must be at least 0; e is what makes a conductance inhibitory\n")
            net_send(0, 9)
        }
        O = 0
        held = 0(uS)
        is_on = 0
        t_last = t
    }
    if (flag == 9) {
        net_move(t)  : Something was refused above. NMODL has no error statement, but this raises one.
    }
    now = state_time()

    : Take this connection out of its sum, and bring it up to date.
    if (is_on) {
        O_on = O_on - held*under_pulse(O, now - t_last)
        weight_on = weight_on - held
        count_on = count_on - 1
        if (now > t_off) {
            O = under_pulse(O, t_off - t_last)*exp(-off_rate*(now - t_off))
        } else {
            O = under_pulse(O, now - t_last)
        }
    } else {
        O = O*exp(-off_rate*(now - t_last))
        O_off = O_off - held*O
    }
    t_last = now
    if (count_on == 0) {
        O_on = 0
        weight_on = 0
    }

    if (flag == 0) {
        held = weight
        t_off = now + t_duration
    }
    is_on = now < t_off - 1e-7*t_duration
    if (is_on) {
        O_on = O_on + held*O
        weight_on = weight_on + held
        count_on = count_on + 1
        : An earlier pulse's wake-up, overtaken by a later spike, need not ask again.
        if (flag == 0 || t > t_wake - 1e-9(ms)) {
            t_wake = first_chance(t_off)
            net_send(t_wake - t, 2)
        }
    } else {
        O_off = O_off + held*O
    }
}

FUNCTION under_pulse(before, span (ms)) {
    under_pulse = ceiling + (before - ceiling)*exp(-on_rate*span)
}

: Arithmetic on subnormal numbers is slow, and nothing this small can matter.
FUNCTION flushed(value (uS)) (uS) {
    flushed = value
    if (fabs(value/1(uS)) < 1e-100) {
        flushed = 0
    }
}

FUNCTION is_valid() {
    is_valid = 0
    if (!(alpha >= 0)) {
        printf("PsTwoState: alpha must be at least 0\n")
    } else if (!(beta > 0)) {
        printf("PsTwoState: beta must be greater than 0\n")
    } else if (!(mg >= 0)) {
        printf("PsTwoState: mg must be at least 0\n")
    } else if (!(t_amplitude >= 0)) {
        printf("PsTwoState: t_amplitude must be at least 0\n")
    } else if (!(t_duration > 0)) {
        printf("PsTwoState: t_duration must be greater than 0; PsTwoStateSingle takes a decaying transmitter\n")
    } else if (!(q10 > 0)) {
        printf("PsTwoState: q10 must be greater than 0\n")
    } else {
        is_valid = 1
    }
}

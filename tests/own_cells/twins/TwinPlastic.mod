COMMENT
One connection, written the ordinary way: an exponential conductance with a magnesium block, depression, all-to-all
STDP, and a weight that drifts with the product of the two traces. A NetCon of negative weight brings the postsynaptic
spikes.
ENDCOMMENT

NEURON {
    POINT_PROCESS TwinPlastic
    THREADSAFE
    RANGE tau, e, mg, U, tau_rec, a_plus, a_minus, drift, w_max, w, on
    NONSPECIFIC_CURRENT i
}

PARAMETER { tau = 2  e = 0  mg = 0  U = 0  tau_rec = 30  a_plus = 0  a_minus = 0  drift = 0  w_max = 1  w = 0  on = 1 }
ASSIGNED { v  i  slope  used  x  y  t_last }
STATE { g <1e-3> }

INITIAL {
    g = 0
    used = 0
    x = 0
    y = 0
    t_last = t
}

BREAKPOINT {
    LOCAL unblocked
    SOLVE decay METHOD cnexp
    CONDUCTANCE slope  : NEURON's own estimate of it, over 0.001 mV, would move the voltage by 1e-7 mV.
    unblocked = 1/(1 + exp(-0.062*v)*mg/3.57)
    i = on*g*unblocked*(v - e)
    slope = on*g*unblocked + 0.062*(1 - unblocked)*i
}

DERIVATIVE decay { g' = -g/tau }

NET_RECEIVE(sign) {
    LOCAL released
    w = w + drift*x*y*10*(1 - exp((t_last - t)/10))
    used = used*exp((t_last - t)/tau_rec)
    x = x*exp((t_last - t)/20)
    y = y*exp((t_last - t)/20)
    t_last = t
    if (sign < 0) {
        w = w + a_plus*x
        if (w > w_max) { w = w_max }
        y = y + 1
    } else {
        w = w - a_minus*y
        if (w < 0) { w = 0 }
        x = x + 1
        released = 1
        if (U > 0) {
            released = U*(1 - used)
            used = used + released
        }
        g = g + w*released
    }
}

: AMPA and NMDA under three-state depression and facilitation, stepped by Euler's method.
NEURON {
    POINT_PROCESS Ordinary
    RANGE rise, decay, slow_rise, slow_decay, ratio, mg, e, U, tau_rec, tau_facil, tau_inact, u0, cap, gain
    NONSPECIFIC_CURRENT i
}
PARAMETER {
    rise = 0.3 (ms)
    decay = 2 (ms)
    slow_rise = 2 (ms)
    slow_decay = 60 (ms)
    ratio = 0
    mg = 1 (mM)
    e = -5 (mV)
    U = 0 : At 0, every spike releases 1.
    tau_rec = 300 (ms)
    tau_facil = 40 (ms)
    tau_inact = 4 (ms)
    u0 = 0
    cap = 1e9 (uS)
    gain = 0 : By this share a spike strengthens the connection, if the cell is above -50 mV.
}
ASSIGNED {
    v (mV)
    i (nA)
    g (uS)
}
STATE { a b c d }
FUNCTION peak(fast, slow) {
    LOCAL when
    when = fast*slow/(slow - fast)*log(slow/fast)
    peak = exp(-when/slow) - exp(-when/fast)
}
BREAKPOINT {
    SOLVE fall METHOD euler
    g = b - a + (d - c)/(1 + exp(-0.062*v)*mg/3.57)
    if (g > cap) { g = cap }
    i = g*(v - e)
}
DERIVATIVE fall {
    a' = -a/rise
    b' = -b/decay
    c' = -c/slow_rise
    d' = -d/slow_decay
}
NET_RECEIVE(w (uS), u, active, spent, last (ms), learned) {
    LOCAL fast, slow, used
    INITIAL { u = u0 }
    used = 1
    if (U > 0) {
        fast = exp((last - t)/tau_inact)
        slow = exp((last - t)/tau_rec)
        spent = spent*slow + active*(slow - fast)*tau_rec/(tau_rec - tau_inact)
        u = U + (1 - U)*u*exp((last - t)/tau_facil)
        used = u*(1 - active*fast - spent)
        active = active*fast + used
        last = t
    }
    used = used*(1 + learned)
    if (v > -50) { learned = learned + gain }
    a = a + w*used/peak(rise, decay)
    b = b + w*used/peak(rise, decay)
    c = c + w*used*ratio/peak(slow_rise, slow_decay)
    d = d + w*used*ratio/peak(slow_rise, slow_decay)
}

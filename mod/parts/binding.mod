BOOKKEEPING

ASSIGNED {
    bound_mean  : over the step that bound_after last took
}

: Solves dx/dt = on T (1 - x) - off x over one step: exactly under a pulse, and to second order under a smooth T.
FUNCTION bound_after(before, on (/mM-ms), off (/ms)) {
    bound_mean = 0
    bound_after = before
    if (lit > 0) {
        bound_after = relaxed(bound_after, on*(pulse_level + level_mean), off, lit)
    }
    bound_after = faded(relaxed(bound_after, on*level_mean, off, 1 - lit))
}

FUNCTION relaxed(before, on (/ms), off (/ms), share) {
    LOCAL push, decays, rise
    push = share*dt*(on*(1 - before) - off*before)
    decays = share*dt*(on + off)
    rise = mean_rise(decays)
    bound_mean = bound_mean + share*(before + push*rise)
    if (decays < 1) {
        relaxed = before + push*(1 - decays*rise)
    } else {
        relaxed = before + push*mean_decay(decays)
    }
}

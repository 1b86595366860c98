COMMENT
The summed conductance of many background synapses. It takes no spikes.

    g = max(0, mean + s),    ds = -s dt / tau + sigma sqrt(2 / tau) dW,    i = g (v - e)

s starts from its stationary distribution, and is advanced exactly at any dt. CVode cannot follow noise, so there s is
drawn every refresh and held in between.

Source: Destexhe, Rudolph, Fellous & Sejnowski 2001; the defaults are their excitation.
ENDCOMMENT

PARAMETER {
    mean = 0.0121 (uS) <non_negative>  : mean conductance, before it is clipped at 0
    sigma = 0.003 (uS) <non_negative>  : standard deviation of the conductance, before it is clipped at 0
    tau = 2.728 (ms) <positive>        : correlation time
    refresh = 0.025 (ms) <positive>    : time between draws under CVode
}

USES common/random
USES ohmic

ASSIGNED {
    s (uS)        : the noise
    t_drawn (ms)
    t_next (ms)   : of the next draw under CVode
}

STATE {
    idle  : NEURON calls a DERIVATIVE block only if it has a state.
}

INITIAL {
    s = sigma*draw_normal()
    t_drawn = t
    t_next = never
}

FUNCTION drawn_after(span (ms)) (uS) {
    drawn_after = s*exp(-span/tau) + sigma*sqrt(2*span/tau*mean_decay(2*span/tau))*draw_normal()
}

NOW {
    LOCAL open
    open = conductance(s)
}

: The mean of s, given both ends of the step. The step itself then repeats the draw.
MEAN {
    LOCAL drawn
    drawn = draws
    open = conductance((s + drawn_after(dt))*tanh(dt/(2*tau))*tau/dt)
    draws = drawn
}

FUNCTION conductance(noise (uS)) (uS) {
    conductance = 1(uS)*larger((mean + noise)/1(uS), 0)*(1 - silenced)
}

STEP {
    s = drawn_after(dt)
    t_drawn = t
}

EQUATIONS {
    LOCAL per_ms
    if (!silenced) { hold_noise() }
    per_ms = 1(/ms)
    idle' = -per_ms*idle
}

: at_time makes CVode stop at the next draw, and start afresh. Only in a PROCEDURE does it address the right thread.
PROCEDURE hold_noise() {
    if (t >= t_next || t < t_drawn - refresh) {
        if (t > t_drawn) { s = drawn_after(t - t_drawn) }
        t_drawn = t
        t_next = refresh*(floor(t/refresh + 1e-6) + 1)
    }
    at_time(t_next)
}

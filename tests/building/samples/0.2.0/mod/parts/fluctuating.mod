COMMENT
The summed conductance of many background synapses. It takes no spikes.

    g = max(0, mean + s),    ds = -s dt / tau + sigma sqrt(2 / tau) dW,    i = g (v - e)

s starts from its stationary distribution, and is advanced exactly at any dt. CVode cannot follow noise, so there s is
drawn every refresh and held in between.

Source: Destexhe, Rudolph, Fellous & Sejnowski 2001; the defaults are their excitation.
ENDCOMMENT

PARAMETER {
    mean = 0.0121 (uS) <non_negative>  : mean before clipping
    sigma = 0.003 (uS) <non_negative>  : standard deviation before clipping
    tau = 2.728 (ms) <positive>        : correlation time
    refresh = 0.025 (ms) <positive>    : time between draws under CVode
}

USES common/random
USES ticks
USES ohmic

STATE {
    s (uS)
}

ASSIGNED {
    t_drawn (ms)
}

INITIAL {
    s = sigma*draw_normal()
    t_drawn = t
    idle_gap = 1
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
    advance_noise(dt)
}

ON_TICK {
    if (adaptive) {
        advance_noise(fabs((t - t_drawn)/1(ms))*1(ms))
    }
}

PROCEDURE advance_noise(span (ms)) {
    s = drawn_after(span)
    t_drawn = t
}

EQUATIONS {
    LOCAL still
    still = 0(uS/ms)
    s' = still
}

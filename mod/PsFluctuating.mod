COMMENT
PsFluctuating. The summed conductance of many background synapses. It takes no spikes.

    g = max(0, mean + s),    ds = -s dt / tau + sigma sqrt(2 / tau) dW,    i = g (v - e)

s starts from its stationary distribution, and is advanced exactly at any dt. CVode cannot follow noise, so there s is
drawn every refresh and held in between.

Source: Destexhe, Rudolph, Fellous & Sejnowski 2001; the defaults are their excitation.

pysyn generated this file from mod/parts/: fluctuating.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsFluctuating
    THREADSAFE
    NONSPECIFIC_CURRENT i
    RANGE mean, sigma, tau, refresh, e, step_mean, seed, stream, s, t_drawn, t_next, g
}

UNITS { (nA) = (nanoamp)  (mV) = (millivolt)  (uS) = (microsiemens)  (mM) = (milli/liter)  (um) = (micron) }

PARAMETER {
    mean = 0.0121 (uS)    : mean conductance, before it is clipped at 0
    sigma = 0.003 (uS)    : standard deviation of the conductance, before it is clipped at 0
    tau = 2.728 (ms)      : correlation time
    refresh = 0.025 (ms)  : time between draws under CVode
    e = 0 (mV)            : reversal potential
    step_mean = 0         : if 1, g and i are the means over a fixed step; use it with secondorder = 2
    seed = 0              : seed of the random numbers; change it for another trial
    stream = -1           : number of the random stream; give each instance its own, or leave it at -1
}

STATE {
    idle  : NEURON calls a DERIVATIVE block only if it has a state.
}

ASSIGNED {
    s (uS)       : the noise
    t_drawn (ms)
    t_next (ms)  : of the next draw under CVode
    g (uS)
    i (nA)
}

BREAKPOINT {
    LOCAL open, drawn
    SOLVE advance METHOD cnexp
    CONDUCTANCE g
    t_current = t
    open = conductance(s)
    g = open
    i = open*(v - e)
    if (step_mean) {
        g_start = g  i_start = i
        if (dt == dt_used) {  : not under CVode, nor in the first step with a new dt
            : The mean of s, given both ends of the step. The step itself then repeats the draw.
            drawn = draws
            open = conductance((s + drawn_after(dt))*tanh(dt/(2*tau))*tau/dt)
            draws = drawn
            g = open
            i = open*(v - e)
        }
    }
}

DERIVATIVE advance {
    LOCAL per_ms
    if (t <= t_current) {  : CVode asks for the current and the states at one time, and gets the equations.
        if (!adaptive || t < t_origin) { refit(1, v) }
        if (!silenced) { hold_noise() }
        per_ms = 1(/ms)
        idle' = -per_ms*idle
    } else {  : A fixed step gets their solution over dt.
        if (dt != dt_stepped) { refit(0, v) }
        s = drawn_after(dt)
        t_drawn = t
    }
}

FUNCTION drawn_after(span (ms)) (uS) {
    drawn_after = s*exp(-span/tau) + sigma*sqrt(2*span/tau*mean_decay(2*span/tau))*draw_normal()
}

FUNCTION conductance(noise (uS)) (uS) {
    conductance = 1(uS)*larger((mean + noise)/1(uS), 0)*(1 - silenced)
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

: ======== The model ends here. What follows is bookkeeping. ========

INCLUDE "ps_frame.inc"      : has refit
INCLUDE "ps_numerics.inc"   : has mean_decay, larger
INCLUDE "ps_random.inc"     : has draw_normal

NEURON {
    RANGE g_start, i_start, known
}

ASSIGNED {
    g_start (uS)  : under step_mean, the value at the step's start
    i_start (nA)
    known[6]      : the parameters, as they were last seen
}

NET_RECEIVE(unused) {
    if (takes_event(flag)) {
    }
    if (refused) { net_move(t) }  : NMODL has no error statement, but this raises one.
}

: Runs at the start, and whenever a parameter has changed.
PROCEDURE derive_rates() {
}

: Works out the factors of one fixed step.
PROCEDURE fit_step() {
    dt_used = dt*(1 - adaptive)
}

: Ends every effect for good, also after another initialisation.
PROCEDURE silence() {
    silenced = 1
    idle = 0  g = 0  i = 0
}

UNITSOFF
PROCEDURE compare_parameters() {
    if (known[0] != mean) { known[0] = mean  is_prepared = 0 }
    if (known[1] != sigma) { known[1] = sigma  is_prepared = 0 }
    if (known[2] != tau) { known[2] = tau  is_prepared = 0 }
    if (known[3] != refresh) { known[3] = refresh  is_prepared = 0 }
    if (known[4] != e) { known[4] = e  is_prepared = 0 }
    if (known[5] != step_mean) { known[5] = step_mean  is_prepared = 0 }
}

PROCEDURE check() {
    if (!(mean >= 0)) { refuse() printf("mean must be at least 0, not %g\n", mean) }
    if (!(sigma >= 0)) { refuse() printf("sigma must be at least 0, not %g\n", sigma) }
    if (!(tau > 0)) { refuse() printf("tau must be greater than 0, not %g\n", tau) }
    if (!(refresh > 0)) { refuse() printf("refresh must be greater than 0, not %g\n", refresh) }
    if (!(step_mean == 0 || step_mean == 1)) { refuse() printf("step_mean must be 0 or 1, not %g\n", step_mean) }
    check_stream()
}
UNITSON

PROCEDURE refuse() { refused = 1  printf("PsFluctuating: ") }

PROCEDURE start_instance(volts (mV)) {
    start_stream()
    s = sigma*draw_normal()
    t_drawn = t
    t_next = never
}

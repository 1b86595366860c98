COMMENT
PsCalciumPool. Spine calcium, for a segment that has no calcium mechanism of its own. It writes cai, and carries no
current.

    dca/dt = (ca_rest - ca) / ca_tau - ca_per_charge (the segment's calcium current)

ca also jumps by ca_per_spike at each event, whatever its weight; send it the cell's own spikes. ca_per_charge lumps the
spine's volume and buffering. It and ca_per_spike are illustrative, not measured. Set step_mean if the synapses have it
or secondorder is 2, for the calcium current is then that of the step's middle already.

pysyn generated this file from mod/parts/: calcium_pool.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsCalciumPool
    THREADSAFE
    USEION ca READ ica WRITE cai
    NONSPECIFIC_CURRENT i
    RANGE ca_tau, ca_rest, ca_per_charge, ca_per_spike, step_mean, last_inflow, last_change, g
}

UNITS { (nA) = (nanoamp)  (mV) = (millivolt)  (uS) = (microsiemens)  (mM) = (milli/liter)  (um) = (micron) }

PARAMETER {
    ca_tau = 15 (ms)                : decay time constant
    ca_rest = 5e-5 (mM)             : resting concentration
    ca_per_charge = 0.2 (mM/nA-ms)  : rise per inward calcium charge
    ca_per_spike = 2e-3 (mM)        : rise per event
    step_mean = 0                   : if 1, g and i are the means over a fixed step; use it with secondorder = 2
}

STATE {
    level (mM) <1e-6>
}

ASSIGNED {
    area (um2)
    ica (nA)  : modlunit insists on nA, but NEURON hands a point process the segment's density, in mA/cm2
    cai (mM)
    last_inflow (mM/ms)
    last_change (mM/ms)
    g (uS)
    i (nA)
}

BREAKPOINT {
    SOLVE advance METHOD cnexp
    CONDUCTANCE g
    t_current = t
    : Having a current makes NEURON run this before each step, where the others read cai.
    if (!started) { update(v) }
    cai = level
    i = 0
}

DERIVATIVE advance {
    LOCAL change, trend, rise
    if (t <= t_current) {  : CVode asks for the current and the states at one time, and gets the equations.
        if (!adaptive || t < t_origin) { refit(1, v) }
        rise = inflow()
        level' = rise + (ca_rest - level)/ca_tau
    } else {  : A fixed step gets their solution over dt.
        if (dt != dt_stepped) { refit(0, v) }
        : Otherwise ica is that of the step's start. Carry it to the middle by the smaller of its last two changes, which follows
        : a smooth current and ignores a jump.
        change = inflow() - last_inflow
        trend = 0(mM/ms)
        if (!step_mean && change*last_change > 0) {
            trend = change*smaller(1, last_change/change)
        }
        last_inflow = inflow()
        last_change = change
        level = level + (last_inflow + trend/2 + (ca_rest - level)/ca_tau)*dt*mean_decay(dt/ca_tau)
        cai = level
    }
}

NET_RECEIVE(weight (uS)) {
    INITIAL {
        check_weight(weight)
        if (refused) { net_send(0, REFUSED) }
    }
    if (takes_event(flag)) {
        add_spike()
    }
    if (refused) { net_move(t) }  : NMODL has no error statement, but this raises one.
}

PROCEDURE add_spike() {
    level = level + ca_per_spike
}

FUNCTION inflow() (mM/ms) {
    inflow = -ca_per_charge*ica*area/100(um2)
}

: ======== The model ends here. What follows is bookkeeping. ========

INCLUDE "ps_frame.inc"      : has update, takes_event, refit
INCLUDE "ps_numerics.inc"   : has mean_decay, smaller

NEURON {
    RANGE g_start, i_start, known
}

ASSIGNED {
    g_start (uS)  : under step_mean, the value at the step's start
    i_start (nA)
    known[5]      : the parameters, as they were last seen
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
    level = 0  g = 0  i = 0
}

UNITSOFF
PROCEDURE compare_parameters() {
    if (known[0] != ca_tau) { known[0] = ca_tau  is_prepared = 0 }
    if (known[1] != ca_rest) { known[1] = ca_rest  is_prepared = 0 }
    if (known[2] != ca_per_charge) { known[2] = ca_per_charge  is_prepared = 0 }
    if (known[3] != ca_per_spike) { known[3] = ca_per_spike  is_prepared = 0 }
    if (known[4] != step_mean) { known[4] = step_mean  is_prepared = 0 }
}

PROCEDURE check_weight(amount (uS)) {
    if (!(amount >= 0 || is_signed)) {
        refuse() printf("weight must be at least 0; e is what makes a conductance inhibitory\n")
    }
}

PROCEDURE check() {
    if (!(ca_tau > 0)) { refuse() printf("ca_tau must be greater than 0, not %g\n", ca_tau) }
    if (!(ca_rest > 0)) { refuse() printf("ca_rest must be greater than 0, not %g\n", ca_rest) }
    if (!(ca_per_charge >= 0)) { refuse() printf("ca_per_charge must be at least 0, not %g\n", ca_per_charge) }
    if (!(ca_per_spike >= 0)) { refuse() printf("ca_per_spike must be at least 0, not %g\n", ca_per_spike) }
    if (!(step_mean == 0 || step_mean == 1)) { refuse() printf("step_mean must be 0 or 1, not %g\n", step_mean) }
    is_signed = 1
}
UNITSON

PROCEDURE refuse() { refused = 1  printf("PsCalciumPool: ") }

PROCEDURE start_instance(volts (mV)) {
    level = ca_rest
    cai = level
    last_inflow = 0
    last_change = 0
}

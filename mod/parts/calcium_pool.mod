COMMENT
Spine calcium, for a segment that has no calcium mechanism of its own. It writes cai, and carries no current.

    dca/dt = (ca_rest - ca) / ca_tau - ca_per_charge (the segment's calcium current)

ca also jumps by ca_per_spike at each event, whatever its weight; send it the cell's own spikes. ca_per_charge lumps the
spine's volume and buffering. It and ca_per_spike are illustrative, not measured. Set step_mean if the synapses have it
or secondorder is 2, for the calcium current is then that of the step's middle already.
ENDCOMMENT

NEURON {
    USEION ca READ ica WRITE cai
}

PARAMETER {
    ca_tau = 15 (ms) <positive>                    : decay time constant
    ca_rest = 5e-5 (mM) <positive>                 : resting concentration
    ca_per_charge = 0.2 (mM/nA-ms) <non_negative>  : rise per inward calcium charge
    ca_per_spike = 2e-3 (mM) <non_negative>        : rise per event
}

CHECK {
    is_signed = 1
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
}

INITIAL {
    level = ca_rest
    cai = level
    last_inflow = 0
    last_change = 0
}

EQUATIONS {
    LOCAL rise
    rise = inflow()
    level' = rise + (ca_rest - level)/ca_tau
}

ON_RELEASE {
    add_spike()
}

PROCEDURE add_spike() {
    level = level + ca_per_spike
}

: Having a current makes NEURON run this before each step, where the others read cai.
CURRENT {
    if (!started) { update(v) }
    cai = level
    i = 0
}

: Otherwise ica is that of the step's start. Carry it to the middle by the smaller of its last two changes, which follows
: a smooth current and ignores a jump.
STEP {
    LOCAL change, trend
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

FUNCTION inflow() (mM/ms) {
    inflow = -ca_per_charge*ica*area/100(um2)
}

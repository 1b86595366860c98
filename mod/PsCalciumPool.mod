COMMENT
PsCalciumPool: spine calcium, for a segment that has no calcium mechanism of its own. It writes cai.

    dca/dt = (ca_rest - ca) / ca_tau - ca_per_charge (the segment's calcium current)

ca also jumps by ca_per_spike at each event, whatever its weight; send it the cell's own spikes. ca_per_charge lumps the
spine's volume and buffering. It and ca_per_spike are illustrative, not measured.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsCalciumPool
    THREADSAFE
    USEION ca READ ica WRITE cai
    NONSPECIFIC_CURRENT i
    RANGE ca_tau, ca_rest, ca_per_charge, ca_per_spike, last_inflow, last_change, t_current
}

UNITS {
    (nA) = (nanoamp)
    (mM) = (milli/liter)
    (um) = (micron)
}

PARAMETER {
    ca_tau = 15 (ms)                    : decay time constant
    ca_rest = 5e-5 (mM)                 : resting concentration
    ca_per_charge = 0.2 (mM/nA-ms)      : rise per inward calcium charge
    ca_per_spike = 2e-3 (mM)            : rise per event
}

ASSIGNED {
    dt (ms)
    area (um2)
    ica (nA)  : modlunit insists on nA, but NEURON hands a point process the segment's density, in mA/cm2
    cai (mM)
    i (nA)
    last_inflow (mM/ms)
    last_change (mM/ms)
    t_current (ms)
}

STATE {
    level (mM) <1e-6>
}

INCLUDE "ps_relax.inc"

INITIAL {
    if (!is_valid()) {
        net_send(0, 9)
    }
    level = ca_rest
    cai = level
    last_inflow = 0
    last_change = 0
}

BREAKPOINT {
    SOLVE advance METHOD cnexp
    t_current = t
    cai = level
    i = 0  : Having a current makes NEURON run this block before each step, where the others read cai.
}

: A fixed step evaluates the current at its middle and the states at its end, so there t > t_current and the exact
: update applies. CVode evaluates both at one time, and gets the equations.
DERIVATIVE advance {
    LOCAL inflow, change, trend
    inflow = -ca_per_charge*ica*area/100(um2)
    if (t > t_current) {
        : ica is that of the step's start. Carry it to the middle by the smaller of its last two changes, which
        : follows a smooth current and ignores a jump.
        change = inflow - last_inflow
        trend = 0(mM/ms)
        if (change*last_change > 0) {
            trend = change
            if (last_change/change < 1) {
                trend = last_change
            }
        }
        last_inflow = inflow
        last_change = change
        level = level + (inflow + trend/2 + (ca_rest - level)/ca_tau)*dt*mean_decay(dt/ca_tau)
        cai = level
    } else {
        level' = inflow + (ca_rest - level)/ca_tau
    }
}

NET_RECEIVE(weight) {
    if (flag == 9) {
        net_move(t)  : Something was refused above. NMODL has no error statement, but this raises one.
    }
    level = level + ca_per_spike
}

FUNCTION is_valid() {
    is_valid = 0
    if (!(ca_tau > 0)) {
        printf("PsCalciumPool: ca_tau must be greater than 0\n")
    } else if (!(ca_rest > 0)) {
        printf("PsCalciumPool: ca_rest must be greater than 0\n")
    } else if (!(ca_per_charge >= 0)) {
        printf("PsCalciumPool: ca_per_charge must be at least 0\n")
    } else if (!(ca_per_spike >= 0)) {
        printf("PsCalciumPool: ca_per_spike must be at least 0\n")
    } else {
        is_valid = 1
    }
}

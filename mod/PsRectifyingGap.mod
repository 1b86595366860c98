COMMENT
PsRectifyingGap: one side of a gap junction whose conductance depends on the voltage across it.

    g = weight (g_min + (g_max - g_min) / (1 + exp((v_half - (v - vgap)) / slope))),    i = g (v - vgap)

Put one on each cell. The other side sees the voltage reversed, so give it -v_half and -slope; the two currents then sum
to zero. vgap must follow the other side's voltage, through ParallelContext.source_var and target_var.

A fixed step uses the other side's voltage from the step's start. That is stable at any strength, but acts like a further
capacitance of g dt, so keep g_max dt well below the cell's own.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsRectifyingGap
    THREADSAFE
    RANGE g_min, g_max, v_half, slope, weight, vgap, g
    NONSPECIFIC_CURRENT i
}

UNITS {
    (nA) = (nanoamp)
    (mV) = (millivolt)
    (uS) = (microsiemens)
    (mM) = (milli/liter)
}

PARAMETER {
    g_min = 0.001 (uS)            : smallest conductance
    g_max = 0.008 (uS)            : largest conductance
    v_half = 0 (mV)               : v - vgap at the midpoint
    slope = 5 (mV)                : width of the sigmoid; its sign sets the direction
    weight = 1                    : multiplies the conductance
}

ASSIGNED {
    v (mV)
    vgap (mV)
    i (nA)
    g (uS)
}

INITIAL {
    if (!is_valid()) {
        net_send(0, 9)
    }
}

BREAKPOINT {
    CONDUCTANCE g
    : The sigmoid as a tanh, which cannot overflow.
    g = weight*(g_min + (g_max - g_min)*(1 + tanh((v - vgap - v_half)/(2*slope)))/2)
    i = g*(v - vgap)
}

NET_RECEIVE(unused) {
    if (flag == 9) {
        net_move(t)  : Something was refused above. NMODL has no error statement, but this raises one.
    }
}

FUNCTION is_valid() {
    is_valid = 0
    if (!(g_min >= 0)) {
        printf("PsRectifyingGap: g_min must be at least 0\n")
    } else if (!(g_max >= g_min)) {
        printf("PsRectifyingGap: g_max must be at least g_min\n")
    } else if (!(slope > 0 || slope < 0)) {
        printf("PsRectifyingGap: slope must not be 0\n")
    } else if (!(weight >= 0)) {
        printf("PsRectifyingGap: weight must be at least 0\n")
    } else {
        is_valid = 1
    }
}

COMMENT
PsGap: one side of an ohmic gap junction. Put one on each cell.

    i = weight g (v - vgap)

vgap must follow the other side's voltage, through ParallelContext.source_var and target_var.
The current is absolute, so cells of unequal area need no further factor. weight is there for tools such as NetPyNE.

A fixed step uses the other side's voltage from the step's start. That is stable at any strength, but acts like a further
capacitance of g dt, so keep g dt well below the cell's own.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsGap
    THREADSAFE
    RANGE g, weight, vgap, g_total
    NONSPECIFIC_CURRENT i
}

UNITS {
    (nA) = (nanoamp)
    (mV) = (millivolt)
    (uS) = (microsiemens)
    (mM) = (milli/liter)
}

PARAMETER {
    g = 0.001 (uS)                : conductance
    weight = 1                    : multiplies it
}

ASSIGNED {
    v (mV)
    vgap (mV)
    i (nA)
    g_total (uS)
}

INITIAL {
    if (!is_valid()) {
        net_send(0, 9)
    }
}

BREAKPOINT {
    CONDUCTANCE g_total
    g_total = weight*g
    i = g_total*(v - vgap)
}

NET_RECEIVE(unused) {
    if (flag == 9) {
        net_move(t)  : Something was refused above. NMODL has no error statement, but this raises one.
    }
}

FUNCTION is_valid() {
    is_valid = 0
    if (!(g >= 0)) {
        printf("PsGap: g must be at least 0\n")
    } else if (!(weight >= 0)) {
        printf("PsGap: weight must be at least 0\n")
    } else {
        is_valid = 1
    }
}

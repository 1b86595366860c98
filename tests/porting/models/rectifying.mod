: A conductance that passes no current below -80 mV, and whose block is read from a coarse table.
NEURON {
    POINT_PROCESS Rectifying
    RANGE lowest
    NONSPECIFIC_CURRENT i
}
PARAMETER { lowest = -80 (mV) }
ASSIGNED {
    v (mV)
    i (nA)
}
STATE { g (uS) }
FUNCTION unblocked(v (mV)) {
    TABLE FROM -100 TO 100 WITH 47
    unblocked = 1/(1 + exp(-0.062*v)/3.57)
}
BREAKPOINT {
    SOLVE fall METHOD cnexp
    i = (v > lowest)*g*unblocked(v)*v
}
DERIVATIVE fall { g' = -g/30 }
NET_RECEIVE(w (uS)) { g = g + w }

COMMENT
The current is i = g (v - e). The weight is the peak of one event in uS, and is never negative; e makes a synapse
inhibitory. Events add linearly, so any number of connections can share an instance.
ENDCOMMENT

PARAMETER {
    e = 0 (mV)         : reversal potential
    current_based = 0  : if 1, weights are nA and positive depolarises
}

CHECK {
    is_signed = current_based
}

CURRENT {
    if (current_based) { g = 0  i = -open*1(mV) } else { g = open  i = open*(v - e) }
}

PARAMETER {
    step_mean = 0 <switch>  : if 1, g and i are the means over a fixed step; use it with secondorder = 2
}

ASSIGNED {
    g (uS) <reading>
    i (nA) <reading>
}

COMMENT
An NMDA receptor whose events add linearly; for saturation see PsTwoState. f makes the shape peak at 1, so the weight is the
peak before the block, in uS. It is exact at any dt, and any number of connections can share an instance.

    g = weight f (exp(-t / tau2) - exp(-t / tau1)) B(v),    i = g (v - e)

USES mg_block
ENDCOMMENT

PARAMETER {
    tau1 = 2 (ms) <non_negative>   : rise time constant
    tau2 = 26 (ms) <positive>      : decay time constant
    nmda_ratio = 1 <non_negative>  : unblocked peak, over the weight
}

USES exp2
USES blocked

ASSIGNED {
    g_nmda (uS) <reading>
}

PREPARE {
    peak_share = nmda_ratio
}

CURRENT {
    g_nmda = g
}

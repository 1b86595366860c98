COMMENT
The receptor is closed (C) or open (O). Pulses are exact at any dt.

    C <-> O    with the rates alpha T and beta
    dO/dt = alpha T (1 - O) - beta O,    g = weight O B(v),    i = g (v - e)

USES mg_block

Source: Destexhe, Mainen & Sejnowski 1994.
ENDCOMMENT

PARAMETER {
    alpha = 1.1 (/mM-ms) <non_negative>  : opening rate
    beta = 0.19 (/ms) <positive>         : closing rate
    mg = 0 (mM) <non_negative>           : external magnesium
}

USES temperature

ASSIGNED {
    opening (/mM-ms)
    closing (/ms)
}

PREPARE {
    opening = speed*alpha
    closing = speed*beta
}

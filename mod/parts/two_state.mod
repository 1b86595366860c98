COMMENT
USES two_state_settings
ENDCOMMENT

USES two_state_settings
USES binding

STATE {
    O <1e-3>
}

EQUATIONS {
    O' = opening*level*(1 - O) - closing*O
}

NOW {
    LOCAL open
    open = g_open*O
}

MEAN {
    open = bound_after(O, opening, closing)
    open = g_open*bound_mean
}

STEP {
    O = bound_after(O, opening, closing)
}

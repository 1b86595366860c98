PARAMETER {
    e = 0 (mV)                         : reversal potential
    ampa_ratio = 1 <non_negative>      : peak of g_ampa, over the weight
    nmda_ratio = 0 <non_negative>      : unblocked peak of g_nmda, over the weight
    tau1_nmda = 2 (ms) <non_negative>  : NMDA rise time constant
    tau2_nmda = 26 (ms) <positive>     : NMDA decay time constant
    e_nmda = 0 (mV)                    : NMDA reversal potential
}

USES {{ "multi_exp" if "multi_exp_nmda" in options else "exp2" }} AS nmda WHILE has_nmda
USES mg_block
{% if "block_ampa" in options %}
USES mg_block AS ampa
{% endif %}

ASSIGNED {
    g_ampa (uS) <reading>
    g_nmda (uS) <reading>
    has_nmda  : whether the NMDA component has been in use in this run
}

PREPARE {
    peak_share = ampa_ratio
    peak_share_nmda = nmda_ratio
    has_nmda = nmda_ratio > 0 || (started && has_nmda)
    if (!has_nmda) { g_nmda = 0 }
}

NOW {
    LOCAL unblocked
    unblocked = 0
    if (has_nmda) {
        if (open_nmda != 0 || A_nmda != 0) { unblocked = unblocked_at(v) }
    }
}

CURRENT {
    LOCAL ampa, nmda, current, steepness
{% if "block_ampa" in options %}
    ampa = open*unblocked_at_ampa(v)
    steepness = ampa + ampa*gamma_ampa*(1 - unblocked_at_ampa(v))*(v - e)
{% else %}
    ampa = open
    steepness = ampa
{% endif %}
    current = ampa*(v - e)
    nmda = 0(uS)
    if (has_nmda) {
        nmda = open_nmda*unblocked
        current = current + nmda*(v - e_nmda)
        steepness = steepness + nmda + nmda*gamma*(1 - unblocked)*(v - e_nmda)
        g_nmda = nmda
    }
    g_ampa = ampa  g = ampa + nmda  i = current  di_dv = steepness
}

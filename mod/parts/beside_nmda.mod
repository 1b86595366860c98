PARAMETER {
    e = 0 (mV)                         : reversal potential
    ampa_ratio = 1 <non_negative>      : peak of g_ampa, over the weight
    nmda_ratio = 0 <non_negative>      : unblocked peak of g_nmda, over the weight
    tau1_nmda = 2 (ms) <non_negative>  : NMDA rise time constant
    tau2_nmda = 26 (ms) <positive>     : NMDA decay time constant
    e_nmda = 0 (mV)                    : NMDA reversal potential
}

{% set may_be_off = "any_waveform" in parts %}
USES {{ "multi_exp" if "multi_exp_nmda" in options else "exp2" }} AS nmda{{ " WHILE has_nmda" if may_be_off }}
USES mg_block
{% if "block_ampa" in options %}
USES mg_block AS ampa
{% endif %}

ASSIGNED {
    g_ampa (uS) <reading>
    g_nmda (uS) <reading>
}

PREPARE {
    peak_share = ampa_ratio
    peak_share_nmda = nmda_ratio
}

{% if may_be_off %}
ASSIGNED {
    has_nmda  : whether the NMDA component has been in use in this run
}

PREPARE {
    has_nmda = nmda_ratio > 0 || (started && has_nmda)
    if (!has_nmda) { g_nmda = 0 }
}

{% endif %}
NOW {
    LOCAL unblocked
    unblocked = 0
    if ({{ "has_nmda && (open_nmda != 0 || A_nmda != 0)" if may_be_off else "open_nmda != 0 || A_nmda != 0" }}) { unblocked = unblocked_at(v) }
}

CURRENT {
    LOCAL ampa, nmda
    ampa = open{{ "*unblocked_at_ampa(v)" if "block_ampa" in options }}
{% if may_be_off %}
    if (!has_nmda) {
        i = ampa*(v - e)  di_dv = ampa  g = ampa
    } else {
{% endif %}
    nmda = open_nmda*unblocked
    i = ampa*(v - e) + nmda*(v - e_nmda)
    di_dv = ampa + nmda + nmda*gamma*(1 - unblocked)*(v - e_nmda)
    g = ampa + nmda
    g_nmda = nmda
{% if may_be_off %}
    }
{% endif %}
{% if "block_ampa" in options %}
    di_dv = di_dv + ampa*gamma_ampa*(1 - unblocked_at_ampa(v))*(v - e)
{% endif %}
    g_ampa = ampa
}

BOOKKEEPING IN ps_waveform.inc

COMMENT
{% if "multi_exp" in parts %}
The weight is the peak of one event in uS, and any number of connections can share an instance. With nmda_ratio > 0 it
also has the NMDA component of PsAmpaNmda.
{% else %}
The receptor is a difference of two exponentials, with tau1, tau2 and e as in Exp2Syn, and the weight is the peak of one
event in uS. Any number of connections can share an instance. Its code and parameters come from
ps_waveform.inc, which is included below. They can also give it further decays and an NMDA component.
{% endif %}
ENDCOMMENT

COMMENT
ps_waveform.inc: the receptor of the named release models and rules. It is exact at any dt.

    i = g_ampa (v - e) + g_nmda (v - e_nmda)
    g_ampa = weight ampa_ratio f ((1 - fraction3 - fraction4) exp(-t / tau2) + fraction3 exp(-t / tau3)
                                  + fraction4 exp(-t / tau4) - exp(-t / tau1))
    g_nmda = weight nmda_ratio f (exp(-t / tau2_nmda) - exp(-t / tau1_nmda)) / (1 + exp(-gamma v) mg / k_mg)

Each f makes its shape peak at 1. The defaults give PsExp2. tau1 = 0 gives PsExp, tau1 = tau2 PsAlpha, nmda_ratio > 0
PsAmpaNmda, and ampa_ratio = 0 with nmda_ratio = 1 PsNMDA. A step skips the components that are off.

Source of the magnesium block: Jahr & Stevens 1990.
ENDCOMMENT

USES multi_exp
USES beside_nmda

PARAMETER {
    current_based = 0  : if 1, weights are nA and positive depolarises
}

CHECK {
    is_signed = current_based
    REQUIRE nmda_ratio == 0 || !current_based : nmda_ratio must be 0 when current_based is set
}

CURRENT {
    if (current_based) {
        i = -open*1(mV)  di_dv = 0  g = 0  g_ampa = 0
    }
}

COMMENT
AMPA and NMDA receptors driven by the same events. The weight is the AMPA peak in uS, and each f makes its shape peak at 1.
It is exact at any dt, and any number of connections can share an instance.

    g_ampa = weight f (exp(-t / tau2) - exp(-t / tau1))
    g_nmda = weight nmda_ratio f (exp(-t / tau2_nmda) - exp(-t / tau1_nmda)) B(v)
    i = g_ampa (v - e) + g_nmda (v - e_nmda)

USES mg_block
{% if options %}

A component with fraction3 and fraction4 decays with tau3 and tau4 too, as PsMultiExp does. One with an mg of its own is
blocked in the same way.
{% endif %}
ENDCOMMENT

PARAMETER {
    tau1 = 0.2 (ms) <non_negative>   : AMPA rise time constant
    tau2 = 1.7 (ms) <positive>       : AMPA decay time constant
    nmda_ratio = 0.7 <non_negative>  : unblocked peak of g_nmda, over the weight
}

USES {{ "multi_exp" if "multi_exp_ampa" in options else "exp2" }}
USES beside_nmda

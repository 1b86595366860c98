COMMENT
Two conductances driven by the same events, such as GABA-A with a linear GABA-B. The weight is the fast peak in uS, and
each f makes its shape peak at 1. It is exact at any dt, and any number of connections can share an instance.

    g_fast = weight f (exp(-t / tau2) - exp(-t / tau1))
    g_slow = weight slow_ratio f (exp(-t / tau2_slow) - exp(-t / tau1_slow))
    i = g_fast (v - e) + g_slow (v - e_slow)
{% if options %}

A component with fraction3 and fraction4 decays with tau3 and tau4 too, as PsMultiExp does. One with an mg is blocked.

USES mg_block
{% endif %}
ENDCOMMENT

PARAMETER {
    tau1 = 0.2 (ms) <non_negative>       : fast rise time constant
    tau2 = 8 (ms) <positive>             : fast decay time constant
    e = -80 (mV)                         : fast reversal potential
    slow_ratio = 0.75 <non_negative>     : slow peak over fast peak
    tau1_slow = 3.5 (ms) <non_negative>  : slow rise time constant
    tau2_slow = 260.9 (ms) <positive>    : slow decay time constant
    e_slow = -97 (mV)                    : slow reversal potential
}

USES {{ "multi_exp" if "multi_exp_fast" in options else "exp2" }}
USES {{ "multi_exp" if "multi_exp_slow" in options else "exp2" }} AS slow
{% set blocked = [("fast", "e"), ("slow", "e_slow")] | selectattr(0, "in", options | map("replace", "block_", "") | list) | list %}
{% for name, _ in blocked %}
USES mg_block AS {{ name }}
{% endfor %}

ASSIGNED {
    g_fast (uS) <reading>
    g_slow (uS) <reading>
{% if blocked %}
    di_dv (uS)
{% endif %}
}

PREPARE {
    peak_share_slow = slow_ratio
}

CURRENT {
{% if blocked %}
    g_fast = open{{ "*unblocked_at_fast(v)" if "block_fast" in options }}
    g_slow = open_slow{{ "*unblocked_at_slow(v)" if "block_slow" in options }}
    i = g_fast*(v - e) + g_slow*(v - e_slow)
    g = g_fast + g_slow
    di_dv = g{% for name, e in blocked %} + g_{{ name }}*gamma_{{ name }}*(1 - unblocked_at_{{ name }}(v))*(v - {{ e }}){% endfor +%}
{% else %}
    i = open*(v - e) + open_slow*(v - e_slow)
    g = open + open_slow
    g_fast = open
    g_slow = open_slow
{% endif %}
}

COMMENT
Plasticity that ranges from additive (mu 0) to multiplicative (mu 1), as NEST's stdp_synapse. q is w / w_max.

    postsynaptic spike:  q += rate (1 - q)^mu_plus x
    presynaptic spike:   q -= rate alpha q^mu_minus y

USES traces

Source: Guetig, Aharonov, Rotter & Sompolinsky 2003.
ENDCOMMENT

PARAMETER {
    rate = 0.01 <non_negative>     : learning rate
    alpha = 1 <non_negative>       : depression over potentiation
    mu_plus = 0.4 <non_negative>   : weight dependence of potentiation
    mu_minus = 0.4 <non_negative>  : weight dependence of depression
    w_min = 0 (uS) <non_negative>  : lower bound of the weight
}

ON_PRE {
    weight = bounded(weight - w_max*rate*alpha*larger(weight/w_max, 0)^mu_minus*y_at(now))
}

ON_POST {
    weight = bounded(weight + w_max*rate*larger(1 - weight/w_max, 0)^mu_plus*x_after(pre_trace, now - t_pre))
}

USES traces
USES bounds

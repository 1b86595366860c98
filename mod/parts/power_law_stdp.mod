COMMENT
Plasticity with power-law potentiation and multiplicative depression. It needs no upper bound.

    postsynaptic spike:  w += rate w_unit (w / w_unit)^mu x
    presynaptic spike:   w -= rate alpha w y

USES traces

Source: Morrison, Aertsen & Diesmann 2007.
ENDCOMMENT

PARAMETER {
    rate = 0.02 <non_negative>      : learning rate
    alpha = 1 <non_negative>        : depression over potentiation at a weight of w_unit
    mu = 0.4 <non_negative>         : exponent of potentiation
    w_unit = 0.001 (uS) <positive>  : unit in which the weight is raised to the power mu
    w_min = 0 (uS) <non_negative>   : lower bound of the weight
    w_max = 1e9 (uS)                : upper bound of the weight
}

ON_PRE {
    weight = bounded(weight - rate*alpha*weight*y_at(now))
}

ON_POST {
    weight = bounded(weight + rate*w_unit*larger(weight/w_unit, 0)^mu*x_after(pre_trace, now - t_pre))
}

USES traces
USES bounds

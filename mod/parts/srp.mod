COMMENT
Spike response plasticity: a linear filter of the earlier spikes, passed through a sigmoid.

    z = baseline + sum over earlier spikes of age a, and over k, of amplitude_k / tau_srp_k exp(-a / tau_srp_k)
    released = 1 / (1 + exp(-z))

Source: Rossbroich, Trotter, Beninger, Toth & Naud 2021; the defaults are their mossy fibre.
ENDCOMMENT

PARAMETER {
    baseline = -1.9125              : z at rest
    amplitude1 = 7.564 (ms)         : area of term 1; a negative one depresses
    amplitude2 = 11.788 (ms)        : area of term 2; a negative one depresses
    amplitude3 = 276.97 (ms)        : area of term 3; a negative one depresses
    amplitude4 = 0 (ms)             : area of term 4; a negative one depresses
    tau_srp1 = 15 (ms) <positive>   : time constant of term 1
    tau_srp2 = 100 (ms) <positive>  : time constant of term 2
    tau_srp3 = 650 (ms) <positive>  : time constant of term 3
    tau_srp4 = 1 (ms) <positive>    : time constant of term 4
}

CONNECTION {
    z1 = 0
    z2 = 0
    z3 = 0
    z4 = 0
    t_previous (ms) = never
}

ON_PRE {
    z1 = z1*exp((t_previous - now)/tau_srp1)
    z2 = z2*exp((t_previous - now)/tau_srp2)
    z3 = z3*exp((t_previous - now)/tau_srp3)
    z4 = z4*exp((t_previous - now)/tau_srp4)
    t_previous = now
    released = logistic(baseline + z1 + z2 + z3 + z4)
    z1 = z1 + amplitude1/tau_srp1
    z2 = z2 + amplitude2/tau_srp2
    z3 = z3 + amplitude3/tau_srp3
    z4 = z4 + amplitude4/tau_srp4
}

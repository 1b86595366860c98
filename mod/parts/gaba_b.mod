COMMENT
A GABA-B receptor, which opens potassium channels through a G protein and so needs bursts. The method is second-order
accurate.

    dR/dt = k1 T (1 - R) - k2 R,    dG/dt = k3 R - k4 G
    g = weight G^n / (G^n + kd),    i = g (v - e)

Source: Destexhe & Sejnowski 1995.
ENDCOMMENT

PARAMETER {
    k1 = 0.52 (/mM-ms) <non_negative>  : receptor binding rate
    k2 = 0.0013 (/ms) <positive>       : receptor unbinding rate
    k3 = 0.098 (/ms) <non_negative>    : G protein production rate
    k4 = 0.033 (/ms) <positive>        : G protein decay rate
    kd = 100 <positive>                : value of G^n that opens half the channels
    n = 4                              : G protein binding sites per channel
    e = -95 (mV)                       : reversal potential
}

CHECK {
    REQUIRE n >= 1 : n must be at least 1
}

USES temperature
USES binding

STATE {
    R <1e-3>
    G <1e-3>
}

EQUATIONS {
    R' = speed*(k1*level*(1 - R) - k2*R)
    G' = speed*(k3*R - k4*G)
}

FUNCTION open_at(protein) {
    LOCAL bound
    bound = larger(protein, 0)^n
    open_at = bound/(bound + kd)
}

NOW {
    LOCAL open
    open = g_open*open_at(G)
}

MEAN {
    open = bound_after(R, speed*k1, speed*k2)
    open = g_open*open_at(G + speed*dt*(k3*bound_mean - k4*G)*mean_rise(speed*dt*k4))
}

STEP {
    R = bound_after(R, speed*k1, speed*k2)
    G = faded(G + speed*dt*(k3*bound_mean - k4*G)*mean_decay(speed*dt*k4))
}

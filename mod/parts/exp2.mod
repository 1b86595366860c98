COMMENT
A conductance shaped as a difference of two exponentials, as that of Exp2Syn. f makes the shape peak at 1.

    g = weight f (exp(-t / tau2) - exp(-t / tau1))

It is exact at any dt, also for equal time constants (the alpha function), for tau1 = 0 (one exponential) and for
tau1 > tau2. The parameters are never altered.
ENDCOMMENT

PARAMETER {
    tau1 = 0.1 (ms) <non_negative>  : rise time constant
    tau2 = 10 (ms) <positive>       : decay time constant
}

IMMEDIATE { tau1, tau2 }

USES temperature

ASSIGNED {
    to_peak     : what to add to A, for a peak of 1
    peak_share  : the peak of one event, over the weight
}

USES chain

ON_RELEASE {
    add_event(weight*amount*peak_share)
}

PROCEDURE add_event(peak (uS)) {
    if (tau1 > 0) {
        A = A + peak*to_peak
    } else {
        B = B + peak
    }
}

PREPARE {
    LOCAL apart
    peak_share = 1
    rise_rate = speed*rate_of(tau1)
    decay_rate = speed/tau2
    : With the time constants well apart, A is that of Exp2Syn, so a change acts on a rising event as it does there.
    apart = larger(1 - tau1/tau2, 0.25)
    coupling = apart*rise_rate
    to_peak = peak_factor(tau1, tau2)/apart
}

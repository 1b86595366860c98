COMMENT
A conductance with one rise and up to three decays. f makes the shape peak at 1. It is exact at any dt.

    g = weight f ((1 - fraction3 - fraction4) exp(-t / tau2) + fraction3 exp(-t / tau3) + fraction4 exp(-t / tau4)
                  - exp(-t / tau1))
ENDCOMMENT

PARAMETER {
    tau1 = 0.2 (ms) <non_negative>  : rise time constant
    tau2 = 1.7 (ms) <positive>      : decay time constant
    tau3 = 10 (ms) <positive>       : second decay time constant
    tau4 = 50 (ms) <positive>       : third decay time constant
    fraction3 = 0 <probability>     : share that decays with tau3
    fraction4 = 0 <probability>     : share that decays with tau4; tau2 has the rest
}

USES temperature

CHECK {
    LOCAL too_slow
    too_slow = tau1 > tau2 || (tau1 > tau3 && fraction3 > 0) || (tau1 > tau4 && fraction4 > 0)
    REQUIRE fraction3 + fraction4 <= 1 + 1e-9 : fraction3 and fraction4 must sum to at most 1
    REQUIRE fraction3 + fraction4 == 0 || !too_slow : with several decays, tau1 must be at most the fastest
}

STATE {
    A (uS)  : flows into the other three
    B2 (uS)
    B3 (uS)
    B4 (uS)
}

ASSIGNED {
    peak_share  : the peak of one event, over the weight
    has_tails   : whether B3 or B4 has been in use in this run
    rise_rate (/ms)
    rise_kept
    decay_rate[3] (/ms)
    share[3]
    kept2       : over one step, the share of B2 that stays, and so on
    kept3
    kept4
    handed2     : over one step, the share of A that reaches B2, and so on
    handed3
    handed4
    kept_mean[3]
    handed_mean
}

EQUATIONS {
    LOCAL inflow, outflow
    A' = -rise_rate*A
    inflow = share[0]*rise_rate*A
    outflow = decay_rate[0]
    B2' = inflow - outflow*B2
    inflow = share[1]*rise_rate*A
    outflow = decay_rate[1]
    B3' = inflow - outflow*B3
    inflow = share[2]*rise_rate*A
    outflow = decay_rate[2]
    B4' = inflow - outflow*B4
}

ON_RELEASE {
    add_event(weight*amount*peak_share)
}

PROCEDURE add_event(peak (uS)) {
    if (tau1 > 0) {
        A = A + peak
    } else {
        B2 = B2 + peak*share[0]
        B3 = B3 + peak*share[1]
        B4 = B4 + peak*share[2]
    }
}

NOW {
    LOCAL open
    open = B2
    if (has_tails) { open = B2 + B3 + B4 }
}

MEAN {
    open = B2*kept_mean[0] + B3*kept_mean[1] + B4*kept_mean[2] + A*handed_mean
}

: Adding and removing 1e-100 keeps a state from sinking into subnormal numbers, which are slow.
STEP {
    B2 = B2*kept2 + A*handed2 + 1e-100(uS) - 1e-100(uS)
    if (has_tails) {
        B3 = B3*kept3 + A*handed3 + 1e-100(uS) - 1e-100(uS)
        B4 = B4*kept4 + A*handed4 + 1e-100(uS) - 1e-100(uS)
    }
    A = A*rise_kept + 1e-100(uS) - 1e-100(uS)
}

PREPARE {
    LOCAL height
    peak_share = 1
    has_tails = fraction3 + fraction4 > 0 || (started && has_tails)
    rise_rate = speed*rate_of(tau1)
    decay_rate[0] = speed/tau2
    decay_rate[1] = speed/tau3
    decay_rate[2] = speed/tau4
    : A difference of exponentials is a chain of two decays, times (1 - rise/decay).
    share[0] = (1 - fraction3 - fraction4)*(1 - tau1/tau2)
    share[1] = fraction3*(1 - tau1/tau3)
    share[2] = fraction4*(1 - tau1/tau4)
    if (fraction3 + fraction4 == 0 || share[0] + share[1] + share[2] <= 0) {
        share[0] = peak_factor(tau1, tau2)
    } else {
        height = peak_of_three()
        FROM term = 0 TO 2 {
            share[term] = share[term]/height
        }
    }
}

PER_DT {
    rise_kept = exp(-rise_rate*dt)
    kept2 = exp(-decay_rate[0]*dt)
    handed2 = share[0]*rise_rate*dt*chained(rise_rate*dt, decay_rate[0]*dt)
    kept3 = exp(-decay_rate[1]*dt)
    handed3 = share[1]*rise_rate*dt*chained(rise_rate*dt, decay_rate[1]*dt)
    kept4 = exp(-decay_rate[2]*dt)
    handed4 = share[2]*rise_rate*dt*chained(rise_rate*dt, decay_rate[2]*dt)
    handed_mean = 0
    FROM term = 0 TO 2 {
        kept_mean[term] = mean_decay(decay_rate[term]*dt)
        handed_mean = handed_mean + share[term]*rise_rate*dt*mean_chained(rise_rate*dt, decay_rate[term]*dt)
    }
}

: The sum has one maximum, between the rise and the slowest decay; bisect on the sign of its slope.
FUNCTION peak_of_three() {
    LOCAL early, late, middle, level, growth
    peak_of_three = share[0] + share[1] + share[2]
    early = tau1/speed
    late = (tau2 + tau3 + tau4)/speed
    WHILE (tau1 > 0 && late - early > 1e-10*late) {
        middle = (early + late)/2
        peak_of_three = 0
        growth = 0(/ms)
        FROM term = 0 TO 2 {
            level = share[term]*rise_rate*middle*chained(rise_rate*middle, decay_rate[term]*middle)
            peak_of_three = peak_of_three + level
            growth = growth + share[term]*rise_rate*exp(-rise_rate*middle) - decay_rate[term]*level
        }
        if (growth > 0) {
            early = middle
        } else {
            late = middle
        }
    }
}

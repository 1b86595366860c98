COMMENT
Any of the waveforms, for mechanisms that decide an event's size themselves.

    g_ampa = ampa_ratio f (sum of the decays tau2, tau3 and tau4, by their fractions, minus exp(-t / tau1))
    g_nmda = nmda_ratio f (exp(-t / tau2_nmda) - exp(-t / tau1_nmda)) / (1 + exp(-gamma v) mg / k_mg)
    i = g_ampa (v - e) + g_nmda (v - e_nmda)

Each f makes its shape peak at 1. The defaults give PsExp2, whatever e is. tau1 = 0 gives PsExp, tau1 = tau2 PsAlpha,
nmda_ratio > 0 PsAmpaNmda, and ampa_ratio = 0 with nmda_ratio = 1 PsNMDA. All are exact at any dt. Time constants are
read at initialisation.
ENDCOMMENT

NEURON {
    RANGE tau1, tau2, tau3, tau4, fraction3, fraction4, e, current_based, ampa_ratio, q10, temperature, temperature_ref
    RANGE nmda_ratio, tau1_nmda, tau2_nmda, e_nmda, mg, gamma, k_mg, q10_nmda, temperature_nmda, temperature_ref_nmda
    RANGE g, g_ampa, g_nmda, speed, speed_nmda, share2, share3, share4, to_peak_nmda, rise_rate, rise_rate_nmda
    RANGE kept1, kept2, kept3, kept4, handed2, handed3, handed4, kept1_nmda, kept2_nmda, handed_nmda, dt_used, t_current
}

UNITS {
    (nA) = (nanoamp)
    (mV) = (millivolt)
    (uS) = (microsiemens)
    (mM) = (milli/liter)
}

PARAMETER {
    tau1 = 0.2 (ms)               : rise time constant
    tau2 = 1.7 (ms)               : decay time constant
    tau3 = 10 (ms)                : further decays
    tau4 = 50 (ms)
    fraction3 = 0                 : their shares; tau2 has the rest
    fraction4 = 0
    e = 0 (mV)                    : reversal potential
    current_based = 0             : if 1, weights are nA and positive depolarises
    ampa_ratio = 1                : peak of all the above, over the weight
    q10 = 1                       : speed-up of the kinetics per 10 degC; celsius is never read
    temperature = 35 (degC)       : simulated
    temperature_ref = 35 (degC)   : at which the kinetics were measured

    nmda_ratio = 0                : unblocked NMDA peak, over the weight
    tau1_nmda = 2 (ms)
    tau2_nmda = 26 (ms)
    e_nmda = 0 (mV)
    mg = 1 (mM)                   : external magnesium
    gamma = 0.062 (/mV)           : steepness of the block
    k_mg = 3.57 (mM)              : magnesium that blocks half at 0 mV
    q10_nmda = 1
    temperature_nmda = 35 (degC)
    temperature_ref_nmda = 35 (degC)
}

ASSIGNED {
    v (mV)
    dt (ms)
    i (nA)
    g (uS)
    g_ampa (uS)
    g_nmda (uS)
    speed
    speed_nmda
    share2
    share3
    share4
    to_peak_nmda
    rise_rate (/ms)
    rise_rate_nmda (/ms)
    kept1
    kept2
    kept3
    kept4
    handed2
    handed3
    handed4
    kept1_nmda
    kept2_nmda
    handed_nmda
    dt_used (ms)
    t_current (ms)
}

STATE {
    A (uS)  : flows into B2, B3 and B4
    B2 (uS)
    B3 (uS)
    B4 (uS)
    A_nmda (uS)  : flows into B_nmda
    B_nmda (uS)
}

: Starts an event of this peak.
PROCEDURE deliver(amount (uS)) {
    if (tau1 > 0) {
        A = A + amount*ampa_ratio
    } else {
        B2 = B2 + amount*ampa_ratio*share2
        B3 = B3 + amount*ampa_ratio*share3
        B4 = B4 + amount*ampa_ratio*share4
    }
    if (tau1_nmda > 0) {
        A_nmda = A_nmda + amount*nmda_ratio*to_peak_nmda
    } else {
        B_nmda = B_nmda + amount*nmda_ratio
    }
}

: Sets the conductances, and returns the whole current.
FUNCTION shape_current(volts (mV)) (nA) {
    t_current = t
    g_ampa = B2 + B3 + B4
    g_nmda = 0
    if (current_based) {
        shape_current = -g_ampa*1(mV)
        g_ampa = 0
    } else {
        if (B_nmda != 0) {
            g_nmda = B_nmda/(1 + exp(-gamma*volts)*mg/k_mg)
        }
        shape_current = g_ampa*(volts - e) + g_nmda*(volts - e_nmda)
    }
    g = g_ampa + g_nmda
}

PROCEDURE step_shapes() {
    if (dt != dt_used) {
        dt_used = dt
        kept1 = exp(-dt*rise_rate)
        kept2 = exp(-speed*dt/tau2)
        kept3 = exp(-speed*dt/tau3)
        kept4 = exp(-speed*dt/tau4)
        handed2 = share2*handed_over(speed*dt, tau1, tau2)
        handed3 = share3*handed_over(speed*dt, tau1, tau3)
        handed4 = share4*handed_over(speed*dt, tau1, tau4)
        kept1_nmda = exp(-dt*rise_rate_nmda)
        kept2_nmda = exp(-speed_nmda*dt/tau2_nmda)
        handed_nmda = handed_over(speed_nmda*dt, tau1_nmda, tau2_nmda)
    }
    B2 = flushed(B2*kept2 + A*handed2)
    if (fraction3 + fraction4 > 0) {
        B3 = flushed(B3*kept3 + A*handed3)
        B4 = flushed(B4*kept4 + A*handed4)
    }
    A = flushed(A*kept1)
    if (nmda_ratio > 0) {
        B_nmda = flushed(B_nmda*kept2_nmda + A_nmda*handed_nmda)
        A_nmda = flushed(A_nmda*kept1_nmda)
    }
}

PROCEDURE start_shapes() {
    LOCAL height
    speed = q10^((temperature - temperature_ref)/10(degC))
    speed_nmda = q10_nmda^((temperature_nmda - temperature_ref_nmda)/10(degC))
    rise_rate = speed*rate_of(tau1)
    rise_rate_nmda = speed_nmda*rate_of(tau1_nmda)
    to_peak_nmda = peak_factor(tau1_nmda, tau2_nmda)
    if (fraction3 + fraction4 == 0) {
        share2 = peak_factor(tau1, tau2)
        share3 = 0
        share4 = 0
    } else {
        : A difference of exponentials is a chain of two decays, times (1 - rise/decay).
        share2 = (1 - fraction3 - fraction4)*(tau2 - tau1)/tau2
        share3 = fraction3*(tau3 - tau1)/tau3
        share4 = fraction4*(tau4 - tau1)/tau4
        if (share2 + share3 + share4 <= 0) {
            share2 = 1
        }
        height = peak_of_three()
        share2 = share2/height
        share3 = share3/height
        share4 = share4/height
    }
    dt_used = 0
    A = 0
    B2 = 0
    B3 = 0
    B4 = 0
    A_nmda = 0
    B_nmda = 0
}

: The sum has one maximum, between the rise and the slowest decay; bisect on the sign of its slope.
FUNCTION peak_of_three() {
    LOCAL early, late, middle, term2, term3, term4
    peak_of_three = share2 + share3 + share4
    if (tau1 > 0) {
        early = tau1
        late = tau2 + tau3 + tau4
        WHILE (late - early > 1e-10*late) {
            middle = (early + late)/2
            term2 = share2*handed_over(middle, tau1, tau2)
            term3 = share3*handed_over(middle, tau1, tau3)
            term4 = share4*handed_over(middle, tau1, tau4)
            peak_of_three = term2 + term3 + term4
            if ((share2 + share3 + share4)*exp(-middle/tau1)/tau1 > term2/tau2 + term3/tau3 + term4/tau4) {
                early = middle
            } else {
                late = middle
            }
        }
    }
}

: What to put into the first of two chained decays so that the second peaks at 1.
FUNCTION peak_factor(first (ms), second (ms)) {
    LOCAL ratio
    peak_factor = 1
    if (first > 0) {
        ratio = second/first
        if (ratio == 1) {
            peak_factor = exp(1)
        } else {
            peak_factor = exp(log(ratio)/(ratio - 1))
        }
    }
}

: How much of a unit in the first of two chained decays is in the second after span.
FUNCTION handed_over(span (ms), first (ms), second (ms)) {
    LOCAL x
    handed_over = 0
    if (first > 0) {
        x = span/first - span/second
        if (fabs(x) < 1e-3) {
            handed_over = span/first*exp(-span/second)*(1 - x/2*(1 - x/3*(1 - x/4*(1 - x/5))))
        } else {
            handed_over = span/first*(exp(-span/second) - exp(-span/first))/x
        }
    }
}

: A rise of 0 has nothing to decay, so any rate serves.
FUNCTION rate_of(constant (ms)) (/ms) {
    if (constant > 0) {
        rate_of = 1/constant
    } else {
        rate_of = 1(/ms)
    }
}

: Arithmetic on subnormal numbers is slow, and nothing this small can matter.
FUNCTION flushed(value (uS)) (uS) {
    flushed = value
    if (fabs(value/1(uS)) < 1e-100) {
        flushed = 0
    }
}

FUNCTION shapes_are_valid() {
    shapes_are_valid = 0
    if (!(tau1 >= 0 && tau1_nmda >= 0)) {
        printf("pysyn: tau1 and tau1_nmda must be at least 0\n")
    } else if (!(tau2 > 0 && tau3 > 0 && tau4 > 0 && tau2_nmda > 0)) {
        printf("pysyn: tau2, tau3, tau4 and tau2_nmda must be greater than 0\n")
    } else if (!(fraction3 >= 0 && fraction4 >= 0 && fraction3 + fraction4 <= 1 + 1e-9)) {
        printf("pysyn: fraction3 and fraction4 must be at least 0, and sum to at most 1\n")
    } else if (!(fraction3 + fraction4 == 0 || (tau1 <= tau2 && (tau1 <= tau3 || fraction3 == 0) && (tau1 <= tau4 || fraction4 == 0)))) {
        printf("pysyn: with several decays, tau1 must be at most the fastest\n")
    } else if (!(ampa_ratio >= 0 && nmda_ratio >= 0)) {
        printf("pysyn: ampa_ratio and nmda_ratio must be at least 0\n")
    } else if (!(nmda_ratio == 0 || !current_based)) {
        printf("pysyn: nmda_ratio must be 0 when current_based is set\n")
    } else if (!(mg >= 0 && gamma >= 0 && k_mg > 0)) {
        printf("pysyn: mg and gamma must be at least 0, and k_mg greater than 0\n")
    } else if (!(q10 > 0 && q10_nmda > 0)) {
        printf("pysyn: q10 and q10_nmda must be greater than 0\n")
    } else {
        shapes_are_valid = 1
    }
}

FUNCTION weight_is_valid(amount (uS)) {
    weight_is_valid = amount >= 0 || current_based
    if (!weight_is_valid) {
        printf("pysyn: weight must be at least 0; e is what makes a conductance inhibitory\n")
    }
}

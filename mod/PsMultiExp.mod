COMMENT
PsMultiExp. A conductance with one rise and up to three decays. f makes the shape peak at 1. It is exact at any dt.

    g = weight f ((1 - fraction3 - fraction4) exp(-t / tau2) + fraction3 exp(-t / tau3) + fraction4 exp(-t / tau4)
                  - exp(-t / tau1))

The weight is the peak of one event in uS, and any number of connections can share an instance. With nmda_ratio > 0 it
also has the NMDA component of PsAmpaNmda.

pysyn generated this file from mod/parts/: multi_exp, any_waveform.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsMultiExp
    THREADSAFE
    NONSPECIFIC_CURRENT i
    RANGE tau1, tau2, tau3, tau4, fraction3, fraction4, q10, temperature, temperature_ref, e, ampa_ratio, nmda_ratio
    RANGE tau1_nmda, tau2_nmda, e_nmda, q10_nmda, temperature_nmda, temperature_ref_nmda, mg, gamma, k_mg
    RANGE current_based, step_mean, speed, peak_share, has_tails, rise_rate, rise_kept, decay_rate, share, kept2
    RANGE kept3, kept4, handed2, handed3, handed4, kept_mean, handed_mean, carried_nmda, carried_mean_nmda, g_ampa
    RANGE g_nmda, g
}

UNITS { (nA) = (nanoamp)  (mV) = (millivolt)  (uS) = (microsiemens)  (mM) = (milli/liter)  (um) = (micron) }

PARAMETER {
    tau1 = 0.2 (ms)                   : rise time constant
    tau2 = 1.7 (ms)                   : decay time constant
    tau3 = 10 (ms)                    : second decay time constant
    tau4 = 50 (ms)                    : third decay time constant
    fraction3 = 0                     : share that decays with tau3
    fraction4 = 0                     : share that decays with tau4; tau2 has the rest
    q10 = 1                           : speed-up of the kinetics per 10 degC; celsius is never read
    temperature = 35 (degC)           : temperature to simulate
    temperature_ref = 35 (degC)       : temperature at which the kinetics were measured
    e = 0 (mV)                        : reversal potential
    ampa_ratio = 1                    : peak of g_ampa, over the weight
    nmda_ratio = 0                    : unblocked peak of g_nmda, over the weight
    tau1_nmda = 2 (ms)                : NMDA rise time constant
    tau2_nmda = 26 (ms)               : NMDA decay time constant
    e_nmda = 0 (mV)                   : NMDA reversal potential
    q10_nmda = 1                      : speed-up of the kinetics per 10 degC; celsius is never read
    temperature_nmda = 35 (degC)      : temperature to simulate
    temperature_ref_nmda = 35 (degC)  : temperature at which the kinetics were measured
    mg = 1 (mM)                       : external magnesium
    gamma = 0.062 (/mV)               : steepness of the block
    k_mg = 3.57 (mM)                  : magnesium that blocks half at 0 mV
    current_based = 0                 : if 1, weights are nA and positive depolarises
    step_mean = 0                     : if 1, g and i are the means over a fixed step; use it with secondorder = 2
}

STATE {
    A (uS)       : flows into the other three
    B2 (uS)
    B3 (uS)
    B4 (uS)
    A_nmda (uS)  : takes the events, and flows into B
    B_nmda (uS)  : conducts
}

ASSIGNED {
    speed                 : by which the temperature multiplies every rate
    peak_share            : the peak of one event, over the weight
    has_tails             : whether B3 or B4 has been in use in this run
    rise_rate (/ms)
    rise_kept
    decay_rate[3] (/ms)
    share[3]
    kept2                 : over one step, the share of B2 that stays, and so on
    kept3
    kept4
    handed2               : over one step, the share of A that reaches B2, and so on
    handed3
    handed4
    kept_mean[3]
    handed_mean
    carried_nmda[3]       : over one step: from A to A, from A to B, and from B to B
    carried_mean_nmda[2]  : to B's mean over that step: from A, and from B
    g_ampa (uS)
    g_nmda (uS)
    g (uS)
    i (nA)
}

BREAKPOINT {
    LOCAL open, open_nmda, unblocked, ampa, nmda
    SOLVE advance METHOD cnexp
    CONDUCTANCE di_dv
    t_current = t
    open = B2
    if (has_tails) { open = B2 + B3 + B4 }
    open_nmda = B_nmda
    unblocked = 0
    if (has_nmda && (open_nmda != 0 || A_nmda != 0)) { unblocked = unblocked_at(v) }
    ampa = open
    if (!has_nmda) {
        i = ampa*(v - e)  di_dv = ampa  g = ampa
    } else {
        nmda = open_nmda*unblocked
        i = ampa*(v - e) + nmda*(v - e_nmda)
        di_dv = ampa + nmda + nmda*gamma*(1 - unblocked)*(v - e_nmda)
        g = ampa + nmda
        g_nmda = nmda
    }
    g_ampa = ampa
    if (current_based) {
        i = -open*1(mV)  di_dv = 0  g = 0  g_ampa = 0
    }
    if (step_mean) {
        g_ampa_start = g_ampa  g_nmda_start = g_nmda  g_start = g  i_start = i
        if (dt == dt_used) {  : not under CVode, nor in the first step with a new dt
            open = B2*kept_mean[0] + B3*kept_mean[1] + B4*kept_mean[2] + A*handed_mean
            open_nmda = A_nmda*carried_mean_nmda[0] + B_nmda*carried_mean_nmda[1]
            ampa = open
            if (!has_nmda) {
                i = ampa*(v - e)  di_dv = ampa  g = ampa
            } else {
                nmda = open_nmda*unblocked
                i = ampa*(v - e) + nmda*(v - e_nmda)
                di_dv = ampa + nmda + nmda*gamma*(1 - unblocked)*(v - e_nmda)
                g = ampa + nmda
                g_nmda = nmda
            }
            g_ampa = ampa
            if (current_based) {
                i = -open*1(mV)  di_dv = 0  g = 0  g_ampa = 0
            }
        }
    }
}

DERIVATIVE advance {
    LOCAL inflow, outflow
    if (t <= t_current) {  : CVode asks for the current and the states at one time, and gets the equations.
        if (!adaptive || t < t_origin) { refit(1, v) }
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
        A_nmda' = -rise_rate_nmda*A_nmda
        B_nmda' = coupling_nmda*A_nmda - decay_rate_nmda*B_nmda
    } else {  : A fixed step gets their solution over dt.
        if (dt != dt_stepped) { refit(0, v) }
        : Adding and removing 1e-100 keeps a state from sinking into subnormal numbers, which are slow.
        B2 = B2*kept2 + A*handed2 + 1e-100(uS) - 1e-100(uS)
        if (has_tails) {
            B3 = B3*kept3 + A*handed3 + 1e-100(uS) - 1e-100(uS)
            B4 = B4*kept4 + A*handed4 + 1e-100(uS) - 1e-100(uS)
        }
        A = A*rise_kept + 1e-100(uS) - 1e-100(uS)
        if (has_nmda) {
            B_nmda = A_nmda*carried_nmda[1] + B_nmda*carried_nmda[2] + 1e-100(uS) - 1e-100(uS)
            A_nmda = A_nmda*carried_nmda[0] + 1e-100(uS) - 1e-100(uS)
        }
    }
}

NET_RECEIVE(weight (uS)) {
    INITIAL {
        check_weight(weight)
        if (refused) { net_send(0, REFUSED) }
    }
    if (takes_event(flag)) {
        add_event(weight*peak_share)
        add_event_nmda(weight*peak_share_nmda)
    }
    if (refused) { net_move(t) }  : NMODL has no error statement, but this raises one.
}

: Runs at the start, and whenever a parameter has changed.
PROCEDURE derive_rates() {
    LOCAL height, apart_nmda
    speed = q10^((temperature - temperature_ref)/10(degC))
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
    speed_nmda = q10_nmda^((temperature_nmda - temperature_ref_nmda)/10(degC))
    peak_share_nmda = 1
    rise_rate_nmda = speed_nmda*rate_of(tau1_nmda)
    decay_rate_nmda = speed_nmda/tau2_nmda
    : With the time constants well apart, A is that of Exp2Syn, so a change acts on a rising event as it does there.
    apart_nmda = larger(1 - tau1_nmda/tau2_nmda, 0.25)
    coupling_nmda = apart_nmda*rise_rate_nmda
    to_peak_nmda = peak_factor(tau1_nmda, tau2_nmda)/apart_nmda
    peak_share = ampa_ratio
    peak_share_nmda = nmda_ratio
    has_nmda = nmda_ratio > 0 || (started && has_nmda)
    if (!has_nmda) { g_nmda = 0 }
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

: ======== The model ends here. What follows is bookkeeping. ========

INCLUDE "ps_frame.inc"      : has takes_event, refit
INCLUDE "ps_numerics.inc"   : has chained, peak_factor, rate_of, larger
INCLUDE "ps_multi_exp_solver.inc"  : has check_weight, add_event_nmda, unblocked_at

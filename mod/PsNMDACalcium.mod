COMMENT
PsNMDACalcium. The receptor is a difference of two exponentials, with tau1, tau2 and e as in Exp2Syn, and the weight is
the peak of one event in uS. Any number of connections can share an instance. Its code and parameters come from
ps_waveform.inc, which is included below. They can also give it further decays and an NMDA component.

Calcium carries a share of the NMDA current. That goes to ica, and so to the section's own calcium mechanisms. The rest
goes to i_other, and i is the total.

    ghk(v, cai, cao) = z (cai - cao exp(-z)) / (1 - exp(-z)),    z = 2 v F / (R T)
    i_ca = ca_fraction g_nmda (ca_v_ref - e_nmda) ghk(v, cai, cao) / ghk(ca_v_ref, 0, ca_out)
    i_ca = ca_fraction g_nmda (v - ca_e_rev)    instead, if ca_ohmic is set

Source: Goldman 1943; Hodgkin & Katz 1949.

pysyn generated this file from mod/parts/: any_waveform, nmda_calcium.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsNMDACalcium
    THREADSAFE
    USEION ca READ cai, cao WRITE ica
    NONSPECIFIC_CURRENT i_other
    RANGE tau1, tau2, tau3, tau4, fraction3, fraction4, q10, temperature, temperature_ref, e, ampa_ratio, nmda_ratio
    RANGE tau1_nmda, tau2_nmda, e_nmda, q10_nmda, temperature_nmda, temperature_ref_nmda, mg, gamma, k_mg
    RANGE current_based, ca_fraction, ca_v_ref, ca_out, ca_temperature, ca_ohmic, ca_e_rev, step_mean, kept_mean
    RANGE carried_mean_nmda, g_ampa, g_nmda, i_ca, ca_drive, ca_steepness, g, i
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
    ca_fraction = 0.1                 : calcium's share of the NMDA current at ca_v_ref
    ca_v_ref = -65 (mV)               : voltage at which ca_fraction was measured
    ca_out = 2 (mM)                   : external calcium at which ca_fraction was measured
    ca_temperature = 35 (degC)        : temperature in the GHK equation
    ca_ohmic = 0                      : if 1, the calcium current is ohmic
    ca_e_rev = 40 (mV)                : reversal potential of an ohmic calcium current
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
    kept_mean[3]
    carried_mean_nmda[2]  : to B's mean over that step: from A, and from B
    g_ampa (uS)
    g_nmda (uS)
    cai (mM)
    cao (mM)
    ica (nA)
    i_ca (nA)
    i_other (nA)
    ca_drive (mV/mM)
    ca_steepness (/mV)
    g (uS)
    i (nA)
}

BREAKPOINT {
    LOCAL open, open_nmda, unblocked, drive, ampa, nmda
    SOLVE advance METHOD cnexp
    t_current = t
    open = B2
    if (has_tails) { open = B2 + B3 + B4 }
    open_nmda = B_nmda
    unblocked = 0
    if (has_nmda && (open_nmda != 0 || A_nmda != 0)) { unblocked = unblocked_at(v) }
    if (ca_ohmic) {
        drive = ca_fraction*(v - ca_e_rev)
    } else {
        drive = ca_drive*ghk(ca_steepness*v, cai, cao)
    }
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
    i_ca = g_nmda*drive
    ica = i_ca
    i_other = i - i_ca
    if (step_mean) {
        g_ampa_start = g_ampa  g_nmda_start = g_nmda  i_ca_start = i_ca  g_start = g  i_start = i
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
            i_ca = g_nmda*drive
            ica = i_ca
            i_other = i - i_ca
        }
    }
}

FUNCTION ghk(z, inside (mM), outside (mM)) (mM) {
    ghk = (inside - outside*exp(-z))/mean_decay(z)
}

: ======== The model ends here. What follows is bookkeeping. ========

INCLUDE "ps_frame.inc"
INCLUDE "ps_numerics.inc"   : has mean_decay
INCLUDE "ps_nmda_calcium_solver.inc"  : has advance, unblocked_at, NET_RECEIVE

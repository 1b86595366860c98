COMMENT
PsCalciumEnzymes. A weight that follows the real calcium, cai. Low calcium depresses, and high calcium potentiates.

    dK/dt = 3e9 cai^4 (1 - K) - K                 a kinase
    dM/dt = 200 cai (1 - M) - 0.1 M               the calcium site of a phosphatase
    dH/dt = T (1 - H) - 0.4 H                     its transmitter site
    dw/dt = gain_plus K - gain_minus M H

T is 1 mM for 1 ms from the arrival of each spike. K and M start at their steady state. Something must write cai: your
own mechanisms, or PsCalciumPool. The method is second-order accurate.

The rule follows the cell from step to step, so an instance serves one connection, and the whole delay is axonal.

The receptor is a difference of two exponentials, with tau1, tau2 and e as in Exp2Syn, and the weight is the peak of one
event in uS. Any number of connections can share an instance. Its code and parameters come from ps_waveform.inc, which
is included below. They can also give it further decays and an NMDA component.

Calcium carries a share of the NMDA current. That goes to ica, and so to the section's own calcium mechanisms. The rest
goes to i_other, and i is the total.

    ghk(v, cai, cao) = z (cai - cao exp(-z)) / (1 - exp(-z)),    z = 2 v F / (R T)
    i_ca = ca_fraction g_nmda (ca_v_ref - e_nmda) ghk(v, cai, cao) / ghk(ca_v_ref, 0, ca_out)
    i_ca = ca_fraction g_nmda (v - ca_e_rev)    instead, if ca_ohmic is set

What learns is the NetCon's weight[0]. It stays between w_min and w_max, initialisation keeps it, and a spike delivers
it as it is after that spike's own change.

Source: Badoual et al. 2006. Goldman 1943; Hodgkin & Katz 1949.

pysyn generated this file from mod/parts/: any_waveform, nmda_calcium, calcium_enzymes.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsCalciumEnzymes
    THREADSAFE
    USEION ca READ cai, cao WRITE ica
    NONSPECIFIC_CURRENT i_other
    RANGE gain_plus, gain_minus, w_min, w_max, refresh, refresh_at_rest, tau1, tau2, tau3, tau4, fraction3, fraction4
    RANGE q10, temperature, temperature_ref, e, ampa_ratio, nmda_ratio, tau1_nmda, tau2_nmda, e_nmda, q10_nmda
    RANGE temperature_nmda, temperature_ref_nmda, mg, gamma, k_mg, current_based, ca_fraction, ca_v_ref, ca_out
    RANGE ca_temperature, ca_ohmic, ca_e_rev, step_mean, cai_before, is_bathed, t_bathed, decay_rate, share, kept_mean
    RANGE carried_nmda, carried_mean_nmda, g_ampa, g_nmda, i_ca, ca_drive, ca_steepness, g, i
}

UNITS { (nA) = (nanoamp)  (mV) = (millivolt)  (uS) = (microsiemens)  (mM) = (milli/liter)  (um) = (micron) }

PARAMETER {
    gain_plus = 5e-5 (uS/ms)          : growth with the kinase fully active
    gain_minus = 2e-5 (uS/ms)         : shrinkage with M H at 1
    w_min = 0 (uS)                    : lower bound of the weight
    w_max = 0.1 (uS)                  : upper bound of the weight
    refresh = 1 (ms)                  : weight[0] is brought up to date this often, and at each spike
    refresh_at_rest = 1               : if 0, weight[0] is refreshed only from the first spike on, which SaveState.restore(1) needs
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
    gained (uS) <1e-6>  : since weight[0] was last brought up to date
    K <1e-3>
    M <1e-3>
    H <1e-3>
    A (uS)              : flows into the other three
    B2 (uS)
    B3 (uS)
    B4 (uS)
    A_nmda (uS)         : takes the events, and flows into B
    B_nmda (uS)         : conducts
}

ASSIGNED {
    cai (mM)
    cai_before (mM)
    is_bathed
    t_bathed (ms)         : until when
    decay_rate[3] (/ms)
    share[3]
    kept_mean[3]
    carried_nmda[3]       : over one step: from A to A, from A to B, and from B to B
    carried_mean_nmda[2]  : to B's mean over that step: from A, and from B
    g_ampa (uS)
    g_nmda (uS)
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
    cai_before = cai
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

DERIVATIVE advance {
    LOCAL growth, on_K, on_M, per_ms, inflow, outflow
    if (t <= t_current) {  : CVode asks for the current and the states at one time, and gets the equations.
        if (!adaptive || t < t_origin) { refit(1, v) }
        per_ms = 1(/ms)  : CoreNEURON takes no units inside an equation.
        on_K = kinase_rate(cai)
        on_M = binding_rate(cai)
        growth = allowed_growth(gain_plus*K - gain_minus*M*H)
        K' = on_K*(1 - K) - per_ms*K
        M' = on_M*(1 - M) - 0.1*per_ms*M
        H' = per_ms*(is_bathed*(1 - H) - 0.4*H)
        gained' = growth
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
        growth = gain_plus*K - gain_minus*M*H
        K = enzyme_after(K, kinase_rate((cai_before + cai)/2), 1(/ms))
        M = enzyme_after(M, binding_rate((cai_before + cai)/2), 0.1(/ms))
        H = faded(enzyme_after(H, 1(/ms)*clipped(1 - (t - t_bathed)/dt, 0, 1), 0.4(/ms)))
        gain_weight(dt*(growth + gain_plus*K - gain_minus*M*H)/2)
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

DEFINE BATH_END 4  : the flag of an event that it sends itself

NET_RECEIVE(weight (uS)) {
    LOCAL amount
    INITIAL {
        if (!refused && !silenced) {
            skips_event = 0  is_running = 1
            check_weight(weight)
            check_bounds(weight)
            connections = connections + 1
            w_base = weight
            if (!(connections == 1)) { refuse() printf("this rule serves one connection; make an instance for each\n") }
            w_base = weight
            if (refresh_at_rest) { net_send(wait_for_first_tick(refresh, tick_offset), WAKE_UP) }
            if (refused) { net_send(0, REFUSED) }
        }
    }
    if (takes_event(flag)) {
        if (plans_tick(flag, refresh, tick_offset, idle_gap)) { net_send(wait_until(t_tick), WAKE_UP) }
        take_next_due()
        WHILE (due) {  : A tick acts on every connection, at the time t_due.
            if (listed) {
                FOR_NETCONS(its_weight (uS)) {
                    if (is_running) {
                        its_weight = banked(its_weight)
                    }
                }
            }
            take_next_due()
        }
        if (flag != WAKE_UP) {
            if (!is_running) {  : The connection was made during the run.
                is_running = 1
                check_weight(weight)
                check_bounds(weight)
                connections = connections + 1
                w_base = weight
                if (!(connections == 1)) {
                    refuse() printf("this rule serves one connection; make an instance for each\n")
                }
            }
            weight = banked(weight)
            amount = 0
            if (flag == 0 && skips_event) {  : This event only starts such a connection.
                skips_event = 0
            } else if (flag == 0) {
                is_bathed = 1
                t_bathed = t + 1(ms)
                net_send(1, BATH_END)
                amount = 1
            } else if (flag == BATH_END) {
                is_bathed = t < t_bathed - 1e-6(ms)
            }
            if (amount > 0) {
                add_event(weight*amount*peak_share)
                add_event_nmda(weight*amount*peak_share_nmda)
            }
            w_base = weight
        }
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
    ca_steepness = 23.2090362431(degC/mV)/(ca_temperature + 273.15(degC))  : the number is 2 F / R
    ca_drive = ca_fraction*(ca_v_ref - e_nmda)/ghk(ca_steepness*ca_v_ref, 0(mM), ca_out)
}

FUNCTION kinase_rate(calcium (mM)) (/ms) {
    kinase_rate = 3e9(/ms)*(calcium/1(mM))^4
}

FUNCTION binding_rate(calcium (mM)) (/ms) {
    binding_rate = 200(/mM-ms)*calcium
}

FUNCTION enzyme_after(before, on (/ms), off (/ms)) {
    enzyme_after = before + dt*(on*(1 - before) - off*before)*mean_decay(dt*(on + off))
}

: The weight of a connection that has had no spike, for a reader who has set refresh_at_rest to 0.
FUNCTION weight_after_rest(w (uS), since (ms), until (ms)) (uS) {
    weight_after_rest = banked(w)
}

FUNCTION ghk(z, inside (mM), outside (mM)) (mM) {
    ghk = (inside - outside*exp(-z))/mean_decay(z)
}

: ======== The model ends here. What follows is bookkeeping. ========

INCLUDE "ps_bounds.inc"     : has check_bounds
INCLUDE "ps_frame.inc"      : has takes_event, refit, wait_until
INCLUDE "ps_numerics.inc"   : has mean_decay, peak_factor, rate_of, faded, larger, clipped
INCLUDE "ps_waiting.inc"    : has take_next_due, plans_tick, wait_for_first_tick
INCLUDE "ps_calcium_enzymes_solver.inc"  : has check_weight, refuse, banked, gain_weight, allowed_growth, add_event, peak_of_three, add_event_nmda, unblocked_at

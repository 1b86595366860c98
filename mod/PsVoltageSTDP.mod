COMMENT
PsVoltageSTDP. Plasticity that reads the postsynaptic voltage, and needs no postsynaptic spikes.

    presynaptic spike:  w -= a_ltd [u_minus - theta_minus]+,    then r rises by 1 / tau_r
    dw/dt = a_ltp r [v - theta_plus]+ [u_plus - theta_minus]+

r decays with tau_r. u_minus and u_plus are v filtered with tau_minus and tau_plus; they start at the first v, and are
read as they were u_delay ago. The method is second-order accurate.

The rule follows the cell from step to step, so an instance serves one connection, and the whole delay is axonal.

The receptor is a difference of two exponentials, with tau1, tau2 and e as in Exp2Syn, and the weight is the peak of one
event in uS. Any number of connections can share an instance. Its code and parameters come from ps_waveform.inc, which
is included below. They can also give it further decays and an NMDA component.

What learns is the NetCon's weight[0]. It stays between w_min and w_max, initialisation keeps it, and a spike delivers
it as it is after that spike's own change.

Source: Clopath, Buesing, Vasilaki & Gerstner 2010.

pysyn generated this file from mod/parts/: any_waveform, voltage_stdp.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsVoltageSTDP
    THREADSAFE
    NONSPECIFIC_CURRENT i
    RANGE a_ltd, a_ltp, theta_minus, theta_plus, tau_minus, tau_plus, tau_r, u_delay, w_min, w_max, refresh
    RANGE refresh_at_rest, tau1, tau2, tau3, tau4, fraction3, fraction4, q10, temperature, temperature_ref, e
    RANGE ampa_ratio, nmda_ratio, tau1_nmda, tau2_nmda, e_nmda, q10_nmda, temperature_nmda, temperature_ref_nmda, mg
    RANGE gamma, k_mg, current_based, step_mean, v_before, decay_rate, share, kept_mean, carried_nmda
    RANGE carried_mean_nmda, g_ampa, g_nmda, g
}

UNITS { (nA) = (nanoamp)  (mV) = (millivolt)  (uS) = (microsiemens)  (mM) = (milli/liter)  (um) = (micron) }

PARAMETER {
    a_ltd = 1.4e-7 (uS/mV)            : depression amplitude
    a_ltp = 8e-8 (uS/mV2)             : potentiation amplitude
    theta_minus = -70.6 (mV)          : threshold of the two filtered voltages
    theta_plus = -45.3 (mV)           : threshold of the voltage itself
    tau_minus = 10 (ms)               : time constant of u_minus
    tau_plus = 7 (ms)                 : time constant of u_plus
    tau_r = 15 (ms)                   : time constant of the presynaptic trace
    u_delay = 5 (ms)                  : how late the filtered voltages are read
    w_min = 0 (uS)                    : lower bound of the weight
    w_max = 0.1 (uS)                  : upper bound of the weight
    refresh = 1 (ms)                  : weight[0] is brought up to date this often, and at each spike
    refresh_at_rest = 0               : if 1, weight[0] is refreshed before the first spike too, though it cannot change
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
    gained (uS) <1e-6>  : since weight[0] was last brought up to date
    u_minus (mV)
    u_plus (mV)
    r (/ms) <1e-4>
    A (uS)              : flows into the other three
    B2 (uS)
    B3 (uS)
    B4 (uS)
    A_nmda (uS)         : takes the events, and flows into B
    B_nmda (uS)         : conducts
}

ASSIGNED {
    v_before (mV)
    decay_rate[3] (/ms)
    share[3]
    kept_mean[3]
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
    v_before = v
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
    LOCAL v_mean, gain, growth, inflow, outflow
    if (t <= t_current) {  : CVode asks for the current and the states at one time, and gets the equations.
        if (!adaptive || t < t_origin) { refit(1, v) }
        remember(t, v)
        growth = allowed_growth(r*potentiation(t, v))
        u_minus' = (v - u_minus)/tau_minus
        u_plus' = (v - u_plus)/tau_plus
        r' = -r/tau_r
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
        t_stepped = t
        v_mean = (v_before + v)/2
        if (stored == 0) {
            remember(t - dt, v_before)
        }
        u_minus = v_mean + (u_minus - v_mean)*exp(-dt/tau_minus)
        u_plus = v_mean + (u_plus - v_mean)*exp(-dt/tau_plus)
        remember(t, v)
        gain = dt*r*mean_decay(dt/tau_r)*potentiation(t - dt/2, v_mean)
        gain_weight(gain)
        r = 1(/ms)*faded(r*exp(-dt/tau_r)*1(ms))
        v_before = v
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
    LOCAL edge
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
    if (!started && flag != REFUSED) { update(v) }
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
            if (skips_event) {  : This event only starts such a connection.
                skips_event = 0
            } else {
                edge = state_time()
                remember(edge, v_before)
                weight = bounded(weight - a_ltd*above(recalled(0, tau_minus, edge - u_delay), theta_minus))
                add_spike()
                add_event(weight*peak_share)
                add_event_nmda(weight*peak_share_nmda)
            }
            w_base = weight
        }
    }
    if (refused) { net_move(t) }  : NMODL has no error statement, but this raises one.
}

PROCEDURE add_spike() {
    r = r + 1/tau_r
}

FUNCTION potentiation(moment (ms), potential (mV)) (uS) {
    potentiation = 0
    if (potential > theta_plus) {
        potentiation = a_ltp*(potential - theta_plus)*above(recalled(128, tau_plus, moment - u_delay), theta_minus)
    }
}

FUNCTION above(potential (mV), threshold (mV)) (mV) {
    above = (potential - threshold)*(potential > threshold)
}

: ======== The model ends here. What follows is bookkeeping. ========

INCLUDE "ps_bounds.inc"     : has check_bounds, bounded
INCLUDE "ps_clock.inc"      : has state_time
INCLUDE "ps_frame.inc"      : has update, takes_event, refit, wait_until
INCLUDE "ps_numerics.inc"   : has mean_decay, faded
INCLUDE "ps_waiting.inc"    : has take_next_due, plans_tick, wait_for_first_tick
INCLUDE "ps_voltage_stdp_solver.inc"  : has check_weight, refuse, remember, recalled, banked, gain_weight, allowed_growth, add_event, add_event_nmda, unblocked_at

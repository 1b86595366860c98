COMMENT
PsHennig. pysyn generated this file from any_waveform, hennig in mod/parts/; edit those.

Depletion of a pool n, with four further effects of use: faster recovery (r), facilitation (p), desensitisation (D), and
a slow fall of the baseline (b). It starts at n = 1, r = tau_rec, p = b = U and D = 1, and is exact.

    between spikes:  dn/dt = (1 - n) / r,    dr/dt = (tau_rec - r) / tau_fdr,    dD/dt = (1 - D) / tau_des
                     dp/dt = (b - p) / tau_facil,    db/dt = (U - b) / tau_slow
    at a spike:      released = n p D,    then n -= n p,    p += a_facil (1 - p),    r -= a_fdr r,
                     D -= a_des p n D,    b -= a_slow b,    each with the newest values

An effect needs its time constant only if its a is not 0. With tau_facil = 0, p follows b at once.

Source: Hennig 2013.

The receptor is any waveform: g_ampa has one rise and up to three decays, and g_nmda is a blocked difference of two
exponentials, whose parameters have the suffix _nmda.

    i = g_ampa (v - e) + g_nmda (v - e_nmda)

The defaults give PsExp2. tau1 = 0 gives PsExp, tau1 = tau2 PsAlpha, nmda_ratio > 0 PsAmpaNmda, and ampa_ratio = 0 with
nmda_ratio = 1 PsNMDA. The weight is the peak of one event in uS. Any number of connections can share an instance.

A conductance with one rise and up to three decays. f makes the shape peak at 1. It is exact at any dt.

    g = weight f ((1 - fraction3 - fraction4) exp(-t / tau2) + fraction3 exp(-t / tau3) + fraction4 exp(-t / tau4)
                  - exp(-t / tau1))

A conductance shaped as a difference of two exponentials, as that of Exp2Syn. f makes the shape peak at 1.

    g = weight f (exp(-t / tau2) - exp(-t / tau1))

It is exact at any dt, also for equal time constants (the alpha function), for tau1 = 0 (one exponential) and for
tau1 > tau2. The parameters are never altered.

Magnesium blocks the channels at once (Jahr & Stevens 1990), and NEURON is given the block's part in di/dv.

    unblocked share = 1 / (1 + exp(-gamma v) mg / k_mg)

Each connection has its own release state, in the slots of its NetCon. The slot released holds the latest release.

A parameter that is changed during a run holds from the next event at the latest. One that is refused prints its rule,
and NEURON then stops with "No event with flag=1 for net_move".
ENDCOMMENT

NEURON {
    POINT_PROCESS PsHennig
    THREADSAFE
    NONSPECIFIC_CURRENT i
    RANGE U, tau_rec, a_fdr, tau_fdr, a_facil, tau_facil, a_des
    RANGE tau_des, a_slow, tau_slow, tau1, tau2, tau3, tau4
    RANGE fraction3, fraction4, q10, temperature, temperature_ref, e, ampa_ratio
    RANGE nmda_ratio, tau1_nmda, tau2_nmda, e_nmda, q10_nmda, temperature_nmda, temperature_ref_nmda
    RANGE mg, gamma, k_mg, current_based, step_mean, speed, peak_share
    RANGE rise_rate, rise_kept, decay_rate, share, kept, handed, kept_mean
    RANGE handed_mean, speed_nmda, to_peak_nmda, peak_share_nmda, rise_rate_nmda, decay_rate_nmda, coupling_nmda
    RANGE carried_nmda, carried_mean_nmda, di_dv, g_ampa, g_nmda, g, is_signed
    RANGE started, listed, refused, silenced, adaptive, dt_used, stamp
    RANGE t_current
    RANGE known, g_ampa_start, g_nmda_start, g_start, i_start
}

UNITS {
    (nA) = (nanoamp)
    (mV) = (millivolt)
    (uS) = (microsiemens)
    (mM) = (milli/liter)
    (um) = (micron)
}

PARAMETER {
    U = 0.3                           : release probability at rest
    tau_rec = 800 (ms)                : recovery time constant at rest
    a_fdr = 0                         : share by which a spike shortens the recovery
    tau_fdr = 0 (ms)                  : time constant of r
    a_facil = 0                       : facilitation per spike
    tau_facil = 0 (ms)                : time constant of p
    a_des = 0                         : desensitisation per spike
    tau_des = 0 (ms)                  : time constant of D
    a_slow = 0                        : share by which a spike lowers the baseline
    tau_slow = 0 (ms)                 : time constant of b
    tau1 = 0.2 (ms)                   : rise time constant
    tau2 = 1.7 (ms)                   : decay time constant
    tau3 = 10 (ms)                    : further decays
    tau4 = 50 (ms)
    fraction3 = 0                     : their shares; tau2 has the rest
    fraction4 = 0
    q10 = 1                           : speed-up of the kinetics per 10 degC; celsius is never read
    temperature = 35 (degC)           : simulated
    temperature_ref = 35 (degC)       : at which the kinetics were measured
    e = 0 (mV)                        : reversal potential
    ampa_ratio = 1                    : peak of g_ampa, over the weight
    nmda_ratio = 0                    : unblocked peak of g_nmda, over the weight
    tau1_nmda = 2 (ms)                : rise time constant
    tau2_nmda = 26 (ms)               : decay time constant
    e_nmda = 0 (mV)                   : reversal potential
    q10_nmda = 1                      : speed-up of the kinetics per 10 degC; celsius is never read
    temperature_nmda = 35 (degC)      : simulated
    temperature_ref_nmda = 35 (degC)  : at which the kinetics were measured
    mg = 1 (mM)                       : external magnesium
    gamma = 0.062 (/mV)               : steepness of the block
    k_mg = 3.57 (mM)                  : magnesium that blocks half at 0 mV
    current_based = 0                 : if 1, weights are nA and positive depolarises
    step_mean = 0                     : if 1, g and i are the means over a fixed step; use it with secondorder = 2
}

STATE {
    A (uS)  : flows into the other three
    B2 (uS)
    B3 (uS)
    B4 (uS)
    A_nmda (uS)
    B_nmda (uS)
}

ASSIGNED {
    v (mV)
    dt (ms)
    speed
    peak_share            : of the weight
    rise_rate (/ms)
    rise_kept
    decay_rate[3] (/ms)
    share[3]
    kept[3]
    handed[3]
    kept_mean[3]
    handed_mean
    speed_nmda
    to_peak_nmda
    peak_share_nmda       : of the weight
    rise_rate_nmda (/ms)
    decay_rate_nmda (/ms)
    coupling_nmda (/ms)
    carried_nmda[3]       : over one step: from A to A, from A to B, and from B to B
    carried_mean_nmda[2]  : to B's mean over that step: from A, and from B
    di_dv (uS)
    g_ampa (uS)
    g_nmda (uS)
    g (uS)
    i (nA)
    is_signed             : whether a weight may be negative
    started               : 0 for an instance made during a run, until its first step or event
    listed                : whether NEURON has listed the NetCons for FOR_NETCONS
    refused
    silenced
    adaptive              : 1 under CVode
    dt_used (ms)          : for which the step's factors hold; 0 under CVode
    stamp (ms)            : that, mixed with the parameters that take effect at once
    t_current (ms)
    g_ampa_start (uS)  : under step_mean, the value at the step's start
    g_nmda_start (uS)
    g_start (uS)
    i_start (nA)
    known[23]  : the parameters, as update last saw them
}

CONSTANT {
    never = -1e15 (ms)  : endlessly long ago
}

: The kinds of self-event.
DEFINE REFUSED 2

INITIAL {
    started = 0
    listed = 1
    adaptive = 0
    refused = 0
    update(v)
    if (refused) {
        net_send(0, REFUSED)
    }
}

BREAKPOINT {
    LOCAL open, open_nmda, unblocked, nmda
    SOLVE advance METHOD cnexp
    CONDUCTANCE di_dv
    t_current = t
    open = B2 + B3 + B4
    open_nmda = B_nmda
    unblocked = 0
    if (B_nmda != 0 || A_nmda != 0) {
        unblocked = unblocked_at(v)
    }
    nmda = open_nmda*unblocked
    i = open*(v - e) + nmda*(v - e_nmda)
    di_dv = open + nmda + nmda*gamma*(1 - unblocked)*(v - e_nmda)
    g = open + nmda
    g_ampa = open
    g_nmda = nmda
    if (current_based) {
        i = -open*1(mV)
        di_dv = 0
        g = 0
        g_ampa = 0
    }
    if (step_mean) {
        g_ampa_start = g_ampa
        g_nmda_start = g_nmda
        g_start = g
        i_start = i
        : CVode gets no mean. Nor does the first step after dt has changed: making factors here would slow every step.
        if (dt == dt_used) {
            open = B2*kept_mean[0] + B3*kept_mean[1] + B4*kept_mean[2] + A*handed_mean
            open_nmda = A_nmda*carried_mean_nmda[0] + B_nmda*carried_mean_nmda[1]
            nmda = open_nmda*unblocked
            i = open*(v - e) + nmda*(v - e_nmda)
            di_dv = open + nmda + nmda*gamma*(1 - unblocked)*(v - e_nmda)
            g = open + nmda
            g_ampa = open
            g_nmda = nmda
            if (current_based) {
                i = -open*1(mV)
                di_dv = 0
                g = 0
                g_ampa = 0
            }
        }
    }
}

: A fixed step evaluates the current at its middle and the states at its end, so there t > t_current and the exact
: update applies. CVode evaluates both at one time, and gets the equations.
DERIVATIVE advance {
    LOCAL inflow, outflow
    if (t > t_current) {
        if (dt != stamp) {
            refit(0, v)
        }
        : Adding and removing 1e-100 keeps a state from sinking into subnormal numbers, which are slow.
        B2 = B2*kept[0] + A*handed[0] + 1e-100(uS) - 1e-100(uS)
        B3 = B3*kept[1] + A*handed[1] + 1e-100(uS) - 1e-100(uS)
        B4 = B4*kept[2] + A*handed[2] + 1e-100(uS) - 1e-100(uS)
        A = A*rise_kept + 1e-100(uS) - 1e-100(uS)
        : Adding and removing 1e-100 keeps a state from sinking into subnormal numbers, which are slow.
        B_nmda = A_nmda*carried_nmda[1] + B_nmda*carried_nmda[2] + 1e-100(uS) - 1e-100(uS)
        A_nmda = A_nmda*carried_nmda[0] + 1e-100(uS) - 1e-100(uS)
    } else {
        if (!adaptive) {
            refit(1, v)
        }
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
    }
}

NET_RECEIVE(weight (uS), released, n, p, b, r (ms), D, t_previous (ms), is_running, skips_event) {
    LOCAL now, amount, interval, r_before, followed
    INITIAL {
        LOCAL now, amount
        if (!refused && !silenced) {
            now = t
            amount = 0
            skips_event = 0
            is_running = 1
            check_weight(weight)
            released = 0
            n = 1
            p = U
            b = U
            r = tau_rec
            D = 1
            t_previous = never
            if (refused) {
                net_send(0, REFUSED)
            }
        }
    }
    refused = flag == REFUSED
    if (!refused && !silenced) {
        if (has_changed()) {
            update(0(mV))
        } else {
            check()
        }
    }
    if (!refused && !silenced) {
        now = t
        if (!is_running) {
            is_running = 1
            check_weight(weight)
            released = 0
            n = 1
            p = U
            b = U
            r = tau_rec
            D = 1
            t_previous = never
        }
        amount = 0
        if (flag == 0 && skips_event) {
            : This event only starts a connection that was made during the run.
            skips_event = 0
        } else if (flag == 0) {
            interval = now - t_previous
            t_previous = now
            r_before = r
            r = r + (tau_rec - r)*(1 - left_after(interval, tau_fdr))
            n = 1 - (1 - n)*exp(-(interval + tau_fdr*log(r/r_before))/tau_rec)
            followed = left_after(interval, tau_slow)  : how much of b's distance from U shows in p
            if (tau_facil > 0 && tau_slow > 0) {
                followed = interval/tau_facil*chained(interval/tau_slow, interval/tau_facil)
            }
            p = U + (p - U)*left_after(interval, tau_facil) + (b - U)*followed
            b = U + (b - U)*left_after(interval, tau_slow)
            D = 1 - (1 - D)*left_after(interval, tau_des)
            released = n*p*D
            n = n - n*p
            p = p + a_facil*(1 - p)
            r = r - a_fdr*r
            D = D - a_des*p*n*D
            b = b - a_slow*b
            amount = released
        }
        if (amount > 0) {
            add_event(weight*amount*peak_share)
            add_event_nmda(weight*amount*peak_share_nmda)
        }
    }
    if (refused) {
        net_move(t)  : NMODL has no error statement, but this raises one.
    }
}

: Derives all else from the parameters as they are now. It also starts an instance that was made during a run.
PROCEDURE update(volts (mV)) {
    LOCAL height, apart_nmda
    remember_parameters()
    check()
    if (!refused) {
        speed = q10^((temperature - temperature_ref)/10(degC))
        peak_share = 1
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
        if (!started) {
            started = 1
        }
        if (silenced) {
            silence()
        }
    }
    fit_step()
}

: For a new dt, another integrator, or a new value of a parameter that takes effect at once.
PROCEDURE refit(is_adaptive, volts (mV)) {
    adaptive = is_adaptive
    if (!started && has_changed()) {
        refused = 0
        update(volts)
    } else {
        fit_step()
    }
}

PROCEDURE fit_step() {
    dt_used = dt*(1 - adaptive)
    stamp = dt_used
    if (started && !adaptive) {
        rise_kept = exp(-rise_rate*dt)
        handed_mean = 0
        FROM term = 0 TO 2 {
            kept[term] = exp(-decay_rate[term]*dt)
            kept_mean[term] = mean_decay(decay_rate[term]*dt)
            handed[term] = share[term]*rise_rate*dt*chained(rise_rate*dt, decay_rate[term]*dt)
            handed_mean = handed_mean + share[term]*rise_rate*dt*mean_chained(rise_rate*dt, decay_rate[term]*dt)
        }
        carried_nmda[0] = exp(-rise_rate_nmda*dt)
        carried_nmda[1] = coupling_nmda*dt*chained(rise_rate_nmda*dt, decay_rate_nmda*dt)
        carried_nmda[2] = exp(-decay_rate_nmda*dt)
        carried_mean_nmda[0] = coupling_nmda*dt*mean_chained(rise_rate_nmda*dt, decay_rate_nmda*dt)
        carried_mean_nmda[1] = mean_decay(decay_rate_nmda*dt)
    }
}

: Ends every effect for good, also after another initialisation.
PROCEDURE silence() {
    silenced = 1
    A = 0
    B2 = 0
    B3 = 0
    B4 = 0
    A_nmda = 0
    B_nmda = 0
    g_ampa = 0
    g_nmda = 0
    g = 0
    i = 0
}

: What follows only prints and compares numbers, of any unit.
UNITSOFF
PROCEDURE check() {
    LOCAL too_slow
    if (!(U >= 0 && U <= 1)) { refused = 1 printf("PsHennig: U must be between 0 and 1, not %g\n", U) }
    if (!(tau_rec > 0)) { refused = 1 printf("PsHennig: tau_rec must be greater than 0, not %g\n", tau_rec) }
    if (!(a_fdr >= 0 && a_fdr <= 1)) { refused = 1 printf("PsHennig: a_fdr must be between 0 and 1, not %g\n", a_fdr) }
    if (!(tau_fdr >= 0)) { refused = 1 printf("PsHennig: tau_fdr must be at least 0, not %g\n", tau_fdr) }
    if (!(a_facil >= 0 && a_facil <= 1)) {
        refused = 1
        printf("PsHennig: a_facil must be between 0 and 1, not %g\n", a_facil)
    }
    if (!(tau_facil >= 0)) { refused = 1 printf("PsHennig: tau_facil must be at least 0, not %g\n", tau_facil) }
    if (!(a_des >= 0 && a_des <= 1)) { refused = 1 printf("PsHennig: a_des must be between 0 and 1, not %g\n", a_des) }
    if (!(tau_des >= 0)) { refused = 1 printf("PsHennig: tau_des must be at least 0, not %g\n", tau_des) }
    if (!(a_slow >= 0 && a_slow <= 1)) {
        refused = 1
        printf("PsHennig: a_slow must be between 0 and 1, not %g\n", a_slow)
    }
    if (!(tau_slow >= 0)) { refused = 1 printf("PsHennig: tau_slow must be at least 0, not %g\n", tau_slow) }
    if (!(tau1 >= 0)) { refused = 1 printf("PsHennig: tau1 must be at least 0, not %g\n", tau1) }
    if (!(tau2 > 0)) { refused = 1 printf("PsHennig: tau2 must be greater than 0, not %g\n", tau2) }
    if (!(tau3 > 0)) { refused = 1 printf("PsHennig: tau3 must be greater than 0, not %g\n", tau3) }
    if (!(tau4 > 0)) { refused = 1 printf("PsHennig: tau4 must be greater than 0, not %g\n", tau4) }
    if (!(fraction3 >= 0 && fraction3 <= 1)) {
        refused = 1
        printf("PsHennig: fraction3 must be between 0 and 1, not %g\n", fraction3)
    }
    if (!(fraction4 >= 0 && fraction4 <= 1)) {
        refused = 1
        printf("PsHennig: fraction4 must be between 0 and 1, not %g\n", fraction4)
    }
    if (!(q10 > 0)) { refused = 1 printf("PsHennig: q10 must be greater than 0, not %g\n", q10) }
    if (!(ampa_ratio >= 0)) { refused = 1 printf("PsHennig: ampa_ratio must be at least 0, not %g\n", ampa_ratio) }
    if (!(nmda_ratio >= 0)) { refused = 1 printf("PsHennig: nmda_ratio must be at least 0, not %g\n", nmda_ratio) }
    if (!(tau1_nmda >= 0)) { refused = 1 printf("PsHennig: tau1_nmda must be at least 0, not %g\n", tau1_nmda) }
    if (!(tau2_nmda > 0)) { refused = 1 printf("PsHennig: tau2_nmda must be greater than 0, not %g\n", tau2_nmda) }
    if (!(q10_nmda > 0)) { refused = 1 printf("PsHennig: q10_nmda must be greater than 0, not %g\n", q10_nmda) }
    if (!(mg >= 0)) { refused = 1 printf("PsHennig: mg must be at least 0, not %g\n", mg) }
    if (!(gamma >= 0)) { refused = 1 printf("PsHennig: gamma must be at least 0, not %g\n", gamma) }
    if (!(k_mg > 0)) { refused = 1 printf("PsHennig: k_mg must be greater than 0, not %g\n", k_mg) }
    if (!(step_mean == 0 || step_mean == 1)) {
        refused = 1
        printf("PsHennig: step_mean must be 0 or 1, not %g\n", step_mean)
    }
    if (!(a_fdr < 1)) { refused = 1 printf("PsHennig: a_fdr must be less than 1\n") }
    if (!(a_fdr == 0 || tau_fdr > 0)) { refused = 1 printf("PsHennig: a_fdr needs a tau_fdr greater than 0\n") }
    if (!(a_facil == 0 || tau_facil > 0)) { refused = 1 printf("PsHennig: a_facil needs a tau_facil greater than 0\n") }
    if (!(a_des == 0 || tau_des > 0)) { refused = 1 printf("PsHennig: a_des needs a tau_des greater than 0\n") }
    if (!(a_slow == 0 || tau_slow > 0)) { refused = 1 printf("PsHennig: a_slow needs a tau_slow greater than 0\n") }
    too_slow = tau1 > tau2 || (tau1 > tau3 && fraction3 > 0) || (tau1 > tau4 && fraction4 > 0)
    if (!(fraction3 + fraction4 <= 1 + 1e-9)) {
        refused = 1
        printf("PsHennig: fraction3 and fraction4 must sum to at most 1\n")
    }
    if (!(fraction3 + fraction4 == 0 || !too_slow)) {
        refused = 1
        printf("PsHennig: with several decays, tau1 must be at most the fastest\n")
    }
    is_signed = current_based
    if (!(nmda_ratio == 0 || !current_based)) {
        refused = 1
        printf("PsHennig: nmda_ratio must be 0 when current_based is set\n")
    }
}

PROCEDURE check_weight(amount (uS)) {
    if (!(amount >= 0 || is_signed)) {
        refused = 1
        printf("PsHennig: weight must be at least 0; e is what makes a conductance inhibitory\n")
    }
}

PROCEDURE remember_parameters() {
    known[0] = 1
    known[1] = tau1
    known[2] = tau2
    known[3] = tau3
    known[4] = tau4
    known[5] = fraction3
    known[6] = fraction4
    known[7] = q10
    known[8] = temperature
    known[9] = temperature_ref
    known[10] = e
    known[11] = ampa_ratio
    known[12] = nmda_ratio
    known[13] = tau1_nmda
    known[14] = tau2_nmda
    known[15] = e_nmda
    known[16] = q10_nmda
    known[17] = temperature_nmda
    known[18] = temperature_ref_nmda
    known[19] = mg
    known[20] = gamma
    known[21] = k_mg
    known[22] = current_based
}

FUNCTION has_changed() {
    has_changed = !known[0] || known[1] != tau1 || known[2] != tau2 || known[3] != tau3 || known[4] != tau4 || known[5]
        != fraction3 || known[6] != fraction4 || known[7] != q10 || known[8] != temperature || known[9] !=
        temperature_ref || known[10] != e || known[11] != ampa_ratio || known[12] != nmda_ratio || known[13] !=
        tau1_nmda || known[14] != tau2_nmda || known[15] != e_nmda || known[16] != q10_nmda || known[17] !=
        temperature_nmda || known[18] != temperature_ref_nmda || known[19] != mg || known[20] != gamma || known[21] !=
        k_mg || known[22] != current_based
}
UNITSON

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

PROCEDURE add_event_nmda(peak (uS)) {
    if (tau1_nmda > 0) {
        A_nmda = A_nmda + peak*to_peak_nmda
    } else {
        B_nmda = B_nmda + peak
    }
}

FUNCTION unblocked_at(potential (mV)) {
    unblocked_at = 1
    if (mg > 0) {
        unblocked_at = k_mg/(k_mg + mg*exp(-gamma*potential))
    }
}

: The mean of exp(-s) for s from 0 to x. If dy/dt = a - b y, a step with x = b dt adds (a - b y) dt mean_decay(x) to y.
FUNCTION mean_decay(x) {
    if (fabs(x) < 1e-3) {
        mean_decay = 1 - x/2*(1 - x/3*(1 - x/4*(1 - x/5)))
    } else {
        mean_decay = (1 - exp(-x))/x
    }
}

: (exp(-x) - exp(-y)) / (y - x), also where x = y: what reaches the second of two chained decays.
FUNCTION chained(x, y) {
    chained = exp(-smaller(x, y))*mean_decay(fabs(x - y))
}

: The mean of s chained(s x, s y) for s from 0 to 1.
FUNCTION mean_chained(x, y) {
    mean_chained = (mean_decay(smaller(x, y)) - chained(x, y))/larger(x, y)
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

: The rate of a rise. Events pass a rise of 0 by, so any fast rate serves for it.
FUNCTION rate_of(rise (ms)) (/ms) {
    rate_of = 1000(/ms)
    if (rise > 0) {
        rate_of = 1/rise
    }
}

: A time constant of 0 leaves nothing, also between coincident spikes.
FUNCTION left_after(interval (ms), lifetime (ms)) {
    left_after = 0
    if (lifetime > 0) {
        left_after = exp(-interval/lifetime)
    }
}

FUNCTION smaller(x, y) {
    smaller = x
    if (y < x) {
        smaller = y
    }
}

FUNCTION larger(x, y) {
    larger = x
    if (y > x) {
        larger = y
    }
}

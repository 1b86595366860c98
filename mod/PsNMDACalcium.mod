COMMENT
PsNMDACalcium: AMPA and NMDA receptors whose NMDA calcium goes to ica, and so to the section's own calcium mechanisms.

    g_nmda = weight nmda_ratio f (exp(-t / tau2_nmda) - exp(-t / tau1_nmda)) / (1 + exp(-gamma v) mg / k_mg)
    i_ca = ca_fraction g_nmda (ca_v_ref - e_nmda) ghk(v, cai, cao) / ghk(ca_v_ref, 0, ca_out)

i_ca is part of the total current i, not added to it. Set nmda_ratio, which starts at 0; with ampa_ratio = 0 and
nmda_ratio = 1 this is PsNMDA. The parameters are in ps_shapes.inc and ps_ghk.inc.

Source: Jahr & Stevens 1990; Goldman 1943; Hodgkin & Katz 1949.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsNMDACalcium
    THREADSAFE
}

INCLUDE "ps_shapes.inc"
INCLUDE "ps_ghk.inc"

INITIAL {
    if (!shapes_are_valid() || !ghk_is_valid()) {
        net_send(0, 9)
    }
    start_shapes()
    start_ghk()
}

BREAKPOINT {
    SOLVE advance METHOD cnexp
    i = shape_current(v)
    i_ca = g_nmda*ca_drive*flux(v, cai, cao)
    ica = i_ca
    i_other = i - i_ca
}

: A fixed step evaluates the current at its middle and the states at its end, so there t > t_current and the exact
: update applies. CVode evaluates both at one time, and gets the equations.
DERIVATIVE advance {
    if (t > t_current) {
        step_shapes()
    } else {
        A' = -rise_rate*A
        B2' = share2*rise_rate*A - speed*B2/tau2
        B3' = share3*rise_rate*A - speed*B3/tau3
        B4' = share4*rise_rate*A - speed*B4/tau4
        A_nmda' = -rise_rate_nmda*A_nmda
        B_nmda' = rise_rate_nmda*A_nmda - speed_nmda*B_nmda/tau2_nmda
    }
}

NET_RECEIVE(weight (uS)) {
    INITIAL {
        if (!weight_is_valid(weight)) {
            net_send(0, 9)
        }
    }
    if (flag == 9) {
        net_move(t)  : Something was refused above. NMODL has no error statement, but this raises one.
    }
    deliver(weight)
}

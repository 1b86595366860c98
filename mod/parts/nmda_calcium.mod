COMMENT
Calcium carries a share of the NMDA current. That goes to ica, and so to the section's own calcium mechanisms. The rest
goes to i_other, and i is the total.

    ghk(v, cai, cao) = z (cai - cao exp(-z)) / (1 - exp(-z)),    z = 2 v F / (R T)
    i_ca = ca_fraction g_nmda (ca_v_ref - e_nmda) ghk(v, cai, cao) / ghk(ca_v_ref, 0, ca_out)
    i_ca = ca_fraction g_nmda (v - ca_e_rev)    instead, if ca_ohmic is set

Source: Goldman 1943; Hodgkin & Katz 1949.
ENDCOMMENT

NEURON {
    USEION ca READ cai, cao WRITE ica
    NONSPECIFIC_CURRENT i_other
}

PARAMETER {
    ca_fraction = 0.1 <probability>  : calcium's share of the NMDA current at ca_v_ref
    ca_v_ref = -65 (mV)              : voltage at which ca_fraction was measured
    ca_out = 2 (mM) <positive>       : external calcium at which ca_fraction was measured
    ca_temperature = 35 (degC)       : temperature in the GHK equation
    ca_ohmic = 0 <switch>            : if 1, the calcium current is ohmic
    ca_e_rev = 40 (mV)               : reversal potential of an ohmic calcium current
}

CHECK {
    REQUIRE ca_v_ref < e_nmda || ca_fraction == 0 || ca_ohmic : ca_v_ref must be below e_nmda
    REQUIRE ca_temperature > -273 : ca_temperature must be above absolute zero
}

ASSIGNED {
    cai (mM)
    cao (mM)
    ica (nA)
    i_ca (nA) <reading>
    i_other (nA)
    ca_drive (mV/mM)
    ca_steepness (/mV)
}

PREPARE {
    ca_steepness = 23.2090362431(degC/mV)/(ca_temperature + 273.15(degC))  : the number is 2 F / R
    ca_drive = ca_fraction*(ca_v_ref - e_nmda)/ghk(ca_steepness*ca_v_ref, 0(mM), ca_out)
}

NOW {
    LOCAL drive
    if (ca_ohmic) {
        drive = ca_fraction*(v - ca_e_rev)
    } else {
        drive = ca_drive*ghk(ca_steepness*v, cai, cao)
    }
}

CURRENT {
    i_ca = g_nmda*drive
    ica = i_ca
    i_other = i - i_ca
}

FUNCTION ghk(z, inside (mM), outside (mM)) (mM) {
    ghk = (inside - outside*exp(-z))/mean_decay(z)
}

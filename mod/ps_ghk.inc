COMMENT
The calcium share of the NMDA current of ps_shapes.inc. It goes to ica, and the rest to i_other; i is the total.

    ghk(v, cai, cao) = z (cai - cao exp(-z)) / (1 - exp(-z)),    z = 2 v F / (R T)
    i_ca = ca_fraction g_nmda (ca_v_ref - e_nmda) ghk(v, cai, cao) / ghk(ca_v_ref, 0, ca_out)

Source: Goldman 1943; Hodgkin & Katz 1949.
ENDCOMMENT

NEURON {
    USEION ca READ cai, cao WRITE ica
    NONSPECIFIC_CURRENT i_other
    RANGE ca_fraction, ca_v_ref, ca_out, ca_temperature, i, i_ca, ca_drive
}

PARAMETER {
    ca_fraction = 0.1             : calcium's share of the NMDA current at ca_v_ref
    ca_v_ref = -65 (mV)           : voltage at which that share was measured
    ca_out = 2 (mM)               : external calcium in that measurement
    ca_temperature = 35 (degC)    : in the GHK equation
}

ASSIGNED {
    cai (mM)
    cao (mM)
    ica (nA)
    i_ca (nA)
    i_other (nA)
    ca_drive (mV/mM)
}

INCLUDE "ps_relax.inc"

PROCEDURE start_ghk() {
    ca_drive = ca_fraction*(ca_v_ref - e_nmda)/flux(ca_v_ref, 0(mM), ca_out)
}

FUNCTION flux(volts (mV), inside (mM), outside (mM)) (mM) {
    LOCAL z
    z = 23.2090362431(degC/mV)*volts/(ca_temperature + 273.15(degC))  : the number is 2 F / R
    flux = (inside - outside*exp(-z))/mean_decay(z)
}

FUNCTION ghk_is_valid() {
    ghk_is_valid = 0
    if (!(ca_fraction >= 0 && ca_fraction <= 1)) {
        printf("pysyn: ca_fraction must be between 0 and 1\n")
    } else if (!(ca_out > 0)) {
        printf("pysyn: ca_out must be greater than 0\n")
    } else if (!(ca_v_ref < e_nmda || ca_fraction == 0)) {
        printf("pysyn: ca_v_ref must be below e_nmda\n")
    } else if (!(ca_temperature > -273)) {
        printf("pysyn: ca_temperature must be above absolute zero\n")
    } else {
        ghk_is_valid = 1
    }
}

: The resource of the Tsodyks-Markram model, over the interval between two spikes.

NEURON {
    RANGE U, tau_rec, tau_facil, tau_inact
}

PARAMETER {
    U = 0.5                       : share of the resource that a first spike releases
    tau_rec = 800 (ms)            : recovery time constant
    tau_facil = 0 (ms)            : facilitation time constant; 0 for none
    tau_inact = 0 (ms)            : inactivation time constant; 0 for the two-state form
}

: u as the next spike uses it.
FUNCTION next_u(last_u, interval (ms)) {
    next_u = U + (1 - U)*last_u*left_after(interval, tau_facil)
}

: x as the next spike finds it. What is missing recovers with tau_rec, except that the active part inactivates first.
FUNCTION next_x(last_x, last_y, interval (ms)) {
    next_x = 1 - (1 - last_x)*exp(-interval/tau_rec) - last_y*handed_over(interval, tau_inact, tau_rec)*tau_inact/tau_rec
}

FUNCTION left_after(interval (ms), constant (ms)) {
    left_after = 0
    if (constant > 0) {
        left_after = exp(-interval/constant)
    }
}

FUNCTION resource_is_valid() {
    resource_is_valid = 0
    if (!(U >= 0 && U <= 1)) {
        printf("pysyn: U must be between 0 and 1\n")
    } else if (!(tau_rec > 0)) {
        printf("pysyn: tau_rec must be greater than 0\n")
    } else if (!(tau_facil >= 0)) {
        printf("pysyn: tau_facil must be at least 0\n")
    } else if (!(tau_inact >= 0)) {
        printf("pysyn: tau_inact must be at least 0\n")
    } else {
        resource_is_valid = 1
    }
}

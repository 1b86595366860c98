: The bounds of a weight that learns. weight[0] of the NetCon is that weight, and initialisation keeps it.

NEURON {
    RANGE w_min, w_max
}

PARAMETER {
    w_min = 0 (uS)                : lower bound of the weight
    w_max = 0.1 (uS)              : upper bound
}

FUNCTION bounded(amount (uS)) (uS) {
    bounded = amount
    if (amount < w_min) {
        bounded = w_min
    } else if (amount > w_max) {
        bounded = w_max
    }
}

FUNCTION is_within_bounds(amount (uS)) {
    is_within_bounds = 0
    if (!(w_min < w_max && (w_min >= 0 || current_based))) {
        printf("pysyn: w_min must be below w_max, and at least 0 for a conductance\n")
    } else if (!(amount >= w_min && amount <= w_max)) {
        printf("pysyn: weight must lie between w_min and w_max\n")
    } else {
        is_within_bounds = 1
    }
}

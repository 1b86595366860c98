: One release site, which empties with probability U and fills again at random.
NEURON {
    POINT_PROCESS Vesicle
    RANGE U, tau_rec
    RANDOM chance
}
PARAMETER {
    U = 0.5
    tau_rec = 670 (ms)
}
INCLUDE "one_exponential.inc"
NET_RECEIVE(w (uS), is_empty, last (ms)) {
    if (random_uniform(chance) > exp((last - t)/tau_rec)) { is_empty = 0 }
    last = t
    if (is_empty == 0 && random_uniform(chance) < U) {
        g = g + w
        is_empty = 1
    }
}

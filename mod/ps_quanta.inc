: Draws for stochastic release. Minis are single quanta at Poisson times, for each connection; they use up nothing.

NEURON {
    RANGE mini_rate
}

PARAMETER {
    mini_rate = 0 (/s)            : rate of spontaneous release
}

INCLUDE "ps_random.inc"

FUNCTION mini_interval() (ms) {
    mini_interval = (1000)*draw_exponential()/mini_rate
}

FUNCTION binomial(tries, chance) {
    LOCAL left
    binomial = 0
    left = tries
    WHILE (left > 0) {
        left = left - 1
        if (draw_uniform() < chance) {
            binomial = binomial + 1
        }
    }
}

FUNCTION poisson_count(mean) {
    LOCAL left
    poisson_count = -1
    left = mean
    WHILE (left >= 0) {
        poisson_count = poisson_count + 1
        left = left - draw_exponential()
    }
}

: The summed size of gamma-distributed quanta with mean 1, which is gamma-distributed too; by Marsaglia & Tsang's method.
FUNCTION summed_size(count, variation) {
    LOCAL shape, centre, normal, cube
    summed_size = count
    if (variation > 0 && count > 0) {
        shape = count/variation^2
        centre = shape + 2/3
        cube = 0
        WHILE (cube <= 0) {
            normal = draw_normal()
            cube = (1 + normal/sqrt(9*centre))^3
            if (cube > 0) {
                if (-draw_exponential() > normal^2/2 + centre*(1 - cube + log(cube))) {
                    cube = 0
                }
            }
        }
        summed_size = centre*cube*exp(-draw_exponential()/shape)*variation^2
    }
}

FUNCTION quanta_are_valid() {
    quanta_are_valid = 0
    if (!(mini_rate >= 0)) {
        printf("pysyn: mini_rate must be at least 0\n")
    } else {
        quanta_are_valid = stream_is_valid()
    }
}

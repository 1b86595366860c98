BOOKKEEPING IN ps_random.inc

COMMENT
ps_random.inc: random numbers, from a Random123 stream that starts again at each initialisation.

seed and stream alone decide the numbers, whatever the order of construction or the number of threads. Left at -1, stream
is filled in with a value that nothing else has, but that does depend on the order of construction. To compile this for
CoreNEURON, see ps_coreneuron.h.
ENDCOMMENT

{% if has_generator %}
NEURON {
    RANDOM rng
}

{% endif %}
PARAMETER {
    seed = 0     : seed of the random numbers; change it for another trial
    stream = -1  : number of the random stream; give each instance its own, or leave it at -1
}

ASSIGNED {
    draws
    stream_low  : the lowest 32 bits of stream
}

CHECK {
    check_stream()
}

INITIAL {
    start_stream()
}

PROCEDURE check_stream() {
    REQUIRE seed >= 0 && seed < 2^32 && seed == floor(seed) : seed must be a whole number from 0 to 2^32 - 1
    REQUIRE stream >= -1 && stream < 2^53 && stream == floor(stream) : stream must be -1, or a whole number below 2^52
}

PROCEDURE start_stream() {
{% if has_generator %}
    if (stream < 0) {
        : NEURON gives each instance default ids of its own. They cannot be read here, but can be drawn from.
        stream = 2^52 + floor(2^20*random_uniform(rng))*2^32
        stream = stream + floor(2^32*random_uniform(rng))
    }
{% endif %}
    mend_stream()
    draws = 0
}

: BBSaveState keeps 15 digits of a number, and a stream can have 16. Its lowest bits are kept whole, and give the last.
PROCEDURE mend_stream() {
    LOCAL lost
    lost = stream_low - (stream - floor(stream/2^32)*2^32)
    if (lost != 0) {
        if (stream >= 1e15 && fabs(lost) <= 5 && fmod(stream, 10) == 0 && stream_low > 0) {
            stream = stream + lost
        }
        stream_low = stream - floor(stream/2^32)*2^32
    }
}

{% if has_generator %}
: Each draw sets the generator from seed, stream and draws, which SaveState keeps and which a NetCon can hold.
FUNCTION draw_uniform() {
    mend_stream()
    : Setting the top bit keeps clear of the small ids that other mechanisms use.
    random_setids(rng, seed, 2^31 + (stream - stream_low)/2^32, stream_low)
    random_setseq(rng, draws - floor(draws/2^34)*2^34)
    draws = draws + 1
    draw_uniform = random_uniform(rng)
}
{% else %}
FUNCTION draw_uniform() {
    REQUIRE 0 : random numbers need NEURON 9
    draw_uniform = 0.5
}
{% endif %}

FUNCTION draw_exponential() {
    draw_exponential = -log(draw_uniform())
}

: Box & Muller's method.
FUNCTION draw_normal() {
    draw_normal = sqrt(2*draw_exponential())
    draw_normal = draw_normal*cos(6.283185307179586*draw_uniform())
}

FUNCTION binomial(tries, chance) {
    binomial = 0
    FROM try_number = 1 TO tries {
        if (draw_uniform() < chance) {
            binomial = binomial + 1
        }
    }
}

FUNCTION poisson_count(expected) {
    LOCAL left
    poisson_count = -1
    left = expected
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

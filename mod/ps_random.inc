COMMENT
A Random123 stream of the instance's own, which starts again at each initialisation.

seed and stream decide it alone, whatever the order of construction or the number of threads. Left at -1, stream is
filled in with a value that no other instance has, but that does depend on the order of construction.

To compile this for CoreNEURON, see ps_coreneuron.h.
ENDCOMMENT

NEURON {
    RANDOM rng
    RANGE seed, stream, draws
}

PARAMETER {
    seed = 0                      : a whole number below 2^32; change it for another trial
    stream = -1                   : a whole number below 2^52; give each instance its own
}

ASSIGNED {
    draws
}

PROCEDURE start_random() {
    LOCAL high
    if (stream < 0) {
        : NEURON gives each instance default ids of its own. They cannot be read here, but can be drawn from.
        stream = 2^52 + floor(2^20*random_uniform(rng))*2^32
        stream = stream + floor(2^32*random_uniform(rng))
    }
    high = floor(stream/2^32)
    : Setting the top bit keeps clear of the small ids that other mechanisms use.
    random_setids(rng, seed, 2^31 + high, stream - high*2^32)
    draws = 0
}

: SaveState keeps draws but not the stream's own position, so each draw sets the one from the other.
FUNCTION draw_uniform() {
    random_setseq(rng, fmod(draws, 2^34))
    draws = draws + 1
    draw_uniform = random_uniform(rng)
}

FUNCTION draw_exponential() {
    draw_exponential = -log(draw_uniform())
}

: Box & Muller's method.
FUNCTION draw_normal() {
    draw_normal = sqrt(2*draw_exponential())
    draw_normal = draw_normal*cos(6.283185307179586*draw_uniform())
}

FUNCTION stream_is_valid() {
    stream_is_valid = 0
    if (!(seed >= 0 && seed < 2^32 && seed == floor(seed))) {
        printf("pysyn: seed must be a whole number from 0 to 2^32 - 1\n")
    } else if (!(stream >= -1 && stream < 2^53 && stream == floor(stream))) {
        printf("pysyn: stream must be -1, or a whole number below 2^52\n")
    } else {
        stream_is_valid = 1
    }
}

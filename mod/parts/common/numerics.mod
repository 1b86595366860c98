BOOKKEEPING IN ps_numerics.inc

COMMENT
ps_numerics.inc: functions that stay accurate where the plain formula would not, such as at equal time constants.
ENDCOMMENT

: The mean of exp(-s) for s from 0 to x. If dy/dt = a - b y, a step with x = b dt adds (a - b y) dt mean_decay(x) to y.
FUNCTION mean_decay(x) {
    if (fabs(x) < 1e-3) {
        mean_decay = 1 - x/2*(1 - x/3*(1 - x/4*(1 - x/5)))
    } else {
        mean_decay = (1 - exp(-x))/x
    }
}

: As mean_decay, for what is added to y on average over that step.
FUNCTION mean_rise(x) {
    if (fabs(x) < 1e-3) {
        mean_rise = (1 - x/3*(1 - x/4*(1 - x/5)))/2
    } else {
        mean_rise = (1 - mean_decay(x))/x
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

: 1 / (1 + exp(-x)), in a form that cannot overflow.
FUNCTION logistic(x) {
    logistic = exp(smaller(x, 0))/(1 + exp(-fabs(x)))
}

: Arithmetic on subnormal numbers is slow, and nothing this small can matter.
FUNCTION faded(x) {
    faded = x + 1e-100 - 1e-100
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

FUNCTION clipped(x, low, high) {
    clipped = smaller(larger(x, low), high)
}

FUNCTION earlier(one (ms), other (ms)) (ms) {
    earlier = one
    if (other < one) {
        earlier = other
    }
}

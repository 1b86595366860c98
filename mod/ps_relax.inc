: Let dy/dt = a - b y over one step, with x = b dt and push = (a - b y) dt. Then y ends at y + push mean_decay(x).
FUNCTION mean_decay(x) {
    if (fabs(x) < 1e-3) {
        mean_decay = 1 - x/2*(1 - x/3*(1 - x/4*(1 - x/5)))
    } else {
        mean_decay = (1 - exp(-x))/x
    }
}

: Arithmetic on subnormal numbers is slow, and nothing this small can matter.
FUNCTION faded(value) {
    faded = value
    if (fabs(value) < 1e-100) {
        faded = 0
    }
}

FUNCTION clipped(value, low, high) {
    clipped = value
    if (value < low) {
        clipped = low
    } else if (value > high) {
        clipped = high
    }
}

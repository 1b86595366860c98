BOOKKEEPING IN ps_minis.inc

COMMENT
ps_minis.inc: the times of spontaneous release.
ENDCOMMENT

USES common/random

: The wait has no memory, so it can be drawn again when the rate has changed or the clock was set back. It counts from the
: true time of a mini that has just been put off to the next step.
FUNCTION next_mini(previous (ms), per_second (/s)) (ms) {
    next_mini = t
    if (previous < t && previous > t - 2*dt_stepped) { next_mini = previous }
    next_mini = next_mini + (1000)*draw_exponential()/per_second
}

: A connection has at most one mini to a fixed step, since CoreNEURON would put off a second one and NEURON would not.
FUNCTION wait_for_mini(moment (ms)) (ms) {
    LOCAL next_step
    next_step = t_current + 1.001*dt_stepped
    wait_for_mini = wait_until(moment)
    if (moment < next_step && next_step - t < 2*dt_stepped) { wait_for_mini = next_step - t }
}

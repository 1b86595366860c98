COMMENT
ps_waiting.inc: keeps what concerns every connection of a learning rule until it is due.

A postsynaptic spike waits a moment, so that a presynaptic one at the same time comes first. A modulator's spike waits a
little longer. A tick brings a weight that drifts up to date.

Each event of any kind first has the mechanism do whatever is due. A WAKE_UP event only makes sure that this happens
soon. So it does no harm if one comes late or twice, and the next spike makes up for one that was lost.

pysyn generated this file from mod/parts/.
ENDCOMMENT

NEURON {
    RANGE due, t_due, posts_waiting, t_posts, modulators_waiting, t_modulators, is_tick_waiting, t_tick
}

ASSIGNED {
    due          : POST, MODULATOR, TICK, or 0 for nothing
    t_due (ms)
    posts_waiting
    t_posts (ms)
    modulators_waiting
    t_modulators (ms)
    is_tick_waiting
    t_tick (ms)  : of the next tick
}

PROCEDURE clear_waiting() {
    posts_waiting = 0  modulators_waiting = 0  is_tick_waiting = 0  t_tick = never
}

PROCEDURE take_next_due() {
    due = 0
    if (posts_waiting > 0 && t > t_posts + 0.5e-6(ms)) {
        due = POST  t_due = t_posts  posts_waiting = posts_waiting - 1
    } else if (modulators_waiting > 0 && t > t_modulators + 1.5e-6(ms)) {
        due = MODULATOR  t_due = t_modulators  modulators_waiting = modulators_waiting - 1
    } else if (is_tick_waiting) {
        due = TICK  t_due = t  is_tick_waiting = 0
    }
}

: This and the next return the delay of the WAKE_UP.
FUNCTION put_off_post() (ms) {
    if (!(listed)) {
        refuse() printf("made during a run, it must be listed first: call psection(), and set listed = 1\n")
    }
    posts_waiting = posts_waiting + listed
    t_posts = t
    put_off_post = wait_until(t + 1e-6(ms))
}

FUNCTION put_off_modulator() (ms) {
    modulators_waiting = modulators_waiting + 1
    t_modulators = t
    put_off_modulator = wait_until(t + 2e-6(ms))
}

: Whether to send a WAKE_UP for t_tick. Every spike does, since restoring a state may have emptied the queue. There is no
: use in more than one tick to a fixed step.
FUNCTION plans_tick(event_flag, every (ms), shift (ms), least (ms)) {
    LOCAL planned
    planned = t_tick
    is_tick_waiting = has_come(planned)
    t_tick = next_tick(every*larger(1, (1 - adaptive)*larger(dt/every, least/every)), shift)
    plans_tick = event_flag == 0 || is_tick_waiting || t_tick < planned - 1e-6(ms)
    if (!plans_tick) { t_tick = planned }
}

FUNCTION wait_for_first_tick(every (ms), shift (ms)) (ms) {
    t_tick = next_tick(every, shift)
    wait_for_first_tick = t_tick - t
}

: Ticks keep to the clock, so they fall on the same times however the run was begun or split.
FUNCTION next_tick(every (ms), shift (ms)) (ms) {
    next_tick = shift + every*(floor((t - shift)/every) + 1)
    if (has_come(next_tick)) { next_tick = next_tick + every }
}

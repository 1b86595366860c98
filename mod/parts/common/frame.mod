BOOKKEEPING IN ps_frame.inc

COMMENT
ps_frame.inc: starts a mechanism, and keeps it in step with its parameters, with dt and with the integrator.

A mechanism starts whenever it is made, also during a run. A parameter that is changed holds from the next event at the
latest. One that is refused prints its rule, and NEURON then stops with "No event with flag=1 for net_move".

The mechanism gives check(), compare_parameters(), derive_rates(), fit_step(), start_instance() and silence().
ENDCOMMENT

USES common/numerics

ASSIGNED {
    v (mV)
    dt (ms)
    started          : 0 for an instance made during a run, until its first step or event
    is_prepared      : whether the rates and factors are those of the present parameters
    listed           : whether NEURON has listed the NetCons for FOR_NETCONS
    is_signed        : whether a weight may be negative
    refused
    silenced
    adaptive         : 1 under CVode
    dt_used (ms)     : the step that the factors are for; 0 under CVode
    dt_stepped (ms)  : the latest fixed step; 0 under CVode, and before the first
    t_current (ms)   : when the current was last worked out; under a fixed step, that is the step's middle
    t_origin (ms)    : when the run began
}

: Checks the parameters, and derives the rest anew if one of them has changed.
PROCEDURE update(volts (mV)) {
    refused = 0
    compare_parameters()
    check()
    if (!is_prepared && !refused) {
        is_prepared = 1
        derive_rates()
        if (!started) {
            started = 1
            start_instance(volts)
        }
        if (silenced) { silence() }
        fit_step()
    }
}

FUNCTION takes_event(event_flag) {
    refused = event_flag == REFUSED
    if (!refused && !silenced) { update(0(mV)) }
    takes_event = !refused && !silenced
}

: For the first step of a run, a new dt, or another integrator.
PROCEDURE refit(is_adaptive, volts (mV)) {
    adaptive = is_adaptive
    dt_stepped = dt*(1 - adaptive)
    note_origin(t - dt_stepped)
    if (!started) {
        update(volts)
    } else if (dt_used != dt_stepped) {
        fit_step()
    }
}

: The clock may be set back after initialisation. Very long steps there only let the cell settle, and do not count.
PROCEDURE note_origin(moment (ms)) {
    if (moment < t_origin && dt < 1000) { t_origin = moment }
}

: The delay for net_send. A fixed step hands over an event up to half a step after its time, and CoreNEURON aborts
: if the answer is due before that.
FUNCTION wait_until(moment (ms)) (ms) {
    LOCAL step_end
    step_end = t_current + dt_stepped/2 + 1e-7(ms) - t
    wait_until = moment - t
    if (wait_until < step_end && step_end < 2*dt_stepped) { wait_until = step_end }
    if (wait_until < 0) { wait_until = 0 }
}

: CVode can deliver an event early by a rounding error, and BBSaveState keeps only 15 digits of a time.
FUNCTION has_come(moment (ms)) {
    has_come = t > moment - 1e-9(ms) - 1e-13(ms)*fabs(moment/1(ms))
}

BOOKKEEPING

{% set n = scheme.states | length %}
{% set count = scheme.transitions | length %}
COMMENT
With channels > 0, that many channels gate at random. That needs a fixed step.
ENDCOMMENT

PARAMETER {
    channels = 0 <whole>  : number of channels that gate at random; 0 for their mean
}

USES common/random

ASSIGNED {
    channels_used
    counts[{{ n }}]
}

INITIAL {
    channels_used = 0
    deal_channels()
}

PREPARE {
    if (started && channels != channels_used) {
        deal_channels()
    }
}

ON_RELEASE {
    REQUIRE channels == 0 || !adaptive : channels that gate at random need a fixed step, not CVode
}

: Draws each channel's state from the present occupancies.
PROCEDURE deal_channels() {
    channels_used = channels
    if (channels > 0) {
{% for state in scheme.states %}
        moves[{{ loop.index0 }}] = p_{{ state }}_now
        counts[{{ loop.index0 }}] = 0
{% endfor %}
        scatter(0, channels)
        count_own()
        take_own()
    }
}

: Adds to counts where so many channels go from one state, by the chances in moves.
PROCEDURE scatter(origin, number) {
    LOCAL pick, goal
    FROM channel = 1 TO number {
        pick = draw_uniform() - moves[{{ n }}*origin]
        goal = 0
        WHILE (pick >= 0 && goal < {{ n - 1 }}) {
            goal = goal + 1
            pick = pick - moves[{{ n }}*origin + goal]
        }
        counts[goal] = counts[goal] + 1
    }
}

PROCEDURE count_own() {
    FROM entry = 0 TO {{ n - 1 }} {
        own[entry] = counts[entry]/channels_used
    }
}

PROCEDURE gate_at_random(pulse (mM), potential (mV), first, last) {
    LOCAL tilt
    if (level_mean > 0) {
        : Tilting two halves by a third of the fall cancels the leading error of holding T constant.
        tilt = level_mean*clipped(level_fall/(3*level_mean), -1, 1)
        gate(pulse + level_mean + tilt, potential, (last - first)/2)
        gate(pulse + level_mean - tilt, potential, (last - first)/2)
    } else {
        gate(pulse, potential, last - first)
    }
}

: Gillespie's method: wait for the next channel to move, and move it. Where each would move very often, draw only where it
: ends up.
PROCEDURE gate(level (mM), potential (mV), share) {
    LOCAL left, pause, pick, paces[{{ count }}]
    set_rates(level, potential)
    left = share
    WHILE (left > 0) {
{% for step in scheme.transitions %}
        paces[{{ loop.index0 }}] = {{ "paces[%d] + " | format(loop.index0 - 1) if not loop.first }}dt*r_{{ step.source }}_{{ step.target }}*own[{{ scheme.states.index(step.source) }}]
{% endfor %}
        if (left*paces[{{ count - 1 }}] > 100) {
            leap(left)
            left = 0
        } else {
            pause = draw_exponential()/(channels_used*paces[{{ count - 1 }}] + 1e-200)
            open_mean = open_mean + smaller(pause, left)*({{ table.open("own[{index}]") }})
            left = left - pause
        }
        if (left > 0) {
            pick = draw_uniform()*paces[{{ count - 1 }}]
{% for step in scheme.transitions %}
            {{ "} else " if not loop.first }}if (pick < paces[{{ loop.index0 }}]) {
                move_channel({{ scheme.states.index(step.source) }}, {{ scheme.states.index(step.target) }})
{% endfor %}
            }
        }
    }
}

PROCEDURE move_channel(origin, goal) {
    own[origin] = floor(own[origin]*channels_used - 0.5)/channels_used
    own[goal] = floor(own[goal]*channels_used + 1.5)/channels_used
}

PROCEDURE leap(share) {
    set_moves(share*dt)
    open_mean = open_mean + share*open_under_moves()
    FROM entry = 0 TO {{ n - 1 }} {
        counts[entry] = 0
    }
    FROM entry = 0 TO {{ n - 1 }} {
        scatter(entry, floor(own[entry]*channels_used + 0.5))
    }
    count_own()
}

BOOKKEEPING

{% set n = scheme.states | length %}
COMMENT
USES scheme

USES pulse_sums
ENDCOMMENT

USES scheme
USES pulse_sums
USES scheme_steps

CONNECTION {
{% for state in scheme.states %}
    p_{{ state }}_own = rest[{{ loop.index0 }}] AS own[{{ loop.index0 }}]
{% endfor %}
    own_overrun (uS) = 0
}

STATE {
{% for state in scheme.states %}
    p_{{ state }}_on (uS) <1e-5>{{ "  : weight times occupancy, summed over the connections with transmitter" if loop.first }}
    p_{{ state }}_off (uS) <1e-5>{{ "  : the same, over those without" if loop.first }}
{% endfor %}
}

ASSIGNED {
    rest[{{ n }}]
    spare[{{ n }}]
    on_pulse[{{ n * n }}]  : moves over a whole pulse
    pulse_span (ms)
}

PREPARE {
    set_rest(0(mV))
    FROM entry = 0 TO {{ n - 1 }} {
        rest[entry] = moves[entry]
    }
    pulse_span = t_duration
    set_rates(pulse_level, 0(mV))
    set_moves(pulse_span)
    FROM entry = 0 TO {{ n * n - 1 }} {
        on_pulse[entry] = moves[entry]
    }
}

PER_DT {
    fit_on_step()
}

: Each first equation also pulls its sum to the weights in it. That changes no solution, but lets Impedance solve them at 0 Hz.
EQUATIONS {
    LOCAL gain, loss
    set_rates(pulse_level, v)
    {{ table.equations("p_{name}_on", "weight_on") | join("\n    ") }}
    set_rates(0(mM), v)
    {{ table.equations("p_{name}_off", "weight_off") | join("\n    ") }}
}

NOW {
    LOCAL open
    open = {{ table.open("p_{name}_on + p_{name}_off") }}
}

MEAN {
    open = mean_of_sums()
}

FUNCTION mean_of_sums() (uS) {
    mean_of_sums = {{ table.weighted("p_{name}_on", "on_open") }} + {{ table.weighted("p_{name}_off", "off_open") }} - overrun
}

STEP {
    step_off_sum()
    if (count_on > 0) {
        step_on_sum()
    }
}
{% for side in ("on", "off") %}

PROCEDURE step_{{ side }}_sum() {
    LOCAL {% for k in range(n) %}{{ ", " if k }}was{{ k }}{% endfor +%}
{% for state in scheme.states %}
    was{{ loop.index0 }} = p_{{ state }}_{{ side }}
{% endfor %}
{% for state in scheme.states %}
    p_{{ state }}_{{ side }} = flushed({{ table.weighted("was{index}", side ~ "_step", n, loop.index0) }})
{% endfor %}
}
{% endfor %}

: Arithmetic on subnormal numbers is slow, and rounding must not leave a sum below 0.
FUNCTION flushed(sum (uS)) (uS) {
    flushed = sum
    if (sum < 1e-100(uS)) {
        flushed = 0
    }
}

PROCEDURE wait(is_lit, span (ms)) {
    if (span > 0) {
        if (is_lit && fabs(span/pulse_span - 1) < 1e-8) {
            FROM entry = 0 TO {{ n * n - 1 }} {
                moves[entry] = on_pulse[entry]
            }
        } else {
            set_rates(is_lit*pulse_level, 0(mV))
            set_moves(span)
        }
        move_own()
    }
}

FUNCTION mean_open(is_lit, span (ms)) {
    set_rates(is_lit*pulse_level, 0(mV))
    set_moves(span)
    mean_open = open_under_moves()
}

PROCEDURE add_own(amount (uS), is_lit) {
{% for side in ("on", "off") %}
    {{ "if (is_lit) {" if loop.first else "} else {" }}
{% for state in scheme.states %}
        p_{{ state }}_{{ side }} = p_{{ state }}_{{ side }} + amount*own[{{ loop.index0 }}]
{% endfor %}
{% endfor %}
    }
}

PROCEDURE empty_on_sum() {
{% for state in scheme.states %}
    p_{{ state }}_off = p_{{ state }}_off + p_{{ state }}_on
    p_{{ state }}_on = 0
{% endfor %}
}

PROCEDURE keep_own() {
    FROM entry = 0 TO {{ n - 1 }} {
        spare[entry] = own[entry]
    }
}

PROCEDURE restore_own() {
    FROM entry = 0 TO {{ n - 1 }} {
        own[entry] = spare[entry]
    }
}

USES shown_states

ASSIGNED {
{% for state in scheme.states %}
    p_{{ state }}_now
{% endfor %}
}

PROCEDURE show_states() {
    if (weight_on + weight_off > 0) {
{% for state in scheme.states %}
        p_{{ state }}_now = (p_{{ state }}_on + p_{{ state }}_off)/(weight_on + weight_off)
{% endfor %}
    }
}

BOOKKEEPING

{% set n = scheme.states | length %}
{% set has_exact_steps = not scheme.depends_on_voltage and "diffusion" not in parts %}
{% set is_driven = scheme.depends_on_voltage or "pulse" not in parts %}
{% set has_channels = "markov_channels" in parts %}
COMMENT
USES scheme
ENDCOMMENT

USES scheme
{% if has_exact_steps %}
USES scheme_steps
{% endif %}
{% if is_driven %}
USES scheme_driven
{% endif %}

STATE {
{% for state in scheme.states %}
    p_{{ state }}_now <1e-3>{{ "  : the share of the receptors in each state" if loop.first }}
{% endfor %}
}

ASSIGNED {
    open_mean  : over the step that look_ahead last took
    v_start (mV)
    v_rise (mV)  : over the last step
}

INITIAL {
    set_rest({{ "volts" if scheme.depends_on_voltage else "0(mV)" }})
{% for state in scheme.states %}
    p_{{ state }}_now = moves[{{ loop.index0 }}]
{% endfor %}
    v_rise = 0
}

: The first equation also pulls the occupancies' sum to 1. That changes no solution, but lets Impedance solve them at 0 Hz.
EQUATIONS {
    LOCAL gain, loss
    set_rates(level, v)
    {{ table.equations("p_{name}_now", "1") | join("\n    ") }}
}

NOW {
    LOCAL open
    v_start = v
    open = g_open*({{ table.open("p_{name}_now") }})
}

MEAN {
{% if has_channels %}
    LOCAL drawn
    : The step itself then repeats the draws.
    drawn = draws
    look_ahead(v + v_rise/2)
    draws = drawn
{% else %}
    look_ahead(v + v_rise/2)
{% endif %}
    open = g_open*open_mean
}

STEP {
    v_rise = v - v_start
    look_ahead(v - v_rise/2)
    take_own()
}

PROCEDURE take_own() {
{% for state in scheme.states %}
    p_{{ state }}_now = own[{{ loop.index0 }}] + 1e-100 - 1e-100
{% endfor %}
}

: Sets own to the occupancies after the coming step, which has this voltage at its middle.
PROCEDURE look_ahead(potential (mV)) {
{% for state in scheme.states %}
    own[{{ loop.index0 }}] = p_{{ state }}_now
{% endfor %}
    open_mean = 0
    if (lit > 0) {
        hold(pulse_level, potential, 0, lit)
    }
    if (lit < 1) {
        hold(0(mM), potential, lit, 1)
    }
}

: Moves own on from one share of the step to another, under this pulse.
PROCEDURE hold(pulse (mM), potential (mV), first, last) {
{% set cases = [
    ("channels > 0", "gate_at_random(pulse, potential, first, last)") if has_channels,
    ("level_mean > 0", "follow(pulse, potential, first, last)") if is_driven,
    ("", "hold_exactly(pulse, last - first)") if has_exact_steps,
] | select | list %}
{% for condition, call in cases[:-1] %}
    {{ "} else " if not loop.first }}if ({{ condition }}) {
        {{ call }}
{% endfor %}
{% if cases | length > 1 %}
    } else {
        {{ cases[-1][1] }}
    }
{% else %}
    {{ cases[-1][1] }}
{% endif %}
}
{% if has_exact_steps %}

PROCEDURE hold_exactly(pulse (mM), share) {
    LOCAL {% for k in range(n) %}{{ ", " if k }}was{{ k }}{% endfor +%}
{% for k in range(n) %}
    was{{ k }} = own[{{ k }}]
{% endfor %}
    if (share < 1) {
        set_rates(pulse, 0(mV))
        set_moves(share*dt)
        open_mean = open_mean + share*open_under_moves()
        move_own()
{% for side in ("on", "off") %}
    } else {{ "if (pulse > 0) " if side == "on" }}{
{% if side == "on" %}
        if (pulse != level_used) {
            fit_on_step()
        }
{% endif %}
        open_mean = {{ table.weighted("was{index}", side ~ "_open") }}
{% for k in range(n) %}
        own[{{ k }}] = {{ table.weighted("was{index}", side ~ "_step", n, k) }}
{% endfor %}
{% endfor %}
    }
}
{% endif %}

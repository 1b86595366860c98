BOOKKEEPING

{% set n = scheme.states | length %}
: moves and moves_open over dt, with and without transmitter.
ASSIGNED {
{% for side in ("on", "off") %}
    {{ side }}_step[{{ n * n }}]
    {{ side }}_open[{{ n }}]
{% endfor %}
    level_used (mM)
}

PER_DT {
    fit_off_step()
    level_used = -1
}
{% for side in ("on", "off") %}

PROCEDURE fit_{{ side }}_step() {
{% if side == "on" %}
    level_used = pulse_level
{% endif %}
    set_rates({{ "pulse_level" if side == "on" else "0(mM)" }}, 0(mV))
    set_moves(dt)
    FROM entry = 0 TO {{ n * n - 1 }} {
        {{ side }}_step[entry] = moves[entry]
    }
    FROM entry = 0 TO {{ n - 1 }} {
        {{ side }}_open[entry] = moves_open[entry]
    }
}
{% endfor %}

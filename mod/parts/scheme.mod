BOOKKEEPING

{% set n = scheme.states | length %}
COMMENT
The receptor follows the kinetic scheme "{{ scheme.name }}". Its rates are per ms, and the transmitter T is in mM.

    {{ table.reactions | join("\n    ") }}

It conducts in {{ scheme.conducting | join(", ") }}. Rest is where {{ scheme.states[0] }} settles without transmitter{{ ", at the starting voltage" if scheme.depends_on_voltage }}.

    g = weight {{ ("(%s)" if scheme.conducting[1:] else "%s") | format(scheme.conducting | join(" + ")) | wordwrap(90, wrapstring="\n        ") }}{{ " B(v)" if "blocked" in parts }},    i = g (v - e)

USES mg_block
{% if source %}

Source: {{ source }}.{{ " The default reversal potential is pysyn's choice." if scheme.name == "gabaa8" }}
{% endif %}
ENDCOMMENT

PARAMETER {
{% for step in scheme.transitions %}
    {{ step.rate_name }} = {{ step.rate }} {{ "(/mM-ms)" if step.ligand else "(/ms)" }} <non_negative>  : rate from {{ step.source }} to {{ step.target }}{{ {"T": ", per mM of transmitter", "Mg": ", per mM of magnesium", None: ""}[step.ligand] }}{{ ", at %g mV" | format(step.v_ref) if step.voltage_slope }}
{% endfor %}
{% if scheme.uses("Mg") %}
    mg = 1 (mM) <non_negative>  : external magnesium
{% endif %}
}

USES temperature

ASSIGNED {
    base[{{ scheme.transitions | length }}] (/ms)  : each rate at 1 mM of transmitter and at its reference voltage
{% for step in scheme.transitions %}
    r_{{ step.source }}_{{ step.target }} (/ms)
{% endfor %}
    own[{{ n }}]  : one connection's occupancies, while they are worked on
    moves[{{ n * n }}]
    moves_open[{{ n }}]
}

PREPARE {
{% for step in scheme.transitions %}
    base[{{ loop.index0 }}] = {{ step.rate_name }}*{{ "%r^((temperature - temperature_ref)/10(degC))" | format(step.q10) if step.q10 else "speed" }}{{ {"T": "*1(mM)", "Mg": "*mg", None: ""}[step.ligand] }}
{% endfor %}
}

PROCEDURE set_rates(level (mM), potential (mV)) {
    LOCAL {{ table.factor_names | join(", ") }}
    {{ table.factors | join("\n    ") }}
{% for step in scheme.transitions %}
    r_{{ step.source }}_{{ step.target }} = {{ table.rates[loop.index0] }}
{% endfor %}
}

: Over span at the present rates, moves[{{ n }}*from + to] is the chance of that move, and moves_open[from] the mean share of
: the time spent open. They are the exponential's series over a short time, squared up to the whole time.
PROCEDURE set_moves(span (ms)) {
    LOCAL fastest, brief, squarings, part, total, p[{{ n }}], next[{{ n }}], power[{{ n * n }}]
    fastest = 0
{% for state in scheme.states if table.losses(state) %}
    fastest = larger(fastest, span*({{ table.losses(state) }}))
{% endfor %}
    squarings = ceil(log(clipped(4*fastest, 1, 1e300))/log(2))
    brief = span/2^squarings
    FROM origin = 0 TO {{ n - 1 }} {
        FROM goal = 0 TO {{ n - 1 }} {
            p[goal] = goal == origin
        }
        FROM order = 0 TO 11 {
            moves_open[origin] = {{ table.open("p[{index}]") }}
            part = brief/(12 - order)
{% for state in scheme.states %}
            next[{{ loop.index0 }}] = part*({{ table.flow(state, "p[{index}]") }})
{% endfor %}
            FROM goal = 0 TO {{ n - 1 }} {
                p[goal] = next[goal] + (goal == origin)
            }
        }
        FROM goal = 0 TO {{ n - 1 }} {
            moves[{{ n }}*origin + goal] = p[goal]
        }
    }
    FROM squaring = 1 TO squarings {
        FROM entry = 0 TO {{ n * n - 1 }} {
            power[entry] = moves[entry]
        }
        FROM origin = 0 TO {{ n - 1 }} {
            p[origin] = moves_open[origin]
        }
        FROM origin = 0 TO {{ n - 1 }} {
            moves_open[origin] = (p[origin]{% for via in range(n) %} + power[{{ n }}*origin+{{ via }}]*p[{{ via }}]{% endfor %})/2
            total = 0
            FROM goal = 0 TO {{ n - 1 }} {
                next[goal] = {% for via in range(n) %}{{ " + " if via }}power[{{ n }}*origin+{{ via }}]*power[{{ n * via }}+goal]{% endfor +%}
                total = total + next[goal]
            }
            : Squaring would double any rounding error in the sum of the occupancies.
            total = 1/total
            FROM goal = 0 TO {{ n - 1 }} {
                moves[{{ n }}*origin + goal] = next[goal]*total
            }
        }
    }
}

: The mean open share of own under moves.
FUNCTION open_under_moves() {
    open_under_moves = {% for k in range(n) %}{{ " + " if k }}own[{{ k }}]*moves_open[{{ k }}]{% endfor +%}
}

PROCEDURE move_own() {
    LOCAL before[{{ n }}]
    FROM goal = 0 TO {{ n - 1 }} {
        before[goal] = own[goal]
    }
    FROM goal = 0 TO {{ n - 1 }} {
        own[goal] = {% for via in range(n) %}{{ " + " if via }}before[{{ via }}]*moves[{{ n * via }}+goal]{% endfor +%}
    }
}

: The first {{ n }} of moves become the resting occupancies.
PROCEDURE set_rest(potential (mV)) {
    set_rates(0(mM), potential)
    set_moves(1e15(ms))
}

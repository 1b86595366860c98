BOOKKEEPING

{% set n = scheme.states | length %}
ASSIGNED {
    trial[{{ n }}]
    trial_open
}

: While the rates move, each step is an L-stable implicit one of second order (Alexander 1977), which is divided
: wherever its error estimate asks for that. So the cost grows only with the logarithm of the stiffness or of dt.
:
: Moves own on from one share of the step to another, along the lines that the transmitter and the voltage follow.
PROCEDURE follow(pulse (mM), potential (mV), first, last) {
    LOCAL fall, done, share, middle, excess
    fall = 0
    if (level_mean > 0) {
        fall = clipped(level_fall/level_mean, -2, 2)
    }
    done = first
    share = last - first
    WHILE (last - done > 1e-14) {
        middle = done + share/2 - 0.5
        excess = attempt(pulse + level_mean*(1 - fall*middle), potential + v_rise*middle, share*dt)
        if (!(excess > 1) || share < 1e-12) {
{% for k in range(n) %}
            own[{{ k }}] = trial[{{ k }}]
{% endfor %}
            open_mean = open_mean + share*trial_open
            done = done + share
        }
        if (last - done > 1e-14) {
            share = smaller(last - done, larger(share*clipped(0.9/sqrt(sqrt(excess) + 1e-9), 0.1, 4), 9e-13))
        }
    }
}

: Sets trial to own after span, and returns the square of the error over what is allowed. Both stages solve
: (1 - c span Q) x = b by taking out one state after another, without any subtraction (Grassmann, Taksar & Heyman 1985).
: f holds the flows.
FUNCTION attempt(level (mM), potential (mV), span (ms)) {
    LOCAL {{ table.factor_names | join(", ") }}, stage, allowed, excess, f[{{ table.flow_count }}], kept[{{ n }}], inverse[{{ n }}], once[{{ n }}], twice[{{ n }}]
    {{ table.factors | join("\n    ") }}
    stage = 0.2928932188134524*span
{% for k in range(table.flow_count) %}
    f[{{ k }}] = {{ "stage*" ~ table.rates[k] if k < table.rates | length else 0 }}
{% endfor %}
{% for k in range(n) %}
    kept[{{ k }}] = 1
{% endfor %}
{% for pivot in table.pivots %}
{% set k = pivot.state %}
    : Take out {{ scheme.states[k] }}.
    inverse[{{ k }}] = 1/(kept[{{ k }}]{% for flow in pivot.outflows.values() %} + f[{{ flow }}]{% endfor %})
{% for flow in pivot.outflows.values() %}
    f[{{ flow }}] = f[{{ flow }}]*inverse[{{ k }}]
{% endfor %}
{% for other, flow in pivot.inflows.items() %}
    kept[{{ other }}] = kept[{{ other }}] + f[{{ flow }}]*kept[{{ k }}]*inverse[{{ k }}]
{% endfor %}
{% for direct, inflow, outflow in pivot.detours %}
    f[{{ direct }}] = f[{{ direct }}] + f[{{ inflow }}]*f[{{ outflow }}]
{% endfor %}
{% endfor %}
{% for x, b in (("once", "own"), ("twice", "once")) %}
    : Stage {{ loop.index }}.
{% for pivot in table.pivots %}
    {{ x }}[{{ pivot.state }}] = {{ b }}[{{ pivot.state }}]{% for before in table.pivots[:loop.index0] if pivot.state in before.outflows %} + f[{{ before.outflows[pivot.state] }}]*{{ x }}[{{ before.state }}]{% endfor +%}
{% endfor %}
{% for pivot in table.pivots | reverse %}
    {{ x }}[{{ pivot.state }}] = ({{ x }}[{{ pivot.state }}]{% for other, flow in pivot.inflows.items() | reverse %} + f[{{ flow }}]*{{ x }}[{{ other }}]{% endfor %})*inverse[{{ pivot.state }}]
{% endfor %}
{% endfor %}
    excess = 0
{% for k in range(n) %}
    trial[{{ k }}] = once[{{ k }}] + 2.414213562373095*(twice[{{ k }}] - once[{{ k }}])
    excess = excess + ((twice[{{ k }}] - 2*once[{{ k }}] + own[{{ k }}])/(once[{{ k }}] + 1e-4))^2
{% endfor %}
    trial_open = 0.7071067811865476*({{ table.open("once[{index}]") }}) + 0.2928932188134524*({{ table.open("trial[{index}]") }})
    allowed = 0.02*smaller(dt/1(ms), 0.2)
    attempt = excess/allowed^2
}

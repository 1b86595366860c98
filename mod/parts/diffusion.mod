BOOKKEEPING

{% set last = diffusion_terms | length - 1 %}
COMMENT
The transmitter spreads from a point through a flat cleft, and spikes add. M is t_molecules in mM um^3, r the t_distance,
D the t_coefficient and h the t_height.

    T = M exp(-r^2 / (4 D t) - t / t_tau_uptake) / (4 pi D h t)

T is held as a sum of {{ last + 1 }} exponentials. Without uptake that is within 6e-6 of the peak at all times, and within 0.2% of the
tail's own value up to 10,000 times the time of the peak, r^2 / (4 D); then it falls faster than the true tail.

USES transmitter

Source: Crank 1975; Nieus et al. 2006.
ENDCOMMENT

USES transmitter

PARAMETER {
    t_molecules = 21500 <non_negative>         : molecules that a spike releases
    t_distance = 1.033 (um) <positive>         : from the point of release to the receptors
    t_coefficient = 0.223 (um2/ms) <positive>  : diffusion coefficient
    t_height = 0.02 (um) <positive>            : height of the cleft
    t_tau_uptake = 0 (ms) <non_negative>       : time constant of uptake; 0 for none
}

STATE {
{% for _ in diffusion_terms %}
    T{{ loop.index0 }}_term (mM) <1e-3>
{% endfor %}
}

ASSIGNED {
    term_rate[{{ last + 1 }}] (/ms)
    term_kept[{{ last + 1 }}]
    term_mean[{{ last + 1 }}]
}

EQUATIONS {
    LOCAL clearing
{% for _ in diffusion_terms %}
    level = level + T{{ loop.index0 }}_term
    clearing = term_rate[{{ loop.index0 }}]
    T{{ loop.index0 }}_term' = -clearing*T{{ loop.index0 }}_term
{% endfor %}
    level = 1(mM)*larger(level/1(mM), 0)
}

ON_RELEASE {
    add_transmitter(amount*t_molecules/(602214.076(/mM-um3)*3.141592653589793*t_distance^2*t_height))
}

PROCEDURE add_transmitter(scale (mM)) {
{% for _, size in diffusion_terms %}
    T{{ loop.index0 }}_term = T{{ loop.index0 }}_term {{ "-" if size < 0 else "+" }} {{ size | abs }}*scale
{% endfor %}
}

PROCEDURE forecast_transmitter() {
    level_mean = {% for k in range(last + 1) %}{{ " + " if k }}T{{ k }}_term*term_mean[{{ k }}]{% endfor +%}
    level_fall = {% for k in range(last + 1) %}{{ " + " if k }}T{{ k }}_term*(1 - term_kept[{{ k }}]){% endfor +%}
    if (level_mean <= 0) {
        level_mean = 0
        level_fall = 0
    }
}

MEAN {
    forecast_transmitter()
}

STEP {
    forecast_transmitter()
{% for k in range(last + 1) %}
    T{{ k }}_term = T{{ k }}_term*term_kept[{{ k }}] + 1e-100(mM) - 1e-100(mM)
{% endfor %}
}

PREPARE {
    LOCAL t_peak, uptake
    t_peak = t_distance^2/(4*t_coefficient)
    uptake = 0(/ms)
    if (t_tau_uptake > 0) {
        uptake = 1/t_tau_uptake
    }
{% for rate, _ in diffusion_terms %}
    term_rate[{{ loop.index0 }}] = {{ rate }}/t_peak + uptake
{% endfor %}
}

PER_DT {
    FROM term = 0 TO {{ last }} {
        term_kept[term] = exp(-term_rate[term]*dt)
        term_mean[term] = mean_decay(term_rate[term]*dt)
    }
}

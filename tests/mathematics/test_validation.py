"""Both simulators against the reference: every model, variant and preset."""

import dataclasses
import re
from pathlib import Path

import numpy as np
import pytest

import pysyn
from pysyn.models.lookup import find, kind_of, runnable, runnable_classes
from pysyn.models.presets import PRESETS
from pysyn.models.spike_timing import Unsigned
from pysyn.validation import bounds, suite
from pysyn.validation.cases import without_noise

pytestmark = [pytest.mark.neuron, pytest.mark.nest]

README = (Path(__file__).parents[2] / "README.md").read_text()
README_ACCURACY = 1e-10


def misses(entry):
    return [(outcome.title, check) for outcome in entry.outcomes for check in outcome.checks if not check.passed]


def largest_error_of_exact_methods(entry):
    """Over what the README speaks of: all that is bounded by `EXACT` or `SQUARE_PULSES`, in a chemical synapse."""
    errors = [
        check.error
        for check in entry.checks
        if check.against == "reference" and check.bound in (bounds.EXACT, bounds.SQUARE_PULSES)
    ]
    return max(errors, default=0) if isinstance(entry.subject, pysyn.Synapse) else 0


@pytest.mark.parametrize("entry", suite.plan(list(runnable_classes())), ids=lambda entry: entry.name)
def test_every_model_meets_its_bounds(entry):
    entry = dataclasses.replace(entry)
    entry.run(("neuron", "nest"))
    assert not misses(entry)
    assert {check.on for check in entry.checks} >= {"neuron", "nest"}
    assert largest_error_of_exact_methods(entry) <= README_ACCURACY


def test_the_readme_claims_no_accuracy_but_the_one_that_is_tested():
    assert [float(figure) for figure in re.findall(r"\b\d(?:\.\d+)?e-\d+", README)] == [README_ACCURACY]


@pytest.mark.parametrize("name", PRESETS)
def test_every_preset_meets_its_bounds(name):
    synapse = runnable(name)
    synapse, spikes = without_noise(synapse), [2, 9.3, 9.9, 30] if synapse.receptor.driven_by == "spikes" else []
    for clamp in (-40, None):
        check = pysyn.crosscheck(synapse, spikes, t_stop=50, clamp=clamp, post_spikes=[5, 31])
        assert check.passed and not check.not_run, check.errors


@pytest.mark.exhaustive
def test_a_release_zone_with_minis_meets_its_bounds(tmp_path):
    release = pysyn.ReleaseSite(4, 0.3, 0.1, 50, 0.05, 0.01, stochastic=True, one_vesicle=True, mini_rate=5)
    pysyn.Synapse(pysyn.preset("ampa_destexhe"), release).save(tmp_path / "zone.json")
    (entry,) = suite.plan([str(tmp_path / "zone.json")])
    entry.run(("neuron", "nest"))
    assert not misses(entry)
    assert "charge of minis" in {check.quantity for check in entry.checks}


@pytest.mark.parametrize("name", [name for name, cls in runnable_classes().items() if kind_of(cls) == "learning rule"])
def test_every_rule_works_on_inhibition(name):
    by_reversal = pysyn.Synapse(pysyn.Exp2(0.3, 2.5, -80), plasticity=find(name))
    synapses = [by_reversal]
    if isinstance(find(name), Unsigned):
        with pytest.raises(pysyn.ParameterError, match="size of a weight"):
            find(name).replace(w_min=-2, w_max=0)
    else:
        negative = find(name).replace(w_min=-2, w_max=0)
        synapses.append(pysyn.Synapse(pysyn.Exp2(0.3, 2.5, current_based=True), plasticity=negative, weight=-1))
    for synapse in synapses:
        check = pysyn.crosscheck(synapse, [2, 9, 30], t_stop=40, clamp=-50, post_spikes=[5, 20])
        assert check.passed and not check.not_run, check.errors


def test_crosscheck_reports_and_plots():
    synapse = pysyn.Synapse(pysyn.Exp2(0.2, 1.7), pysyn.Quantal(5, 0.3))
    check = pysyn.crosscheck(synapse, [10, 30], t_stop=40, dt=0.5, clamp=-65)
    assert check.passed
    assert set(check.errors) == {"neuron", "nest", "neuron vs nest"}
    assert {"g", "distribution"} <= set(check.errors["nest"])
    assert len(check.plot().axes) == 4


@pytest.mark.parametrize("name", ["Exp2", "ampa5", "TsodyksMarkram", "PairSTDP"])
def test_a_weight_of_zero_still_shows_the_states(name):
    assert pysyn.crosscheck(runnable(name).replace(weight=0), [2, 8], t_stop=15, clamp=-65, post_spikes=[3]).passed


def test_the_stated_step_is_the_one_that_runs():
    """Held at its value from the step's start, an exponential brings dt / (2 tau) too much charge."""
    check = pysyn.crosscheck(runnable("ampa_magnocellularis"), [2], t_stop=10)
    assert check.passed
    assert check.errors["neuron_plain"]["v"] == pytest.approx(0.025 / 2 / 0.18, rel=0.05)
    assert check.errors["neuron"]["v"] < 1e-4


@pytest.mark.parametrize("dt", [0.1, 1])
def test_current_based_input_is_exact_in_nest(dt):
    synapse = pysyn.Synapse(pysyn.Exp2(0.5, 5, current_based=True), weight=-50)
    ours, exact = (pysyn.simulate(synapse, [2, 9], on=on, t_stop=40, dt=dt).v for on in ("nest", "reference"))
    assert ours == pytest.approx(exact, abs=1e-9 * np.ptp(exact))

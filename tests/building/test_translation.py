"""The translator converts units, keeps its speed-ups only where they are safe, and refuses what it does not know."""

import pytest

import pysyn
from pysyn.generating.nestml import sources
from pysyn.generating.nestml.translate import differences_from_stock, translate

TAU = "tau ms = 2 ms [[tau > 0 ms]]"
FOR_EACH_SPIKE = "if ( spike.port == 1 and spike.part"
ON_ARRIVAL = "            if arrived > 0:\n"


def changed(model, old, new):
    text = sources.shipped(model).text
    assert old in text
    return sources.NestmlText(model, text.replace(old, new, 1))


def test_every_shipped_file_is_translated():
    """And none has a line from which stock NESTML would get another number."""
    assert [line for source in sources.all_shipped() for line in differences_from_stock(source)] == []


@pytest.mark.nest
def test_units_are_converted(nest):
    text = changed("ps_exp_neuron", TAU, "tau ms = 0.005 s [[tau > 1 us]]\n        scale uS = 2000 pS").text
    text = text.replace("spikes * (1 s) * (1 nS)", "spikes * (1000 ms) * scale").replace("ps_exp_neuron", "in_units")
    pysyn.nest.build.install(pysyn.nest.build.jobs([sources.NestmlText("in_units", text)]))
    cell = nest.Create("in_units")
    nest.Connect(nest.Create("spike_train_injector", params={"spike_times": [1.0]}), cell)
    nest.Simulate(7)
    assert (cell.tau, cell.scale, cell.g_syn) == pytest.approx((5, 0.002, 2 / 2.718281828459))
    with pytest.raises(nest.NESTError, match="tau > 1 us"):
        cell.tau = 0.0005


@pytest.mark.parametrize(
    ("model", "old", "new", "words"),
    [
        ("exp_neuron", TAU, "tau ms = 2 mV", "a value in mV cannot be converted to ms"),
        ("exp_neuron", TAU, "tau real = 0.005 s", "1e3 \\* ms cannot be converted to a plain number"),
        ("exp_neuron", TAU, "tau fortnight = 2", "fortnight is not a type or unit"),
        ("exp_neuron", TAU, 'tau string = "2"', "string is not a type"),
        ("exp_neuron", TAU, "tau ms = 2 ms * q10", "q10 is used before it has a value"),
        ("exp_neuron", TAU, f"{TAU}\n        {TAU}", "tau is declared twice"),
        ("exp_neuron", "level += amount", "level += amuont", r"line \d+, 'level \+= amuont': amuont is not declared"),
        ("exp_neuron", "level += amount", "tau += 1 ms", "tau cannot be changed"),
        ("exp_neuron", "level += amount", "level += random_poisson(2)", "does not know the function random_poisson"),
        ("exp_neuron", "level += amount", "level += amount & 1", "'&' has no meaning"),
        ("exp_neuron", "level += amount", "level += (amount", "expected '\\)', not the end"),
        ("exp_neuron", "level += amount", "level += level[1]", "level is not a vector"),
        ("exp_neuron", "level += amount", "integrate_odes()", "does not know the function integrate_odes"),
        ("exp_neuron", "    output:", "    outputs:", "does not know this block"),
        ("two_state_neuron", "0 ... 24 step 1", "0 ... 24 step 2", "only loops with step 1"),
        ("varela_synapse", "    input:", "    equations:\n        F' = -F / tau_f\n    input:", "no equations"),
        ("varela_synapse", "emit_spike(w * released)", "emit_spike(w, 2 ms)", "takes the weight"),
        ("varela_synapse", "F += f\n", "F += resolution()\n", "does not know the function resolution"),
    ],
)
def test_what_cannot_be_translated_is_refused(model, old, new, words):
    with pytest.raises(pysyn.BuildError, match=f"ps_{model} cannot be translated: .*{words}"):
        translate(changed(f"ps_{model}", old, new), "module")


@pytest.mark.parametrize("name", ["two_state", "gaba_b", "ampa5"])
def test_the_loop_over_arrivals_runs_only_for_spikes(name):
    assert translate(sources.shipped(f"ps_{name}_neuron"), "module").count(FOR_EACH_SPIKE) == 1


@pytest.mark.nest
def test_the_loop_over_arrivals_is_known_by_what_it_does(nest):
    """Only a loop that is run for each spike learns what the spike released, and lets that scale the transmitter."""
    old = "arrived real = spikes[slot] * (1 s)\n" + ON_ARRIVAL
    new = "half real = 0.5 * (1 s) * spikes[slot]\n            arrived real = 2 * half\n            if (0 < half):\n"
    text = changed("ps_two_state_neuron", old, new).text.replace("ps_two_state_neuron", "reworded")
    pysyn.nest.build.install(pysyn.nest.build.jobs([sources.NestmlText("reworded", text)]))
    pysyn.nest.load("ps_two_state_neuron", "ps_tsodyks_markram_synapse")
    cells = nest.Create("reworded") + nest.Create("ps_two_state_neuron")
    source = nest.Create("spike_train_injector", params={"spike_times": [1.0]})
    nest.Connect(source, cells, syn_spec="ps_tsodyks_markram_synapse")
    nest.Simulate(3)
    assert cells.g_syn == pytest.approx([0.388632] * 2, rel=1e-5)


@pytest.mark.parametrize(
    "instead",
    ["            if arrived >= 0:\n", f"            busy[slot] = 1\n{ON_ARRIVAL}"],
    ids=["wider condition", "statement outside the condition"],
)
def test_a_loop_that_also_acts_without_a_spike_is_never_skipped(instead):
    assert FOR_EACH_SPIKE not in translate(changed("ps_two_state_neuron", ON_ARRIVAL, instead), "module")


@pytest.mark.parametrize(
    ("added", "is_tested"), [("amount", False), ("amount + 1 nS", True), ("1 nS / amount * 1 nS", True)]
)
def test_a_handler_runs_without_a_spike_only_if_that_changes_nothing(added, is_tested):
    code = translate(changed("ps_exp_neuron", "level += amount", f"level += {added}"), "module")
    assert ("if ( true ) receive" not in code) == is_tested


def test_no_shipped_synapse_has_a_function():
    """Under stock NESTML its first call would end the process."""
    assert not [
        each.model for each in sources.all_shipped() if "_synapse" in each.model and "    function " in each.text
    ]

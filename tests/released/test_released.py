"""What each release offered still works, with the same results."""

import json
import re
from pathlib import Path

import pytest
from released import interface

import pysyn
from pysyn.generating.nestml import sources
from pysyn.models.lookup import runnable

RELEASES = {path.stem: json.loads(path.read_text()) for path in sorted(Path(__file__).parent.glob("*.json"))}


def entries(section):
    cases = [(version, *entry) for version, release in RELEASES.items() for entry in release[section].items()]
    return pytest.mark.parametrize(("name", "old"), [pytest.param(*case[1:], id="-".join(case[:2])) for case in cases])


@entries("python")
def test_calls(name, old):
    new = interface.python_names()[name]
    by_position = [each.rstrip("=") for each in old if each[0] != "*"]
    assert [each.rstrip("=") for each in new[: len(by_position)]] == by_position
    assert {each.strip("*=") for each in old} <= {each.strip("*=") for each in new}
    assert {each.strip("*") for each in new if each[-1] != "="} <= {each.strip("*") for each in old}


@entries("flags")
def test_flags(name, old):
    assert set(old) <= set(interface.flags(name))


@pytest.mark.neuron
@entries("mechanisms")
def test_attributes_and_netcon_slots(name, old, h):
    pysyn.neuron.load(name)
    soma = h.Section()
    instance = getattr(h, name)(soma(0.5))
    assert old["defaults"].items() <= interface.mechanism(name)["defaults"].items()
    # NEURON's translator keeps six digits of a default.
    assert {each: getattr(instance, each) for each in old["defaults"]} == pytest.approx(old["defaults"], rel=5e-6)
    assert interface.mechanism(name)["slots"][: len(old["slots"])] == old["slots"]


@pytest.mark.nest
@entries("nestml")
def test_nestml_parameters(name, old, nest):
    pysyn.nest.load(name)
    assert set(old) <= set(nest.GetDefaults(name))


@entries("saved")
def test_saved_models_give_the_same_currents(name, old, on):
    tolerance = 1e-8 if on == "reference" else 1e-3
    assert interface.response(old["document"], on) == pytest.approx(old["i"], abs=tolerance * max(map(abs, old["i"])))


@pytest.mark.parametrize("cell", ["iaf", "hh"])
def test_no_receptor_name_is_newly_taken(cell):
    """A receptor's variables end in its name, so each ending of one of the cell's own could clash."""
    words = re.findall(r"\w+", re.sub("#.*", "", sources.cell_source({}, cell).text))
    endings = {word[found.end() :] for word in words for found in re.finditer("_", word)}
    free = endings - {"e", "in", "L", "K", "Na", "m", "stim", "fired"}
    for name in sorted(each for each in free if each.isidentifier() and not each.endswith(("gap", "rectifier"))):
        for receptor in ("Exp2", "NMDA", "TwoState"):
            assert f"g_{name}" in sources.cell_source({name: runnable(receptor)}, cell).text

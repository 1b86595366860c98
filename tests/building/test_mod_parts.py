"""How mechanisms are put together from parts, and what edited files do."""

import os
import re
import shutil
import subprocess

import pytest

import pysyn
from pysyn.building.toolchain import model_folder
from pysyn.generating.nmodl import recipes, sources
from pysyn.generating.nmodl.code import bare
from pysyn.models.lookup import find
from pysyn.neuron import installation
from pysyn.neuron.mechanisms import mechanism_for
from pysyn.validation.combinations import every_pair

DEPRESSING = pysyn.Synapse(pysyn.Exp2(0.2, 1.7), pysyn.TsodyksMarkram(0.5, 100))


def states(synapse):
    block = re.search(r"^STATE \{(.*?)^\}", mechanism_for(synapse).source.text, re.M | re.S)[1]
    return [line.split()[0] for line in block.strip().splitlines()]


def test_the_named_files_are_current():
    assert [path.name for path, text in sources.generated_files() if path.read_text() != text] == []


def test_a_named_mechanism_renames_nothing():
    """Its attributes are found by their plain names, in the file alone."""
    for name, recipe in recipes.all_named().items():
        source = sources.shipped(name)
        assert not set(sources.composed(recipe).renames.values()) & {*source.parameters, *source.connection_states}, (
            name
        )


def test_a_combination_holds_only_the_states_that_it_needs():
    release = DEPRESSING.release
    assert states(pysyn.Synapse(pysyn.Exp(2), release)) == ["B"]
    assert states(DEPRESSING) == ["A", "B"]
    assert states(pysyn.Synapse(pysyn.NMDA(2, 26), release, find("PairSTDP"))) == ["A_nmda", "B_nmda"]
    assert states(pysyn.Synapse(find("TwoState"), release)) == ["O"]


def test_a_waveform_in_company_keeps_the_attribute_names_of_the_named_mechanism():
    for receptor in ("Exp", "Alpha", "Exp2", "MultiExp", "NMDA", "AmpaNmda"):
        synapse = DEPRESSING.replace(receptor=find(receptor))
        lean, named = (mechanism_for(synapse, named=each) for each in (False, True))
        assert named.source.mechanism == "PsTsodyksMarkram"
        assert lean.values(synapse).attributes.items() <= named.values(synapse).attributes.items()
        assert lean.slots == named.slots


def test_of_two_parts_with_one_name_the_receptor_gives_way():
    synapse = pysyn.Synapse(pysyn.GabaB(n=3), pysyn.Quantal(7, 0.5))
    attributes = mechanism_for(synapse).values(synapse).attributes
    assert (attributes["n"], attributes["receptor_n"]) == (7, 3)


@pytest.mark.neuron
def test_every_pair_of_parts_has_clean_units_and_no_foreign_code(tmp_path):
    root = installation.home()
    environment = os.environ | {"MODLUNIT": str(root / "share" / "nrn" / "lib" / "nrnunits.lib")}
    for index, synapse in enumerate(every_pair().values()):
        source = mechanism_for(synapse, per_connection=index % 2 == 1).source
        assert not re.search("VERBATIM|POINTER|INCLUDE", bare(source.text))
        (tmp_path / "one.mod").write_text(source.text)
        checked = subprocess.run(
            [root / "bin" / "modlunit", "one.mod"], cwd=tmp_path, env=environment, capture_output=True
        )
        assert checked.returncode == 0, (source.mechanism, checked.stderr)


def test_no_procedure_is_given_the_call_of_a_function():
    """CoreNEURON's translator drops such a call, without a word."""
    code = "".join(path.read_text() for path in (model_folder("mod") / "parts").rglob("*.mod"))
    procedures, functions = (
        "|".join(re.findall(rf"^{kind} (\w+)\(", code, re.M)) for kind in ("PROCEDURE", "FUNCTION")
    )
    assert "add_event" in procedures and "mean_decay" in functions
    assert re.findall(rf"^ +(?:{procedures})\(.*\b(?:{functions})\(.*", code, re.M) == []


@pytest.fixture
def copy(tmp_path, monkeypatch):
    folder = shutil.copytree(model_folder("mod"), tmp_path / "mod")
    monkeypatch.setenv("PYSYN_MODELS", str(tmp_path))
    return folder


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def test_an_edited_part_reaches_named_and_composed_mechanisms(copy):
    edit(copy / "parts" / "tsodyks_markram.mod", "released = u*x\n", "released = u*x/2\n")
    assert "u*x/2" in sources.shipped("PsPairSTDPTM").text
    assert "u*x/2" in mechanism_for(DEPRESSING).source.text


@pytest.mark.neuron
def test_an_edited_named_file_runs_what_it_can_also_without_parts(copy):
    shutil.rmtree(copy / "parts")
    (copy / "PsSRP.mod").unlink()
    edit(copy / "PsTsodyksMarkram.mod", "released = u*x\n", "released = u*x/2\n")
    assert pysyn.simulate(DEPRESSING, [1], on="neuron", t_stop=3).released[0] == pytest.approx([0.25])
    assert "u*x/2" not in mechanism_for(DEPRESSING.replace(receptor=find("TwoState"))).source.text
    assert sources.shipped("PsSRP").mechanism == "PsSRP"


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("ON_PRE {", "ON_PREE {", r"cannot read line \d+; did you mean 'ON_PRE'"),
        ("    x = 1\n", "    x y\n", "cannot read 'x y' in CONNECTION"),
        ("<probability>", "<chance>", "U has the unknown range <chance>"),
        ("    U = 0.5", "    V = 0.5", "declares the PARAMETER U"),
    ],
)
def test_a_faulty_part_is_refused_with_the_place(copy, old, new, words):
    edit(copy / "parts" / "tsodyks_markram.mod", old, new)
    with pytest.raises(pysyn.BuildError, match=words):
        mechanism_for(DEPRESSING)

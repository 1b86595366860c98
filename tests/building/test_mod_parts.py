"""How mechanisms are put together from parts, and what edited files do."""

import os
import random
import re
import shutil
import subprocess
from pathlib import Path

import pytest

import pysyn
from pysyn.building.toolchain import model_folder
from pysyn.cli import main
from pysyn.generating.nmodl import recipes, sources
from pysyn.generating.nmodl.code import bare
from pysyn.generating.nmodl.composition import MARKED_LINE, compose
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


def test_most_named_files_are_short_and_show_the_model_before_the_bookkeeping():
    texts = {name: (model_folder("mod") / f"{name}.mod").read_text() for name in recipes.all_named()}
    assert sum(text.count("\n") <= 160 for text in texts.values()) > len(texts) / 2
    model = texts["PsTsodyksMarkram"].partition(MARKED_LINE)[0]
    assert "released = u*x" in model and model.count("\n") < 80


def test_the_header_of_a_scheme_has_the_rates_that_the_mechanism_uses():
    source = sources.shipped("PsAmpa9")
    rows = re.findall(r"^    (\w+) <-> (\w+) +(\S+)(?: T)?  and back  (\S+)$", source.text, re.M)
    listed = {f"k_{one}_{other}": float(rate) for one, other, rate, _ in rows}
    listed |= {f"k_{other}_{one}": float(rate) for one, other, _, rate in rows}
    assert listed == {name: value for name, value in source.defaults.items() if name.startswith("k_")}


def test_an_exported_file_has_all_its_parameters_above_the_marked_line(tmp_path):
    DEPRESSING.replace(receptor=pysyn.Exp2(0.3, 7)).save(tmp_path / "model.json")
    assert main(["export", str(tmp_path / "model.json"), "--on", "neuron", "--out", str(tmp_path)]) == 0
    model, _, bookkeeping = (tmp_path / "PsTsodyksMarkram.mod").read_text().partition(MARKED_LINE)
    assert sources.ModText("", model).defaults.items() >= {"tau_rec": 100, "tau1": 0.3, "tau2": 7}.items()
    assert bookkeeping and not re.search("PARAMETER|INCLUDE", bare(bookkeeping))


def test_an_include_in_a_comment_is_not_an_include(tmp_path):
    text = 'COMMENT\nINCLUDE "gone.inc"\nENDCOMMENT\n: INCLUDE "gone.inc"\nINCLUDE "name.inc"\n'
    (tmp_path / "mine.mod").write_text(text)
    (tmp_path / "name.inc").write_text("NEURON { POINT_PROCESS Mine }")
    assert sources.from_file(tmp_path / "mine.mod").mechanism == "Mine"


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
        ("ON_PRE {", "ON_PREE {", "line 27: there is no block ON_PREE; did you mean 'ON_PRE'"),
        ("    x = 1\n", "    x y\n", "cannot read 'x y' in CONNECTION"),
        ("<probability>", "<chance>", "line 14: U has the unknown range <chance>"),
        ("    U = 0.5", "    V = 0.5", "line 31: there is no variable U"),
        ("    U = 0.5", "    U = half", "line 14: U needs a number as its default"),
        ("x - released", "x - relased", "line 38: there is no variable relased; did you mean 'released'"),
        ("x - released", "x - ", r"line 39: cannot read"),
        ("(interval, tau_facil)", "(interval)", "line 31: left_after takes 2 argument"),
        ("u*x\n", "(" * 2000 + "u*x" + ")" * 2000 + "\n", "line 37: its brackets are nested too deeply"),
        ("CONNECTION {", "USES nothing\nCONNECTION {", "line 20: the part 'nothing' has no file"),
        ("CONNECTION {", "{% if %}\nCONNECTION {", "line 20: Expected an expression"),
    ],
    ids=lambda text: text[:20],
)
def test_a_faulty_part_is_refused_with_the_place(copy, old, new, words):
    edit(copy / "parts" / "tsodyks_markram.mod", old, new)
    with pytest.raises(pysyn.BuildError, match=words):
        mechanism_for(DEPRESSING)


def test_an_edited_include_counts_as_an_edit_of_the_files_that_have_it(copy):
    edit(copy / "ps_bounds.inc", "bounded = w_max", "bounded = w_max/2")
    assert [sources.is_edited(name) for name in ("PsPairSTDP", "PsTsodyksMarkram")] == [True, False]
    assert "w_max/2" in sources.shipped("PsPairSTDP").text


@pytest.fixture
def old_copy(tmp_path, monkeypatch):
    """Some of the files of pysyn 0.2.0."""
    folder = shutil.copytree(Path(__file__).with_name("samples") / "0.2.0" / "mod", tmp_path / "mod")
    monkeypatch.setenv("PYSYN_MODELS", str(tmp_path))
    return folder


def test_what_was_not_edited_in_an_old_copy_gives_way(old_copy):
    edit(old_copy / "parts" / "exp.mod", "B = B + peak", "B = B + 2*peak")
    assert not sources.is_edited("PsExp")
    assert "B = B + 2*peak" in sources.shipped("PsExp").text
    assert sources.shipped("PsFluctuating").text == sources.standalone(sources.INSTALLED / "PsFluctuating.mod")


@pytest.mark.neuron
@pytest.mark.exhaustive
def test_edited_files_of_an_old_copy_still_run(old_copy):
    edit(old_copy / "PsExp.mod", "B = B + peak", "B = B + 3*peak")
    assert pysyn.simulate(pysyn.Synapse(pysyn.Exp(2)), [1], on="neuron", t_stop=3).g.max() == pytest.approx(3)
    edit(old_copy / "parts" / "ticks.mod", "refresh = 1 (ms)", "refresh = 2 (ms)")
    edit(old_copy / "parts" / "fluctuating.mod", "mean + noise", "2*mean + noise")
    noise = pysyn.Synapse(pysyn.Fluctuating(mean=10, sigma=0, tau=3))
    assert pysyn.simulate(noise, [], on="neuron", t_stop=3).g == pytest.approx(20)


@pytest.mark.neuron
@pytest.mark.parametrize("count", [60, pytest.param(600, marks=pytest.mark.exhaustive)])
def test_a_mutated_part_is_accepted_or_refused_with_its_line(copy, count):
    """What is accepted must also get through NEURON's translator."""
    recipe = recipes.lean(pysyn.Synapse(pysyn.Exp2(1, 2), find("StochasticTM"), find("PairSTDP")))
    root, rng, refusals = installation.home(), random.Random(count), 0
    environment = os.environ | {"MODLUNIT": str(root / "share" / "nrn" / "lib" / "nrnunits.lib")}
    for _ in range(count):
        path = copy / "parts" / f"{rng.choice(['exp2', 'stochastic_tm', 'pair_stdp', 'traces', 'minis'])}.mod"
        text = path.read_text()
        words = list(re.compile(r"\w+|\S|\n").finditer(text, text.index("ENDCOMMENT") - 20))
        word = rng.choice(words)
        wrong = rng.choice(["", word[0] * 2, rng.choice(words)[0], rng.choice('{}()"=,:<%\u00e9')])
        path.write_text(text[: word.start()] + wrong + text[word.end() :])
        try:
            (copy / "one.mod").write_text(compose(recipe).text)
        except pysyn.BuildError as error:
            assert re.search(r"\.mod\b.* line \d+", str(error))
            refusals += 1
        else:
            command = [root / "bin" / "nocmodl", "one.mod"]
            translated = subprocess.run(command, cwd=copy, env=environment, capture_output=True)
            assert translated.returncode == 0, (path.name, text.count("\n", 0, word.start()) + 1, word[0], wrong)
        path.write_text(text)
    assert 0 < refusals < count

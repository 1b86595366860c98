"""Models that fail, bad input, the command, its report and the manual's page."""

import re
from pathlib import Path

import pytest

import pysyn
from pysyn import BuildError, InputError, NestModel, NeuronModel, ParameterError, SimulatorError, compare
from pysyn.cli import main

pytestmark = [pytest.mark.neuron, pytest.mark.nest]
MODELS = Path(__file__).parent / "models"
PLAIN = pysyn.Synapse(pysyn.Exp(3))


@pytest.mark.parametrize(("fault", "message"), [(1, "crashed"), (2, "did not finish within 3 s"), (3, "not finite")])
def test_we_survive_a_faulty_mechanism(fault, message):
    with pytest.raises(SimulatorError, match=f"faulty.mod in NEURON.* {message}"):
        compare(NeuronModel(MODELS / "faulty.mod", {"fault": fault}), PLAIN, timeout=3 if fault == 2 else 30)


def test_the_same_file_runs_afterwards():
    assert compare(NeuronModel(MODELS / "faulty.mod", weight=0.003), PLAIN, [5]).verdict == "same"


def test_a_file_that_no_longer_compiles():
    with pytest.raises(BuildError, match=r"outdated.mod.*void\*.*VERBATIM"):
        compare(NeuronModel(MODELS / "outdated.mod"), PLAIN)


@pytest.mark.parametrize(
    ("side", "message"),
    [
        (NeuronModel("Exp2syn"), "did you mean 'Exp2Syn'"),
        (NeuronModel("Exp2Syn", {"tau_1": 1}), "tau_1 = 1.0 is not a parameter; did you mean 'tau1'"),
        (NeuronModel("ExpSyn", weight=[1, 2]), "does not fit NET_RECEIVE"),
        (NeuronModel("IClamp"), "cannot be given spikes"),
        (NeuronModel(MODELS / "binding.mod"), "reads the POINTER glu; say what it is"),
        (NeuronModel(MODELS / "potassium.mod"), "change no current.*gmax"),
        (NestModel("iaf_cond_exp", record="g_in"), "does not account for the current.*g_ex would"),
        (NestModel("iaf_cond_exp", synapse="stdp_synapse", synapse_parameters={"tau_minus": 3}), "to the neuron"),
        (NestModel("iaf_psc_delta"), "no recordable"),
    ],
    ids=str,
)
def test_a_side_that_cannot_be_run_says_why(side, message):
    with pytest.raises(InputError, match=message):
        compare(side, PLAIN)


@pytest.mark.parametrize(
    "attempt",
    [
        lambda: NeuronModel("absent.mod"),
        lambda: NeuronModel("ExpSyn", {"tau": "3"}),
        lambda: NeuronModel("ExpSyn", pointers={"C": "glutamate"}),
        lambda: NestModel("iaf_cond_exp", weight=2, synapse_parameters={"weight": 3}),
        lambda: compare("ExpSyn", PLAIN),
        lambda: compare(PLAIN, PLAIN, []),
        lambda: compare(PLAIN, PLAIN, [20, 10]),
        lambda: compare(PLAIN, PLAIN, clamp=None),
    ],
)
def test_bad_arguments(attempt):
    with pytest.raises(ParameterError):
        attempt()


def test_the_command_and_its_report(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    odd = tmp_path / "<b>$_$ & co.mod"
    text = (MODELS / "binding.mod").read_text().replace("\n", "\r\n")
    odd.write_bytes(": d'après un article\r\n".encode("latin-1") + text.encode())
    pysyn.Synapse(pysyn.TwoState(1.1, 0.19, transmitter=pysyn.Pulse(0.5, 2))).save("meant.json")
    command = ["compare", str(odd), "meant.json", "--a-pointer", "glu=pulse:0.5,2", "--spikes", "5,9", "--clamp", "-65"]
    assert main(command) == 0
    assert capsys.readouterr().out.startswith("step: ")
    page = Path("pysyn-comparison/report.html").read_text()
    assert "Verdict: step" in page and "&lt;b&gt;$_$ &amp; co.mod" in page and "<b>$" not in page
    assert [link[:22] for link in re.findall(r'(?:src|href)="(.*?)"', page)] == ["data:image/png;base64,"]

    assert main([*command, "--b-weight", "1000", "--out", "scaled.html"]) == 1
    assert "Verdict: scale" in Path("scaled.html").read_text()
    assert main([*command, "--a-record", "g"]) == 2
    assert main(["compare", str(MODELS / "faulty.mod"), "Exp", "--a-set", "fault=1"]) == 1


def test_the_manual_ports_a_file_and_mends_a_mistake(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    page = (Path(__file__).parents[2] / "docs" / "porting.md").read_text()
    exec("\n".join(re.findall(r"^```python\n(.*?)^```", page, re.M | re.S)), {})
    python, before, after = (" ".join(text.split()) for text in re.findall(r"^```text\n(.*?)^```", page, re.M | re.S))
    printed = " ".join(capsys.readouterr().out.split())
    assert printed.startswith(f"{python} {before}") and printed.endswith(after)
    for command in re.findall(r"^    pysyn (.*)", page.replace("\\\n", ""), re.M):
        assert main(command.split()) == 0
    assert pysyn.Synapse.load("depressing.json") == pysyn.Synapse(
        pysyn.Exp(3), pysyn.TsodyksMarkram(0.5, 200), weight=2
    )

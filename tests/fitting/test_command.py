"""`pysyn fit`, from files to files."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from fitting.recordings import PROTOCOLS, single_responses

import pysyn
from pysyn.cli import main

EXAMPLE = Path(__file__).parents[2] / "examples" / "data" / "epsc_train.csv"
CLAMP = "--holding -70 --e-rev 0"


@pytest.fixture
def fit(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name in ("sweeps.csv", "sweeps.txt"):
        Path(name).write_bytes(EXAMPLE.read_bytes())
    for k, times in enumerate([*PROTOCOLS, [0, 15, 200]]):
        amplitudes = -280 * pysyn.reference.releases(pysyn.TsodyksMarkram(0.25, 300, 120), times)
        np.savetxt(f"train{k}.csv", [times, amplitudes, amplitudes, 0 * amplitudes], delimiter=",")

    def run(arguments):
        status = main(["fit", *arguments.split()])
        return status, *capsys.readouterr()

    return run


def test_waveform(fit):
    status, out, _ = fit(f"waveform sweeps.csv {CLAMP} --out s.json --plot s.png")
    assert status == 0 and "artefacts at 10, 30, 50, 70, 90, 290 ms" in out
    synapse = pysyn.Synapse.load("s.json")
    assert (synapse.receptor.tau_decay, synapse.weight, synapse.delay) == pytest.approx((4, 2.7, 1.6), rel=0.1)
    assert Path("s.png").read_bytes().startswith(b"\x89PNG")


def test_choices_are_used_and_reported(fit):
    status, out, _ = fit("waveform sweeps.csv --sweeps 1,3-5 --baseline 0,8 --window 0,28")
    assert status == 0 and "4 sweeps from column 2 ('sweep1_pA'), column 4" in out and "from 0 to 8 ms" in out


def test_a_write_protected_file_stays(fit):
    Path("s.json").write_text("precious")
    Path("s.json").chmod(0o444)
    status, _, error = fit("waveform sweeps.csv --out s.json")
    assert status == 2 and "write-protected" in error
    with pytest.raises(pysyn.InputError, match="write-protected"):
        pysyn.Synapse(pysyn.Exp(2.0)).save("s.json")
    assert Path("s.json").read_text() == "precious"


def test_lack_of_memory_gives_one_line(fit, monkeypatch):
    monkeypatch.setattr("pysyn.cli.fit_run.read_sweeps", lambda *_, **__: np.empty(2**50))
    assert fit("waveform sweeps.csv") == (1, "", "pysyn: error: out of memory; use a smaller file or a shorter run\n")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.parametrize("arguments", ["list", "run Exp"])
def test_a_full_disk_gives_one_line(arguments):
    with Path("/dev/full").open("w") as full:
        command = [sys.executable, "-m", "pysyn", *arguments.split()]
        finished = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert finished.returncode and "No space left" in finished.stderr and finished.stderr.count("\n") == 1


@pytest.mark.parametrize("stimuli", ["", "--stimuli 10,30,50,70,90,290"])
def test_train_from_sweeps(fit, stimuli):
    assert fit(f"train sweeps.csv {stimuli} --fix tau_facil=0 {CLAMP} --out s.json")[0] == 0
    synapse = pysyn.Synapse.load("s.json")
    found = synapse.receptor.tau_rise, synapse.release.U, synapse.release.tau_rec, synapse.weight
    assert found == pytest.approx((0.5, 0.45, 300, 6), rel=0.1)


def test_train_from_amplitudes(fit):
    files = "train0.csv train1.csv --predict train2.csv"
    status, out, _ = fit(
        f"train {files} --zero-is-missing --unit pA --holding -70 --synapse Alpha --out s.json --plot s.svg"
    )
    assert status == 0 and "Protocol 3, predicted" in out
    synapse = pysyn.Synapse.load("s.json")
    assert isinstance(synapse.receptor, pysyn.Alpha)
    assert (synapse.release.U, synapse.weight) == pytest.approx((0.25, 4))


def test_quantal(fit):
    np.savetxt("a.csv", -0.014 * single_responses(pysyn.Quantal(200, 0.01, 0.2), 300, 0), header="EPSC (nA)")
    assert fit(f"quantal a.csv {CLAMP} --out s.json --plot s.pdf")[0] == 0
    assert pysyn.Synapse.load("s.json").weight == pytest.approx(0.2, rel=0.05)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("waveform none.csv", "cannot read"),
        ("waveform sweeps.csv --plot s.doc", "must end in"),
        ("waveform sweeps.csv --plot none/s.png", "folder does not exist"),
        ("waveform sweeps.csv --out sweeps.csv", "this writes JSON"),
        ("waveform sweeps.csv --out s.png", "use --plot"),
        ("waveform sweeps.txt --out sweeps.txt", "already reads"),
        ("train sweeps.csv --window 0,28", "--stimuli"),
        ("train train0.csv --blank 1", "--stimuli"),
        ("train train0.csv --unit pA --holding -70", "--e-rev"),
        ("train train0.csv --synapse GapJunction", "junction"),
        ("quantal sweeps.csv", "one column of amplitudes"),
    ],
)
def test_bad_input_gives_one_line_and_writes_nothing(fit, arguments, cause):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    status, _, error = fit(arguments if "--out" in arguments else f"{arguments} --out s.json")
    assert status == 2 and cause in error and error.count("\n") == 1
    assert {path: path.read_bytes() for path in Path().iterdir()} == before

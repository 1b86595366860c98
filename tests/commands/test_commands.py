"""The pysyn command, as a user types it."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import pysyn
from pysyn.building import toolchain
from pysyn.cli import main
from pysyn.models.base import MODELS
from pysyn.models.presets import PRESETS

SAMPLES = Path(__file__).parents[1] / "inputs" / "samples"


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_everything_listed_can_be_shown(capsys):
    assert main(["list"]) == 0
    listed = capsys.readouterr().out
    assert "TsodyksMarkram" in listed and "Kraushaar & Jonas 2000" in listed
    for name in [*MODELS, *PRESETS, *map(str, SAMPLES.glob("[sj]*.json"))]:
        assert main(["show", name]) == 0
        assert "Meaning" in capsys.readouterr().out


def test_show_gives_names_units_and_cycles(capsys):
    main(["show", "Exp2"])
    assert re.search(r"tau_rise +0.5 +ms +tau1 +tau_rise.*PsExp2.*ps_exp2_neuron", capsys.readouterr().out, re.S)
    main(["show", "nmda10"])
    assert "Cycle C - CMg - CT2Mg - CT2: forward over backward rates 0.677" in capsys.readouterr().out


def test_run_writes_csv_and_a_plot(on):
    Path("spikes.csv").write_text("time (s)\n0.001\n0.003\n")
    words = "run Exp --set tau=4 --set weight=2 --spikes spikes.csv --clamp -50 --t-stop 5 --dt 0.5"
    assert main([*words.split(), "--on", on, "--out", "a.csv", "--plot", "a.png"]) == 0
    table, sample = (np.genfromtxt(path, delimiter=",", names=True) for path in ("a.csv", SAMPLES / "run_v1.csv"))
    assert table.dtype.names == sample.dtype.names == ("t_ms", "g_nS", "i_pA", "v_mV")
    assert np.array(table.tolist()) == pytest.approx(np.array(sample.tolist()))
    assert table["i_pA"][8] == pytest.approx(-100 * (1 + np.exp(-0.5)))
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")


def test_run_takes_a_pair_and_prints_by_default(capsys):
    assert main(["run", "GapJunction", "--t-stop", "300", "--dt", "1"]) == 0
    assert np.array(capsys.readouterr().out.splitlines()[-1].split(","), float) == pytest.approx(
        [300, 5, 25, -57.5, -62.5]
    )


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("run Exp3", "did you mean"),
        ("run Exp --set tau=-1", "tau = -1 must be greater than 0"),
        ("run Exp --set tau=nan", "must be finite"),
        ("run Exp --set tua=1", "did you mean 'tau'"),
        ("run AmpaNmda --set tau_rise=1", "receptor.ampa.tau_rise or receptor.nmda.tau_rise"),
        ("run Quantal --set p=1.5", "at most 1"),
        ("run Exp --spikes 30,10", "sort the train"),
        ("run Exp --spikes=-5", "at least 0"),
        ("run Exp --spikes absent.csv", "nor a file"),
        ("run Exp --set delay=0.001", "at least dt"),
        ("run Exp --t-stop 1e15", "limit"),
        ("run Exp --trials many", "invalid int"),
        ("run Exp --plot a.doc", "must end in"),
        ("run Exp --plot absent/a.png", "does not exist"),
        ("run GapJunction --clamp 0", "no effect"),
        ("run damaged.json", "not valid JSON"),
        ("validate absent.json", "cannot read"),
        ("validate Exp nonsense", "unknown model"),
        ("export Exp nonsense", "unknown model"),
        ("export ampa_basket ampa_l5_pyramidal", "different values"),
    ],
)
def test_bad_input_gets_one_line_status_2_and_no_file(words, cause, capsys):
    Path("damaged.json").write_text('{"format": "pysyn", ')
    assert main([*words.split(), "--out", "result"]) == 2
    message = capsys.readouterr().err
    assert re.fullmatch(f"pysyn: error: .*{re.escape(cause)}.*\n", message) and len(message) < 3 * 80
    assert os.listdir() == ["damaged.json"]


def test_an_output_never_replaces_an_input():
    Path("spikes.csv").write_text("10\n20\n")
    assert main(["run", "Exp", "--spikes", "spikes.csv", "--out", "spikes.csv"]) == 2
    assert Path("spikes.csv").read_text() == "10\n20\n"


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        ("run Exp --out a.png", "use --plot"),
        ("run Exp --out a.XLSX", "end the name in .csv"),
        ("run Exp --out a.csv.gz", "end the name in .csv"),
        ("validate Exp --out report.html", "give a folder"),
        ("export Exp --out Exp.mod", "give a folder"),
        ("compare Exp Exp --out a.png", "give a folder"),
    ],
)
def test_an_outputs_name_must_not_promise_another_format(words, advice, capsys):
    assert main(words.split()) == 2
    assert advice in capsys.readouterr().err and not os.listdir()


def test_an_ending_that_names_no_format_will_do():
    assert main(["run", "Exp", "--t-stop", "20", "--out", "tau_2.5"]) == 0
    assert Path("tau_2.5").read_text().startswith("t_ms,g_nS")


def test_validate_ends_in_one_row_for_each_model(simulator, capsys):
    assert main(["validate", "Exp", "GapJunction", "--on", simulator]) == 0
    rows = re.findall(r"^(\S.*?) +pass +(\d+) +(not run|\S+) +(not run|\S+)", capsys.readouterr().out, re.M)
    assert [row[0] for row in rows] == ["Exp", "GapJunction"]
    report = json.loads(Path("pysyn-report/report.json").read_text())["models"]
    cases = [case for model in report if model["name"].startswith("Exp") for case in model["cases"]]
    checks = [check for case in cases for check in case["checks"]]
    errors = [check["error"] for check in checks if (check["on"], check["quantity"]) == (simulator, "g")]
    assert len(report) > 2 and int(rows[0][1]) == len(checks)
    assert float(rows[0][2 + (simulator == "nest")]) == pytest.approx(max(errors), rel=0.05, abs=0)


def shape(value):
    if isinstance(value, list):
        return shape(value[0])
    return {key: shape(entry) for key, entry in value.items()} if isinstance(value, dict) else None


@pytest.mark.neuron
@pytest.mark.nest
def test_validate_writes_reports_that_stand_alone(capsys):
    pysyn.GapJunction(5).save("<b>&.json")
    assert main(["validate", "<b>&.json", "--verbose"]) == 0
    assert re.search(r"NEST +steady state +\S+ / 1e-6 +pass.* 0 missed", capsys.readouterr().out, re.S)
    report, page = (
        json.loads(Path("pysyn-report/report.json").read_text()),
        Path("pysyn-report/report.html").read_text(),
    )
    assert shape(report) == shape(json.loads((SAMPLES / "report_v1.json").read_text()))
    assert report["passed"] and report["versions"]["NEURON"] in page
    assert "&lt;b&gt;&amp;.json" in page and "<b>&" not in page
    assert set(re.findall(r'(?:src|href)="(#|data:|[^"]*)', page)) == {"#", "data:"}


@pytest.mark.parametrize("absent", ["neuron", "nest"])
@pytest.mark.neuron
@pytest.mark.nest
def test_an_absent_simulator_is_reported_as_not_run(absent, monkeypatch, capsys):
    package_folder = toolchain.package_folder
    monkeypatch.setattr(toolchain, "package_folder", lambda name: None if name == absent else package_folder(name))
    assert main(["validate", "GapJunction"]) == 0
    assert f"{absent.upper()} not run: {absent.upper()} is not installed" in capsys.readouterr().out
    (model,) = json.loads(Path("pysyn-report/report.json").read_text())["models"]
    assert absent not in {
        check[side] for case in model["cases"] for check in case["checks"] for side in ("on", "against")
    }
    assert main(["validate", "GapJunction", "--on", absent]) == 2
    assert main(["run", "Exp", "--on", absent]) == 2


def test_export_sets_defaults_and_keeps_what_is_there(capsys):
    assert main(["export", str(SAMPLES / "synapse_v1.json"), "--out", "files"]) == 0
    assert sorted(os.listdir("files")) == [
        "PsPairSTDPTM.mod",
        "ps_ampa_nmda_neuron.nestml",
        "ps_pair_stdp_tm_synapse.nestml",
    ]
    mod, synapse = Path("files/PsPairSTDPTM.mod").read_text(), Path("files/ps_pair_stdp_tm_synapse.nestml").read_text()
    assert "INCLUDE" not in mod and "w_max = 0.003 (uS)" in mod and "nearest = 1.0" in mod and "q10_nmda = 2.0" in mod
    assert "w real = 2.0" in synapse and "nearest boolean = true" in synapse and "a_minus real = 0.02" in synapse
    Path("files/PsPairSTDPTM.mod").write_text("edited")
    assert main(["export", "--out", "files"]) == 2
    assert "--force" in capsys.readouterr().err and len(os.listdir("files")) == 3


@pytest.mark.exhaustive
@pytest.mark.nest
def test_exported_cpp_runs_in_nest_without_pysyn():
    from pysyn.nest import build

    assert main(["export", "ampa_basket", "--on", "nest", "--cpp", "--out", "."]) == 0
    subprocess.run([*build.compile_command(), "-shared", "ps_exp2_neuron.cpp", "-o", "ps_exp2_neuron.so"], check=True)
    script = "import nest, os; nest.Install(os.path.abspath('ps_exp2_neuron.so'))\n"
    script += "print(nest.Create('ps_exp2_neuron').tau_decay)"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout.split()[-1] == "0.77"

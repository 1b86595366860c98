"""`pysyn doctor`, with simulators that are absent or broken."""

import os
import shutil

import pytest

from pysyn.building import toolchain
from pysyn.cli import main


@pytest.fixture
def doctor(monkeypatch, capsys):
    """Runs it as if only some packages were installed; gives its exit status and its words."""
    found = toolchain.package_folder
    monkeypatch.setenv("PYSYN_CXXFLAGS", "-O0")
    monkeypatch.setenv("COLUMNS", "1000")

    def run(*installed):
        monkeypatch.setattr(toolchain, "package_folder", lambda name: found(name) if name in installed else None)
        return main(["doctor"]), " ".join(capsys.readouterr().out.split())

    return run


@pytest.mark.exhaustive
def test_one_simulator_is_enough_and_clang_will_do(simulator, doctor, monkeypatch):
    """With clang's own OpenMP beside NEST's, synapse models abort."""
    if not shutil.which("clang++"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("clang++ is not installed")
    monkeypatch.setenv("CXX", "clang++")
    status, words = doctor(simulator)
    assert status == 0 and "clang version" in words
    assert words.count("gave the right conductance") == 1 and "absent to get it: pip install" in words


def test_no_simulator_is_a_problem(doctor):
    status, words = doctor()
    assert status == 1 and words.count("PROBLEM to get it: pip install") == 2


def test_a_missing_header_shows_although_the_cache_is_warm(simulator, doctor, monkeypatch):
    monkeypatch.setenv("PYSYN_CXXFLAGS", "-nostdinc")
    status, words = doctor(simulator)
    assert status == 1 and "did not build" in words and "No such file" in words


@pytest.mark.neuron
def test_a_wrong_answer_shows(doctor, monkeypatch, tmp_path):
    parts = tmp_path / "mod" / "parts"
    parts.mkdir(parents=True)
    text = toolchain.part_file("tsodyks_markram", "neuron").read_text()
    (parts / "tsodyks_markram.mod").write_text(text.replace("released = u*x", "released = u"))
    monkeypatch.setenv("PYSYN_MODELS", str(tmp_path))
    status, words = doctor("neuron")
    assert status == 1 and "the conductance is off by" in words

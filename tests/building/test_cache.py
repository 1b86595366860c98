"""Building into the cache, as separate processes meet it."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from pysyn import BuildError
from pysyn.building import cache
from pysyn.building.toolchain import model_folder
from pysyn.cli import main

MOD = "NEURON { SUFFIX mine RANGE x }\nPARAMETER { x = 42 }\n"
SIMULATE = "import pysyn; print(pysyn.simulate(pysyn.Synapse(pysyn.Exp(2)), [0], on={!r}, t_stop=2, clamp=0).g.max())"


@pytest.fixture
def empty_cache(tmp_path, monkeypatch):
    folder = tmp_path / "a cache, with spaces, café"
    monkeypatch.setenv("PYSYN_CACHE", str(folder))
    (tmp_path / "work here").mkdir()
    monkeypatch.chdir(tmp_path / "work here")
    return folder


@pytest.mark.parametrize(
    "simulator",
    [
        pytest.param("neuron", marks=pytest.mark.neuron),
        pytest.param("nest", marks=[pytest.mark.nest, pytest.mark.exhaustive]),
    ],
)
def test_two_processes_build_once_between_them_and_write_nowhere_else(simulator, empty_cache):
    environment = os.environ | {"PATH": os.defpath, "PYSYN_CXXFLAGS": "-O0"}  # No virtual environment is active.
    command = [sys.executable, "-c", SIMULATE.format(simulator)]
    both = [subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) for _ in range(2)]
    assert [float(each.communicate()[0]) for each in both] == [1, 1]
    # NEURON translates and compiles a mechanism. NEST compiles a model, and the runtime that all cells share.
    assert sum(log.read_text().count("$ ") for log in empty_cache.glob("*/*/build.log")) == 2
    assert not os.listdir()
    assert subprocess.run(command, env=environment, capture_output=True, check=True).stderr == b""


@pytest.mark.parametrize("named", [{}, {"CXX": "the-login-nodes-compiler"}])
def test_a_node_with_no_compiler_uses_the_cache(simulator, named, tmp_path):
    command = [sys.executable, "-c", SIMULATE.format(simulator)]
    subprocess.run(command, check=True, capture_output=True)
    bare = {name: value for name, value in os.environ.items() if name != "CXX"} | {"PATH": str(tmp_path)} | named
    cached = subprocess.run(command, env=bare, capture_output=True, text=True)
    assert (cached.stderr, float(cached.stdout)) == ("", 1)
    uncached = subprocess.run(command, env=bare | {"PYSYN_CACHE": str(tmp_path)}, capture_output=True, text=True)
    assert "is not in the cache" in uncached.stderr and not os.listdir(tmp_path)


def test_an_interrupted_build_is_not_reused(empty_cache):
    def interrupted(job):
        job.library.write_text("half")
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        cache.build([cache.Job("neuron", "thing", ("same",), interrupted)])
    again = cache.Job(
        "neuron", "thing", ("same",), lambda job: job.library.write_text(f"whole {os.listdir(job.folder)}")
    )
    cache.build([again])
    assert again.library.read_text() == "whole []"


def test_the_key_covers_source_compiler_and_flags(simulator, monkeypatch):
    build = __import__(f"pysyn.{simulator}.build", fromlist=["jobs"])
    source = build.sources.all_shipped()[0]
    keys = [build.jobs([each])[0].folder for each in (source, source, source._replace(text=source.text + "\n"))]
    for compiler in ("c++ -DOTHER", sys.executable):
        monkeypatch.setenv("CXX", compiler)
        keys.append(build.jobs([source])[0].folder)
    assert keys[0] == keys[1] and len(set(keys)) == 4


@pytest.mark.neuron
def test_the_users_own_mod_file_builds_and_loads_twice(empty_cache, capsys):
    Path("my file.mod").write_text(MOD)
    assert main(["build", "my file.mod"]) == 0
    assert Path(capsys.readouterr().out.strip()).parent.parent.parent == empty_cache
    script = "import pysyn\nfrom neuron import h\nfor _ in 'ab': pysyn.neuron.load('my file.mod')\n"
    script += "s = h.Section().insert('mine'); print(s.x_mine)"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout.split()[-1] == "42.0"


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        pytest.param("bad.mod", MOD + "INITIAL { x = = 1 }\n", "line 3", marks=pytest.mark.neuron),
        pytest.param("bad.mod", MOD + "NOTHING\n", "line 3", marks=pytest.mark.neuron),
        pytest.param("bad.mod", MOD + "PARAMETER { x = 1 }\n", "declaration of x at line 3", marks=pytest.mark.neuron),
        pytest.param(
            "bad.nestml",
            "model bad_neuron:\n    state:\n        x real = nothing\n",
            "nothing",
            marks=[pytest.mark.nest, pytest.mark.exhaustive],
        ),
    ],
)
def test_a_failed_build_gives_the_cause_and_the_log(empty_cache, capsys, name, text, words):
    Path(name).write_text(text)
    assert main(["build", name]) == 1
    message = capsys.readouterr().err.splitlines()[-1]
    assert words in message
    assert words in Path(message.partition("full log: ")[2][:-1]).read_text()


def test_edited_models_are_never_passed_over_silently(tmp_path, monkeypatch):
    (tmp_path / "mod").mkdir()
    monkeypatch.setenv("PYSYN_MODELS", str(tmp_path))
    assert model_folder("mod") == tmp_path / "mod"
    monkeypatch.setenv("PYSYN_MODELS", str(tmp_path / "mod"))
    with pytest.raises(BuildError, match="name the folder that contains"):
        model_folder("mod")


def test_a_missing_compiler_is_named(simulator, empty_cache, monkeypatch, capsys):
    monkeypatch.setenv("CXX", "no-such-compiler")
    assert main(["run", "Exp", "--on", simulator]) == 1
    assert "no-such-compiler" in capsys.readouterr().err
    assert main(["doctor"]) == 1
    assert "install g++" in capsys.readouterr().out


@pytest.mark.exhaustive
@pytest.mark.nest
def test_a_nest_built_from_source_is_asked_for_its_flags(tmp_path, monkeypatch):
    """The wheel's own files, laid out as a source install is."""
    from pysyn.nest import build

    wheel = build._kernel_library()
    package = tmp_path / "lib" / "python3" / "site-packages" / "nest"
    package.mkdir(parents=True)
    (package / wheel.name).symlink_to(wheel)
    (tmp_path / "bin").mkdir()
    answers = (
        f"--compiler) echo c++;; --cflags) echo -fopenmp -O0;; --includes) echo \"'-I{wheel.parent}/include/nest'\";;"
    )
    (tmp_path / "bin" / "nest-config").write_text(f"#!/bin/sh\ncase $1 in {answers} esac\n")
    (tmp_path / "bin" / "nest-config").chmod(0o755)
    monkeypatch.setattr(build, "_kernel_library", lambda: package / wheel.name)
    monkeypatch.setenv("PYSYN_CACHE", str(tmp_path / "cache"))
    (job,) = build.jobs([build.sources.shipped("ps_varela_synapse")])
    cache.build([job])
    assert "-D_OPENMP=201511 -O0" in (job.folder / "build.log").read_text()
    subprocess.run([sys.executable, "-c", "import nest, sys; nest.Install(sys.argv[1])", job.library], check=True)


@pytest.mark.exhaustive
@pytest.mark.neuron
def test_plain_nrnivmodl_builds_the_mod_folder(tmp_path):
    (tmp_path / "mod").symlink_to(model_folder("mod"))
    subprocess.run([Path(sys.executable).with_name("nrnivmodl"), "mod"], cwd=tmp_path, check=True, capture_output=True)
    script = "import pysyn\nfrom neuron import h\nprint(h.PsAmpa9, h.PsBCM)\npysyn.neuron.load()"
    environment = os.environ | {"PYSYN_CACHE": str(tmp_path / "unused")}
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True, env=environment)
    assert not (tmp_path / "unused").exists()

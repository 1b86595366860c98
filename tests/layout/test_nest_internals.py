"""NEST's private state is reached in one folder, which lists it, and only on the NEST that it was written for."""

import ast
import re
import subprocess
from pathlib import Path

import pytest

import pysyn
from pysyn.nest import build
from pysyn.nest.internals import kernel

PACKAGE = Path(pysyn.__file__).parent
INTERNALS = PACKAGE / "nest" / "internals"
PRIVATE_IN_PYNEST = re.compile(r"^(_datum|_?ll_?api\w*|nestkernel_api|hl_api_\w+|ConnectionObject)$")
PAST_ACCESS_CHECKS = re.compile(
    r"no-access-control|#\s*define\s+(private|protected|class)\b|PYSYN_PRIVATE_MEMBER|private_members::"
    r"|\bnest::\w+::\w+_\b|\bfriend\b"
)


def outside(*patterns):
    return [path for pattern in patterns for path in PACKAGE.rglob(pattern) if INTERNALS not in path.parents]


def private_names_in(path):
    """Attributes, imports and module names."""
    words = set()
    for node in ast.walk(ast.parse(path.read_text())):
        for text in (getattr(node, field, None) for field in ("attr", "name", "module", "value")):
            words.update(text.split(".") if isinstance(text, str) else ())
    return set(filter(PRIVATE_IN_PYNEST.match, words))


def test_no_other_python_reaches_into_pynest():
    assert "_datum" in private_names_in(INTERNALS / "pynest.py")
    assert {path.name: names for path in outside("*.py") if (names := private_names_in(path))} == {}


def test_no_other_code_gets_past_the_compilers_access_checks():
    assert PAST_ACCESS_CHECKS.search((INTERNALS / "registration.h").read_text())
    files = [*outside("*.h", "*.cpp", "*.cpp.jinja"), PACKAGE / "nest" / "build.py"]
    assert [path.name for path in files if PAST_ACCESS_CHECKS.search(path.read_text())] == []


def test_the_readme_lists_exactly_the_members_that_are_reached():
    cpp = "".join(path.read_text() for path in INTERNALS.glob("*.h"))
    reached = set(re.findall(r"PYSYN_PRIVATE_MEMBER\( .*, (\w+_) \)", cpp))
    reached |= set(re.findall(r"\b[a-z_]+_\b", (INTERNALS / "registration.h").read_text()))
    reached |= {name for name in private_names_in(INTERNALS / "pynest.py") if not re.match("hl_api|nestkernel", name)}
    reached |= {"update", "_connect_layers_needed", "restructure_data"}
    rows = re.findall(r"^\| (`.*?`) \|", (INTERNALS / "README.md").read_text().partition("## C++")[2], re.MULTILINE)
    assert {name.rpartition(":")[2] for row in rows for name in re.findall("`(.*?)`", row)} == reached


@pytest.fixture
def calls(nest, tmp_path):
    """Each public call, with arguments that work."""
    cells, synapse = pysyn.nest.create(2, {"exc": pysyn.Exp(2)}), pysyn.Synapse(pysyn.Exp(2))
    connections = pysyn.nest.connect(cells, cells, synapse)
    arguments = {
        "connect": (cells, cells, synapse),
        "couple": (cells[0], cells[1], pysyn.GapJunction(1)),
        "create": (1, {"exc": pysyn.Exp(2)}),
        "load": ("ps_exp2_neuron",),
        "get_weights": (connections,),
        "set_weights": (connections, 1),
        "normalise_weights": (connections, 1),
        "record_weights": (connections, 1, 1),
        "save_weights": (connections, tmp_path / "weights.json"),
        "load_weights": (connections, tmp_path / "weights.json"),
    }
    assert sorted(arguments) == pysyn.nest.__all__
    return [(getattr(pysyn.nest, name), values) for name, values in arguments.items()] + [(connections.disconnect, ())]


@pytest.mark.nest
@pytest.mark.parametrize("version", ["3.9.0", "3.11.0", "3.100.0"])
def test_on_another_nest_every_call_refuses(nest, calls, monkeypatch, version):
    monkeypatch.setitem(vars(nest), "__version__", version)
    for function, arguments in calls:
        with pytest.raises(pysyn.UnsupportedError, match=f"NEST 3.10, and this is NEST {version}"):
            function(*arguments)
    assert (nest.network_size, nest.num_connections, nest.biological_time) == (2, 4, 0)


@pytest.mark.nest
def test_a_nest_with_other_sizes_than_its_headers_is_refused(nest, calls, monkeypatch):
    get_defaults = nest.GetDefaults
    monkeypatch.setitem(vars(nest), "GetDefaults", lambda *keys: 99 if "sizeof" in keys else get_defaults(*keys))
    kernel._library.cache_clear()
    for function, arguments in calls:
        if function is not pysyn.nest.load:  # It only installs modules, which use none of these sizes.
            with pytest.raises(pysyn.UnsupportedError, match="static_synapse of this NEST has 99 bytes"):
                function(*arguments)
    assert (nest.network_size, nest.num_connections) == (2, 4)


@pytest.mark.nest
def test_the_headers_of_another_nest_stop_the_build(tmp_path):
    (tmp_path / "config.h").write_text('#define NEST_VERSION "3.11.0"\n')
    (tmp_path / "empty.cpp").touch()
    command = [*build.compile_command(), "-fsyntax-only", "empty.cpp"]
    finished = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert finished.returncode and "pysyn needs NEST 3.10, and these are the headers of NEST 3.11.0" in finished.stderr

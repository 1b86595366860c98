"""Each layer imports only those before it, and the three implementations know nothing of each other."""

import ast
import graphlib
import subprocess
import sys
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[2] / "pysyn"
LAYERS = (
    ("models", "building", "generating", "neuron", "nest"),
    ("reference", "running", "validation"),
    ("comparing", "analysis", "readers", "cli"),
)
LAYER_OF = {folder: number for number, folders in enumerate(LAYERS) for folder in folders}
SIMULATORS = ("neuron", "nest", "pynestml")
MODULES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__"): path
    for path in PACKAGE.glob("*/**/*.py")
}


def imports_of(module):
    """Every module that it names in an import, also inside a function or only for type checking."""
    path = MODULES[module]
    package = path.parent.relative_to(PACKAGE.parent).parts
    imported = set()
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            imported.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            parent = package[: len(package) + 1 - node.level] if node.level else ()
            origin = ".".join(filter(None, (*parent, node.module)))
            for alias in node.names:
                submodule = f"{origin}.{alias.name}"
                imported.add(submodule if submodule in MODULES else origin)
    return imported


IMPORTS = {module: imports_of(module) for module in MODULES}


def folder_of(module):
    return module.split(".")[1]


def imported_by(folder):
    return {name for module, names in IMPORTS.items() if folder_of(module) == folder for name in names}


def folders_imported_by(folder):
    return {folder_of(name) for name in imported_by(folder) if name in MODULES} - {folder}


def test_every_folder_is_in_a_layer():
    assert {folder_of(module) for module in MODULES} == set(LAYER_OF)


@pytest.mark.parametrize("folder", LAYER_OF)
def test_no_later_layer_is_imported(folder):
    assert {other for other in folders_imported_by(folder) if LAYER_OF[other] > LAYER_OF[folder]} == set()


@pytest.mark.parametrize(
    ("folder", "allowed"),
    [
        ("models", set()),
        ("building", {"models"}),
        ("generating", {"models", "building"}),
        ("neuron", {"models", "building", "generating"}),
        ("nest", {"models", "building", "generating"}),
    ],
)
def test_order_within_the_first_layer(folder, allowed):
    assert folders_imported_by(folder) <= allowed


@pytest.mark.parametrize("folder", ["models", "building", "generating", "reference"])
def test_no_simulator_is_imported(folder):
    assert {name for name in imported_by(folder) if name.split(".")[0] in SIMULATORS} == set()


def test_the_reference_shares_only_the_protocol_and_the_result_with_the_simulators():
    ours = {name for name in imported_by("reference") if name in MODULES}
    shared = {name for name in ours if folder_of(name) not in ("models", "reference")}
    assert shared == {"pysyn.running.protocol", "pysyn.running.result"}
    assert "reference" not in folders_imported_by("running")


def test_no_imports_go_round_in_a_circle():
    graph = {module: (names & MODULES.keys()) - {module} for module, names in IMPORTS.items()}
    assert set(graphlib.TopologicalSorter(graph).static_order()) == set(MODULES)


def test_a_script_that_wires_its_own_cells_loads_the_first_layer_alone(simulator):
    wiring = {
        "neuron": "cells = pysyn.neuron.create(2)",
        "nest": "cells = pysyn.nest.create(2, {'exc': pysyn.Exp(2)})",
    }
    script = f"""
import sys, pysyn
{wiring[simulator]}
made = pysyn.{simulator}.connect(cells[0], cells[1], pysyn.Synapse(pysyn.Exp(2)))
pysyn.{simulator}.get_weights(made)
print(*sys.modules)
"""
    output = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    loaded = {folder_of(name) for name in output.split() if name in MODULES}
    assert simulator in loaded
    assert loaded <= set(LAYERS[0])

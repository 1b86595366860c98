"""Shared test set-up: seeded Hypothesis, and what happens when a simulator is absent."""

import gc
import os

import pytest
from hypothesis import HealthCheck, settings

from pysyn.building.toolchain import package_folder
from pysyn.models.base import MODELS

os.environ.setdefault("MPLBACKEND", "Agg")
os.environ.setdefault("PYNEST_QUIET", "1")
os.environ.setdefault("NEURON_MODULE_OPTIONS", "-nogui")

settings.register_profile(
    "pysyn",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("pysyn")

SIMULATORS = [pytest.param(name, marks=getattr(pytest.mark, name)) for name in ("neuron", "nest")]


def pytest_runtest_setup(item):
    for name in ("neuron", "nest"):
        if item.get_closest_marker(name) and package_folder(name) is None:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")


@pytest.fixture(autouse=True)
def forget_declared_models():
    """A class that one test declares must not be listed in the next."""
    before = dict(MODELS)
    yield
    MODELS.clear()
    MODELS.update(before)


@pytest.fixture(params=SIMULATORS)
def simulator(request):
    """Runs a test once on each simulator."""
    return request.param


@pytest.fixture(params=[*SIMULATORS, "reference"])
def on(request):
    """Runs a test once on each back end."""
    return request.param


@pytest.fixture
def nest():
    """NEST in this process, with an empty kernel."""
    import nest

    nest.ResetKernel()
    nest.verbosity = nest.VerbosityLevel.ERROR
    return nest


@pytest.fixture
def h():
    """NEURON in this process, left as it was found."""
    from neuron import h

    from pysyn.neuron import connections, junctions

    h.load_file("stdrun.hoc")
    yield h
    for made in list(connections.alive):
        made.remove()
    junctions.clear_transfer()
    h.CVode().active(False)
    h.using_cvode_, h.steps_per_ms, h.nstep_steprun = 0, 40, 1  # They decide where continuerun stops.
    h.CVode().condition_order(1)
    h.ParallelContext().nthread(1)
    h.dt, h.secondorder = 0.025, 0
    gc.collect()
    h.finitialize()  # This frees what was removed.
    h.CVode().atol(1e-3)
    h.CVode().use_daspk(False)  # Both stay on once a model has had extracellular.
    h.CVode().use_mxb(False)

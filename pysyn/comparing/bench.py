"""The cases of a comparison, and the means of running each side through them."""

import dataclasses
import importlib
import math
from typing import Any, NamedTuple

import numpy as np

from ..building import cache, toolchain
from ..models import Exp, SimulatorError, Synapse
from ..running import simulation, worker
from ..running.protocol import Protocol, make_protocol
from ..running.result import Array
from .sides import NestModel, NeuronModel

Side = NeuronModel | NestModel | Synapse
Times = tuple[float, ...]

VOLTAGES = (-65.0, -30.0, 20.0)
FIRST_SPIKE = 5.0
IRREGULAR = (5.0, 18.0, 22.5, 61.0, 70.0, 73.0, 128.0, 164.5, 171.0, 230.0)
LONGEST_RUN = 9_000_000
"""In steps; it leaves room for a finer step."""
_SAMPLES_PER_RUN = 2_000_000


class Case(NamedTuple):
    """Times are in ms. A rule sees the lag between a presynaptic and a postsynaptic spike just as it is here."""

    title: str
    trains: tuple[Times, ...]
    t_stop: float
    clamp: float
    post_spikes: Times = ()

    @property
    def spikes(self) -> Array:
        return np.unique(np.concatenate(self.trains))

    def on_grid(self, dt: float) -> "Case":
        def rounded(times: Times) -> Times:
            return tuple(round(time / dt) * dt for time in times)

        return self._replace(trains=tuple(map(rounded, self.trains)), t_stop=rounded((self.t_stop,))[0])


def one_spike(clamp: float, duration: float) -> Case:
    return Case(f"one spike at {clamp:g} mV", ((FIRST_SPIKE,),), FIRST_SPIKE + duration, clamp)


def standard_trains(clamp: float, tail: float) -> list[Case]:
    trains: dict[str, tuple[Times, ...]] = {
        **{f"a pair {gap:g} ms apart": ((FIRST_SPIKE, FIRST_SPIKE + gap),) for gap in (50, 10, 0.5)},
        "an irregular train": (IRREGULAR,),
        "a burst and a long pause": ((5.0, 9.0, 13.0, 17.0, 21.0, 25.0, 625.0),),
        "two connections": ((5.0, 25.0, 45.0), (5.5, 15.0, 45.0)),
    }
    return [Case(title, each, max(map(max, each)) + tail, clamp) for title, each in trains.items()]


class Plan(NamedTuple):
    """One spike at each holding voltage, and trains at the first of them."""

    singles: list[Case]
    trains: list[Case]
    dt: float


class Finding(NamedTuple):
    verdict: str
    sentences: list[str]
    factor: float = 1.0
    shift: float = 0.0


class Row(NamedTuple):
    """A case as it is reported: the currents in pA, and their largest difference as a share of the peak."""

    title: str
    t: Array
    first: Array
    second: Array
    difference: float
    finer: float | None
    """At the finer step, if that was run."""
    agrees: bool
    y_label: str = "i (pA)"


class Bench:
    """One side, in a process of its own unless it is the reference."""

    def __init__(self, side: Side, timeout: float, lead: float) -> None:
        """`lead` is a silent time before each run, which leaves room to make up for delays."""
        self.side, self.timeout, self.lead = side, timeout, lead
        self.on = "reference" if isinstance(side, Synapse) else "neuron" if isinstance(side, NeuronModel) else "nest"
        self.label = {"neuron": f"{side} in NEURON", "nest": f"{side} in NEST"}.get(self.on, "the pysyn reference")
        self.name = {"neuron": "NEURON", "nest": "NEST"}.get(self.on, "the reference")
        """What an explanation calls it."""
        self.process = None
        if not isinstance(side, Synapse):
            toolchain.require_package(self.on)
            self.process = worker.Private(self.label)

    def load(self) -> bool:
        """Builds and checks the model, and returns whether it may be random."""
        if isinstance(self.side, Synapse):
            return self.side.is_random
        assert self.process
        if self.on == "nest" and self.side.files:  # It takes a while, and here the user sees the progress.
            cache.build(importlib.import_module("pysyn.nest.build").user_jobs(self.side.files))
        return bool(self.process.call(__name__, "_load", self.on, self.side))

    def restart(self) -> None:
        """Only a new process is sure to rewind a generator that a mechanism keeps for itself."""
        if self.process and self.on == "neuron":
            self.process.close()
            self.process = worker.Private(self.label)
            self.load()

    def remarks(self, learns: bool) -> list[str]:
        return self.process.call(__name__, "_ask", "remarks", learns) if self.process else []

    def close(self) -> None:
        if self.process:
            self.process.close()

    def currents(self, case: Case, dt: float, trials: int = 1, seed: int = 0, every: int = 1) -> Array:
        """The current in pA, as trials x samples, in `every` so many steps. The reference may give only its mean."""
        protocol, parts = self._protocol(case, dt), []
        size = max(1, _SAMPLES_PER_RUN // protocol.steps)
        for start in range(0, trials, size):
            batch = dataclasses.replace(protocol, trials=min(size, trials - start), seed=(seed + start) % (2**31 - 2))
            parts.append(self._run(batch)[:, round(self.lead / dt) :: every].copy())
        if not all(np.isfinite(part).all() for part in parts):
            raise SimulatorError(
                f"the current of {self.label} is not finite with {case.title} and a step of {dt:g} ms; look for a "
                "division by zero, as by two equal time constants, or an unstable method"
            )
        return np.vstack(parts)

    def _protocol(self, case: Case, dt: float) -> Protocol:
        side = self.side
        rule: Any = side.plasticity if isinstance(side, Synapse) else None
        # NEST takes the whole delay to lie in the dendrite, and NEURON in the axon.
        dendritic = 1 if self.on == "nest" else getattr(rule, "dendritic_fraction", 0)
        post = np.array(case.post_spikes) + self.lead + round((1 - 2 * dendritic) * side.delay / dt) * dt
        return make_protocol(
            side if isinstance(side, Synapse) else Synapse(Exp(1), delay=side.delay),
            [np.add(train, self.lead) for train in case.trains],
            t_stop=case.t_stop + self.lead, dt=dt, clamp=case.clamp, post_spikes=post, seed=0,
        )  # fmt: skip

    def _run(self, protocol: Protocol) -> Array:
        if self.process:
            timeout = self.timeout * math.ceil(protocol.steps * protocol.trials / 500_000)
            return self.process.call(__name__, "_ask", "currents", protocol, timeout=timeout)
        result = simulation.run(protocol, "reference")
        return result.i[None] if result.sweeps is None else result.sweeps

    @property
    def numbers(self) -> dict[str, Any]:
        """The values that the user gave, by name."""
        side = self.side
        if isinstance(side, Synapse):
            return {name: value for part in side.parts for name, value in vars(part).items()}
        return {**side.parameters, **getattr(side, "synapse_parameters", {}), "weight": side.weight}


# The rest runs in the private process, which has one model.
_runner: Any = None


def _load(on: str, side: Side) -> bool:
    global _runner
    _runner = importlib.import_module(f"pysyn.comparing.clamp_in_{on}").Runner(side)
    return bool(_runner.may_be_random)


def _ask(method: str, argument: object) -> Any:
    return getattr(_runner, method)(argument)

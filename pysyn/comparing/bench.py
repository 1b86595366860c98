"""Runs one side of a comparison under voltage clamp."""

import dataclasses
import importlib
import math
from typing import Any, NamedTuple

import numpy as np

from ..building import cache, toolchain
from ..models import Exp, SimulatorError, Synapse
from ..running import worker
from ..running.protocol import Protocol, make_protocol
from ..running.result import Array
from . import clamp_in_reference, in_process
from .cases import Case
from .sides import NestModel, NeuronModel

Side = NeuronModel | NestModel | Synapse

LONGEST_RUN = 9_000_000
"""In steps; it leaves room for a finer step."""
_SAMPLES_PER_RUN, _TRIALS_PER_RUN = 2_000_000, 500
_SIMULATORS = {"neuron": "NEURON", "nest": "NEST"}


class Traits(NamedTuple):
    """What a model's text says about it, before it has been run."""

    may_be_random: bool = False
    listens: bool = False
    """Whether it plainly takes in postsynaptic spikes."""
    may_listen: bool = False
    """Whether it can be given them."""
    has_one_weight: bool = True


class Bench:
    """One side, in a process of its own unless it is the reference."""

    def __init__(self, side: Side, timeout: float, longest_delay: float) -> None:
        self.side, self.timeout, self.longest_delay = side, timeout, longest_delay
        self.on = "reference" if isinstance(side, Synapse) else "neuron" if isinstance(side, NeuronModel) else "nest"
        self.label = "the pysyn synapse" if self.on == "reference" else f"{side} in {_SIMULATORS[self.on]}"
        self.name = _SIMULATORS.get(self.on, self.label)
        """What an explanation calls it."""
        self.traits = Traits()
        self.process: worker.Private | None = None
        if self.on != "reference":
            toolchain.require_package(self.on)
            self.process = worker.Private(self.label)

    def load(self, dt: float) -> None:
        """Builds and checks the model. `dt` is the coarsest step of the cases."""
        self.dt = dt
        if isinstance(self.side, Synapse):
            learns = self.side.plasticity is not None
            self.traits = Traits(may_be_random=self.side.is_random, listens=learns, may_listen=learns)
            return
        assert self.process
        if self.on == "nest" and self.side.files:  # It takes a while, and here the user sees the progress.
            cache.build(importlib.import_module("pysyn.nest.build").user_jobs(self.side.files))
        self.traits = Traits(**self.process.call(in_process.__name__, "load", self.on, self.side))

    def restart(self) -> None:
        if self.process:
            self.process.close()
            self.process = worker.Private(self.label)
            self.load(self.dt)

    def close(self) -> None:
        if self.process:
            self.process.close()

    def ask(self, method: str, *arguments: object, steps: int = 1) -> Any:
        """Calls a method of the clamp in the simulator's process, which may take as long as `steps` steps may."""
        assert self.process
        timeout = self.timeout * math.ceil(steps / 500_000)
        return self.process.call(in_process.__name__, "ask", method, *arguments, timeout=timeout)

    def remarks(self, was_paired: bool) -> list[str]:
        return self.ask("remarks", was_paired) if self.process else []

    def current(self, case: Case, division: int = 1) -> Array:
        """The current in pA, with the case's step divided into so many parts."""
        return self.sweeps(case, case.dt / division)[0]

    def sweeps(self, case: Case, dt: float, trials: int = 1, seed: int = 0, every: int = 1) -> Array:
        """The current in pA, as trials x samples, in `every` so many steps. The reference may give only its mean."""
        protocol, batches = self.protocol(case, dt), []
        first_sample = round(self._lead(case) / dt)
        batch_size = min(max(1, _SAMPLES_PER_RUN // protocol.steps), _TRIALS_PER_RUN)
        for done in range(0, trials, batch_size):
            count = min(batch_size, trials - done)
            batch = dataclasses.replace(protocol, trials=count, seed=(seed + done) % (2**31 - 2))
            if self.process:
                currents = self.ask("currents", batch, case.weight_factor, steps=batch.steps * count)
            else:
                currents = clamp_in_reference.currents(batch, case.weight_factor)
            batches.append(currents[:, first_sample::every].copy())
        if not all(np.isfinite(currents).all() for currents in batches):
            raise SimulatorError(
                f"the current of {self.label} is not finite with {case.title} and a step of {dt:g} ms; look for a "
                "division by zero, as by two equal time constants, or an unstable method"
            )
        return np.vstack(batches)

    def exact_mean(self, case: Case, dt: float) -> Array | None:
        """The mean current of a random model, where the reference knows it without drawing."""
        mean = None if self.process else clamp_in_reference.mean_current(self.protocol(case, dt))
        return None if mean is None else mean[round(self._lead(case) / dt) :]

    def _lead(self, case: Case) -> float:
        """A silent time before each run, which leaves room to make up for delays."""
        lead = (math.ceil(self.longest_delay / self.dt) + 2) * self.dt
        return math.ceil(lead / case.dt - 1e-6) * case.dt

    def protocol(self, case: Case, dt: float) -> Protocol:
        side, lead = self.side, self._lead(case)
        rule: Any = side.plasticity if isinstance(side, Synapse) else None
        # NEST takes the whole delay to lie in the dendrite, and NEURON in the axon.
        dendritic = 1 if self.on == "nest" else getattr(rule, "dendritic_fraction", 0)
        post = np.array(case.post_spikes) + lead + round((1 - 2 * dendritic) * side.delay / dt) * dt
        return make_protocol(
            side if isinstance(side, Synapse) else Synapse(Exp(1), delay=side.delay),
            [np.add(train, lead) for train in case.trains],
            t_stop=case.t_stop + lead, dt=dt, clamp=case.clamp, post_spikes=post, seed=0,
        )  # fmt: skip

    @property
    def given_values(self) -> dict[str, Any]:
        """The values that the user gave, by name."""
        side = self.side
        if isinstance(side, Synapse):
            return {name: value for part in side.parts for name, value in vars(part).items()}
        return {**side.parameters, **getattr(side, "synapse_parameters", {}), "weight": side.weight}


Benches = tuple[Bench, Bench]

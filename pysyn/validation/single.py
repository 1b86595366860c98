"""One synapse and one input, on both simulators and the reference."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from ..models import Cell, MissingSimulatorError, Synapse, UnsupportedError
from ..running.protocol import MAX_SWEEP_VALUES, make_protocol
from .cases import Case, noise_sources, without_noise
from .comparison import compare
from .outcome import Check, Outcome

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False)
class Crosscheck:
    """What `crosscheck` returns. It is true if every comparison is within its bound."""

    _outcomes: list[Outcome]

    @property
    def checks(self) -> list[Check]:
        """Each comparison, with its `on`, `against`, `quantity`, `error`, `bound` and `passed`."""
        return [check for outcome in self._outcomes for check in outcome.checks]

    @property
    def passed(self) -> bool:
        """Whether every comparison is within its bound. It says nothing of a simulator in `not_run`."""
        return all(check.passed for check in self.checks)

    @property
    def errors(self) -> dict[str, dict[str, float]]:
        """By "neuron", "nest" or "neuron vs nest", and then by quantity.

        On a free membrane, "neuron" is with `step_mean` and `secondorder = 2`, and "neuron_plain" is without either,
        as `pysyn.neuron.connect` leaves a cell of your own.
        """
        errors: dict[str, dict[str, float]] = {}
        for check in self.checks:
            name = check.on if check.against == "reference" else f"{check.on} vs {check.against}"
            errors.setdefault(name, {})[check.quantity] = check.error
        return errors

    @property
    def not_run(self) -> dict[str, str]:
        """The reason, for each simulator that is absent."""
        return self._outcomes[0].not_run

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        missed = sum(not check.passed for check in self.checks)
        absent = f", not run on {' or '.join(self.not_run)}" if self.not_run else ""
        return f"Crosscheck({len(self.checks) - missed} checks passed, {missed} missed{absent})"

    def plot(self) -> "Figure":
        """The overlaid traces and their residuals, in a new pyplot figure."""
        from matplotlib import pyplot

        from .figures import draw

        return draw(pyplot.figure(), self._outcomes)


def crosscheck(
    synapse: Synapse,
    spikes: ArrayLike | Sequence[ArrayLike],
    *,
    t_stop: float,
    dt: float = 0.025,
    clamp: float | None = None,
    cell: Cell | None = None,
    post_spikes: ArrayLike = (),
    trials: int = 2000,
    seed: int = 0,
    modulator_spikes: ArrayLike = (),
) -> Crosscheck:
    """Run a synapse on both simulators and the reference, and compare them.

    A random synapse is checked twice: one trial with its noise left out or replayed, and `trials` trials against
    its distribution. Minis are left out, and random gating needs a clamp and one train.

    Args:
        synapse: The `Synapse` to run.
        spikes: The presynaptic spike times in ms: one train, or a list of trains with one connection each.
        t_stop: The end of the run, in ms.
        dt: The time step, in ms.
        clamp: The voltage in mV at which to hold the membrane. By default the membrane is free.
        cell: The `Cell` whose membrane the synapse drives. The default is `Cell()`.
        post_spikes: The postsynaptic spike times in ms, which a learning rule or a calcium pool sees.
        trials: How many trials test the distribution of a random synapse; at least 1000.
        seed: The seed of the random runs.
        modulator_spikes: The times in ms at which a modulator reaches the synapse.
    """
    protocol = make_protocol(
        synapse,
        spikes,
        t_stop=t_stop,
        dt=dt,
        clamp=clamp,
        cell=cell,
        post_spikes=post_spikes,
        trials=trials,
        seed=seed,
        modulator_spikes=modulator_spikes,
    )
    synapse = protocol.synapse
    ways = ("neuron_plain",) if clamp is None else ()
    cases = [Case("traces", dataclasses.replace(protocol, synapse=without_noise(synapse), trials=1), ways=ways)]
    if synapse.receptor.is_random and (clamp is None or len(protocol.trains) > 1 or not protocol.keeps_sweeps):
        raise UnsupportedError(
            f"crosscheck: random gating or noise needs a clamp, one train, and "
            f"trials x samples of at most {MAX_SWEEP_VALUES:,}"
        )
    for noise, alone in noise_sources(synapse).items():
        if len(protocol.spike_order) or noise == "background":
            if protocol.trials < 1000:
                raise UnsupportedError("crosscheck: a distribution needs at least 1000 trials")
            cases.append(Case(f"{trials:,} trials", dataclasses.replace(protocol, synapse=alone), noise=noise))
    result = Crosscheck([compare(case) for case in cases])
    if not result.checks:
        raise MissingSimulatorError("nothing to check: " + "; ".join(result.not_run.values()))
    return result

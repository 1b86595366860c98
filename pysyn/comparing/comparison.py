"""`compare`, and what it gives back."""

import contextlib
import dataclasses
import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..models import Exp, ParameterError, Synapse, rules
from ..models.base import Model
from ..models.files import write_atomically
from ..models.lookup import runnable
from ..running.protocol import MAX_SEED, make_protocol
from . import cases
from .bench import LONGEST_RUN, Bench, Benches, Side
from .cases import Case
from .diagnosis import diagnose
from .differences import Differences
from .findings import Row
from .planning import make_plan
from .sampling import Samples
from .sides import NestModel, NeuronModel

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """What `compare` found. Printing it gives the verdict and its explanation."""

    verdict: str
    """ "same", "step", "scale", "shift", "shape", "voltage" or "history"."""
    explanation: str
    """What was found and what to look at, in a few sentences."""
    factor: float
    """The second side's current over the first's, if one event is alike after one factor; otherwise 1."""
    shift: float
    """How many ms later the second side's current comes, if one event is alike after one delay; otherwise 0."""
    is_statistical: bool
    """Whether a side is random, so that the statistics of many trials were compared."""
    sides: tuple[Side, Side]
    """The two models."""
    labels: tuple[str, str]
    """What the report calls them."""
    dt: float
    """The coarsest time step in ms."""
    cases: list[Row]
    """For each case that was run: its `title`, the times `t`, the currents `first` and `second`, and if it `agrees`."""

    @property
    def agrees(self) -> bool:
        """Whether the models are the same, apart from any error of the time step."""
        return self.verdict in ("same", "step")

    def __repr__(self) -> str:
        return f"{self.verdict}: {self.explanation}"

    def plot(self) -> "Figure":
        """Both currents in every case, with their difference, in a new pyplot figure."""
        from matplotlib import pyplot

        from . import report

        return report.draw(pyplot.figure(), self.cases, self.labels, self.is_statistical)

    def save_report(self, path: str | os.PathLike[str]) -> None:
        """Write one self-contained HTML page.

        Args:
            path: The file to write.
        """
        from matplotlib.figure import Figure

        from . import report

        write_atomically(
            path, report.as_html(self, report.draw(Figure(), self.cases, self.labels, self.is_statistical))
        )


def compare(
    first: Side,
    second: Side,
    spikes: ArrayLike | Sequence[ArrayLike] | None = None,
    *,
    post_spikes: ArrayLike = (),
    clamp: float | Sequence[float] = cases.VOLTAGES,
    dt: float = 0.025,
    t_stop: float | None = None,
    trials: int = 400,
    seed: int = 0,
    tolerance: float = 1e-4,
    timeout: float = 30.0,
) -> Comparison:
    """Tell whether two synapse models send the same current into a clamped cell, and if not, why.

    One spike is run at each holding voltage, and then trains of spikes. If a side learns, learning is compared too.
    A rule sees the lags between spikes just as they are given, whatever its simulator does with the delay.

    Args:
        first: A `NeuronModel`, a `NestModel`, or a pysyn `Synapse`, which runs as the reference.
        second: The same, for the other side.
        spikes: One train or a train for each connection, in ms, in place of the standard trains.
        post_spikes: Postsynaptic spikes in ms, in place of the standard ones.
        clamp: The holding voltages in mV.
        dt: The coarsest time step in ms.
        t_stop: The end of the run with your own spikes, in ms; by default, 60 ms after the last.
        trials: How often each case is run if a side is random.
        seed: The seed of those trials.
        tolerance: The share of the peak current that counts as no difference.
        timeout: The seconds that a simulator may take for half a million steps, before it is taken to hang.

    Returns:
        The verdict, its explanation and the currents.
    """
    sides = _side("first", first), _side("second", second)
    dt, tolerance, timeout = checked_options("compare", dt, tolerance, timeout)
    voltages = np.atleast_1d(_checked("clamp", clamp, rules.one_or_several(rules.number(-200, 200), 20))).tolist()
    trials = _checked("trials", trials, rules.whole(50, 100_000))
    seed = _checked("seed", seed, rules.whole(0, MAX_SEED))
    longest_delay = max(side.delay for side in sides)
    given = _given_cases(spikes, post_spikes, t_stop, dt, cases.TAIL + longest_delay)

    with contextlib.ExitStack() as stack:
        one, other = (stack.enter_context(contextlib.closing(Bench(side, timeout, longest_delay))) for side in sides)
        benches = _named_apart(one, other)
        for bench in benches:
            bench.load(dt)
        plan = make_plan(benches, voltages, given, spikes is None, dt)
        if any(plan.is_random):
            samples = Samples(benches, plan, trials, seed)
            finding, rows = samples.diagnose(), samples.rows()
        else:
            runs = Differences(benches, tolerance)
            finding, rows = diagnose(runs, plan), runs.rows
        was_paired = any(case.post_spikes for case in plan.trains)
        notes = plan.notes + [note for bench in benches for note in bench.remarks(was_paired)]
    explanation = " ".join(finding.sentences)
    if notes:
        explanation += f" Notes on the run: {' '.join(dict.fromkeys(notes))}"
    return Comparison(
        finding.verdict, explanation, finding.factor, finding.shift, any(plan.is_random), sides,
        (one.label, other.label), dt, rows,
    )  # fmt: skip


def checked_options(caller: str, dt: float, tolerance: float, timeout: float) -> tuple[float, float, float]:
    return (
        rules.checked(caller, "dt", dt, rules.number(1e-4, 0.5)),
        rules.checked(caller, "tolerance", tolerance, rules.number(1e-6, 0.5)),
        rules.checked(caller, "timeout", timeout, rules.positive),
    )


def _checked(name: str, value: object, rule: rules.Rule[Any]) -> Any:
    return rules.checked("compare", name, value, rule)


def _side(name: str, given: object) -> Side:
    side = runnable(given) if isinstance(given, Model) else given
    if not isinstance(side, NeuronModel | NestModel | Synapse):
        raise ParameterError("compare", name, given, "must be a pysyn NeuronModel, NestModel or Synapse")
    if isinstance(side, Synapse) and side.receptor.driven_by != "spikes":
        raise ParameterError("compare", name, given, "must be a synapse that spikes drive")
    return side


def _named_apart(one: Bench, other: Bench) -> Benches:
    if one.name == other.name:
        is_told_apart = one.on != "reference" and one.label != other.label
        one.name, other.name = (str(one.side), str(other.side)) if is_told_apart else ("the first", "the second")
    if one.label == other.label:
        one.label, other.label = f"{one.label} (first)", f"{other.label} (second)"
    return one, other


def _given_cases(spikes: Any, post_spikes: Any, t_stop: float | None, dt: float, tail: float) -> list[Case]:
    """The cases that the user's own spikes make, with their voltage still to be chosen."""
    longest = LONGEST_RUN * dt
    try:  # Only to check and round the times.
        protocol = make_protocol(
            Synapse(Exp(1), delay=dt), cases.IRREGULAR if spikes is None else spikes, post_spikes=post_spikes, dt=dt,
            t_stop=longest if t_stop is None else _checked("t_stop", t_stop, rules.number(dt, longest)),
        )  # fmt: skip
    except ParameterError as error:
        raise ParameterError("compare", error.parameter, error.value, error.rule) from None
    if t_stop is None and spikes is not None and len(protocol.spike_order) < sum(map(np.size, spikes)):
        raise ParameterError("compare", "spikes", spikes, f"must end within {longest:g} ms at this dt")
    if not len(protocol.spike_order):
        raise ParameterError("compare", "spikes", spikes, "must hold a spike before t_stop")
    trains = tuple(tuple((steps * dt).tolist()) for steps in protocol.trains)
    post = tuple((protocol.post_spikes * dt).tolist())
    last = max(time for times in (*trains, post) for time in times)
    end = last + tail if t_stop is None else protocol.steps * dt
    given = [] if spikes is None else [Case("the given spikes", trains, end)]
    if post:
        given.append(cases.pairing(trains, post, last if t_stop is None else end, tail))
    return given

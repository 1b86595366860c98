"""`compare`, and what it gives back."""

import contextlib
import dataclasses
import math
import os
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..models import Exp, InputError, ParameterError, Synapse, rules
from ..models.base import Model
from ..models.files import write_atomically
from ..models.lookup import runnable
from ..running.protocol import MAX_SEED, make_protocol
from . import bench
from .bench import Bench, Case, Plan, Row, Side
from .diagnosis import diagnose
from .differences import Differences
from .sampling import Samples
from .sides import NestModel, NeuronModel

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_TAIL, _TEST_SPIKE_AFTER = 60.0, 500.0  # ms


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    verdict: str
    """ "same", "step", "scale", "shift", "shape", "voltage" or "history"."""
    explanation: str
    factor: float
    """The second side's current over the first's, if one event is alike after one factor; otherwise 1."""
    shift: float
    """How many ms later the second side's current comes, if one event is alike after one delay; otherwise 0."""
    is_statistical: bool
    """Whether a side is random, so that the statistics of many trials were compared."""
    sides: tuple[Side, Side]
    labels: tuple[str, str]
    dt: float
    cases: list[Row]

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

        return report.draw(pyplot.figure(), self.cases, self.labels)

    def save_report(self, path: str | os.PathLike[str]) -> None:
        """Write one self-contained HTML page."""
        from matplotlib.figure import Figure

        from . import report

        write_atomically(path, report.as_html(self, report.draw(Figure(), self.cases, self.labels)))


def compare(
    first: Side,
    second: Side,
    spikes: ArrayLike | Sequence[ArrayLike] | None = None,
    *,
    post_spikes: ArrayLike = (),
    clamp: float | Sequence[float] = bench.VOLTAGES,
    dt: float = 0.025,
    t_stop: float | None = None,
    trials: int = 400,
    seed: int = 0,
    tolerance: float = 1e-4,
    timeout: float = 30.0,
) -> Comparison:
    """Tell whether two synapse models send the same current into a clamped cell, and if not, why.

    Each side is a `NeuronModel`, a `NestModel`, or a pysyn `Synapse`, which runs as the reference. One spike is run
    at each voltage in `clamp`. Then come `spikes`, which are one train or a train for each connection, up to
    `t_stop`; without them, a standard set. With `post_spikes`, learning is compared too. Times are in ms, and a rule
    sees the lags between spikes just as they are given, whatever its simulator does with the delay.

    Random models are run `trials` times, from `seed`. A difference within `tolerance`, as a share of the peak, counts
    as none. A simulator is stopped if it takes more than `timeout` seconds for half a million steps.
    """
    sides = _side("first", first), _side("second", second)
    dt = _checked("dt", dt, rules.number(1e-4, 0.5))
    voltages = np.atleast_1d(_checked("clamp", clamp, rules.one_or_several(rules.number(-200, 200), 20))).tolist()
    trials, seed = (
        _checked("trials", trials, rules.whole(50, 100_000)),
        _checked("seed", seed, rules.whole(0, MAX_SEED)),
    )
    tolerance = _checked("tolerance", tolerance, rules.number(1e-6, 0.5))
    timeout = _checked("timeout", timeout, rules.positive)
    trains = _trains(spikes, post_spikes, t_stop, dt, max(side.delay for side in sides))

    with contextlib.ExitStack() as stack:
        lead = math.ceil(max(side.delay for side in sides) / dt + 2) * dt
        one, other = (stack.enter_context(contextlib.closing(Bench(side, timeout, lead))) for side in sides)
        benches = _named_apart(one, other)
        may_be_random = [each.load() for each in benches]
        chance = [may and _is_random(each, voltages, dt) for each, may in zip(benches, may_be_random, strict=True)]
        plan = _plan(benches, voltages, trains, dt, any(chance))
        if any(chance):
            samples = Samples(benches, plan, [trials if each else 1 for each in chance], seed)
            finding, rows = samples.diagnose(), samples.rows()
            names = " and ".join(each.name for each, is_random in zip(benches, chance, strict=True) if is_random)
            notes = [
                f"The model is random in {names}, so the two were compared by their statistics, in {trials} trials."
            ]
        else:
            runs = Differences(benches, dt, tolerance)
            finding, rows, notes = diagnose(runs, plan), runs.rows(), []
        learns = any(case.post_spikes for case in plan.trains)
        notes += [note for each in benches for note in each.remarks(learns)]
    text = " ".join([*finding.sentences, *dict.fromkeys(notes)])
    explanation = re.sub(r"(?<=allowed for): (\w)", lambda word: f", {word[1].lower()}", text)
    return Comparison(
        finding.verdict, explanation, finding.factor, finding.shift, any(chance), sides,
        (one.label, other.label), dt, rows,
    )  # fmt: skip


def _checked(name: str, value: object, rule: rules.Rule[Any]) -> Any:
    return rules.checked("compare", name, value, rule)


def _side(name: str, given: object) -> Side:
    side = runnable(given) if isinstance(given, Model) else given
    if not isinstance(side, NeuronModel | NestModel | Synapse):
        raise ParameterError("compare", name, given, "must be a pysyn NeuronModel, NestModel or Synapse")
    if isinstance(side, Synapse) and side.receptor.driven_by != "spikes":
        raise ParameterError("compare", name, given, "must be a synapse that spikes drive")
    return side


def _named_apart(one: Bench, other: Bench) -> tuple[Bench, Bench]:
    if one.name == other.name:
        is_told_apart = one.on != "reference" and one.label != other.label
        one.name, other.name = (str(one.side), str(other.side)) if is_told_apart else ("the first", "the second")
    if one.label == other.label:
        one.label, other.label = f"{one.label} (first)", f"{other.label} (second)"
    return one, other


def _trains(spikes: Any, post_spikes: Any, t_stop: float | None, dt: float, delay: float) -> list[Case]:
    """The cases after the single spikes, with their voltage still to be chosen."""
    longest = bench.LONGEST_RUN * dt
    try:  # Only to check and round the times.
        given = make_protocol(
            Synapse(Exp(1), delay=dt), bench.IRREGULAR if spikes is None else spikes, post_spikes=post_spikes, dt=dt,
            t_stop=longest if t_stop is None else _checked("t_stop", t_stop, rules.number(dt, longest)),
        )  # fmt: skip
    except ParameterError as error:
        raise ParameterError("compare", error.parameter, error.value, error.rule) from None
    if t_stop is None and spikes is not None and len(given.spike_order) < sum(map(np.size, spikes)):
        raise ParameterError("compare", "spikes", spikes, f"must end within {longest:g} ms at this dt")
    if not len(given.spike_order):
        raise ParameterError("compare", "spikes", spikes, "must hold a spike before t_stop")
    trains, post = tuple(tuple((each * dt).tolist()) for each in given.trains), tuple((given.post_spikes * dt).tolist())
    last, tail = max(time for times in (*trains, post) for time in times), _TAIL + delay
    end = last + tail if t_stop is None else given.steps * dt
    cases = bench.standard_trains(0, tail) if spikes is None else [Case("the given spikes", trains, end, 0)]
    if post:  # A last spike reads out what was learned.
        test = (end if t_stop else last) + _TEST_SPIKE_AFTER
        tested = tuple((*train, test) for train in trains)
        cases.append(Case("postsynaptic spikes", tested, test + tail, 0, post))
    return cases


def _is_random(side: Bench, voltages: list[float], dt: float) -> bool:
    """Whether copies of the model respond differently to so many spikes that even rare failures show."""
    if isinstance(side.side, Synapse):
        return True
    case = Case("a dense train", (tuple(np.arange(1.0, 101.0).tolist()),), 102 + side.side.delay, 0)
    for v in voltages:
        sweeps = side.currents(case._replace(clamp=v).on_grid(dt), dt, trials=8)
        if sweeps.any():
            return bool(np.ptp(sweeps, axis=0).max() > 1e-9 * np.abs(sweeps).max())
    return False


def _plan(benches: tuple[Bench, Bench], voltages: list[float], trains: list[Case], dt: float, is_random: bool) -> Plan:
    """A side passes no current at its reversal potential, so the trains need a voltage at which both do."""
    delay = max(each.side.delay for each in benches)
    singles = [bench.one_spike(v, (_TAIL if is_random else 200) + delay).on_grid(dt) for v in dict.fromkeys(voltages)]
    heard = []
    for single in singles:
        trial = Case("an irregular train", (bench.IRREGULAR[:6],), 100 + delay, single.clamp).on_grid(dt)
        heard.append([np.ptp(each.currents(trial, dt, 20 if is_random else 1)) > 0 for each in benches])
        if all(heard[-1]):
            singles.sort(key=lambda case: case != single)
            break
    for each, responds in zip(benches, np.any(heard, axis=0), strict=True):
        if not responds:
            advice = {
                "neuron": "look at the weight, and at any parameter such as gmax that is 0 unless it is set",
                "nest": "look at the weight and the receptor_type",
            }.get(each.on, "look at its weight and receptor")
            message = f"spikes change no current of {each.label} at any holding voltage; {advice}."
            raise InputError(" ".join([message, *each.remarks(False)]))
    return Plan(singles, [case._replace(clamp=singles[0].clamp).on_grid(dt) for case in trains], dt)

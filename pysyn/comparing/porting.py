"""`port`, and what it gives back."""

import contextlib
import dataclasses
import textwrap
from collections.abc import Callable, Iterator

from ..models import Markov, ParameterError, Synapse, UnsupportedError
from ..models.base import Model
from ..models.kinetic import Kinetic
from . import cases
from .bench import Bench
from .comparison import Comparison, checked_options, compare
from .identifying import schemes, two_state, waveforms
from .identifying.probe import Candidate, Probe
from .planning import draws_at_random, learned_change
from .sides import NestModel, NeuronModel

_WORTH_COMPARING = 2e-3
"""A candidate with a larger misfit is not the model, whatever a comparison would say."""
_OWN_PART = 'To run it in both simulators, write a part of your own: see "Adding a model" in the manual.'
_LINE_LENGTH = 100


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class PortedModel:
    """What `port` found. Printing it gives the Python that makes the synapse."""

    synapse: Synapse
    """The synapse that equals the original, ready for `pysyn.nest.connect` or `pysyn.neuron.connect`."""
    comparison: Comparison
    """The comparison of the original with the synapse. It agrees."""
    notes: tuple[str, ...] = ()
    """What else you should know about how the original was run."""

    def __repr__(self) -> str:
        comments = [
            f"The pysyn synapse that equals {self.comparison.sides[0]}. pysyn.compare has checked that they agree.",
            "It holds for the parameter values that were given. If you change one, port the model again.",
            *self.notes,
        ]
        # A file's name may hold a line break, after which it would be code.
        printable = ("".join(letter if letter.isprintable() else " " for letter in text) for text in comments)
        lines = [f"# {line}" for text in printable for line in textwrap.wrap(text, _LINE_LENGTH - 2)]
        return "\n".join([*lines, "import pysyn", "", f"synapse = {_as_python(self.synapse, used=len('synapse = '))}"])


def port(
    model: NeuronModel | NestModel, *, dt: float = 0.025, tolerance: float = 1e-4, timeout: float = 30.0
) -> PortedModel:
    """Find the pysyn synapse that equals a NEURON mechanism or a NEST model, for the parameter values given.

    It finds waveforms of one or two components, with or without a block and short-term plasticity, two-state
    receptors, and kinetic schemes. It returns only a synapse that `compare` agrees with, given the same `dt`,
    `tolerance` and `timeout`. Otherwise, and for a model that is random or learns, it raises `UnsupportedError`.

    Args:
        model: The original, with the parameter values and the weight that you use.
        dt: The coarsest time step at which it is run, in ms.
        tolerance: The share of the peak current that counts as no difference.
        timeout: The seconds that the simulator may take for half a million steps, before it is taken to hang.

    Returns:
        The synapse and its comparison with the original. Print it to get the Python that makes the synapse.
    """
    if not isinstance(model, NeuronModel | NestModel):
        raise ParameterError("port", "model", model, "must be a pysyn NeuronModel or NestModel")
    dt, tolerance, timeout = checked_options("port", dt, tolerance, timeout)

    def compared(synapse: Synapse) -> PortedModel:
        comparison = compare(model, synapse, dt=dt, tolerance=tolerance, timeout=timeout)
        receptor = synapse.receptor
        if _shares_state(comparison) and isinstance(receptor, Kinetic) and not receptor.pooled:
            pooled = compared(synapse.replace(receptor=receptor.replace(pooled=True)))
            if pooled.comparison.agrees:
                return pooled
        return PortedModel(synapse, comparison, tuple(dict.fromkeys(bench.remarks(False))))

    with contextlib.closing(Bench(model, timeout, model.delay)) as bench:
        bench.load(dt)
        return _first_that_agrees(bench, compared, max(tolerance, _WORTH_COMPARING))


def _first_that_agrees(bench: Bench, compared: Callable[[Synapse], PortedModel], largest_misfit: float) -> PortedModel:
    model = bench.side
    tried: list[tuple[Candidate, PortedModel | None]] = []
    for candidate in _candidates(bench):
        attempt = compared(candidate.synapse) if candidate.misfit < largest_misfit else None
        if attempt and attempt.comparison.agrees:
            return attempt
        tried.append((candidate, attempt))
    if not tried:
        raise UnsupportedError(
            f"{model} could not be ported: its response to one spike is not that of a waveform, a two-state receptor "
            f"or a kinetic scheme. {_OWN_PART}"
        )
    closest, attempt = next((pair for pair in tried if pair[1]), min(tried, key=lambda pair: pair[0].misfit))
    comparison = (attempt or compared(closest.synapse)).comparison
    if _shares_state(comparison) and getattr(model, "shared", False):
        raise UnsupportedError(
            f"{model} could not be ported, since its connections share one state and pysyn's do not. If your network "
            "has an instance for each connection, say shared=False (in the command, --shared false). For a single "
            f"connection it is {_in_short(closest.synapse)}."
        )
    sentences = [f"{model} could not be ported. The closest synapse is {_in_short(closest.synapse)}.", *closest.faults]
    if not comparison.agrees:  # The probes reach further than its cases, in voltage and in time.
        sentences.append(f"Compared with that, the verdict is {comparison}")
    sentences.append(_OWN_PART)
    raise UnsupportedError(" ".join(sentences))


def _shares_state(comparison: Comparison) -> bool:
    return [row.title for row in comparison.cases if not row.agrees] == [cases.TWO_CONNECTIONS]


def _candidates(bench: Bench) -> Iterator[Candidate]:
    if draws_at_random(bench, list(cases.VOLTAGES), bench.dt):
        raise UnsupportedError(
            f"{bench.side} is random, and port takes only deterministic models. Port it with its randomness off, add "
            "a release model such as StochasticTM or Quantal, and check the result with compare."
        )
    probe = Probe(bench)
    pairing = cases.standard_pairing(cases.TAIL + probe.delay)._replace(clamp=probe.clamp).on_grid(bench.dt)
    if bench.traits.listens or (bench.traits.may_listen and abs(learned_change(bench, pairing)) > 1e-6):
        raise UnsupportedError(
            f"{bench.side} listens for postsynaptic spikes, and port takes only models that do not learn. Write the "
            f"synapse with a rule such as PairSTDP, and check it with compare. {_OWN_PART}"
        )
    # A scheme can also pass for a sum of exponentials, and measuring its rates is the surer way.
    has_reactions = bench.on == "neuron" and bench.ask("described").reacting
    for kind in (two_state, schemes, waveforms) if has_reactions else (two_state, waveforms, schemes):
        try:
            candidate = kind.identify(probe)
        except ParameterError:  # Its values lie outside what this kind of model allows.
            continue
        if candidate:
            yield candidate


def _in_short(synapse: Synapse) -> str:
    if isinstance(synapse.receptor, Markov):
        return f"a Markov receptor with the states {', '.join(synapse.receptor.table.states)}"
    return repr(synapse)


def _as_python(value: object, indent: int = 0, used: int = 0) -> str:
    """On one line if it fits after `used` columns, and otherwise with a line for each argument."""
    if isinstance(value, Model):
        opening, fields = f"pysyn.{type(value).__name__}(", dataclasses.fields(value)
        items = [
            (f"{field.name}=", getattr(value, field.name))
            for field in sorted(fields, key=lambda field: field.kw_only is True)
            if getattr(value, field.name) != field.default or field.name == "weight"
        ]
    elif isinstance(value, tuple) and value and isinstance(value[0], Model):
        opening, items = "(", [("", item) for item in value]
    else:
        return repr(value)
    inner = indent + 4
    arguments = [name + _as_python(item, inner, inner + len(name)) for name, item in items]
    line = f"{opening}{', '.join(arguments)})"
    if opening != "(" and "\n" not in line and used + len(line) < _LINE_LENGTH:
        return line
    return "".join([opening, *(f"\n{' ' * inner}{argument}," for argument in arguments), f"\n{' ' * indent})"])

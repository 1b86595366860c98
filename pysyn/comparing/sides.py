"""A user's own model, described in its simulator's names and units."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from pathlib import Path
from typing import Any

from ..models import Decay, Pulse, rules
from ..models.synapse import DEFAULT_DELAY

Numbers = float | Sequence[float]
_numbers = rules.one_or_several(rules.finite, 10_000)
_delay = rules.number(0, 1e6, above=True)


@dataclass(frozen=True)
class NeuronModel:
    """A synapse in NEURON: a .mod file, or the name of a built-in mechanism or of one of pysyn's."""

    mechanism: str | os.PathLike[str]
    """The file or the name."""
    parameters: Mapping[str, Numbers] = field(default_factory=dict)
    """RANGE and GLOBAL parameters, and also `celsius` and the variables of ions, such as `ek`."""
    weight: Numbers = 1.0
    """The NetCon's weight, or the start of its weight vector."""
    _: KW_ONLY
    delay: float = DEFAULT_DELAY
    """The connection's delay in ms."""
    pointers: Mapping[str, Pulse | Decay | str | float] = field(default_factory=dict)
    """What each POINTER reads: a transmitter, the presynaptic voltage "v_pre", the cell's own "v", or a constant."""
    post: str | Numbers | None = None
    """How postsynaptic spikes arrive: as "voltage", or through a second NetCon with this weight or weight vector.
    By default, the mechanism's code decides."""
    shared: bool = True
    """Whether all connections go to one instance."""
    setup: Callable[[Any, int], object] | None = None
    """Called in NEURON's process with each new instance and a number of its own, for instance to give it a random
    generator. What it returns is kept alive."""

    def __post_init__(self) -> None:
        _check(
            self, mechanism=_name_or_file(".mod"), parameters=_named(_numbers), weight=_numbers, delay=_delay,
            pointers=_named(_signal), post=rules.optional(_post), shared=rules.flag, setup=rules.optional(_function),
        )  # fmt: skip

    @property
    def files(self) -> list[Path]:
        return _files(self.mechanism)

    def __str__(self) -> str:
        return _shown(self.mechanism)


@dataclass(frozen=True)
class NestModel:
    """A neuron and a synapse in NEST. Each is a .nestml file, or the name of a built-in model or of one of pysyn's."""

    neuron: str | os.PathLike[str]
    """The neuron model, which holds the conductance."""
    parameters: Mapping[str, Any] = field(default_factory=dict)
    """The neuron's parameters, in NEST's names and units."""
    weight: float = 1.0
    """The connection's weight, usually in nS or pA."""
    _: KW_ONLY
    record: str | Sequence[str] | None = None
    """The synaptic conductance or current among the neuron's recordables. By default, it is searched for."""
    synapse: str | os.PathLike[str] = "static_synapse"
    """The synapse model."""
    synapse_parameters: Mapping[str, Any] = field(default_factory=dict)
    """The synapse's parameters."""
    receptor_type: int | str | None = None
    """The port, by number or by name."""
    delay: float = DEFAULT_DELAY
    """The connection's delay in ms."""
    reversal: float | None = None
    """Only for a neuron with no capacitance to measure the current by: the recorded conductance's reversal, in mV."""

    def __post_init__(self) -> None:
        model, anything = _name_or_file(".nestml"), _named(lambda value: value)
        _check(self, parameters=anything, synapse_parameters=anything)
        # NEST users are used to giving these among the synapse's parameters.
        rest = dict(self.synapse_parameters)
        for name, default in (("weight", 1.0), ("delay", DEFAULT_DELAY), ("receptor_type", None)):
            if name in rest and getattr(self, name) == default:
                object.__setattr__(self, name, rest.pop(name))
            rules.checked("NestModel", f"synapse_parameters[{name!r}]", rest.get(name), rules.optional(_given_twice))
        object.__setattr__(self, "synapse_parameters", rest)
        _check(
            self, neuron=model, synapse=model, weight=rules.finite, delay=_delay,
            record=rules.optional(rules.one_or_several(_word, 8)), reversal=rules.optional(rules.voltage),
            receptor_type=rules.optional(lambda port: port if isinstance(port, str) else rules.whole(0, 10**6)(port)),
        )  # fmt: skip

    @property
    def files(self) -> list[Path]:
        return _files(self.neuron, self.synapse)

    def __str__(self) -> str:
        return _shown(self.neuron) + ("" if self.synapse == "static_synapse" else f" with {_shown(self.synapse)}")


def _check(side: object, **checks: rules.Rule[Any]) -> None:
    for name, rule in checks.items():
        object.__setattr__(side, name, rules.checked(type(side).__name__, name, getattr(side, name), rule))


def _files(*sources: object) -> list[Path]:
    return list(dict.fromkeys(source for source in sources if isinstance(source, Path)))


def _shown(source: object) -> str:
    return source.name if isinstance(source, Path) else str(source)


def _name_or_file(suffix: str) -> rules.Rule[str | Path]:
    def rule(value: object) -> str | Path:
        if isinstance(value, str) and value.isidentifier():
            return value
        if not isinstance(value, str | os.PathLike) or not str(os.fspath(value)).endswith(suffix):
            raise rules.Broken(f"must be a model's name or a {suffix} file")
        if not os.path.isfile(os.path.expanduser(value)):
            raise rules.Broken("is not a file")
        return Path(value).expanduser().absolute()  # The simulator runs in another folder.

    return rule


def _named(inner: rules.Rule[Any]) -> rules.Rule[dict[str, Any]]:
    def rule(values: object) -> dict[str, Any]:
        if not isinstance(values, Mapping | None) or not all(isinstance(name, str) for name in values or ()):
            raise rules.Broken("must map names to values")
        checked = {}
        for name, value in (values or {}).items():
            try:
                checked[name] = inner(value)
            except rules.Broken as broken:
                raise rules.Broken(f"holds {name!r}, which {broken}") from None
        return checked

    return rule


def _word(value: object) -> str:
    if not isinstance(value, str):
        raise rules.Broken("must be a name")
    return value


def _signal(value: Any) -> Any:
    if isinstance(value, Pulse | Decay) or (isinstance(value, str) and value in ("v_pre", "v")):
        return value
    if not isinstance(value, int | float):
        raise rules.Broken('must be a pysyn Pulse or Decay, "v_pre", "v" or a number')
    return rules.finite(value)


def _post(value: object) -> Any:
    return rules.one_of("voltage")(value) if isinstance(value, str) else _numbers(value)


def _function(value: object) -> object:
    if not callable(value):
        raise rules.Broken("must be a function")
    return value


def _given_twice(_: object) -> None:
    raise rules.Broken("is also given as an argument; give it once")

"""Which parts make the mechanism for a model."""

import hashlib
import re
from collections.abc import Iterator
from pathlib import Path

from ...models import (
    NMDA,
    Alpha,
    CalciumPool,
    CalciumShare,
    Decay,
    Exp,
    Markov,
    MultiExp,
    PairSTDP,
    Synapse,
    TsodyksMarkram,
    TwoState,
)
from ...models.base import Model
from ...models.kinetic import Kinetic
from ...models.lookup import find, runnable, runnable_classes
from ...models.published_schemes import SCHEMES, usual_block, usual_reversal
from ...models.release import Pool
from ...models.transmitters import Pulse
from ...models.waveforms import PlainWaveform, TwoComponents, Waveform
from .recipe import Recipe

NMDA_NAMES = ("tau1", "tau2", "e", "q10", "temperature", "temperature_ref")
# Beside a release model, a rule or calcium, a waveform goes by the attribute names of any_waveform.mod.
_WITH_COMMON_NAMES: dict[type, Recipe] = {
    Exp: Recipe("", ("exp", "no_rise"), renames=(("tau", "tau2"),)),
    Alpha: Recipe("", ("exp2",)),
    NMDA: Recipe("", ("nmda",), renames=tuple((name, f"{name}_nmda") for name in (*NMDA_NAMES, "A", "B"))),
}
_LONGEST_NAME = 88
_LEFT_OUT_OF_NAMES = ("markov", "ohmic", "ohmic_or_current", "no_rise")


def is_in_company(synapse: Synapse) -> bool:
    return len(synapse.parts) > 1 or synapse.receptor.calcium_share is not None


def has_sums(synapse: Synapse, per_connection: bool = False) -> bool:
    """Whether a kinetic receptor's connections can be advanced as two sums, with and without transmitter.

    That needs pulses of one height. The sums hold occupancies times weights, so a weight that is 0 or that learns
    leaves no occupancy to record, and such a synapse gets them only when it is asked to share.
    """
    receptor = synapse.receptor
    if receptor.stepping != "pulses" or synapse.release or receptor.is_random or getattr(receptor, "pooled", False):
        return False
    return per_connection or not (synapse.plasticity or synapse.weight == 0)


def lean(synapse: Synapse, per_connection: bool = False) -> Recipe:
    """The mechanism with just the parts that this synapse has."""
    rule = synapse.plasticity
    recipe = _receptor(synapse, has_sums(synapse, per_connection))._replace(
        release=_with_options(synapse.release),
        plasticity=_with_options(rule),
        reads=rule.reads if rule else (),
        per_connection=per_connection,
    )
    words = ["Ps", _scheme_name(recipe)] if recipe.scheme else ["Ps"]
    words += [_word(part) for part in (*recipe.parts, *recipe.options) if part not in _LEFT_OUT_OF_NAMES]
    if per_connection:
        words.append("Shared")
    return recipe._replace(name=_shortened("_".join(words)))


def _shortened(name: str) -> str:
    """NEURON cuts off the name of an instance, with its number, at 100 characters."""
    if len(name) <= _LONGEST_NAME:
        return name
    return f"{name[: _LONGEST_NAME - 9].rstrip('_')}_{hashlib.sha256(name.encode()).hexdigest()[:8]}"


def named(subject: Model, per_connection: bool = False) -> Recipe | None:
    """The mechanism that users call by name for this model. It may lack a parameter for some of the model's options."""
    if not isinstance(subject, Synapse):
        return Recipe(subject.mechanism, (subject.part,))
    receptor, release = subject.receptor, subject.release
    if isinstance(receptor, PlainWaveform) and receptor.block:
        return None  # A named mechanism that has mg blocks only its NMDA component.
    if not is_in_company(subject):
        return _named_receptor(subject, per_connection)
    recipe = lean(subject)._replace(options=())
    recipe = recipe._replace(release=recipe.release[-1:], plasticity=recipe.plasticity[-1:])
    if type(receptor) is TwoState and isinstance(release, Pool) and release.one_vesicle and not subject.plasticity:
        switches = (("stochastic", 1), ("one_vesicle", 1))
        return recipe._replace(
            name="PsReleaseZone", transmitter=("decay",), release=("release_zone",), defaults=switches
        )
    name = _name_in_company(subject)
    if not (name and isinstance(receptor, Waveform)):
        return None
    has_calcium = subject.reads("calcium") or len(subject.parts) == 1
    parts = ("any_waveform", CalciumShare.part) if has_calcium else ("any_waveform",)
    return recipe._replace(name=name, receptor=parts, renames=())


def _name_in_company(synapse: Synapse) -> str:
    """That of the rule or of the release model. Only one pair of the two has a name."""
    names = [part.mechanism for part in (synapse.plasticity, synapse.release) if part]
    if len(names) == 2:
        return "PsPairSTDPTM" if names == [PairSTDP.mechanism, TsodyksMarkram.mechanism] else ""
    return names[0] if names else CalciumShare.mechanism


def all_named() -> dict[str, Recipe]:
    """The mechanisms in mod/ that are made of parts."""
    recipes = map(named, _one_for_each_name())
    return {recipe.name: recipe for recipe in recipes if recipe}


def _one_for_each_name() -> Iterator[Model]:
    typical = (runnable(name) for name, cls in runnable_classes().items() if cls.mechanism)
    yield from (model for model in typical if isinstance(model, Synapse))
    for transmitter in (Pulse(), Decay(1, 1)):
        yield Synapse(TwoState(1, 1, transmitter))
        yield from (Synapse(Markov(name, transmitter)) for name in SCHEMES)
    yield Synapse(NMDA(1, 2, calcium=CalciumShare()))
    yield Synapse(TwoState(1, 1), find("VesicleState").replace(stochastic=True, one_vesicle=True))  # type: ignore[arg-type]
    yield Synapse(Exp(1), TsodyksMarkram(1, 1), PairSTDP(1, 1, w_max=1))
    yield CalciumPool()


def _with_options(model: Model | None) -> tuple[str | Path, ...]:
    """The model's part, after a part for each option that is on, which has that option's name."""
    if model is None:
        return ()
    return (*(option for option in model._set_only_if_on if getattr(model, option)), model.part)


def _receptor(synapse: Synapse, summed: bool) -> Recipe:
    receptor = synapse.receptor
    if isinstance(receptor, Kinetic):
        return _kinetic_receptor(receptor, summed)
    recipe = Recipe("", (receptor.part,), weight_unit="mV" if receptor.weight_unit == "mV" else "uS")
    if is_in_company(synapse):
        recipe = _WITH_COMMON_NAMES.get(type(receptor), recipe)
    parts = list(recipe.receptor)
    if isinstance(receptor, PlainWaveform):
        parts.append("blocked_waveform" if receptor.block else "ohmic_or_current")
    if receptor.calcium_share:
        parts.append(CalciumShare.part)
    options = tuple(_component_options(receptor)) if isinstance(receptor, TwoComponents) else ()
    return recipe._replace(receptor=tuple(parts), options=options)


def _component_options(receptor: TwoComponents) -> Iterator[str]:
    """Without options, a component is an unblocked Exp2. Only one that is named nmda always has a block."""
    for name, (component, _) in receptor.components.items():
        if isinstance(component, MultiExp):
            yield f"multi_exp_{name}"
        if component.mg_block and name != "nmda":
            yield f"block_{name}"


def _kinetic_receptor(receptor: Kinetic, summed: bool) -> Recipe:
    parts = [f"{receptor.part}_sums" if summed else receptor.part]
    if receptor.is_random:
        parts.append("markov_channels")
    # A TwoState receptor always has mg, which may be 0.
    parts.append("blocked" if receptor.mg_block or type(receptor) is TwoState else "ohmic")
    transmitter = () if summed else (receptor.transmitter.part,)
    return Recipe("", tuple(parts), transmitter, scheme=getattr(receptor, "table", None))


def _named_receptor(synapse: Synapse, per_connection: bool) -> Recipe | None:
    receptor, summed = synapse.receptor, has_sums(synapse, per_connection)
    recipe = _receptor(synapse, summed)._replace(name=receptor.mechanism, options=())
    if receptor.part == "multi_exp":
        recipe = recipe._replace(receptor=("multi_exp", "any_waveform"))
    if isinstance(receptor, Kinetic):
        usual = type(receptor).__dataclass_fields__["transmitter"].default
        recipe = recipe._replace(transmitter=() if summed else ("decay",), defaults=tuple(usual._settings().items()))
        if scheme := recipe.scheme:
            current = "blocked" if usual_block(scheme) else "ohmic"
            parts = ("markov_sums", current) if summed else ("markov", "markov_channels", current)
            recipe = recipe._replace(name=f"Ps{_scheme_name(recipe)}", receptor=parts)
            recipe = recipe._replace(defaults=(*recipe.defaults, ("e", usual_reversal(scheme))))
        if not summed and receptor.replace(transmitter=usual).stepping == "pulses":
            recipe = recipe._replace(name=f"{recipe.name}Single")
    return recipe if recipe.name else None


def _scheme_name(recipe: Recipe) -> str:
    """A user's scheme has a prefix of its own, so that it cannot take the name of a shipped mechanism."""
    scheme = recipe.scheme
    assert scheme
    return scheme.name.capitalize() if SCHEMES.get(scheme.name) == scheme else f"Scheme_{scheme.name}"


def _word(part: str | Path) -> str:
    word = "".join(piece.capitalize() for piece in re.findall(r"[A-Za-z0-9]+", Path(part).name))
    return f"Own{word}" if Path(part).is_absolute() else word

"""Which parts make the mechanism for a model."""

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
from ...models.waveforms import PlainWaveform, Waveform
from .composition import Recipe

NMDA_NAMES = ("tau1", "tau2", "e", "q10", "temperature", "temperature_ref")
# A waveform that has a release model, a rule or calcium goes by the attribute names of any_waveform.mod.
_IN_COMPANY: dict[type, Recipe] = {
    Exp: Recipe("", ("exp", "no_rise", "ohmic_or_current"), renames=(("tau", "tau2"),)),
    Alpha: Recipe("", ("exp2", "ohmic_or_current")),
    NMDA: Recipe("", ("nmda",), renames=tuple((name, f"{name}_nmda") for name in (*NMDA_NAMES, "A", "B"))),
}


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
    recipe = _receptor(synapse, has_sums(synapse, per_connection))
    rule = synapse.plasticity
    recipe = recipe._replace(
        release=(synapse.release.part,) if synapse.release else (),
        plasticity=(rule.part,) if rule else (),
        reads=rule.reads if rule else (),
        per_connection=per_connection,
    )
    words = [_scheme_name(recipe)] if recipe.scheme else []
    parts = (*recipe.receptor, *recipe.transmitter, *recipe.release, *recipe.plasticity)
    words += [_word(part) for part in parts if part not in ("markov", "ohmic", "ohmic_or_current", "no_rise")]
    return recipe._replace(name="_".join(["Ps", *words, *["Shared"] * per_connection]))


def named(subject: Model, per_connection: bool = False) -> Recipe | None:
    """The mechanism that users call by name for this model. It may lack some of the model's options."""
    if not isinstance(subject, Synapse):
        return Recipe(subject.mechanism, (subject.part,))
    receptor, release, rule = subject.receptor, subject.release, subject.plasticity
    if not is_in_company(subject):
        return _named_receptor(subject, per_connection)
    own = lean(subject)
    if type(receptor) is TwoState and isinstance(release, Pool) and release.one_vesicle and not rule:
        switches = (("stochastic", 1), ("one_vesicle", 1))
        return own._replace(name="PsReleaseZone", transmitter=("decay",), release=("release_zone",), defaults=switches)
    names = [part.mechanism for part in (rule, release) if part] or [CalciumShare.mechanism]
    name = "PsPairSTDPTM" if names == [PairSTDP.mechanism, TsodyksMarkram.mechanism] else names[0]
    if not isinstance(receptor, Waveform) or not all(names) or (len(names) > 1 and name in names):
        return None
    has_calcium = subject.reads("calcium") or len(subject.parts) == 1
    return own._replace(name=name, receptor=("any_waveform", *[CalciumShare.part] * has_calcium), renames=())


def all_named() -> dict[str, Recipe]:
    """The mechanisms in mod/ that are made of parts."""
    recipes = (named(each) for each in _one_for_each_name())
    return {recipe.name: recipe for recipe in recipes if recipe}


def _one_for_each_name() -> Iterator[Model]:
    typical = (runnable(name) for name, cls in runnable_classes().items() if cls.mechanism)
    yield from (each for each in typical if isinstance(each, Synapse))
    for transmitter in (Pulse(), Decay(1, 1)):
        yield Synapse(TwoState(1, 1, transmitter))
        yield from (Synapse(Markov(name, transmitter)) for name in SCHEMES)
    yield Synapse(NMDA(1, 2, calcium=CalciumShare()))
    yield Synapse(TwoState(1, 1), find("VesicleState").replace(stochastic=True, one_vesicle=True))  # type: ignore[arg-type]
    yield Synapse(Exp(1), TsodyksMarkram(1, 1), PairSTDP(1, 1, w_max=1))
    yield CalciumPool()


def _receptor(synapse: Synapse, summed: bool) -> Recipe:
    receptor = synapse.receptor
    if isinstance(receptor, Kinetic):
        # A TwoState receptor always has mg, which may be 0.
        current = "blocked" if receptor.mg_block or type(receptor) is TwoState else "ohmic"
        own = (f"{receptor.part}_sums" if summed else receptor.part, *["markov_channels"] * receptor.is_random, current)
        transmitter = () if summed else (receptor.transmitter.part,)
        return Recipe("", own, transmitter, scheme=getattr(receptor, "table", None))
    current = ("ohmic_or_current",) if isinstance(receptor, PlainWaveform) else ()  # type: ignore[assignment]
    recipe = Recipe("", (receptor.part, *current), weight_unit="mV" if receptor.weight_unit == "mV" else "uS")
    if is_in_company(synapse):
        recipe = _IN_COMPANY.get(type(receptor), recipe)
    return recipe._replace(receptor=(*recipe.receptor, *[CalciumShare.part] * bool(receptor.calcium_share)))


def _named_receptor(synapse: Synapse, per_connection: bool) -> Recipe | None:
    receptor, summed = synapse.receptor, has_sums(synapse, per_connection)
    recipe = _receptor(synapse, summed)._replace(name=receptor.mechanism)
    if receptor.part == "multi_exp":
        recipe = recipe._replace(receptor=("any_waveform",))
    if isinstance(receptor, Kinetic):
        usual = type(receptor).__dataclass_fields__["transmitter"].default
        recipe = recipe._replace(transmitter=() if summed else ("decay",), defaults=tuple(usual._settings().items()))
        if scheme := recipe.scheme:
            current = "blocked" if usual_block(scheme) else "ohmic"
            own = ("markov_sums", current) if summed else ("markov", "markov_channels", current)
            recipe = recipe._replace(name=f"Ps{_scheme_name(recipe)}", receptor=own)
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
    word = "".join(each.capitalize() for each in re.findall(r"[A-Za-z0-9]+", Path(part).name))
    return f"Own{word}" if Path(part).is_absolute() else word

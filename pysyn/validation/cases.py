"""The runs that `pysyn validate` makes for a model."""

import dataclasses
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from .. import reference
from ..models import Cell, Graded, Synapse
from ..models.base import Model
from ..models.junctions import Junction
from ..running.protocol import PairProtocol, Protocol, make_pair_protocol, make_protocol
from .bounds import USUAL_DT

COARSE_DT = 0.1
_SEED = 0
_BOTH_WAYS = ("neuron_plain", "cvode")
_IRREGULAR = [2.0, 9.3, 9.9, 17.1, 31.4, 33.0, 58.7]
_POST = [5.0, 16.1, 30.0, 36.2, 37.0, 70.0]
_MODULATOR = [12.0, 36.0, 36.0, 61.0]


class Case(NamedTuple):
    title: str
    protocol: Protocol | PairProtocol
    noise: str | None = None
    """Which of `noise_sources` it tests the statistics of, or "minis"."""
    ways: tuple[str, ...] = ()
    """NEURON's other ways of stepping that it also runs."""
    finer_than: str | None = None
    """The title of the same run at a longer step."""


def cases_for(subject: Synapse | Junction, *, brief: bool = False) -> list[Case]:
    """With `brief`, only those that tell a variant from its typical model."""
    if isinstance(subject, Junction) or isinstance(subject.receptor, Graded):
        return list(_pair_cases(subject))
    if subject.receptor.driven_by == "noise":
        return list(_background_cases(subject))
    # Validation steps need the delay on their grids; it has no bearing on the model's kinetics.
    subject = subject.replace(delay=max(1, round(subject.delay / COARSE_DT)) * COARSE_DT)
    return [*_trace_cases(without_noise(subject), brief), *_statistical_cases(subject)]


def without_noise(synapse: Synapse) -> Synapse:
    """Leaves only such randomness as is recorded, spike by spike, and can so be replayed in the reference."""

    def quiet(part: Any) -> Any:
        return part and part.replace(**part._noiseless)

    return synapse.replace(
        receptor=quiet(synapse.receptor), release=quiet(synapse.release), plasticity=quiet(synapse.plasticity)
    )


def noise_sources(synapse: Synapse) -> dict[str, Synapse]:
    """For each part that draws random numbers, the synapse with that part's randomness alone."""
    quiet, sources = without_noise(synapse), {}
    if synapse.release and synapse.release.is_random:
        sources["release"], quiet = quiet, quiet.replace(release=None)
    if synapse.receptor.is_random:
        kind = "gating" if synapse.receptor.driven_by == "spikes" else "background"
        sources[kind] = quiet.replace(receptor=synapse.receptor)
    if synapse.plasticity and synapse.plasticity.is_random:
        sources["learning"] = quiet.replace(plasticity=synapse.plasticity)
    return sources


def _trace_cases(synapse: Synapse, brief: bool) -> Iterator[Case]:
    holding = -65.0 if abs(getattr(synapse.receptor, "e_rev", 0) + 65) > 5 else -40.0
    sees_post = synapse.plasticity or synapse.needs_calcium

    def case(title: str, spikes: Any, subject: Synapse = synapse, **changes: Any) -> Case:
        settings: dict[str, Any] = {
            "t_stop": 80 + math.ceil(synapse.delay),
            "clamp": None if synapse.receptor.weight_unit == "mV" else holding,
            "modulator_spikes": _MODULATOR if synapse.reads("modulator") else (),
            "post_spikes": _POST if sees_post else (),
        }
        return Case(title, make_protocol(subject, spikes, seed=_SEED, **settings | changes))

    free: dict[str, Any] = {"clamp": None, "cell": Cell(e_leak=holding)}
    coarse = case(f"irregular train, dt {COARSE_DT}", _IRREGULAR, dt=COARSE_DT)
    coarse_free = case(f"free membrane, dt {COARSE_DT}", _IRREGULAR, dt=COARSE_DT, **free)._replace(
        ways=("neuron_plain",)
    )
    yield coarse
    yield case("irregular train", _IRREGULAR)._replace(finer_than=coarse.title)
    yield coarse_free
    yield case("free membrane", _IRREGULAR, **free)._replace(ways=_BOTH_WAYS, finer_than=coarse_free.title)
    yield case("several connections", [[0.0, 12.5, 13.0, 40.0], [12.5, 25.0], [], [12.8, 26.1, 55.0]])
    if getattr(synapse.plasticity, "ignore_zero_lag", False) and brief:
        for title, spikes, changes in _zero_lag_cases(synapse):
            yield case(title, spikes, **changes)
    if brief:
        return
    yield case("one spike", [10.0])
    yield case("coincident spikes", [10.0, 10.0, 10.0, 30.0, 30.0])
    yield case("clamped at +40 mV", _IRREGULAR, clamp=40.0)
    if (equal := _with_equal_time_constants(synapse)) != synapse:
        yield case("equal time constants", _IRREGULAR, equal)
    if synapse.plasticity:
        for title, spikes, changes in _learning_cases(synapse):
            yield case(title, spikes, **changes)


def _zero_lag_cases(synapse: Synapse) -> Iterator[tuple[str, Any, dict[str, Any]]]:
    fraction = getattr(synapse.plasticity, "dendritic_fraction", 0.0)
    if fraction * 8 == round(fraction * 8):  # Otherwise no pair of spikes on the grid has a lag of 0.
        pre = np.array([10.0, 30.0, 50.0])
        yield "zero lag", pre, {"post_spikes": pre + 1 - 2 * fraction, "subject": synapse.replace(delay=1.0)}


def _learning_cases(synapse: Synapse) -> Iterator[tuple[str, Any, dict[str, Any]]]:
    rule = synapse.plasticity
    assert rule
    lags = np.arange(-60, 61, 5.0)
    yield (
        "timing window",
        [[70 - lag] for lag in lags],
        {"post_spikes": [69.0], "t_stop": 160, "subject": synapse.replace(delay=1.0)},
    )
    yield from _zero_lag_cases(synapse)
    yield "many postsynaptic spikes", [2.0, 75.0], {"post_spikes": np.arange(3, 70, 1.5)}
    yield "long delay", _IRREGULAR, {"subject": synapse.replace(delay=25.0), "t_stop": 120}
    margin = 2e-3 * min(rule.w_max - rule.w_min, 2 * abs(synapse.weight) or math.inf)
    narrow = rule.replace(
        w_min=max(rule.w_min, synapse.weight - margin), w_max=min(rule.w_max, synapse.weight + margin)
    )
    yield "both bounds", _IRREGULAR, {"subject": synapse.replace(plasticity=narrow)}
    if not rule.reads_cell and not synapse.needs_calcium:
        slow = {"subject": synapse.replace(delay=1.0), "dt": 1.0}
        yield (
            "long silence",
            [5.0, 20.0, 60_000.0, 60_020.0],
            slow | {"post_spikes": [12.0, 60_010.0], "t_stop": 60_050},
        )
        pre, post = np.ceil(np.random.default_rng(_SEED).exponential(50, (2, 1000)).cumsum(axis=1))
        yield "1000 Poisson spikes", pre, slow | {"post_spikes": post, "t_stop": max(pre[-1], post[-1])}


def _with_equal_time_constants(synapse: Synapse) -> Synapse:
    def equalised(model: Any) -> Any:
        changes = {}
        for field in dataclasses.fields(model):
            value = getattr(model, field.name)
            if isinstance(value, Model):
                changes[field.name] = equalised(value)
        names = [field.name for field in dataclasses.fields(model) if field.name.startswith("tau")]
        taus = {name: getattr(model, name) for name in names if getattr(model, name) is not None}
        longest = max((np.max(value) for value in taus.values()), default=0)
        changes |= {
            name: (longest,) * len(value) if isinstance(value, tuple) else longest for name, value in taus.items()
        }
        return model.replace(**changes)

    equal: Synapse = equalised(synapse)
    return equal


def _statistical_cases(synapse: Synapse) -> Iterator[Case]:
    # These models are exact at any dt, and a long one leaves the time for trials.
    def case(noise: str, title: str, subject: Synapse, spikes: Any, trials: int, **settings: Any) -> Case:
        settings = {"clamp": -40.0, "dt": 1.0} | settings
        protocol = make_protocol(subject.replace(delay=1.0), spikes, trials=trials, seed=_SEED, **settings)
        return Case(f"{title}, {trials:,} trials", protocol, noise=noise)

    sources, release = noise_sources(synapse), synapse.release
    if release and "release" in sources:
        train = [0.0, 10.0, 10.0, 25.0, 45.0, 70.0]
        mean, variance = reference.release_moments(release, train)
        # Enough that a shift of the mean by 2.5% lies nine standard errors out.
        needed = variance.sum() * (9 / (0.025 * mean.sum())) ** 2 if mean.sum() else 0
        trials = int(np.clip(round(needed, -3), 4000, 40_000))
        yield case("release", "release", sources["release"], train, trials, t_stop=70)
    if release and getattr(release, "mini_rate", 0) > 0 and synapse.receptor.weight_unit != "mV":
        busy = sources["release"].replace(release=release.replace(mini_rate=200))
        is_slow = synapse.receptor.stepping != "exact" or synapse.needs_calcium or synapse.reads("voltage")
        yield case("minis", "minis at 200 Hz", busy, [], 100 if is_slow else 1500, t_stop=200, dt=0.5)
    if "gating" in sources:
        holding = 40.0 if abs(getattr(synapse.receptor, "e_rev", 0) - 40) > 5 else -40.0
        plain = sources["gating"].replace(weight=1.0, plasticity=None)
        yield case("gating", "gating", plain, [0.0], 2000, t_stop=20, dt=0.1, clamp=holding)
    if synapse.plasticity and "learning" in sources:
        middle = sources["learning"].replace(weight=(synapse.plasticity.w_min + synapse.plasticity.w_max) / 2)
        spikes = [0.0, 10.0, 20.0, 35.0, 60.0]
        yield case("learning", "noise", middle, spikes, 10_000, t_stop=60, post_spikes=[5.0, 25.0])


def _background_cases(synapse: Synapse) -> Iterator[Case]:
    steady = make_protocol(without_noise(synapse), [], t_stop=30)
    yield Case("no noise, free membrane", steady, ways=_BOTH_WAYS)
    for steps_per_tau in (2, 10) if synapse.is_random else ():
        dt = max(0.001, float(f"{getattr(synapse.receptor, 'tau', 1) / steps_per_tau:.1g}"))
        many = make_protocol(synapse, [], t_stop=40 * steps_per_tau * dt, dt=dt, clamp=40, trials=2000, seed=_SEED)
        yield Case(f"dt {dt:g}, {many.trials:,} trials", many, noise="background")


def _pair_cases(link: Synapse | Junction) -> Iterator[Case]:
    graded = link.receptor if isinstance(link, Synapse) else None
    # The first cell sweeps through a graded synapse's whole release curve.
    start, drive = (
        (graded.v_half - 4 * graded.slope, 60 * graded.slope) if isinstance(graded, Graded) else (-65.0, 100.0)
    )
    equal = Cell(e_leak=start, i_e=drive), Cell()
    coarse = Case(f"equal cells, dt {COARSE_DT}", make_pair_protocol(link, equal, t_stop=60, dt=COARSE_DT))
    yield coarse
    yield Case(
        "equal cells", make_pair_protocol(link, equal, t_stop=60, dt=USUAL_DT), ways=_BOTH_WAYS, finer_than=coarse.title
    )
    unequal = Cell(c_m=200, g_leak=20, e_leak=start + 8, i_e=-2 * drive), Cell(c_m=60, g_leak=6, e_leak=-70)
    yield Case("unequal cells, to steady state", make_pair_protocol(link, unequal, t_stop=250))

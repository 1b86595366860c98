"""Every receptor with every release model and every rule, and the run that checks such a combination."""

import itertools
from typing import Any

from ..models import CalciumShare, Synapse
from ..models.lookup import find, kind_of, runnable_classes
from ..running.protocol import make_protocol
from .cases import Case


def _typical(kind: str) -> dict[str, Any]:
    return {name: find(name) for name, cls in runnable_classes().items() if kind_of(cls) == kind}


def parts() -> tuple[dict[str, Any], dict[str, Any], dict[str, Any]]:
    """The receptors that take spikes, the release models and the rules, by name; "" stands for none."""
    receptors = {name: model for name, model in _typical("receptor").items() if model.driven_by == "spikes"}
    receptors["NMDA with calcium"] = receptors["NMDA"].replace(calcium=CalciumShare())
    return receptors, {"": None, **_typical("release")}, {"": None, **_typical("learning rule")}


def _named(*chosen: tuple[str, Any]) -> tuple[str, Synapse]:
    names, models = zip(*chosen, strict=True)
    return " + ".join(filter(None, names)), Synapse(*models)


def every_combination() -> dict[str, Synapse]:
    return dict(_named(*chosen) for chosen in itertools.product(*(kind.items() for kind in parts())))


def every_pair() -> dict[str, Synapse]:
    """A Latin square: few combinations, among which any two parts of different kinds meet."""
    receptors, releases, rules = (list(kind.items()) for kind in parts())
    return dict(
        _named(receptor, releases[(row + column) % len(releases)], rule)
        for row, receptor in enumerate(receptors)
        for column, rule in enumerate(rules)
    )


def case_for(synapse: Synapse) -> Case:
    """Two connections, with coincident spikes and a spike during a pulse, that meet spikes of every other kind."""
    protocol = make_protocol(
        synapse,
        [[1, 6, 6, 12], [3, 3.5, 9]],
        t_stop=16,
        clamp=None if synapse.receptor.weight_unit == "mV" else -40,
        post_spikes=[4, 10],
        modulator_spikes=[7, 11] if synapse.reads("modulator") else (),
        seed=1,
    )
    return Case("two connections", protocol)

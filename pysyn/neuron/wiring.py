"""Chemical connections in NEURON."""

import functools
import warnings
from dataclasses import dataclass
from typing import Any

from ..models import ParameterError, PysynWarning, Synapse, UnsupportedError, rules
from ..models.support import require_meaning
from . import build, cells, connections, detectors, drift, instances, junctions, objects, places, signals, streams
from .connections import Connections
from .delays import set_dendritic_delays
from .mechanisms import Mechanism
from .settings import Batch, Settings, column


def connect(
    pre: Any,
    post: Any,
    synapse: Synapse,
    *,
    weight: Any = None,
    delay: Any = None,
    post_source: Any = None,
    modulator: Any = None,
    modulator_delay: float | None = None,
    threshold: Any = None,
    post_threshold: Any = None,
    seed: int | None = None,
    stream: Any = None,
    share: bool | None = None,
    step_mean: bool | None = None,
    **parameters: Any,
) -> Connections:
    """Connect each source in `pre` to the segment at the same place in `post`; either may be a single one.

    `weight`, `delay` and each of `parameters` may be a number, an array with a value for each connection, or a function
    that returns so many values, such as `lambda n: rng.lognormal(0, 0.5, n)`.

    Args:
        pre: The sources. Each is a segment or section (its voltage), a cell from `create`, a point process such as a
            NetStim or a `spike_source`, a gid, or None.
        post: The targets. Each is a segment, a section (its middle) or a cell from `create`.
        synapse: The model of every connection.
        weight: Replaces the synapse's own weight, in nS (or pA, or mV).
        delay: Replaces the synapse's own delay, in ms.
        post_source: The source of the postsynaptic spikes that a learning rule sees; by default the target's own cell.
        modulator: The sources of a rule's modulator, such as dopamine. Every connection hears all of them.
        modulator_delay: The time from a modulator's spike to its effect, in ms; 0 unless given.
        threshold: The voltage at which `pre` counts as firing, in mV. It must agree with any detector that is there.
        post_threshold: The same for the source of the postsynaptic spikes.
        seed: Gives each random synapse a stream of random numbers that depends on its source and target only.
        stream: A number for each connection's stream, if you want to choose them yourself.
        share: True puts the connections onto a segment on one point process wherever the receptor allows, and False
            gives each its own. Both use a mechanism with just the synapse's parts, which is fastest. By default the
            mechanism is the named one, such as PsTsodyksMarkram, and is shared unless the connections are random or
            have `parameters`.
        step_mean: Gives the membrane each step's mean conductance. It is on by default for cells from `create`.
        **parameters: Replace parameters of the receptor, the release model or the rule, such as `U`.

    Returns:
        NEURON's point processes and NetCons.
    """
    rules.checked("connect", "synapse", synapse, rules.instance(Synapse))
    require_meaning(synapse)
    rules.checked("connect", "share", share, rules.optional(rules.flag))
    rules.checked("connect", "step_mean", step_mean, rules.optional(rules.flag))
    seed = rules.checked("connect", "seed", seed, rules.optional(rules.whole(0, 2**32 - 1)))
    lag = rules.checked("connect", "modulator_delay", modulator_delay, rules.optional(rules.non_negative)) or 0.0
    driven_by, receptor = synapse.receptor.driven_by, f"a {type(synapse.receptor).__name__} synapse"
    _refuse_unless(driven_by == "spikes", receptor, delay=delay, threshold=threshold)
    _refuse_unless(driven_by != "noise", receptor, pre=pre, weight=weight)
    learner = "a synapse whose learning rule does not ask for it"
    _refuse_unless(synapse.reads("post_spikes"), learner, post_source=post_source, post_threshold=post_threshold)
    _refuse_unless(synapse.reads("modulator"), learner, modulator=modulator, modulator_delay=modulator_delay)

    build.import_neuron()
    origins, targets = _ends(pre, post, synapse)
    settings = Settings(synapse, parameters, column("weight", weight, synapse.weight, len(targets)), share)
    delays = column("delay", delay, synapse.delay, len(targets), 0).tolist()
    batches = settings.batches()
    is_random = synapse.is_random or any(batch.is_random for batch in batches)
    _refuse_unless(is_random, "a synapse that draws no random numbers", seed=seed, stream=stream)
    post_sources = _post_sources(post_source, targets) if synapse.reads("post_spikes") else None
    modulators = _modulators(modulator, synapse)
    build.install(batch.mechanism.source for batch in batches)
    held_detectors = detectors.with_thresholds(
        threshold=(origins, threshold), post_threshold=(post_sources, post_threshold)
    )
    is_seeded = seed is not None or stream is not None
    claims = streams.claim(seed or 0, stream, origins, targets, synapse) if is_seeded else []

    fractions = settings.of_rule("dendritic_fraction", getattr(synapse.plasticity, "dendritic_fraction", 0.0))
    wiring = _Wiring(
        synapse=synapse, origins=origins, targets=targets, weights=settings.weights.tolist(), delays=delays,
        dendritic_fractions=fractions.tolist(), post_sources=post_sources, modulators=modulators, modulator_delay=lag,
        shares=(settings.is_pooled or not (is_random or parameters)) if share is None else share,
        step_mean=step_mean, claims=claims,
    )  # fmt: skip
    result = wiring.make(batches)
    del held_detectors
    return junctions.graded(origins, result) if driven_by == "voltage" else connections.keep(result)


@dataclass(kw_only=True)
class _Wiring:
    """Makes point processes and NetCons from checked input. All lists but `modulators` go by connection."""

    synapse: Synapse
    origins: list[Any]
    targets: list[Any]
    weights: list[float]
    delays: list[float]
    dendritic_fractions: list[float]
    post_sources: list[Any] | None
    modulators: list[Any]
    modulator_delay: float
    shares: bool
    step_mean: bool | None
    claims: list[streams.Claim]

    def make(self, batches: list[Batch]) -> Connections:
        count, driven_by = len(self.targets), self.synapse.receptor.driven_by
        blank: list[Any] = [None] * count
        result = Connections(blank.copy(), [], self.synapse, _claims=self.claims)
        if driven_by == "spikes":
            result.netcons = blank.copy()
        if self._has_signals:
            result._listeners = blank.copy()
        for batch in batches:
            result._mechanisms[batch.mechanism.source.mechanism] = batch.mechanism
            new_instances = self._add_instances(result, batch)
            if driven_by == "spikes":
                self._add_netcons(result, batch)
            if self._has_signals:
                self._add_signals(result, batch)
            if self.claims:
                self._set_streams(result, batch)
            if driven_by == "voltage":
                self._set_weights_of_instances(result, batch)
            else:
                netcons = [result.netcons[row] for row in batch.rows] if result.netcons else []
                result._helpers += instances.start(batch.mechanism, new_instances, netcons)
        if result.netcons and drift.moves_at_rest(result.synapses[0]):
            result._moves_at_rest = True
            drift.refresh_at_rest(result.synapses, is_on=False)
        set_dendritic_delays(result, self.delays)
        result._stimuli = _stimuli([*self.origins, *(self.post_sources or ()), *self.modulators])
        return result

    @property
    def _has_signals(self) -> bool:
        return self.post_sources is not None or bool(self.modulators)

    def _signal_key(self, row: int) -> tuple[Any, float]:
        """Connections with the same key can get their rule's other spikes through the same NetCons."""
        post_source = None if self.post_sources is None else self.post_sources[row]
        return post_source, self.dendritic_fractions[row] * self.delays[row]

    def _sharing_keys(self, batch: Batch) -> list[Any]:
        """Connections with the same key get one point process. Segments are equal when they are the same node."""
        if batch.mechanism.serves_one or not self.shares:
            return list(batch.rows)
        columns = [[self.targets[row] for row in batch.rows], *batch.varying.attributes.values()]
        if self._has_signals and "group" not in batch.mechanism.slots:
            columns.append([self._signal_key(row) for row in batch.rows])
        return list(zip(*columns, strict=True))

    def _add_instances(self, result: Connections, batch: Batch) -> list[Any]:
        """Returns each new point process once."""
        make = instances.maker(batch.mechanism.source, batch.common.attributes)
        setters = [
            (instances.set_array if isinstance(values[0], tuple) else setattr, name, values)
            for name, values in batch.varying.attributes.items()
        ]
        step_mean = batch.mechanism.place(step_mean=True)
        moves_voltage = self.synapse.receptor.weight_unit == "mV"
        by_key: dict[Any, Any] = {}
        for position, (row, key) in enumerate(zip(batch.rows, self._sharing_keys(batch), strict=True)):
            target = self.targets[row]
            if target is not None and key not in by_key:
                instance = by_key[key] = make(target)
                for setter, name, values in setters:
                    setter(instance, name, values[position])
                if cells.wants_step_mean(target, self.step_mean):
                    step_mean.apply(instance, None)
                if moves_voltage:
                    cells.mechanism_on(target.sec).takes_jumps = 1
            result.synapses[row] = by_key.get(key)
        return list(by_key.values())

    def _add_netcons(self, result: Connections, batch: Batch) -> None:
        scale = batch.mechanism.weight_scale
        slots = {index: [value] * len(batch.rows) for index, value in batch.common.slots.items() if value}
        slots |= batch.varying.slots
        for position, row in enumerate(batch.rows):
            netcon = objects.netcon(
                self.origins[row], result.synapses[row], self.weights[row] / scale, self.delays[row]
            )
            result.netcons[row] = netcon
            if slots:
                vector = netcon.weight
                for index, values in slots.items():
                    vector[index] = values[position]

    def _add_signals(self, result: Connections, batch: Batch) -> None:
        mechanism = batch.mechanism
        by_key: dict[Any, signals.Signals] = {}
        for row in batch.rows:
            instance = result.synapses[row]
            key = instance, self._signal_key(row)
            if key not in by_key:
                post_sources = [] if self.post_sources is None else [self.post_sources[row]]
                by_key[key] = signals.attach(
                    instance, mechanism, post_sources, self.modulators, self.modulator_delay, group=len(by_key)
                )
                result._helpers += by_key[key].netcons
            result._listeners[row] = signals.Listener(by_key[key], self.dendritic_fractions[row])
            if "group" in mechanism.slots:
                result.netcons[row].weight[mechanism.slots["group"]] = by_key[key].group

    def _set_streams(self, result: Connections, batch: Batch) -> None:
        for row in batch.rows:
            claim, instance = self.claims[row], result.synapses[row]
            netcon = result.netcons[row] if result.netcons else None
            batch.mechanism.place(seed=claim.seed, stream=claim.stream).apply(instance, netcon)
            claim.move = functools.partial(_move_stream, batch.mechanism, instance, netcon)

    def _set_weights_of_instances(self, result: Connections, batch: Batch) -> None:
        for row in batch.rows:
            if result.synapses[row] is not None:
                result.synapses[row].weight = self.weights[row] / batch.mechanism.weight_scale


def _move_stream(mechanism: Mechanism, instance: Any, netcon: Any, old: int, new: int) -> None:
    """A stream that the user has since set by hand stays."""
    attributes, slots = mechanism.place(stream=old)
    if old in (*(getattr(instance, name) for name in attributes), *(netcon.weight[index] for index in slots)):
        mechanism.place(stream=new).apply(instance, netcon)


def _stimuli(origins: list[Any]) -> list[Any]:
    """The sources that the connections keep alive. A point cell is its user's to keep."""
    from neuron import hoc

    point_processes = [origin for origin in dict.fromkeys(origins) if issubclass(type(origin), hoc.HocObject)]
    return [origin for origin in point_processes if not cells.is_cell_mechanism(origin)]


def _ends(pre: Any, post: Any, synapse: Synapse) -> tuple[list[Any], list[Any]]:
    follows_voltage = synapse.receptor.driven_by == "voltage"
    if follows_voltage:
        origins = places.segments("connect", "pre", pre, or_none=True)
    else:
        origins = places.spike_sources("pre", pre)
    targets = places.segments("connect", "post", post, or_none=follows_voltage)
    origins, targets = places.matched("connect", pre=origins, post=targets)
    if follows_voltage:
        junctions.require_both_ends("connect", origins, targets)
    if synapse.receptor.weight_unit == "mV" and any(cells.mechanism_on(target.sec) is None for target in targets):
        raise UnsupportedError(
            "connect: Delta moves the voltage of a whole cell, so it needs one from pysyn.neuron.create; "
            "on a section of your own, use a brief Exp with current_based=True"
        )
    return origins, targets


def _post_sources(given: Any, targets: list[Any]) -> list[Any]:
    """Where each connection's rule gets its postsynaptic spikes."""
    if given is None:
        sections = {target.sec for target in targets}
        by_section = {section: places.spikes_of(places.root_of(section)(0.5)) for section in sections}
        return [by_section[target.sec] for target in targets]
    origins = places.spike_sources("post_source", given)
    if len(origins) not in (1, len(targets)):
        raise ParameterError("connect", "post_source", given, f"must be one source, or one for each of {len(targets)}")
    return origins * len(targets) if len(origins) == 1 else origins


def _modulators(given: Any, synapse: Synapse) -> list[Any]:
    if given is not None:
        return places.spike_sources("modulator", given)
    if synapse.reads("modulator"):
        message = f"{type(synapse.plasticity).__name__} was given no modulator; say modulator=[] if that is meant"
        warnings.warn(message, PysynWarning, stacklevel=3)
    return []


def _refuse_unless(is_used: bool, subject: str, **arguments: Any) -> None:
    for name, value in arguments.items():
        if value is not None and not is_used:
            raise ParameterError("connect", name, value, f"has no effect on {subject}")

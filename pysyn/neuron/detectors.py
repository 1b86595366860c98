"""Spike thresholds. NEURON has one detector for each voltage, which all the NetCons from it share."""

from typing import Any

import numpy as np

from ..models import ParameterError
from ..models.weights import within
from . import connections, objects


def with_thresholds(**wanted: tuple[list[Any] | None, Any]) -> list[Any]:
    """Detectors for each argument's (sources, thresholds). Hold them until the connections are made.

    A threshold that differs from that of a detector in use is refused, since it would change the user's other
    connections too.
    """
    chosen: dict[Any, tuple[Any, float]] = {}
    for name, (origins, given) in wanted.items():
        if given is None or origins is None:
            continue
        removed = set(connections.retired_netcons)
        for origin, threshold in zip(origins, within(name, given, -np.inf, np.inf, len(origins)).tolist(), strict=True):
            if origin not in chosen:
                probe, present = _detector(name, origin, threshold, removed)
                chosen[origin] = probe, threshold if present is None else present
            if chosen[origin][1] != threshold:
                rule = f"conflicts with the detector at {origin}, whose threshold is {chosen[origin][1]:g} mV"
                chosen.clear()
                probe = None  # The traceback would keep it, and with it the detector.
                raise ParameterError("connect", name, threshold, rule)
    for probe, threshold in chosen.values():
        if probe is not None:
            probe.threshold = threshold
    return [probe for probe, _ in chosen.values()]


def _detector(name: str, origin: Any, threshold: float, removed: set[Any]) -> tuple[Any, float | None]:
    """A NetCon from the source, and the threshold that is in use there, if any."""
    from neuron import nrn

    if isinstance(origin, int) and objects.context().gid_exists(origin) >= 2:
        return None, float(objects.context().threshold(origin))
    if not isinstance(origin, nrn.Segment):
        raise ParameterError("connect", name, threshold, f"has no effect on {origin}: it is not a voltage here")
    probe = objects.netcon(origin, None)
    others = set(probe.prelist()) - {probe}
    is_recorded = probe.srcgid() >= 0 or probe.get_recordvec() is not None
    return probe, float(probe.threshold) if is_recorded or others - removed else None

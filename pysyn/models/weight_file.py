"""Weights in a file, keyed by source, target and port, so that they do not depend on the order of connections.

The file is JSON: "format", "version", the weights' "unit", and the columns "source", "target", "port" and "weight".
A key is a whole number or a name. Connections with the same three keys are matched in the order in which they come.

Version 2 has the columns of version 1, with other keys: a NEST port goes by its name, and a NEURON cell by its gid.
"""

import json
import os
from collections import defaultdict, deque
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import InputError, rules
from .errors import brief
from .files import read_limited, write_atomically
from .weights import Array

FORMAT = "pysyn weights"
FORMAT_VERSION = 2
MAX_FILE_BYTES = 2_000_000_000
_KEY_COLUMNS = ("source", "target", "port")

Key = tuple[int | str, int | str, int | str]
"""Source, target and port, as Python's own ints and strings."""


def write(path: str | os.PathLike[str], keys: Sequence[Key], weights: ArrayLike, unit: str) -> None:
    """Replace the file whole, or leave it as it was."""
    values = np.asarray(weights, dtype=float)
    if not np.isfinite(values).all():
        raise InputError(f"cannot write {path}: a weight is not finite")
    columns = {name: [key[index] for key in keys] for index, name in enumerate(_KEY_COLUMNS)}
    document = {"format": FORMAT, "version": FORMAT_VERSION, "unit": unit, **columns, "weight": values.tolist()}
    lines = ",\n".join(f'  "{name}": {json.dumps(value)}' for name, value in document.items())
    write_atomically(_checked_path(path), f"{{\n{lines}\n}}\n")


def read(
    path: str | os.PathLike[str],
    keys: Sequence[Key],
    unit: str,
    version_1_keys: Callable[[], Sequence[Key]] | None = None,
) -> Array:
    """The weight of each key. The file must hold these connections and no others.

    `version_1_keys` gives the keys of the same connections in a file of version 1, if those differ.
    """
    content = read_limited(_checked_path(path), MAX_FILE_BYTES)
    try:
        document = _parsed(content, unit)
        return _matched(document, version_1_keys() if version_1_keys and document["version"] == 1 else keys)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error


def _checked_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"weights: {brief(path)} is not the path of a file")
    return Path(path)


def _parsed(content: bytes, unit: str) -> dict[str, Any]:
    try:
        document = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise InputError(f"not valid JSON: {error}") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(f'not a file of weights: it lacks "format": "{FORMAT}"')
    version = rules.checked("the file", "version", document.get("version"), rules.whole(1, 10**6))
    if version > FORMAT_VERSION:
        raise InputError(f"format version {version} is newer than this pysyn reads ({FORMAT_VERSION}); upgrade pysyn")
    if document.get("unit") != unit:
        raise InputError(f"its weights are in {brief(document.get('unit'))}, but these connections take {unit}")
    for name in ("weight", *_KEY_COLUMNS):
        column, kinds = document.get(name), {int, float} if name == "weight" else {int, str}
        if not isinstance(column, list) or not set(map(type, column)) <= kinds:
            raise InputError(f'"{name}" must be a list of {"numbers" if name == "weight" else "ids or names"}')
        if len(column) != len(document["weight"]):
            raise InputError(f'"{name}" has {len(column)} entries, but "weight" has {len(document["weight"])}')
    return document


def _matched(document: dict[str, Any], keys: Sequence[Key]) -> Array:
    saved: dict[Key, deque[float]] = defaultdict(deque)
    for source, target, port, weight in zip(*(document[name] for name in (*_KEY_COLUMNS, "weight")), strict=True):
        saved[source, target, port].append(weight)
    weights = []
    for key in keys:
        if not saved[key]:
            raise InputError(f"it has no weight for the connection {_described(key)}")
        weights.append(rules.checked("the file", "weight", saved[key].popleft(), rules.finite))
    for key, left in saved.items():
        if left:
            raise InputError(f"it has a weight for a connection {_described(key)}, which is not among these")
    return np.array(weights, dtype=float)


def _described(key: Key) -> str:
    return "from {} to {} on port {}".format(*map(brief, key))

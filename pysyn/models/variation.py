"""Parameters that differ between connections: what each is called, whose it is, and a synapse with other values.

A parameter goes by its name in the NESTML files: `U`, `tau_decay`, `tau_decay_nmda`, `t_duration`, `amplitude1`.
The role may go in front, as in `receptor_tau` or `plasticity_tau`, for a name that two parts have.
"""

import copy
import dataclasses
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from .base import Model
from .errors import InputError, PysynWarning, brief, suggestion
from .synapse import Synapse

ROLES = ("receptor", "release", "plasticity")
Path = tuple[str | int, ...]


class Parameter(NamedTuple):
    role: str
    name: str
    """Its name in the part's `_settings`."""
    path: Path
    """The attributes and indices that lead to it from the synapse."""

    @property
    def full_name(self) -> str:
        return f"{self.role}_{self.name}"


def parameters_of(synapse: Synapse) -> list[Parameter]:
    parts = ((role, getattr(synapse, role)) for role in ROLES)
    return [Parameter(role, name, (role, *path)) for role, part in parts if part for name, path in _paths(part).items()]


def resolve(synapse: Synapse, names: Iterable[str], others: Iterable[str] = ()) -> dict[str, Parameter]:
    """The parameter that each name means. `others` are the caller's own arguments, to suggest for a misspelling."""
    known = parameters_of(synapse)
    meant: dict[str, Parameter] = {}
    for name in names:
        matches = [parameter for parameter in known if name in (parameter.name, parameter.full_name)]
        choice = " or ".join(match.full_name for match in matches)
        if not matches:
            hint = suggestion(name, [*others, *(parameter.name for parameter in known)])
            raise InputError(f"connect: {brief(name)} is not a parameter of each connection; {hint}")
        if sum(match.role != "receptor" for match in matches) > 1:
            raise InputError(f"connect: two parts have a parameter {name}; say {choice}")
        if len(matches) > 1:
            warnings.warn(f"{name} is taken as {matches[-1].full_name}; say {choice}", PysynWarning, stacklevel=3)
        if matches[-1] in meant.values():
            raise InputError(f"connect: {matches[-1].name} is given twice")
        meant[name] = matches[-1]
    return meant


def varied(synapse: Synapse, values: Mapping[Parameter, float], **changes: Any) -> Synapse:
    """A checked copy with all the values in place at once. `changes` are the synapse's own, such as its weight."""
    paths: dict[Path, Any] = {parameter.path: value for parameter, value in values.items()}
    changed: Synapse = _replaced(synapse, paths | {(name,): value for name, value in changes.items()})
    return changed


def check_columns(synapse: Synapse, columns: Mapping[Parameter, Sequence[float]], telling_rows: Iterable[int]) -> None:
    """Refuse what `varied` would refuse of the parts in any row, but without making a model for each row.

    A rule for a single value allows a range, perhaps of whole numbers. So it is enough to try the `telling_rows`, which
    must hold each column's smallest and largest value, and one that is not whole. Rules that involve several values
    are tried on every row.
    """
    for row in telling_rows:
        for role in {parameter.role for parameter in columns}:
            values = {key.path[1:]: column[row] for key, column in columns.items() if key.role == role}
            _replaced(getattr(synapse, role), values)
    scratch = copy.deepcopy(synapse)
    models: dict[int, Model] = {}
    entries = [_entry(scratch, parameter.path, models) for parameter in columns]
    checks = [model._check for model in models.values() if type(model)._check is not Model._check]
    if checks:
        for row_values in zip(*columns.values(), strict=True):
            for (container, key), value in zip(entries, row_values, strict=True):
                container[key] = value
            for check in checks:
                check()


def _entry(scratch: Synapse, path: Path, models: dict[int, Model]) -> tuple[Any, str | int]:
    """The dict or list in which a scratch copy keeps a value, and its key there. `models` collects those on the way."""
    container: Any = vars(scratch)
    for step in path[:-1]:
        if isinstance(container[step], Model):
            models[id(container[step])] = container[step]
            container = vars(container[step])
        else:
            if isinstance(container[step], tuple):
                container[step] = list(container[step])
            container = container[step]
    return container, path[-1]


def _paths(model: Model) -> dict[str, Path]:
    def numbers() -> Iterator[tuple[str, Path]]:
        for field in dataclasses.fields(model):
            value, name = getattr(model, field.name), model._file_names.get(field.name, field.name)
            if isinstance(value, Model):
                for inner, path in _paths(value).items():
                    yield model._inner_name(field.name, inner), (field.name, *path)
            elif type(value) in (int, float):
                yield name, (field.name,)
            elif isinstance(value, tuple) and field.name in model._file_names:
                yield from ((f"{name}{k + 1}", (field.name, k)) for k in range(len(value)))

    return dict(numbers())


def _replaced(holder: Any, values: Mapping[Path, Any]) -> Any:
    if () in values:
        return values[()]
    below: dict[Any, dict[Path, Any]] = {}
    for (first, *rest), value in values.items():
        below.setdefault(first, {})[tuple(rest)] = value
    if isinstance(holder, tuple):
        return tuple(_replaced(item, below[k]) if k in below else item for k, item in enumerate(holder))
    return holder.replace(**{name: _replaced(getattr(holder, name), inner) for name, inner in below.items()})

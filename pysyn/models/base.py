"""What every model class has: frozen, checked parameters, and the declaration of its files."""

import dataclasses
import functools
from pathlib import Path
from typing import Any, ClassVar, NoReturn, Self, TypeVar, dataclass_transform

from .errors import FrozenModelError, InputError, ParameterError, brief, suggestion
from .rules import Rule, checked

Setting = float | int | bool | tuple[float, ...]
WEIGHT = "nS"  # The unit of weights and of what is added to them; pA on a current-based receptor.


def parameter(
    unit: str, meaning: str, rule: Rule[Any], *, default: Any = dataclasses.MISSING, kw_only: bool = False
) -> Any:
    """Declares a parameter of a `@model` class.

    Args:
        unit: Its unit, such as "ms", or "" if it has none.
        meaning: A few words on what it is, for `pysyn show` and the model reference.
        rule: The check of a value, such as `rules.probability`.
        default: Its default. Without one, the parameter must be given.
        kw_only: Pass True if it may be given by name only.
    """
    return dataclasses.field(
        default=default, kw_only=kw_only, metadata={"unit": unit, "meaning": meaning, "rule": rule}
    )


@dataclasses.dataclass(frozen=True, repr=False, eq=False)
class Model:
    """Base of all parameter classes. A subclass's docstring is its page in the model reference."""

    part: ClassVar[str | Path] = ""
    """The name of its two files in mod/parts/ and nestml_models/parts/, or their path without the suffix."""
    mechanism: ClassVar[str] = ""
    """The named NEURON mechanism in mod/, if there is one."""
    nestml: ClassVar[str] = ""
    """The named NESTML model in nestml_models/, if there is one."""
    typical: ClassVar[dict[str, Any]] = {}
    """Arguments for the instance that commands use when they are given only the class name."""
    variants: ClassVar[dict[str, dict[str, Any]]] = {}
    """Changes to the typical instance that `pysyn validate` also checks, by title."""
    recorded: ClassVar[tuple[str, ...]] = ()
    """The model's entries in `Result.states`."""
    _noiseless: ClassVar[dict[str, Any]] = {}
    """The changes that take away all randomness but that of `released`."""
    _file_names: ClassVar[dict[str, str]] = {}
    """The parameters that have another name in the model files. A list's entries have a number after that name."""

    _set_only_if_on: ClassVar[tuple[str, ...]] = ()
    """Options that the model files get only when they are on, so that a user's edited copy without them still runs."""

    def __post_init__(self) -> None:
        for field in dataclasses.fields(self):
            rule, unit = field.metadata["rule"], field.metadata["unit"]
            value = checked(type(self).__name__, field.name, getattr(self, field.name), rule, unit)
            object.__setattr__(self, field.name, value)
        self._check()

    def _check(self) -> None:
        """Rules that involve several parameters."""

    def _refuse(self, name: str, rule: str) -> NoReturn:
        raise ParameterError(type(self).__name__, name, getattr(self, name), rule)

    def __repr__(self) -> str:
        shown = (
            f"{field.name}={getattr(self, field.name)!r}"
            for field in sorted(dataclasses.fields(self), key=lambda field: field.kw_only is True)
            if getattr(self, field.name) != field.default
        )
        return f"{type(self).__name__}({', '.join(shown)})"

    # Written once here, since generating them for each class slows `import pysyn`.
    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self._values() == other._values()

    def __hash__(self) -> int:
        return hash(self._values())

    def _values(self) -> tuple[Any, ...]:
        return tuple(getattr(self, field.name) for field in dataclasses.fields(self))

    def replace(self, **changes: Any) -> Self:
        """A copy with some parameters changed."""
        return dataclasses.replace(self, **changes)

    @property
    def is_random(self) -> bool:
        return False

    def _state_names(self) -> tuple[str, ...]:
        return self.recorded

    def _settings(self) -> dict[str, Setting]:
        """The values that the model files take, by their NESTML names and in Python's units."""
        settings: dict[str, Setting] = {}
        for field in dataclasses.fields(self):
            value = getattr(self, field.name)
            if field.name in self._set_only_if_on and not value:
                continue
            if isinstance(value, Model):
                settings |= {self._inner_name(field.name, name): inner for name, inner in value._settings().items()}
            elif isinstance(value, float | int):
                settings[self._file_names.get(field.name, field.name)] = value
            elif isinstance(value, tuple) and field.name in self._file_names:
                settings |= {f"{self._file_names[field.name]}{k}": entry for k, entry in enumerate(value, 1)}
        return settings

    def _inner_name(self, field: str, name: str) -> str:
        """What the model files call the setting `name` of the model that is held in `field`."""
        return name

    def _unit(self, field: dataclasses.Field[Any]) -> str:
        return str(field.metadata["unit"])


MODELS: dict[str, type[Model]] = {}
"""Every public model class by name, in the order of declaration."""

M = TypeVar("M", bound=Model)


@dataclass_transform(frozen_default=True, field_specifiers=(parameter,))
def fields(cls: type[M]) -> type[M]:
    """Class decorator for a base class that brings parameters of its own."""
    cls = dataclasses.dataclass(frozen=True, repr=False, eq=False)(cls)
    cls.__setattr__ = _refuse_assignment  # type: ignore[method-assign, assignment]
    return cls


def _refuse_assignment(self: Model, name: str, value: object) -> NoReturn:
    owner, names = type(self).__name__, [field.name for field in dataclasses.fields(self)]
    if name not in names:
        raise FrozenModelError(f"{owner} has no parameter {brief(name)}; {suggestion(name, names)}")
    raise FrozenModelError(
        f"{owner} cannot be changed in place; make a changed copy with model = model.replace({name}={brief(value)})"
    )


@dataclass_transform(frozen_default=True, field_specifiers=(parameter,))
def model(cls: type[M]) -> type[M]:
    """A class decorator that declares a model. Each field of the class is made with `parameter`."""
    taken = MODELS.get(cls.__name__)
    if taken and taken.__module__.startswith("pysyn.") and taken.__module__ != cls.__module__:
        raise InputError(f"pysyn has a model named {cls.__name__} already; give yours another name")
    if isinstance(cls.part, Path):  # It must hold in any working directory, and no named file is made from it.
        cls.part, cls.mechanism, cls.nestml = cls.part.resolve(), "", ""
    cls = fields(cls)
    declared = dataclasses.fields(cls)
    names = [field.name for field in declared]
    positional = [field.name for field in declared if not field.kw_only]
    required = [field.name for field in declared if field.default is dataclasses.MISSING]
    initialise = cls.__init__

    @functools.wraps(initialise)
    def initialise_or_explain(self: M, /, *values: Any, **named: Any) -> None:
        for name, value in named.items():
            if name not in names:
                raise ParameterError(
                    cls.__name__, name if name.isidentifier() else repr(name), value,
                    f"is not a parameter; {suggestion(name, names)}",
                )  # fmt: skip
        missing = [name for name in required if name not in named and name not in positional[: len(values)]]
        if missing:
            raise InputError(f"{cls.__name__}: a value is needed for {', '.join(missing)}")
        initialise(self, *values, **named)

    cls.__init__ = initialise_or_explain  # type: ignore[method-assign, assignment]
    MODELS[cls.__name__] = cls
    return cls

"""The arguments of the public functions and classes, as the API reference lists them."""

import dataclasses
import importlib
import inspect
import re
from collections.abc import Iterator
from typing import Any

from sphinx.pycode import ModuleAnalyzer

import pysyn
from pysyn.models.base import MODELS

MODULES = ("pysyn", *(f"pysyn.{name}" for name in pysyn._SUBPACKAGES), "pysyn.models.rules")


def public_signature(subject: Any) -> inspect.Signature:
    """Without types and private fields."""
    arguments = inspect.signature(subject).parameters.values()
    shown = [argument for argument in arguments if argument.name[0] != "_" and argument.name not in ("self", "cls")]
    return inspect.Signature([argument.replace(annotation=argument.empty) for argument in shown])


def field_meanings(cls: type) -> dict[str, str]:
    """For a dataclass: the meaning of each public field, from its declaration or the docstring below it."""
    docstrings: dict[str, str] = {}
    for base in reversed(cls.__mro__):
        if base.__module__.startswith("pysyn"):
            for (owner, name), lines in ModuleAnalyzer.for_module(base.__module__).find_attr_docs().items():
                if owner == base.__qualname__:
                    docstrings[name] = " ".join(lines).strip()
    fields = [field for field in dataclasses.fields(cls) if field.name[0] != "_"]
    return {field.name: field.metadata.get("meaning") or docstrings.get(field.name, "") for field in fields}


def unexplained() -> Iterator[str]:
    """Each public argument that the reference would list without a meaning."""
    for name, subject in dict(_public_callables()).items():
        section = inspect.cleandoc(subject.__doc__ or "").partition("\nArgs:\n")[2]
        explained = set(re.findall(r"^    \*{0,2}(\w+): \S", section, re.MULTILINE))
        if inspect.isclass(subject) and dataclasses.is_dataclass(subject):
            explained |= {field for field, meaning in field_meanings(subject).items() if meaning}
        arguments = list(public_signature(subject).parameters)
        is_rule = name.startswith("pysyn.models.rules") and arguments == ["value"]
        if not is_rule:
            yield from (f"{name}({argument})" for argument in arguments if argument not in explained)


def _public_callables() -> Iterator[tuple[str, Any]]:
    for module in map(importlib.import_module, MODULES):
        defined_here = [name for name, value in vars(module).items() if inspect.getmodule(value) is module]
        for name in getattr(module, "__all__", defined_here):
            subject, path = getattr(module, name), f"{module.__name__}.{name}"
            if name[0] == "_" or MODELS.get(name) is subject:
                continue
            if inspect.isfunction(subject):
                yield path, subject
            elif inspect.isclass(subject):
                if inspect.isfunction(subject.__init__):
                    yield path, subject
                for method, value in vars(subject).items():
                    if method[0] != "_" and (inspect.isfunction(value) or isinstance(value, classmethod)):
                        yield f"{path}.{method}", getattr(subject, method)

"""Models as versioned JSON files."""

import dataclasses
import json
import os
from pathlib import Path
from typing import Any, Self

from . import rules
from .base import MODELS, Model
from .errors import InputError, brief, suggestion
from .files import read_limited, write_atomically

FORMAT = "pysyn"
FORMAT_VERSION = 3
MAX_FILE_BYTES = 1_000_000


class Saved(Model):
    """A model that can be kept in a file."""

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the model as JSON. The file is replaced whole or not at all."""
        document = {"format": FORMAT, "version": FORMAT_VERSION, **to_plain(self)}
        write_atomically(path, json.dumps(document, indent=2) + "\n")

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Read a file written by `save`."""
        loaded = load_model(path)
        if not isinstance(loaded, cls):
            raise InputError(f"{path}: holds a {type(loaded).__name__}, not a {cls.__name__}")
        return loaded


def to_plain(value: Any) -> Any:
    """A model as dictionaries and lists. Defaults are written too, so that a file never changes meaning."""
    if isinstance(value, Model):
        parameters = {field.name: to_plain(getattr(value, field.name)) for field in dataclasses.fields(value)}
        return {"model": type(value).__name__, **parameters}
    return [to_plain(item) for item in value] if isinstance(value, tuple) else value


def from_plain(value: Any) -> Any:
    if isinstance(value, list):
        return tuple(from_plain(item) for item in value)
    if not isinstance(value, dict):
        return value
    name = value.get("model")
    if name is None:
        raise InputError(f'the entry {brief(value)} does not say which "model" it is')
    if not isinstance(name, str) or name not in MODELS:
        hint = suggestion(name, MODELS, otherwise="if it is a class of your own, define it before you load the file")
        raise InputError(f"unknown model {brief(name)}; {hint}")
    return MODELS[name](**{key: from_plain(item) for key, item in value.items() if key != "model"})


def load_model(path: str | os.PathLike[str]) -> Model:
    content = read_limited(Path(path), MAX_FILE_BYTES)
    try:
        return from_document(json.loads(content, object_pairs_hook=_unique_keys))
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    except RecursionError:
        raise InputError(f"{path}: the JSON is nested too deeply") from None
    except ValueError as error:
        raise InputError(f"{path}: not valid JSON: {error}") from None


def from_document(document: object) -> Any:
    """The model in a parsed file, whose header this removes."""
    if not isinstance(document, dict) or document.pop("format", None) != FORMAT:
        raise InputError(f'not a pysyn model file: it lacks "format": "{FORMAT}"')
    version = rules.checked("the file", "version", document.pop("version", None), rules.whole(1, 10**6))
    if version > FORMAT_VERSION:
        raise InputError(f"format version {version} is newer than this pysyn reads ({FORMAT_VERSION}); upgrade pysyn")
    return from_plain(document)


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entries: dict[str, Any] = {}
    for key, value in pairs:
        if key in entries:
            raise InputError(f"{brief(key)} is given twice")
        entries[key] = value
    return entries

"""Arguments and output that several commands share."""

import argparse
import contextlib
import json
import logging
from collections.abc import Iterator
from typing import Any

from ..models import InputError
from ..models.base import Model
from ..models.errors import brief, suggestion
from ..models.lookup import find, runnable
from ..models.storage import from_plain

MODEL_HELP = "a model or preset from `pysyn list`, or a saved JSON file"


def console() -> Any:
    """Prints text as it is, never as markup."""
    from rich.console import Console

    out = Console(markup=False, highlight=False, emoji=False)
    return out if out.is_terminal else Console(markup=False, highlight=False, emoji=False, width=160)


def table(*headings: str) -> Any:
    from rich import box
    from rich.table import Table

    return Table(*headings, box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)


def add_simulator_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--on", choices=("neuron", "nest"), help="only this simulator")


def simulators(arguments: argparse.Namespace) -> tuple[str, ...]:
    return (arguments.on,) if arguments.on else ("neuron", "nest")


def add_table_options(parser: Any, columns: str) -> None:
    meaning = f"the column of {columns}, by name or counted from 1; may be repeated"
    parser.add_argument("--column", action="append", metavar="NAME", help=meaning)
    parser.add_argument("--sheet", metavar="NAME", help="the sheet of a workbook")


@contextlib.contextmanager
def reading_notes() -> Iterator[list[str]]:
    """Collects what the readers say that they took each file for."""
    notes: list[str] = []

    class Collector(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            notes.append("Read " + "".join(c if c.isprintable() else " " for c in record.getMessage()))

    logger, collector = logging.getLogger("pysyn.readers"), Collector()
    level = logger.level
    logger.addHandler(collector)
    logger.setLevel(logging.INFO)
    try:
        yield notes
    finally:
        logger.removeHandler(collector)
        logger.setLevel(level)


def add_set_option(parser: argparse.ArgumentParser) -> None:
    meaning = "change a parameter, as in tau_decay=3 or release.U=0.2; may be repeated"
    parser.add_argument("--set", action="append", default=[], metavar="NAME=VALUE", help=meaning)


def subject(name: str, assignments: list[str]) -> Any:
    """The synapse or junction that the user names, with their changes."""
    model = runnable(find(name))
    changes = {}
    for assignment in assignments:
        key, equals, text = assignment.partition("=")
        if not equals:
            raise InputError(f"--set {brief(assignment)} must have the form NAME=VALUE")
        changes[_path(model, key.strip())] = _value(text.strip())
    return _changed(model, changes)


def _value(text: str) -> Any:
    try:
        parsed = json.loads({"True": "true", "False": "false", "None": "null", "nan": "NaN"}.get(text, text))
    except (ValueError, RecursionError):
        try:
            return float(text)
        except ValueError:
            return text
    return from_plain(parsed)


def _paths(model: Model) -> list[tuple[str, ...]]:
    paths: list[tuple[str, ...]] = []
    for name, value in vars(model).items():
        paths += [(name,), *((name, *inner) for inner in (_paths(value) if isinstance(value, Model) else ()))]
    return paths


def _path(model: Model, key: str) -> tuple[str, ...]:
    wanted, paths = tuple(key.split(".")), _paths(model)
    matches = [path for path in paths if path[-len(wanted) :] == wanted]
    if not matches:
        raise InputError(
            f"--set: {brief(key)} is not a parameter; {suggestion(wanted[-1], (path[-1] for path in paths))}"
        )
    if len(matches) > 1:
        raise InputError(f"--set: {key} could be {' or '.join('.'.join(path) for path in matches)}; say which")
    return matches[0]


def _changed(model: Model, changes: dict[tuple[str, ...], Any]) -> Any:
    """All at once, since a rule may tie one parameter to another."""
    direct = {path[0]: value for path, value in changes.items() if len(path) == 1}
    for name in {path[0] for path in changes if len(path) > 1}:
        if name in direct:
            raise InputError(f"--set: give either the whole of {name} or its parameters, not both")
        direct[name] = _changed(
            getattr(model, name), {path[1:]: value for path, value in changes.items() if path[0] == name}
        )
    return model.replace(**direct)

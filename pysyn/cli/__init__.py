"""The `pysyn` command. Exit status: 0 for success, 1 for a failed check, build or run, 2 for bad input."""

import argparse
import os
import sys
import warnings
from collections.abc import Sequence
from typing import Any, NoReturn

from .. import __version__
from ..models import InputError, MissingSimulatorError, PysynError, PysynWarning
from . import build, catalogue, compare, doctor, export, fit, port, run, validate


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def main(argv: Sequence[str] | None = None) -> int:
    parser = _Parser(prog="pysyn", description="Synapse models for NEURON and NEST, checked against the mathematics.")
    parser.add_argument("--version", action="version", version=f"pysyn {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for command in (catalogue, run, validate, port, compare, build, export, fit, doctor):
        command.add_to(commands)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", PysynWarning)
            warnings.showwarning = _show_warning
            arguments = parser.parse_args(argv)
            status: int = arguments.handler(arguments)
            sys.stdout.flush()
            return status
    except PysynError as error:
        _say("error", error)
        return 2 if isinstance(error, InputError | MissingSimulatorError) else 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # The reader, such as head, has what it wants.
        _drop_output()
        return 0
    except MemoryError:
        _say("error", "out of memory; use a smaller file or a shorter run")
        return 1
    except OSError as error:
        _say("error", f"{error.filename or 'cannot write the output'}: {error.strerror or error}")
        try:
            sys.stdout.flush()
        except OSError:
            _drop_output()
        return 1


def _drop_output() -> None:
    """Otherwise Python tries to write it again as it exits, and prints a second error."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _show_warning(message: Any, *_: Any, **__: Any) -> None:
    _say("warning", message)


def _say(kind: str, message: object) -> None:
    line = "".join(letter if letter.isprintable() else " " for letter in str(message))
    print(f"pysyn: {kind}: {line}", file=sys.stderr)

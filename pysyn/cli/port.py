"""`pysyn port`."""

import argparse
from pathlib import Path
from typing import Any

from ..models import InputError
from ..models.files import require_writable
from . import outputs, sides

_RUN_OPTIONS = ("dt", "tolerance", "timeout")


def add_to(commands: Any) -> None:
    parser = commands.add_parser("port", help="find the pysyn synapse that equals a .mod file or a NEST model")
    parser.add_argument("model", metavar="FILE", help=f"{sides.IN_A_SIMULATOR}; {sides.PREFIXES}")
    sides.add_side_options(parser, "")
    sides.add_run_options(parser, _RUN_OPTIONS)
    parser.add_argument("--out", metavar="FILE", help="save the synapse as a .json file")
    parser.set_defaults(handler=_port)


def _port(arguments: argparse.Namespace) -> int:
    from ..comparing.porting import port

    if sides.simulator_of(arguments.model)[0] == "reference":
        raise InputError(f"{arguments.model} cannot be ported: give {sides.IN_A_SIMULATOR}")
    model = sides.side_from(arguments, arguments.model, "")
    outputs.check_file_name(arguments.out, ".json")
    if arguments.out:
        require_writable([Path(arguments.out)], model.files)
    ported = port(model, **sides.run_options(arguments, _RUN_OPTIONS))
    print(ported)
    if arguments.out:
        ported.synapse.save(arguments.out)
    return 0

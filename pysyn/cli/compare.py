"""`pysyn compare`."""

import argparse
from pathlib import Path
from typing import Any

from ..models import InputError
from ..models.files import make_folder, require_writable
from . import common, outputs, run, sides

_RUN_OPTIONS = ("dt", "t_stop", "trials", "seed", "tolerance", "timeout")


def add_to(commands: Any) -> None:
    parser = commands.add_parser("compare", help="tell whether two models are the same, and if not, why")
    parser.add_argument("a", metavar="A", help=f"{sides.IN_A_SIMULATOR}, or {common.MODEL_HELP}; {sides.PREFIXES}")
    parser.add_argument("b", metavar="B", help="the same, for the other side")
    group = parser.add_argument_group("each side", "Each of these has a twin for B, such as --b-set.")
    sides.add_side_options(group, "a-")
    sides.add_side_options(group, "b-", is_listed=False)
    times = "times in ms, as 10,30,50, or a file; repeat it for more connections (default: a standard set)"
    parser.add_argument("--spikes", action="append", metavar="TIMES", help=times)
    parser.add_argument("--post-spikes", metavar="TIMES", help="postsynaptic spikes, to compare learning")
    parser.add_argument("--clamp", action="append", type=float, metavar="MV", help="repeated; default: -65,-30,20,-100")
    sides.add_run_options(parser, _RUN_OPTIONS)
    report = "an .html file, or a folder for report.html; default: pysyn-comparison"
    parser.add_argument("--out", default="pysyn-comparison", metavar="PATH", help=report)
    parser.set_defaults(handler=_compare)


def _compare(arguments: argparse.Namespace) -> int:
    from ..comparing.comparison import compare

    first, second = sides.side_from(arguments, arguments.a, "a-"), sides.side_from(arguments, arguments.b, "b-")
    options = sides.run_options(arguments, (*_RUN_OPTIONS, "clamp"))
    if arguments.spikes:
        options["spikes"] = [train for given in arguments.spikes for train in run._trains("--spikes", given)]
    if arguments.post_spikes:
        options["post_spikes"], *others = run._trains("--post-spikes", arguments.post_spikes)
        if others:
            raise InputError(f"--post-spikes: {arguments.post_spikes} holds several trains, but a cell has one")
    page = Path(arguments.out)
    if page.suffix.lower() not in (".html", ".htm"):
        outputs.check_folder_name(arguments.out, "report.html")
        make_folder(page)
        page /= "report.html"
    require_writable([page], [*(arguments.spikes or []), arguments.post_spikes])
    comparison = compare(first, second, **options)
    comparison.save_report(page)
    print(f"{comparison}\nReport: {page}")
    return 0 if comparison.agrees else 1

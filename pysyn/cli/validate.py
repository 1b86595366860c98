"""`pysyn validate`."""

import argparse
import math
from pathlib import Path
from typing import Any

from ..building.progress import progress
from ..models import MissingSimulatorError
from ..models.files import make_folder, require_writable, write_atomically
from . import common, outputs

_ABOUT_CLOSEST_CHECKS = """\
The checks that come closest to their bounds, each as error / bound, in shares of
the peak (SE: in standard errors). Runs at a long step have wider bounds and are
left out here, so the summary below may show a larger error.
g is the conductance, i the current, and v the voltage (v1 and v2 in a pair).
NEURON runs with step_mean and secondorder = 2. "plain" marks a run without the
two, which is how NEURON steps its own Exp2Syn.
"""


def add_to(commands: Any) -> None:
    parser = commands.add_parser("validate", help="check both simulators against the reference and each other")
    parser.add_argument(
        "models",
        nargs="*",
        metavar="MODEL",
        help=f"{common.MODEL_HELP}, or 'network'; default: every model and the networks",
    )
    parser.add_argument(
        "--all-combinations",
        action="store_true",
        help="run every receptor with every release model and rule; it builds over a thousand models",
    )
    common.add_simulator_option(parser)
    parser.add_argument(
        "--out", default="pysyn-report", metavar="FOLDER", help="for report.html and report.json; default: pysyn-report"
    )
    parser.add_argument(
        "--verbose", action="store_true", help="also print the checks that come closest to their bounds"
    )
    parser.set_defaults(handler=_validate)


def _validate(arguments: argparse.Namespace) -> int:
    from ..validation import combinations, comparison, report, suite

    outputs.check_folder_name(arguments.out, "report.html and report.json")
    entries = suite.plan(arguments.models) if arguments.models or not arguments.all_combinations else []
    if arguments.all_combinations:
        entries += suite.plan_combinations(combinations.every_combination())
    simulators, folder = common.simulators(arguments), Path(arguments.out)
    reasons = [comparison.why_not_run(on) for on in simulators]
    if all(reasons):
        raise MissingSimulatorError("nothing can be run: " + "; ".join(dict.fromkeys(filter(None, reasons))))
    make_folder(folder)
    require_writable([folder / "report.json", folder / "report.html"], arguments.models)
    suite.build(entries, simulators)
    models = _by_model(entries, arguments.models)
    with progress("running each model, and checking it against the reference", "checking", len(models)) as step_done:
        for name, variants in models.items():
            for entry in variants:
                entry.run(simulators)
            step_done(f"checked {name}")
    out = common.console()
    if arguments.verbose:
        _print_closest_checks(out, entries)
    _print_models(out, models)
    _print_remarks(out, entries)
    write_atomically(folder / "report.json", report.as_json(entries))
    write_atomically(folder / "report.html", report.as_html(entries))
    print(f"Report: {folder / 'report.html'}")
    return 0 if report.passed(entries) else 1


def _by_model(entries: list[Any], names: list[str]) -> dict[str, list[Any]]:
    """A model's variants share its row, and so do all the combinations of one receptor."""
    models: dict[str, list[Any]] = {}
    for entry in entries:
        if entry.is_combination:
            name = f"{entry.name.partition(' + ')[0]}, combined"
        else:
            name = entry.name if entry.name in names else entry.name.partition(", ")[0]
        models.setdefault(name, []).append(entry)
    return models


def _print_models(out: Any, models: dict[str, list[Any]]) -> None:
    rows = common.table("Model", "Result", "Checks", "Error in NEURON", "Error in NEST")
    for name, variants in models.items():
        checks = [check for entry in variants for check in entry.checks]
        verdicts = {entry.verdict for entry in variants}
        verdict = next(verdict for verdict in ("MISS", "pass", "not run") if verdict in verdicts)
        errors = [_largest_error(variants, on) for on in ("neuron", "nest")]
        rows.add_row(name, _coloured(verdict), str(len(checks)), *errors)
    out.print(rows, "")
    out.print(
        "The error is the largest difference from the reference solution, as a share of\n"
        "the peak conductance. For a gap junction or a voltage jump, it is of the voltage.",
        soft_wrap=True,
    )


def _largest_error(variants: list[Any], on: str) -> str:
    from ..validation.report import number

    if all(on in entry.not_run for entry in variants):
        return "not run"
    checks = [check for entry in variants for check in entry.checks if (check.on, check.against) == (on, "reference")]
    traces = [check for check in checks if check.measure == "of peak"]
    conductances = [check.error for check in traces if check.quantity == "g"]
    errors = conductances or [check.error for check in traces if check.is_voltage]
    if not errors:
        return "no reference"
    return number(max(errors, key=lambda error: math.inf if math.isnan(error) else error))


def _coloured(verdict: str) -> Any:
    from rich.text import Text

    return Text(verdict, {"pass": "green", "MISS": "bold red"}.get(verdict, ""))


def _print_closest_checks(out: Any, entries: list[Any]) -> None:
    from ..validation.report import against_bound
    from ..validation.suite import summary

    rows = common.table("Model", "Compared", "Quantity", "Error / bound", "Result")
    comparisons = {"NEURON": ["neuron"], "NEST": ["nest"], "NEURON vs NEST": ["neuron", "nest"]}
    for entry in summary(entries):
        for title, sides in comparisons.items():
            for check in entry.closest(*sides):
                verdict = _coloured("pass" if check.passed else "MISS")
                rows.add_row(entry.name, title, check.label, against_bound(check), verdict)
    out.print(_ABOUT_CLOSEST_CHECKS, soft_wrap=True)
    out.print(rows, "")


def _print_remarks(out: Any, entries: list[Any]) -> None:
    """What was not run, what missed its bound, and the totals."""
    from ..validation.outcome import LABELS
    from ..validation.report import against_bound

    lines = [f"{entry.name}: {entry.note}" for entry in entries if entry.note and entry.checks]
    reasons = dict.fromkeys(pair for entry in entries for pair in entry.not_run.items())
    lines += [f"{LABELS[on]} not run: {reason}" for on, reason in reasons]
    misses = []
    for entry in entries:
        for outcome in entry.outcomes:
            for check in outcome.checks:
                if not check.passed:
                    where = f"{entry.name}; {outcome.title}; {LABELS[check.on]} vs {LABELS[check.against]}"
                    misses.append(f"MISS {where}; {check.quantity}: {against_bound(check)}")
    passed = sum(len(entry.checks) for entry in entries) - len(misses)
    totals = f"{passed} checks within their bounds, {len(misses)} missed."
    out.print(*lines, *misses[:30], totals, sep="\n", soft_wrap=True)

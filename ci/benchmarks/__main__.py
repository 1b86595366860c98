"""Runs ours and the peer by turns, each time in a new process, and prints a Markdown table."""

import argparse
import json
import platform
import resource
import statistics
import subprocess
import sys
from typing import Any

import numpy as np

from . import in_nest, in_neuron, overheads
from .contest import PEAK, WHOLE, Contest, megabytes

CONTESTS = {contest.name: contest for module in (in_neuron, in_nest, overheads) for contest in module.CONTESTS}


def measure(contest: Contest, side: str) -> dict[str, Any]:
    command = [sys.executable, "-m", "ci.benchmarks", "--one", side, contest.name]
    finished = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True)
    return json.loads(next(line for line in finished.stdout.splitlines() if line.startswith('{"seconds"')))


def row(contest: Contest, repeats: int) -> tuple[str, bool]:
    runs: dict[str, list[dict[str, Any]]] = {"ours": [], "peer": []}
    for _ in range(min(repeats, contest.most_repeats)):
        for side, done in runs.items():
            done.append(measure(contest, side))
    ours, peer = runs["ours"][-1], runs["peer"][-1]  # The first run may have had to compile.
    scale = np.abs(peer["output"]).max()
    difference = float(np.abs(np.subtract(ours["output"], peer["output"])).max() / scale) if scale else np.inf
    ratios = [other["seconds"] / own["seconds"] for own, other in zip(*runs.values(), strict=True)]
    ratios = [1 / ratio for ratio in ratios] if contest.is_cost else ratios
    ratio = statistics.median(ratios)
    agrees = contest.tolerance is None or difference <= contest.tolerance
    notes = [f"{value} / {peer['notes'][name]} {name}" for name, value in ours["notes"].items() if name != WHOLE]
    if WHOLE in ours["notes"]:
        whole = [other["notes"][WHOLE] / own["notes"][WHOLE] for own, other in zip(*runs.values(), strict=True)]
        notes.insert(0, f"whole model {statistics.median(whole):.2f}x")
    cells = [
        contest.name,
        " / ".join(f"{statistics.median(run['seconds'] for run in done):.3g}" for done in runs.values()),
        f"{ratio:.2f}x {'the time' if contest.is_cost else 'as fast'} ({min(ratios):.2f}-{max(ratios):.2f})",
        f"{ours['megabytes']:.0f} / {peer['megabytes']:.0f}",
        "" if contest.tolerance is None else f"{difference:.0e}{'' if agrees else ', DISAGREE'}",
        "; ".join(notes),
    ]
    return "| " + " | ".join(cells) + " |", agrees


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m ci.benchmarks", description=__doc__)
    parser.add_argument("words", nargs="*", help="run only the rows whose names contain one of these")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--one", choices=("ours", "peer"), help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.one:
        seconds, output, notes = CONTESTS[arguments.words[0]].run(arguments.one == "ours")
        peak = notes.pop(PEAK, None) or megabytes(resource.getrusage(resource.RUSAGE_SELF))
        print(
            "\n"
            + json.dumps({"seconds": seconds, "output": np.ravel(output).tolist(), "notes": notes, "megabytes": peak})
        )
        return 0
    print(f"{platform.platform()}. Pairs are ours / peer; brackets give the range over the repeats.\n")
    print("| Benchmark | Median seconds | Ratio | Peak MB | Outputs differ by | Also |\n" + "|---" * 6 + "|")
    all_agree = True
    for name, contest in CONTESTS.items():
        if not arguments.words or any(word in name for word in arguments.words):
            text, agrees = row(contest, arguments.repeats)
            print(text, flush=True)
            all_agree &= agrees
    return 0 if all_agree else 1


sys.exit(main())

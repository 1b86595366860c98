"""`pysyn run`."""

import argparse
import io
import os
import re
import sys
from typing import Any

from ..models import Cell, Graded, InputError, Synapse
from ..models.errors import brief
from ..models.files import require_writable, write_atomically
from . import common, outputs

_SPIKE_OPTIONS = ("spikes", "post_spikes", "modulator_spikes", "column", "sheet", "clamp", "trials", "seed")


def add_to(commands: Any) -> None:
    parser = commands.add_parser("run", help="run a model; write its traces as CSV, and a plot")
    parser.add_argument("model", metavar="MODEL", help=common.MODEL_HELP)
    parser.add_argument("--on", choices=("neuron", "nest", "reference"), default="reference", help="default: reference")
    times = "times in ms, as 10,30,50, or a file: a train in each column, or a simulator's spike file"
    parser.add_argument(
        "--spikes", action="append", metavar="TIMES", help=f"{times}; repeat it for more connections (default: 10)"
    )
    parser.add_argument("--post-spikes", metavar="TIMES", help="postsynaptic spikes for a learning rule")
    parser.add_argument("--modulator-spikes", metavar="TIMES", help="when a modulator reaches the synapse")
    common.add_table_options(parser, "times in a --spikes file")
    parser.add_argument("--t-stop", type=float, metavar="MS", help="default: 100 ms after the last spike")
    parser.add_argument("--dt", type=float, default=0.025, metavar="MS", help="default: 0.025")
    parser.add_argument("--clamp", type=float, metavar="MV", help="hold the membrane here; default: free")
    parser.add_argument(
        "--i-e", type=float, metavar="PA", help="current into the (first) cell; default: 0, or 100 for a pair"
    )
    parser.add_argument("--trials", type=int, help="average so many trials")
    parser.add_argument("--seed", type=int, help="repeat a random run")
    common.add_set_option(parser)
    parser.add_argument("--out", metavar="FILE", help="the CSV file; default: standard output, unless there is a plot")
    parser.add_argument("--plot", metavar="FILE", help="a .png, .pdf or .svg figure")
    parser.set_defaults(handler=_run)


def _run(arguments: argparse.Namespace) -> int:
    subject = common.subject(arguments.model, arguments.set)
    outputs.check_file_name(arguments.out, ".csv")
    outputs.check_plot_name(arguments.plot)
    inputs = [arguments.model, *(arguments.spikes or []), arguments.post_spikes, arguments.modulator_spikes]
    require_writable([arguments.out, arguments.plot], inputs)
    is_pair = not isinstance(subject, Synapse) or isinstance(subject.receptor, Graded)
    with common.reading_notes() as notes:
        result = _run_pair(subject, arguments) if is_pair else _run_synapse(subject, arguments)
    if arguments.plot:
        write_atomically(arguments.plot, outputs.picture(result, arguments.plot))
    if arguments.out:
        write_atomically(arguments.out, as_csv(result))
    elif not arguments.plot:
        sys.stdout.write(as_csv(result))
        sys.stdout.flush()
    for note in notes:
        print(note, file=sys.stderr)
    return 0


def _run_synapse(synapse: Synapse, arguments: argparse.Namespace) -> Any:
    from ..running.simulation import simulate

    choices = {"column": arguments.column, "sheet": arguments.sheet}
    if any(choices.values()) and not any(map(os.path.exists, arguments.spikes or [])):
        raise InputError("--column and --sheet choose within a file; give one with --spikes")
    usual = "10" if synapse.receptor.driven_by == "spikes" else ""
    trains = [train for given in arguments.spikes or [usual] for train in _trains("--spikes", given, **choices)]
    post, *others = _trains("--post-spikes", arguments.post_spikes) if arguments.post_spikes else [[]]
    if others:
        raise InputError(f"--post-spikes: {arguments.post_spikes} holds {len(others) + 1} trains, but a cell has one")
    modulator = sorted(
        time for train in _trains("--modulator-spikes", arguments.modulator_spikes or "") for time in train
    )
    t_stop = arguments.t_stop
    if t_stop is None:
        last = max((time for train in (*trains, post, modulator) for time in train if 0 <= time < 1e300), default=0)
        t_stop = last // 1 + 100
    return simulate(
        synapse, trains, on=arguments.on, t_stop=t_stop, dt=arguments.dt, clamp=arguments.clamp,
        cell=Cell(i_e=arguments.i_e or 0), post_spikes=post, trials=1 if arguments.trials is None else arguments.trials,
        seed=arguments.seed, modulator_spikes=modulator,
    )  # fmt: skip


def _run_pair(link: Any, arguments: argparse.Namespace) -> Any:
    from ..running.simulation import simulate_pair

    for name in _SPIKE_OPTIONS:
        if getattr(arguments, name) is not None:
            raise InputError(f"--{name.replace('_', '-')} has no effect on a pair of cells; drive the first with --i-e")
    cells = Cell(i_e=100 if arguments.i_e is None else arguments.i_e), Cell()
    return simulate_pair(
        link, cells, on=arguments.on, t_stop=100 if arguments.t_stop is None else arguments.t_stop, dt=arguments.dt
    )


def _trains(option: str, given: str, **choices: Any) -> list[Any]:
    try:
        return [[float(word) for word in re.split(r"[,\s]+", given) if word]]
    except ValueError:
        if not os.path.exists(given):
            raise InputError(
                f"{option} {brief(given)} is neither a list of times, such as 10,30,50, nor a file"
            ) from None
    from ..readers import read_spike_trains

    return list(read_spike_trains(given, **choices))


def as_csv(result: Any) -> str:
    import numpy as np

    voltages = {"v_mV": result.v} if result.v.ndim == 1 else {"v1_mV": result.v[0], "v2_mV": result.v[1]}
    states = {f"state_{name}": trace for name, trace in result.states.items() if trace.ndim == 1}
    columns = {"t_ms": result.t, "g_nS": result.g, "i_pA": result.i, **voltages, **states}
    text = io.StringIO()
    np.savetxt(text, np.transpose(list(columns.values())) + 0.0, "%.12g", ",", header=",".join(columns), comments="")
    return text.getvalue()

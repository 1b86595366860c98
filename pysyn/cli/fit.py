"""The options of `pysyn fit`. The work is in `fit_run`, which loads SciPy."""

import argparse
import re
from typing import Any

from . import common


def add_to(commands: Any) -> None:
    parser = commands.add_parser(
        "fit", help="fit a synapse to a recording", description="Fit a synapse to a recording."
    )
    kinds = parser.add_subparsers(dest="kind", required=True, metavar="{waveform,train,quantal}")

    waveform = _command(kinds, "waveform", "the shape and size of a response, from voltage-clamp sweeps")
    waveform.add_argument(
        "file",
        metavar="FILE",
        help="a column of times and one of current per sweep, or an acquisition file (.abf, .nwb, ...)",
    )
    _sweep_options(waveform, "--model")

    train = _command(kinds, "train", "short-term plasticity, from trains of responses")
    train.add_argument(
        "files", nargs="+", metavar="FILE",
        help="one per protocol: stimulus times above a row of amplitudes per sweep; or raw sweeps",
    )  # fmt: skip
    train.add_argument(
        "--model", default="TsodyksMarkram",
        help="TsodyksMarkram (default), Varela, CalciumGates, VesicleState, ReleaseSite or SRP",
    )  # fmt: skip
    train.add_argument(
        "--fix", action="append", default=[], type=_setting, metavar="NAME=VALUE", help="hold a parameter; repeatable"
    )
    train.add_argument(
        "--predict", action="append", default=[], metavar="FILE", help="a protocol to predict, not fit; repeatable"
    )
    train.add_argument("--zero-is-missing", action="store_true", help="an amplitude of exactly 0 is not a failure")
    _sweep_options(train, "--waveform")

    quantal = _command(kinds, "quantal", "quantal size and content, from single responses")
    quantal.add_argument("file", metavar="FILE", help="a column of amplitudes, or bin centres and counts")
    quantal.add_argument("--model", default="poisson", type=str.lower, help="poisson (default) or binomial")
    quantal.add_argument("--histogram", action="store_true", help="the two columns are bin centres and counts")
    quantal.add_argument("--q", type=float, metavar="SIZE", help="fix the quantal size (pA, mV or the file's scale)")
    quantal.add_argument("--failures", type=int, metavar="N", help="the number of failures, if you have counted them")

    for command in (waveform, train, quantal):
        common.add_table_options(command, "a sweep" if command is waveform else "data")
        command.add_argument("--sweeps", type=_numbers, metavar="1,3-5", help="use only these sweeps, counted from 1")
        command.add_argument("--unit", help="of the currents or amplitudes, if the file names none: pA, nA, mV, ...")
        command.add_argument("--holding", type=float, metavar="MV", help="holding potential, to get a conductance")
        command.add_argument("--e-rev", type=float, metavar="MV", help="reversal potential, to get a conductance")
        if command is not waveform:
            command.add_argument("--synapse", metavar="MODEL_OR_JSON", help="gives the receptor and the delay")
        command.add_argument("--out", metavar="FILE", help="save the synapse as JSON")
        command.add_argument("--plot", metavar="FILE", help="draw data, fit and residual (.png, .pdf or .svg)")


def _command(kinds: Any, name: str, purpose: str) -> argparse.ArgumentParser:
    parser = kinds.add_parser(name, help=purpose, description=f"Fit {purpose}.")
    parser.set_defaults(handler=_handle)
    return parser


def _sweep_options(parser: argparse.ArgumentParser, shape_flag: str) -> None:
    parser.add_argument("--time-unit", metavar="UNIT", help="ms or s, if the file names none")
    group = parser.add_argument_group("sweeps")
    group.add_argument(shape_flag, dest="shape", metavar="MODEL", help="Exp, Alpha, Exp2 (default) or MultiExp")
    group.add_argument("--decays", type=int, metavar="N", help="decays of a MultiExp: 2 (default) or 3")
    group.add_argument(
        "--stimuli", action="append", default=[], type=_times, metavar="MS,MS,...",
        help="stimulus times; once, or once for each file (default: from the artefacts)",
    )  # fmt: skip
    group.add_argument("--blank", type=float, metavar="MS", help="time to leave out after each stimulus; 0 for none")
    group.add_argument("--window", type=_times, metavar="FROM,TO", help="use only these times, in ms")
    group.add_argument("--baseline", type=_times, metavar="FROM,TO", help="default: 25 ms before the first stimulus")
    group.add_argument("--lowpass", type=float, metavar="HZ", help="allow for the amplifier's Bessel filter")
    group.add_argument("--channel", metavar="NAME", help="the channel, by name or counted from 0")


def _numbers(text: str) -> list[int]:
    spans = [re.fullmatch(r"\s*(\d{1,6})(?:-(\d{1,6}))?\s*", part) for part in text.split(",")]
    ranges = [range(int(span[1]), int(span[2] or span[1]) + 1) if span else range(0) for span in spans]
    if not all(ranges):
        raise argparse.ArgumentTypeError(f"{text!r} is not a list of sweep numbers, such as 1,3-5")
    return [number for numbers in ranges for number in numbers]


def _times(text: str) -> list[float]:
    try:
        return [float(part) for part in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a list of times in ms, such as 10,30.5,50") from None


def _setting(text: str) -> tuple[str, float]:
    name, _, value = text.partition("=")
    try:
        return name.strip(), float(value)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not NAME=VALUE, such as tau_facil=0") from None


def _handle(arguments: argparse.Namespace) -> int:
    from .fit_run import run

    return run(arguments)

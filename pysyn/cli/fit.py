"""The options of `pysyn fit`. The work is in `fit_run`, which loads SciPy."""

import argparse
from typing import Any


def add_to(commands: Any) -> None:
    parser = commands.add_parser(
        "fit", help="fit a synapse to a recording", description="Fit a synapse to a recording."
    )
    kinds = parser.add_subparsers(dest="kind", required=True, metavar="{waveform,train,quantal}")

    waveform = _command(kinds, "waveform", "the shape and size of a response, from voltage-clamp sweeps")
    waveform.add_argument(
        "file", metavar="FILE", help="a column of times and one of current per sweep, or an .abf file"
    )
    _sweep_options(waveform, "--model")

    train = _command(kinds, "train", "short-term plasticity, from trains of responses")
    train.add_argument(
        "files", nargs="+", metavar="FILE",
        help="one per protocol: stimulus times above a row of amplitudes per sweep; or sweeps, with --stimuli",
    )  # fmt: skip
    train.add_argument(
        "--model", default="TsodyksMarkram",
        help="TsodyksMarkram (default), Varela, CalciumGates, VesicleState or ReleaseSite",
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
        help="stimulus times; once, or once for each file",
    )  # fmt: skip
    group.add_argument("--blank", type=float, metavar="MS", help="time to leave out after each stimulus; 0 for none")
    group.add_argument("--window", type=_times, metavar="FROM,TO", help="use only these times, in ms")
    group.add_argument("--channel", type=int, metavar="N", help="channel of an acquisition file, counted from 0")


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


def _handle(args: argparse.Namespace) -> int:
    from .fit_run import run

    return run(args)

"""pysyn's mechanisms against NEURON's own."""

import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import pysyn

from .contest import Contest, Run, timed


def kinetic_peer() -> str:
    """ampa9 as it is usually written: a KINETIC block under METHOD sparse."""
    scheme = pysyn.Markov("ampa9").table
    pairs = zip(scheme.transitions[::2], scheme.transitions[1::2], strict=True)
    reactions = [f"~ s{a.source} <-> s{a.target} ({a.rate}{'*T' if a.ligand else ''}, {b.rate})" for a, b in pairs]
    return "\n".join([
        "NEURON { POINT_PROCESS KineticAmpa9 THREADSAFE RANGE g, e, T, gmax NONSPECIFIC_CURRENT i }",
        "PARAMETER { e = 0 }",
        "ASSIGNED { v i g T gmax }",
        "STATE { " + " ".join(f"s{state}" for state in scheme.states) + " }",
        "INITIAL { sC = 1 T = 0 }",
        "BREAKPOINT { SOLVE scheme METHOD sparse g = gmax*sOT2 i = g*(v - e) }",
        "KINETIC scheme {", *reactions, "}",
        "NET_RECEIVE(w, count) { if (flag == 0) { gmax = w T = 1 count = count + 1 net_send(1, count) }",
        "else if (flag == count) { T = 0 } }\n",
    ])  # fmt: skip


def drive(
    mechanism: str, settings: dict[str, float], *, inputs: int, t_stop: float, per_instance: int = 1, cells: int = 20,
    silent: bool = False, threads: int = 1, core: bool = False, cvode: bool = False, segments: int = 0,
) -> Run:  # fmt: skip
    """Passive cables under 10 Hz Poisson input, or under one spike and then silence.

    There are four inputs to a segment unless `segments` is given, and the time of the bare cables is subtracted.
    """
    from neuron import coreneuron, h

    context = h.ParallelContext()
    sections = [h.Section(name=f"cell{k}") for k in range(cells)]
    for section in sections:
        section.L, section.diam, section.nseg = 500, 6, max(1, segments or inputs // cells // 4)
        section.insert("pas")
        section.e_pas, section.g_pas = -65, 1e-4
    context.nthread(threads)
    context.set_maxstep(10)
    h.CVode().active(cvode)
    h.CVode().atol(1e-6)  # The default is larger than the conductances.
    coreneuron.enable, coreneuron.verbose = core, 0
    h.finitialize(-65)
    bare = timed(lambda: context.psolve(t_stop))

    places = [segment for section in sections for segment in section]
    instances = [getattr(h, mechanism)(places[k % len(places)]) for k in range(inputs // per_instance)]
    for instance in instances:
        for name, value in settings.items():
            setattr(instance, name, value)
    netcons = [h.NetCon(None, instances[k % len(instances)], 0, 1, 1e-4) for k in range(inputs)]
    voltage = h.Vector().record(sections[0](0.5)._ref_v, *([1.0] if cvode else []), sec=sections[0])
    steps = h.Vector().record(h._ref_t, sec=sections[0]) if cvode else None
    context.set_maxstep(10)
    h.finitialize(-65)
    rng = np.random.default_rng(1)
    for netcon in netcons:
        for time in [1.0] if silent else rng.integers(1, 40 * t_stop, rng.poisson(t_stop / 100)) / 40:
            netcon.event(time)
    seconds = timed(lambda: context.psolve(t_stop)) - bare
    samples = voltage.as_numpy()[: int(t_stop)] if cvode else voltage.as_numpy()[::40]
    return seconds, samples + 65, {"CVode steps": len(steps)} if steps else {}


def waveform(names: tuple[str, str], settings: dict[str, float], ours: bool, **options: Any) -> Run:
    pysyn.neuron.load("PsExp", "PsExp2", coreneuron=options.get("core", False))
    return drive(names[not ours], settings, **{"inputs": 2000, "t_stop": 500} | options)


def against_kinetic(ours: bool) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "peer.mod").write_text(kinetic_peer())
        pysyn.neuron.load("PsAmpa9", Path(folder) / "peer.mod")
    return drive("PsAmpa9" if ours else "KineticAmpa9", {}, inputs=100, t_stop=1000, cells=1)


def shared_instance(ours: bool) -> Run:
    pysyn.neuron.load("PsAmpa9")
    return drive("PsAmpa9", {}, inputs=1000, per_instance=100 if ours else 1, t_stop=500, cells=1, segments=1)


def _waveform_contests(names: tuple[str, str], settings: dict[str, float], target: float) -> list[Contest]:
    run, title = partial(waveform, names, settings), f"`{names[0]}` vs `{names[1]}`"
    return [
        Contest(f"{title}, busy", run, 1e-9, target),
        Contest(f"{title}, long silence", partial(run, inputs=200, t_stop=6000, silent=True), 1e-9, target),
        Contest(f"{title}, 2 threads", partial(run, threads=2, inputs=8000, t_stop=200), 1e-9, target),
        Contest(f"{title}, CoreNEURON", partial(run, core=True), 1e-9, target),
        Contest(f"{title}, CVode", partial(run, cvode=True, inputs=100, cells=1, t_stop=2000), 2e-2),
    ]


CONTESTS = [
    *_waveform_contests(("PsExp2", "Exp2Syn"), {"tau1": 0.5, "tau2": 5}, 3),
    *_waveform_contests(("PsExp", "ExpSyn"), {"tau": 2}, 2),
    Contest("`PsAmpa9` vs KINETIC with `METHOD sparse`", against_kinetic, 3e-2, 5),
    Contest("`PsAmpa9`, 100 connections an instance vs 1", shared_instance, 1e-9, 10),
]

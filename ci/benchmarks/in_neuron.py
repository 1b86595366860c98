"""pysyn's mechanisms against NEURON's own, and against ones written in the ordinary way."""

import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import pysyn
from pysyn import Transition

from . import wiring_in_neuron
from .contest import WHOLE, Contest, Run, timed

PEERS = Path(__file__).with_name("peers")
Wiring = Callable[[list[Any]], tuple[list[Any], Any]]
"""Puts a connection on each of these segments. Returns their NetCons, and whatever else must be kept."""

STIFF = pysyn.Scheme(
    "stiff",
    ("C", "B", "O", "X"),
    (
        *(Transition("C", "B", 5, "T"), Transition("B", "C", 0.05), Transition("B", "O", 0.1)),
        *(Transition("O", "B", 0.2), Transition("O", "X", 60, voltage_slope=-0.047)),
        Transition("X", "O", 200, voltage_slope=0.015),
    ),
    ("O",),
)
"""Its open channel is blocked in under a microsecond at rest."""


def cables(cells: int, segments: int) -> list[Any]:
    from neuron import h

    sections = [h.Section(name=f"cell{k}") for k in range(cells)]
    for section in sections:
        section.L, section.diam, section.nseg = 500, 6, segments
        section.insert("pas")
        section.e_pas, section.g_pas = -65, 1e-4
    return sections


def branched_cell() -> list[Any]:
    """A soma and a binary tree, 631 segments in all, each with five voltage-gated currents."""
    from neuron import h

    pysyn.neuron.load(PEERS / "SlowCurrents.mod")
    sections = [h.Section(name=f"part{k}") for k in range(127)]
    for k, section in enumerate(sections):
        section.L, section.diam, section.nseg = (80, 5 * 0.75 ** int(np.log2(k + 1)), 5) if k else (25, 25, 1)
        section.insert("hh").insert("slow_currents")
        if k:
            section.connect(sections[(k - 1) // 2])
            section.gnabar_hh, section.gkbar_hh = 0.02, 0.02
    h.usetable_hh = 0
    return sections


def measure(
    sections: list[Any], wire: Wiring, *, inputs: int, t_stop: float, silent: bool = False, threads: int = 1,
    core: bool = False, cvode: bool = False, whole: bool = False,
) -> Run:  # fmt: skip
    """10 Hz Poisson input, or one spike and then silence. Unless `whole`, the time of the bare cells is subtracted."""
    from neuron import coreneuron, h

    context = h.ParallelContext()
    context.nthread(threads)
    context.set_maxstep(10)
    h.CVode().active(cvode)
    h.CVode().atol(1e-6)  # The default is larger than the conductances.
    coreneuron.enable, coreneuron.verbose = core, 0
    h.finitialize(-65)
    bare = 0 if whole else timed(lambda: context.psolve(t_stop))

    places = [segment for section in sections for segment in section]
    netcons, _kept = wire([places[k % len(places)] for k in range(inputs)])
    voltage = h.Vector().record(sections[0](0.5)._ref_v, *([1.0] if cvode else []), sec=sections[0])
    steps = h.Vector().record(h._ref_t, sec=sections[0]) if cvode else None
    context.set_maxstep(10)
    h.finitialize(-65)
    rng = np.random.default_rng(1)
    for netcon in netcons:
        for time in [1.0] if silent else rng.integers(1, 40 * t_stop, rng.poisson(t_stop / 100)) / 40:
            netcon.event(time)
    seconds = timed(lambda: context.psolve(t_stop))
    samples = voltage.as_numpy()[: int(t_stop)] if cvode else voltage.as_numpy()[::40]
    notes = ({} if whole else {WHOLE: seconds}) | ({"CVode steps": len(steps)} if steps else {})
    return seconds - bare, samples + 65, notes


def by_hand(mechanism: str, settings: dict[str, Any], per_instance: int = 1, weight: float = 1e-4) -> Wiring:
    """A setting may have a value for each instance."""

    def wire(places: list[Any]) -> tuple[list[Any], Any]:
        from neuron import h

        instances = [getattr(h, mechanism)(place) for place in places[: len(places) // per_instance]]
        for name, values in settings.items():
            for instance, value in zip(instances, np.broadcast_to(values, len(instances)), strict=True):
                setattr(instance, name, value)
        return [h.NetCon(None, instances[k % len(instances)], 0, 1, weight) for k in range(len(places))], instances

    return wire


def connected(synapse: pysyn.Synapse, **options: Any) -> Wiring:
    return lambda places: (pysyn.neuron.connect(None, places, synapse, **options).netcons, None)


def drive(
    mechanism: str, settings: dict[str, float], *, inputs: int, per_instance: int = 1, cells: int = 20,
    segments: int = 0, **options: Any,
) -> Run:  # fmt: skip
    """Passive cables, with four inputs to a segment unless `segments` is given."""
    sections = cables(cells, max(1, segments or inputs // cells // 4))
    return measure(sections, by_hand(mechanism, settings, per_instance), inputs=inputs, **options)


def waveform(names: tuple[str, str], settings: dict[str, float], ours: bool, **options: Any) -> Run:
    pysyn.neuron.load("PsExp", "PsExp2", coreneuron=options.get("core", False))
    return drive(names[not ours], settings, **{"inputs": 2000, "t_stop": 250} | options)


def shared_instance(ours: bool) -> Run:
    pysyn.neuron.load("PsAmpa9")
    return drive("PsAmpa9", {}, inputs=1000, per_instance=100 if ours else 1, t_stop=500, cells=1, segments=1)


def kinetic_peer(scheme: pysyn.Scheme) -> str:
    """A scheme as it is usually written: a KINETIC block under METHOD sparse. Each transition's reverse follows it."""

    def rate(step: Transition) -> str:
        voltage = f"*exp({step.voltage_slope}*(v - {step.v_ref}))" if step.voltage_slope else ""
        return f"{step.rate}{'*T' if step.ligand == 'T' else ''}{voltage}"

    pairs = zip(scheme.transitions[::2], scheme.transitions[1::2], strict=True)
    return "\n".join([
        f"NEURON {{ POINT_PROCESS Kinetic_{scheme.name} THREADSAFE RANGE g, e, T, gmax NONSPECIFIC_CURRENT i }}",
        "PARAMETER { e = 0 }",
        "ASSIGNED { v i g T gmax }",
        "STATE { " + " ".join(f"s{state}" for state in scheme.states) + " }",
        "INITIAL { T = 0 " + " ".join(f"s{state} = {share!r}" for state, share in _rest(scheme).items()) + " }",
        f"BREAKPOINT {{ SOLVE scheme METHOD sparse g = gmax*s{scheme.conducting[0]} i = g*(v - e) }}",
        "KINETIC scheme {", *(f"~ s{a.source} <-> s{a.target} ({rate(a)}, {rate(b)})" for a, b in pairs), "}",
        "NET_RECEIVE(w, count) { if (flag == 0) { gmax = w T = 1 count = count + 1 net_send(1, count) }",
        "else if (flag == count) { T = 0 } }\n",
    ])  # fmt: skip


def _rest(scheme: pysyn.Scheme) -> dict[str, float]:
    states = pysyn.simulate(pysyn.Markov(scheme), [], on="reference", t_stop=0.025, clamp=-65).states
    return {name: float(trace[0]) for name, trace in states.items()}


def against_kinetic(scheme: pysyn.Scheme, weight: float, t_stop: float, ours: bool) -> Run:
    """An instance for each connection on both sides."""
    if ours:
        wire = connected(pysyn.Synapse(pysyn.Markov(scheme), weight=weight), share=False)
    else:
        with tempfile.TemporaryDirectory() as folder:
            (Path(folder) / "peer.mod").write_text(kinetic_peer(scheme))
            pysyn.neuron.load(Path(folder) / "peer.mod")
        wire = by_hand(f"Kinetic_{scheme.name}", {}, weight=weight / 1000)
    return measure(cables(1, 25), wire, inputs=100, t_stop=t_stop)


def _with_own_u(inputs: int, sites: int, ours: bool, share: bool | None = None) -> Wiring:
    shares = np.random.default_rng(2).uniform(0.2, 0.8, inputs)
    if not ours:
        pysyn.neuron.load(PEERS / "OrdinaryAmpaNmda.mod")
        return by_hand("OrdinaryAmpaNmda", {"U": shares, "sites": sites})
    release = pysyn.StochasticTM(sites, 0.5, 300, 20) if sites else pysyn.TsodyksMarkram(0.5, 300, 20)
    synapse = pysyn.Synapse(pysyn.preset("blue_brain_excitatory"), release, weight=0.1)
    return connected(synapse, U=shares, share=share, **({"seed": 1} if sites else {}))


def ampa_nmda(ours: bool, share: bool | None = None, sites: int = 0, inputs: int = 2000) -> Run:
    sections = cables(20, 5 if share else inputs // 80)
    if not sites:
        return measure(sections, _with_own_u(inputs, sites, ours, share), inputs=inputs, t_stop=400_000 / inputs)
    from neuron import h

    # The two sides draw different random numbers, so all that they have in common is the mean over cells and time.
    voltages = [h.Vector().record(section(0.5)._ref_v, 5.0, sec=section) for section in sections]
    seconds, _, notes = measure(sections, _with_own_u(inputs, sites, ours, share), inputs=inputs, t_stop=200)
    return seconds, np.mean([voltage.mean() + 65 for voltage in voltages]), notes


def on_a_branched_cell(ours: bool) -> Run:
    """The peer is the bare cell."""
    wire = _with_own_u(5000, 0, ours=True, share=True) if ours else lambda _: ([], None)
    return measure(branched_cell(), wire, inputs=5000, t_stop=200, whole=True)


def branched_against_ordinary(ours: bool) -> Run:
    return measure(branched_cell(), _with_own_u(5000, 0, ours, share=True), inputs=5000, t_stop=100, whole=True)


def three_state(ours: bool, share: bool | None) -> Run:
    pysyn.neuron.load(PEERS / "OrdinaryDepression.mod")
    synapse = pysyn.Synapse(pysyn.Exp(3), pysyn.preset("tsodyks_depressing"), weight=0.1)
    # A parameter of their own keeps the connections apart, as on the other side.
    wire = connected(synapse, share=share, U=synapse.release.U) if ours else by_hand("OrdinaryDepression", {})
    return measure(cables(20, 25), wire, inputs=2000, t_stop=250)


def _waveform_contests(names: tuple[str, str], settings: dict[str, float]) -> list[Contest]:
    run, title = partial(waveform, names, settings), f"`{names[0]}` vs `{names[1]}`"
    return [
        Contest(f"{title}, busy", run, 1e-9),
        Contest(f"{title}, long silence", partial(run, inputs=100, t_stop=6000, silent=True), 1e-9),
        Contest(f"{title}, 2 threads", partial(run, threads=2, inputs=8000, t_stop=100), 1e-9),
        Contest(f"{title}, CoreNEURON", partial(run, core=True, t_stop=500), 1e-9),
        Contest(f"{title}, CVode", partial(run, cvode=True, inputs=100, cells=1, t_stop=1000), 2e-2),
    ]


_TM, _KINETIC = "`AmpaNmda` with a `U` each", "vs KINETIC with `METHOD sparse`"
CONTESTS = [
    *_waveform_contests(("PsExp2", "Exp2Syn"), {"tau1": 0.5, "tau2": 5}),
    *_waveform_contests(("PsExp", "ExpSyn"), {"tau": 2}),
    Contest(f"{_TM} vs an ordinary mechanism", partial(ampa_nmda, share=False), 1e-6),
    Contest(f"{_TM}, 4000 instances, vs the same", partial(ampa_nmda, share=False, inputs=4000), 1e-6),
    Contest(f"{_TM}, on the named mechanism, vs the same", ampa_nmda, 1e-6),
    Contest(f"{_TM}, shared by 20, vs the same", partial(ampa_nmda, share=True), 1e-6),
    Contest(f"{_TM}, stochastic and shared by 20, vs the same", partial(ampa_nmda, share=True, sites=2), 5e-2),
    Contest(f"{_TM}, 5000 shared on an active cell, vs the bare cell", on_a_branched_cell, None, is_cost=True),
    Contest(f"{_TM}, that whole model vs one of ordinary mechanisms", branched_against_ordinary, 1e-5),
    Contest("`Exp` with three-state depression vs an ordinary mechanism", partial(three_state, share=False), 1e-9),
    Contest("`Exp` with three-state depression, named, vs the same", partial(three_state, share=None), 1e-9),
    Contest(f"`PsAmpa9` {_KINETIC}", partial(against_kinetic, pysyn.Markov("ampa9").table, 0.1, 1000), 3e-2),
    Contest(f"`PsNmda10` {_KINETIC}", partial(against_kinetic, pysyn.Markov("nmda10").table, 100, 400), 3e-2),
    Contest(f"A stiff scheme with a voltage-dependent block {_KINETIC}", partial(against_kinetic, STIFF, 3, 600), 3e-2),
    Contest("`PsAmpa9`, 100 connections an instance vs 1", shared_instance, 1e-9),
    *wiring_in_neuron.CONTESTS,
]

"""pysyn's NESTML models against NEST's own."""

import os
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import pysyn
from pysyn.nest import build

from .contest import PEAK, Contest, Run, megabytes, timed

MEMBRANE = {"C_m": 250.0, "g_L": 16.7, "E_L": -70.0, "V_th": -55.0, "V_reset": -60.0, "t_ref": 2.0}
LEAKY = {name: value for name, value in MEMBRANE.items() if name != "g_L"} | {"tau_m": 250 / 16.7}


def kernel(threads: int = 1) -> Any:
    import nest

    nest.verbosity = nest.VerbosityLevel.ERROR
    nest.set(local_num_threads=threads, resolution=0.1, rng_seed=1)
    return nest


def spike_times(nest: Any, cells: Any, t_stop: float) -> tuple[float, Any]:
    recorder = nest.Create("spike_recorder")
    nest.Connect(cells, recorder)
    nest.Simulate(1.0)  # Leaves the sorting of connections out of the time.
    return timed(lambda: nest.Simulate(t_stop)), np.array(recorder.events["times"])


def network(cells: Any, projections: list[tuple[slice, dict[str, Any]]], drive: float = 17) -> Run:
    """4000 cells, each with 64 excitatory and 16 inhibitory inputs; `drive` (mV) raises their rest."""
    import nest

    rng = np.random.default_rng(1)
    cells.set(V_m=rng.uniform(-70, -55, len(cells)), E_L=-70 + rng.uniform(0.8, 1.2, len(cells)) * drive)
    for sources, spec in projections:
        nest.Connect(cells[sources], cells, {"rule": "fixed_indegree", "indegree": len(cells[sources]) // 50}, spec)
    seconds, times = spike_times(nest, cells, 300)
    # The network is chaotic: 1e-4 mV more drive moves the peer's own total by up to 6%. So compare the start.
    output = np.sum(times <= 50) or np.mean(cells.V_m)
    return seconds, output, {"Hz": round(len(times) / len(cells) / 0.3, 1)}


def two_receptors(ours: bool, threads: int = 1, drive: float = 17, **settings: float) -> Run:
    nest, excitatory, inhibitory = kernel(threads), slice(0, 3200), slice(3200, 4000)
    if ours:
        receptors = {"exc": pysyn.Exp2(0.5, 3), "inh": pysyn.Exp2(0.5, 8, -80)}
        cells = pysyn.nest.create(4000, receptors, **MEMBRANE)
        cells.set(settings)
        ports = cells[0].receptor_types
        specs = (
            {"weight": 0.5, "receptor_type": ports["spikes_exc"]},
            {"weight": 3.0, "receptor_type": ports["spikes_inh"]},
        )
    else:
        kinetics = {"tau_rise_ex": 0.5, "tau_decay_ex": 3.0, "tau_rise_in": 0.5, "tau_decay_in": 8.0, "E_in": -80.0}
        cells, specs = nest.Create("iaf_cond_beta", 4000, MEMBRANE | kinetics), ({"weight": 0.5}, {"weight": -3.0})
    return network(cells, [(excitatory, specs[0]), (inhibitory, specs[1])], drive)


def current_based(ours: bool) -> Run:
    nest, excitatory, inhibitory = kernel(), slice(0, 3200), slice(3200, 4000)
    specs: list[dict[str, Any]] = [{"weight": 25.0}, {"weight": -70.0}]
    if ours:
        receptors = {"exc": pysyn.Exp(3, current_based=True), "inh": pysyn.Exp(8, current_based=True)}
        cells = pysyn.nest.create(4000, receptors, **MEMBRANE)
        for spec, name in zip(specs, receptors, strict=True):
            spec["receptor_type"] = cells[0].receptor_types[f"spikes_{name}"]
    else:
        cells = nest.Create("iaf_psc_exp", 4000, LEAKY | {"tau_syn_ex": 3.0, "tau_syn_in": 8.0})
    return network(cells, [(excitatory, specs[0]), (inhibitory, specs[1])])


def silent_step(ours: bool) -> Run:
    """The cost of a step alone. A trace of conductance keeps our cell from its short cut for a bare leak."""
    if ours:
        return two_receptors(True, drive=0, level_exc=1e-9, tau_decay_exc=1e6)
    return network(kernel().Create("iaf_psc_exp", 4000, LEAKY), [(slice(0, 4000), {})], 0)


def adex(ours: bool) -> Run:
    nest, excitatory, inhibitory = kernel(), slice(0, 3200), slice(3200, 4000)
    if ours:
        cells = pysyn.nest.create(4000, {"exc": pysyn.Exp2(0.5, 3), "inh": pysyn.Exp2(0.5, 8, -80)}, cell="adex")
    else:
        kinetics = {"tau_rise": [0.5, 0.5], "tau_decay": [3.0, 8.0], "E_rev": [0.0, -80.0]}
        cells = nest.Create("aeif_cond_beta_multisynapse", 4000, kinetics)
    specs = {"weight": 0.5, "receptor_type": 1}, {"weight": 3.0, "receptor_type": 2}
    return network(cells, [(excitatory, specs[0]), (inhibitory, specs[1])], 25)


def three_receptors(ours: bool) -> Run:
    """The peer's NMDA saturates a little and ours does not, so the rates agree only roughly."""
    nest, excitatory, inhibitory = kernel(), slice(0, 3200), slice(3200, 4000)
    if ours:
        receptors = {"ampa": pysyn.Exp(2), "nmda": pysyn.NMDA(0, 100), "gaba": pysyn.Exp(5, -80)}
        cells = pysyn.nest.create(4000, receptors, **MEMBRANE)
        ports = [cells[0].receptor_types[f"spikes_{name}"] for name in receptors]
    else:
        cells = nest.Create("iaf_bw_2001", 4000, MEMBRANE | {"tau_AMPA": 2.0, "tau_GABA": 5.0, "E_in": -80.0})
        ports = [cells[0].receptor_types[name] for name in ("AMPA", "NMDA", "GABA")]
    weights = 0.5, 0.02 if ours else 0.06, 5.0
    specs = [{"weight": weight, "receptor_type": port} for weight, port in zip(weights, ports, strict=True)]
    return network(cells, list(zip((excitatory, excitatory, inhibitory), specs, strict=True)))


def poisson_sources(nest: Any, count: int, t_stop: float) -> Any:
    rng = np.random.default_rng(1)
    trains = [np.unique(rng.integers(1, 10 * t_stop, rng.poisson(t_stop / 100) + 1)) / 10 for _ in range(count)]
    return nest.Create("spike_train_injector", count, [{"spike_times": train} for train in trains])


def saturating_nmda(inputs: int, ours: bool) -> Run:
    nest, count, weight = kernel(), 10_000 // inputs, 30 / inputs
    sources = poisson_sources(nest, inputs, 300)
    if ours:
        receptor = pysyn.preset("nmda_brunel_wang")
        cells = pysyn.nest.create(count, {"nmda": receptor}, **MEMBRANE)
        pysyn.nest.connect(sources, cells, pysyn.Synapse(receptor, weight=weight))
    else:
        cells = nest.Create("iaf_bw_2001_exact", count, MEMBRANE | {"V_m": -70.0})
        nest.Connect(sources, cells, syn_spec={"weight": weight, "receptor_type": cells[0].receptor_types["NMDA"]})
    return spike_times(nest, cells, 300)[0], np.array(cells.V_m) + 70, {}


def recurrent_nmda(count: int, ours: bool) -> Run:
    """All to all. The peer's NMDA is an approximation with no rise, so the rates agree only roughly."""
    nest, spec = kernel(), {"weight": 8 / count}
    if ours:
        cells = pysyn.nest.create(count, {"nmda": pysyn.preset("nmda_brunel_wang")}, **MEMBRANE)
    else:
        cells = nest.Create("iaf_bw_2001", count, MEMBRANE)
    nest.Connect(
        cells, cells, syn_spec=spec | {"receptor_type": cells[0].receptor_types["spikes_nmda" if ours else "NMDA"]}
    )
    rng = np.random.default_rng(1)
    cells.set(V_m=rng.uniform(-70, -55, count), E_L=rng.uniform(-60, -54, count))
    seconds, times = spike_times(nest, cells, 300)
    return seconds, len(times), {"Hz": round(len(times) / count / 0.3, 1)}


CURRENT = pysyn.Exp(2, current_based=True)
SYNAPSES = {
    "tsodyks2_synapse": (
        pysyn.Synapse(CURRENT, pysyn.TsodyksMarkram(0.3, 200, 50), weight=10),
        {"U": 0.3, "u": 0.3, "x": 1.0, "tau_rec": 200.0, "tau_fac": 50.0, "weight": 10.0},
    ),
    "quantal_stp_synapse": (
        pysyn.Synapse(CURRENT, pysyn.StochasticTM(5, 0.3, 200, 50), weight=2),
        {"n": 5, "a": 5, "U": 0.3, "u": 0.3, "tau_rec": 200.0, "tau_fac": 50.0, "weight": 2.0},
    ),
    "stdp_synapse": (
        pysyn.Synapse(CURRENT, plasticity=pysyn.PairSTDP(0.04, 0.04, 20, 20, w_max=4), weight=2),
        {"lambda": 0.01, "alpha": 1.0, "mu_plus": 0.0, "mu_minus": 0.0, "tau_plus": 20.0, "Wmax": 4.0, "weight": 2.0},
    ),
}


def plastic_network(peer: str, ours: bool, threads: int, targets: int) -> tuple[Any, Any, float]:
    """1000 Poisson sources at 10 Hz onto NEST's own cells. The time includes NEST's sorting before the first step."""
    nest = kernel(threads)
    synapse, settings = SYNAPSES[peer]
    sources, cells = poisson_sources(nest, 1000, 1000), nest.Create("iaf_psc_exp", targets, {"I_e": 345.0})
    cells.V_m = np.random.default_rng(1).uniform(-70, -55, targets)

    def connect() -> None:
        if ours:
            pysyn.nest.connect(sources, cells, synapse, receptor_type=0)
        else:
            nest.SetDefaults(peer, settings)
            nest.Connect(sources, cells, syn_spec=peer)
        nest.Simulate(1.0)

    # A first, small call loads all that is needed, which is not part of the making.
    pysyn.nest.connect(sources[0], nest.Create("iaf_psc_exp"), synapse, receptor_type=0)
    return nest, cells, timed(connect)


def connections(peer: str, ours: bool, threads: int = 1, targets: int = 1000, t_stop: float = 1000) -> Run:
    nest, cells, _ = plastic_network(peer, ours, threads, targets)
    seconds, times = spike_times(nest, cells, t_stop)
    size = nest.GetDefaults(SYNAPSES[peer][0].parts[1].nestml if ours else peer).get("sizeof", "unreported")
    return seconds, len(times), {"bytes": size}


def making_connections(ours: bool) -> Run:
    nest, _, seconds = plastic_network("stdp_synapse", ours, 2, 10_000)
    return seconds, nest.num_connections, {}


FIRST_CELL = """
import nest, pysyn
cells = pysyn.nest.create(2, {"exc": pysyn.Exp2(0.5, 3)})
pysyn.nest.connect(cells, cells, pysyn.Synapse(pysyn.Exp2(0.5, 3)))
nest.Simulate(1)
"""


def first_cell(ours: bool) -> Run:
    """CPU time from an empty cache. The peer compiles NEST's headers alone, which no module can avoid."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-c", FIRST_CELL]
        if not ours:
            build.write_headers(Path(folder))
            Path(folder, "empty.cpp").write_text('#include "nest_extension_interface.h"\n')
            command = [*build.compile_command(), "-c", "empty.cpp"]
        subprocess.run(command, cwd=folder, env=os.environ | {"PYSYN_CACHE": folder}, check=True, capture_output=True)
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime, 1, {PEAK: megabytes(usage)}


WAVEFORM, KINETIC = pysyn.Exp2(0.5, 3), pysyn.preset("nmda_brunel_wang")
IN_CELL = pysyn.Synapse(WAVEFORM, plasticity=pysyn.VoltageSTDP(w_max=2))
DEPRESSING = pysyn.Synapse(WAVEFORM, pysyn.TsodyksMarkram(0.3, 200))


def by_rule(synapse: pysyn.Synapse, cells: Any, *varied: str) -> Any:
    import nest

    values = {name: nest.random.uniform(0.6, 0.9) for name in varied}
    return pysyn.nest.connect(cells, cells, synapse, {"rule": "fixed_indegree", "indegree": 100}, **values)


def by_lists(cells: Any) -> None:
    pre, post = np.random.default_rng(1).choice(cells.tolist(), (2, 100 * len(cells)))
    pysyn.nest.connect(pre, post, DEPRESSING, U=np.linspace(0.1, 0.9, len(pre)))


def rewiring(cells: Any) -> None:
    import nest

    for _ in range(3):
        connections = by_rule(pysyn.Synapse(KINETIC), cells)
        nest.Simulate(1.0)
        connections.disconnect()


WIRINGS: dict[str, Callable[[Any], Any]] = {
    "by rule, a `U` each": lambda cells: by_rule(DEPRESSING, cells, "U"),
    "by lists of ids": by_lists,
    "a `tau_decay` each": lambda cells: by_rule(DEPRESSING, cells, "tau_decay"),
    "a rule in the cell": partial(by_rule, IN_CELL),
    "kinetic, rewired three times": rewiring,
    "gap junctions": lambda cells: pysyn.nest.couple(cells[:-1], cells[1:], pysyn.GapJunction(1)),
}


def tenfold(wire: Callable[[Any], Any], ours: bool) -> Run:
    """Wiring and the first step, with ten times the cells; the peer is the smaller network."""
    nest, receptors = kernel(), {"exc": IN_CELL, "nmda": KINETIC}

    def wire_and_step(cells: Any) -> None:
        wire(cells)
        nest.Simulate(1.0)

    wire_and_step(pysyn.nest.create(2, receptors))  # Loads all that is needed.
    return timed(partial(wire_and_step, pysyn.nest.create(1000 if ours else 100, receptors))), 1, {}


# Rows that are far from a tie, or slow, are run once, so that the whole table takes under four minutes.
CONTESTS = [
    Contest("Two `Exp2` vs `iaf_cond_beta`, 4000 cells", two_receptors, 0.02),
    Contest("Two `Exp2` vs `iaf_cond_beta`, 2 threads", partial(two_receptors, threads=2), 0.02),
    Contest("Two `Exp2` vs `iaf_cond_beta`, silent", partial(two_receptors, drive=0), 1e-9),
    Contest("A step with two `Exp2` vs one of `iaf_psc_exp`", silent_step, 1e-9, is_cost=True),
    Contest("Current-based `Exp` vs `iaf_psc_exp`, 4000 cells", current_based, 1e-9),
    Contest("AdEx vs `aeif_cond_beta_multisynapse`, 4000 cells", adex, 0.02),
    *(
        Contest(f"Saturating NMDA vs `iaf_bw_2001`, {n} cells all to all", partial(recurrent_nmda, n), 0.1)
        for n in (600, 2000)
    ),
    Contest("AMPA, NMDA and GABA-A vs `iaf_bw_2001`", three_receptors, 0.1),
    *(
        Contest(f"Saturating NMDA vs `iaf_bw_2001_exact`, {n} inputs", partial(saturating_nmda, n), 1e-3)
        for n in (100, 1000)
    ),
    *(
        Contest(
            f"`{type(synapse.parts[1]).__name__}` vs `{peer}`, {title}",
            partial(connections, peer, **options),
            0.02,
        )
        for peer, (synapse, _) in SYNAPSES.items()
        for title, options in (("1e6 connections", {}), ("2 threads", {"threads": 2}))
    ),
    Contest(
        "`PairSTDP` vs `stdp_synapse`, 1e7 connections",
        partial(connections, "stdp_synapse", targets=10_000, threads=2),
        0.02,
        most_repeats=1,
    ),
    Contest("Making 1e7 `PairSTDP` vs `stdp_synapse`", making_connections, 0, is_cost=True, most_repeats=1),
    Contest("The first NEST cell vs compiling NEST's headers, CPU", first_cell, None, is_cost=True, most_repeats=1),
    *(
        Contest(f"Wiring NEST, 10x the cells: {name}", partial(tenfold, wire), None, is_cost=True, most_repeats=1)
        for name, wire in WIRINGS.items()
    ),
]

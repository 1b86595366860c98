"""The same recurrent network in NEURON and in NEST, spike for spike.

A spike that falls one step later in one simulator changes all that follow, so the measure is how many come first on
the same steps. The two do part in the end: NEST steps the voltage by an exponential, and NEURON by Crank and
Nicolson's approximation of it, and sooner or later a voltage ends a step closer to the threshold than they agree.
"""

import statistics
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..models import Exp2, PairSTDP, Synapse, TsodyksMarkram
from ..running.network import Network, Projection, Spikes, simulate_network
from .comparison import not_run
from .outcome import LABELS, SIMULATORS, Check, Outcome

SPIKES_WANTED = 1000
SEEDS = range(5)
_SIZE, _EXCITATORY, _CONNECTED = 100, 80, 0.2
_DT, _T_STOP = 0.1, 1000.0
_AMPA = Synapse(Exp2(0.2, 1.7), weight=2)
_GABA = Synapse(Exp2(0.5, 8, e_rev=-80), weight=3)
EXCITATION = {
    "depression": _AMPA.replace(release=TsodyksMarkram(0.5, 200), weight=4),
    "STDP": _AMPA.replace(plasticity=PairSTDP(0.04, 0.042, w_max=4)),
}


class Run(NamedTuple):
    """One seed's spikes in both simulators."""

    neuron: Spikes
    nest: Spikes

    @property
    def total(self) -> int:
        return max(len(self.neuron.steps), len(self.nest.steps))

    @property
    def alike(self) -> int:
        """How many spikes, from the first on, come from the same cell in the same step."""
        count = min(len(self.neuron.steps), len(self.nest.steps))
        differs = (np.array(self.neuron)[:, :count] != np.array(self.nest)[:, :count]).any(axis=0)
        return int(differs.argmax()) if differs.any() else count

    @property
    def parting(self) -> float | None:
        """The time of the first spike that only one simulator has, in ms."""
        steps = [int(spikes.steps[self.alike]) for spikes in self if self.alike < len(spikes.steps)]
        return min(steps) * _DT if steps else None


class Comparison(NamedTuple):
    outcome: Outcome
    runs: list[Run]
    """One for each seed; none if a simulator is missing."""

    @property
    def median(self) -> Run:
        return sorted(self.runs, key=lambda run: run.alike)[len(self.runs) // 2]

    @property
    def summary(self) -> str:
        counts = ", ".join(f"{run.alike} of {run.total}" for run in self.runs)
        return f"spikes on the same steps, for each seed: {counts}" if self.runs else "not run"


def network_for(excitation: Synapse, seed: int) -> Network:
    """Cells that each fire on a steady current of their own, and connect at random with delays of 1 to 3 ms."""
    rng = np.random.default_rng(seed)
    parameters: dict[str, Any] = {"I_e": rng.uniform(300, 450, _SIZE), "V_m": rng.uniform(-70, -55, _SIZE)}
    pre, post = np.nonzero((rng.random((_SIZE, _SIZE)) < _CONNECTED) & ~np.eye(_SIZE, dtype=bool))
    delays = rng.integers(10, 31, len(pre)) * _DT
    projections = {
        name: Projection(synapse, pre[chosen], post[chosen], delays[chosen])
        for name, synapse, chosen in (("exc", excitation, pre < _EXCITATORY), ("inh", _GABA, pre >= _EXCITATORY))
    }
    return Network(_SIZE, parameters, projections, _T_STOP, _DT)


def compare_networks() -> list[Comparison]:
    """One comparison with depression and one with STDP. Each check is the spikes wanted over the spikes alike."""
    return [compare_network(name) for name in EXCITATION]


def compare_network(name: str, simulators: Sequence[str] = SIMULATORS, **neuron_options: Any) -> Comparison:
    outcome = Outcome(f"{_SIZE} recurrent cells with {name}")
    outcome.not_run = not_run(simulators)
    if outcome.not_run:
        return Comparison(outcome, [])
    networks = [network_for(EXCITATION[name], seed) for seed in SEEDS]
    runs = [
        Run(simulate_network(network, "neuron", **neuron_options), simulate_network(network, "nest"))
        for network in networks
    ]
    alike = statistics.median(run.alike for run in runs)
    outcome.checks.append(
        Check(
            "neuron",
            "nest",
            "spikes, wanted over alike",
            SPIKES_WANTED / alike if alike else np.inf,
            1,
            "quotient",
        )
    )
    return Comparison(outcome, runs)


def draw(figure: Any, comparisons: list[Comparison]) -> Any:
    """Overlays the two rasters of each comparison's median seed on a matplotlib Figure, and marks where they part."""
    shown = [comparison for comparison in comparisons if comparison.runs]
    figure.set_size_inches(11.7, 3.2 * len(shown))
    figure.set_layout_engine("constrained")
    for index, comparison in enumerate(shown, 1):
        axes, run = figure.add_subplot(len(shown), 1, index), comparison.median
        for on, spikes, style in (
            ("neuron", run.neuron, {"marker": "o", "markersize": 3, "markerfacecolor": "none", "color": "#0072b2"}),
            ("nest", run.nest, {"marker": ".", "markersize": 1.5, "color": "#d55e00"}),
        ):
            axes.plot(spikes.steps * _DT, spikes.cells, linestyle="", markeredgewidth=0.5, label=LABELS[on], **style)
        verdict = f"all {run.total} spikes fall on the same steps"
        if run.parting is not None:
            axes.axvline(run.parting, color="black", linewidth=1, label="they part")
            verdict = f"they part at {run.parting:.1f} ms, after {run.alike} of {run.total} spikes"
        axes.set_title(f"{comparison.outcome.title}, median seed: {verdict}", loc="left", fontsize=10)
        axes.set(xlabel="t (ms)", ylabel="cell", xlim=(0, _T_STOP))
        axes.spines[["top", "right"]].set_visible(False)
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=9, markerscale=2)
    return figure

"""NEURON networks on one and two MPI ranks of this machine."""

import json
import sys
from pathlib import Path

import numpy as np
import pytest
from tools.harness import (
    AMPA,
    EXACT,
    PROGRAMS,
    assert_binomial,
    changed,
    error,
    execute,
    missing,
    snippets,
    write_script,
)

import pysyn

pytestmark = pytest.mark.neuron

(NETWORK,) = snippets("MPI")
(LAUNCH,) = snippets("MPI", "sh")
END = "pc.barrier()\nh.quit()"
RESULTS = """
report(
    f"rank{pc.id()}", ranks=pc.nhost(), cells=list(cells), spikes=list(zip(times, gids)),
    weights=[(gid, pysyn.neuron.get_weights(made)[0]) for gid, made in learners.items()],
    copied=globals().get("copied"), voltages=globals().get("voltages"),
)
"""
# Each cell's voltage goes to an idle instance on the next, under the ids 0 to 5.
OWN_TRANSFER = """
pysyn.neuron.load("PsGap")
copied, voltages = {}, {}
for gid, soma in cells.items():
    probe = h.PsGap(soma(0.5))
    probe.weight = 0
    kept.append(probe)
    pc.source_var(soma(0.5)._ref_v, gid, sec=soma)
    pc.target_var(probe, probe._ref_vgap, (gid - 1) % 6)
    copied[(gid - 1) % 6] = h.Vector().record(probe, probe._ref_vgap)
    voltages[gid] = h.Vector().record(probe, soma(0.5)._ref_v)
pc.setup_transfer()
"""


def launch(folder, ranks, *parts):
    """What each rank reports."""
    if not (PROGRAMS / "mpiexec").exists() or not (Path(sys.prefix) / "lib" / "libmpi.so.12").exists():
        missing("mpich")
    write_script(folder / "network.py", *parts, END)
    command = changed(LAUNCH, "-n 2", f"-n {ranks}")
    execute(folder, "sh", "-ec", command, HYDRA_LAUNCHER="fork", HYDRA_IFACE="lo")
    reports = [json.loads((folder / f"rank{rank}.json").read_text()) for rank in range(ranks)]
    assert all(report["ranks"] == ranks for report in reports)
    return reports


def joined(reports, name):
    return sorted(entry for report in reports for entry in report[name])


def assert_same_run(reports, expected):
    assert joined(reports, "spikes") == joined(expected, "spikes")
    assert joined(reports, "weights") == joined(expected, "weights")


@pytest.fixture(scope="module")
def one_rank(tmp_path_factory):
    return launch(tmp_path_factory.mktemp("one_rank"), 1, NETWORK, RESULTS)


def test_two_ranks_give_the_spikes_of_one(one_rank, tmp_path):
    reports = launch(tmp_path, 2, NETWORK, RESULTS)
    assert [report["cells"] for report in reports] == [[0, 2, 4], [1, 3, 5]]
    assert {gid for _, gid in joined(reports, "spikes")} == set(range(6))
    assert_same_run(reports, one_rank)


@pytest.mark.exhaustive
@pytest.mark.parametrize(("old", "new"), [("seed=1", "seed=2"), ("g=0.5", "g=0.0"), ("a_plus=0.05", "a_plus=0.0")])
def test_the_spikes_depend_on_each_kind_of_connection(one_rank, tmp_path, old, new):
    reports = launch(tmp_path, 1, changed(NETWORK, old, new), RESULTS)
    assert joined(reports, "spikes") != joined(one_rank, "spikes")


def test_weights_follow_the_reference(one_rank):
    times, gids = np.transpose(joined(one_rank, "spikes"))
    times = np.round(times / 0.025) * 0.025
    synapse = pysyn.Synapse(AMPA, plasticity=pysyn.PairSTDP(a_plus=0.05, a_minus=0.03, w_max=4.0))
    for gid, weight in joined(one_rank, "weights"):
        # The mechanism lags the rule by the dendritic delay.
        pre, post = (times[(gids == each) & (times < 299)] for each in ((gid + 3) % 6, gid))
        expected = pysyn.simulate(synapse, pre, post_spikes=post, on="reference", t_stop=299, clamp=-65).final_weight
        assert error(weight, expected) < EXACT


@pytest.mark.exhaustive
@pytest.mark.parametrize("full", [0, 1])
def test_an_empty_rank(one_rank, tmp_path, full):
    network = changed(NETWORK, "range(pc.id(), 6, pc.nhost())", f"range(6 if pc.id() == {full} else 0)")
    reports = launch(tmp_path, 2, network, RESULTS)
    assert reports[1 - full]["cells"] == []
    assert_same_run(reports, one_rank)


@pytest.mark.exhaustive
@pytest.mark.parametrize("line", ["learners = {}", "pc.set_maxstep(10)"], ids=["before couple", "after couple"])
def test_beside_a_transfer_of_the_users_own(one_rank, tmp_path, line):
    reports = launch(tmp_path, 2, changed(NETWORK, line, OWN_TRANSFER + line), RESULTS)
    assert_same_run(reports, one_rank)
    copied, voltages = (reports[0][name] | reports[1][name] for name in ("copied", "voltages"))
    assert len(copied) == 6
    for gid, trace in voltages.items():
        assert copied[gid] == trace


STREAMS = """
from neuron import h
import pysyn

h.nrnmpi_init()
pc = h.ParallelContext()
soma = h.Section(name="soma")
stimulus = h.NetStim()
stimulus.start, stimulus.interval, stimulus.number = 0, 1, 4000
synapse = pysyn.Synapse(pysyn.Exp(tau=1.0), release=pysyn.Quantal(n=5, p=0.3), delay=0.5)
made = pysyn.neuron.connect(stimulus, soma, synapse)
(released,) = made.record("released", 1.0)
pc.set_maxstep(10)
h.finitialize(-65)
pc.psolve(4000.5)
report(f"rank{pc.id()}", ranks=pc.nhost(), released=list(released)[1:])
"""


def test_unseeded_synapses_on_different_ranks_are_independent(tmp_path):
    released = np.array([report["released"] for report in launch(tmp_path, 2, STREAMS)])
    assert_binomial(released, 5, 0.3)
    assert abs(np.corrcoef(released)[0, 1]) < 4.5 / np.sqrt(released.shape[1])


ALIKE = """
import warnings
from neuron import h
import pysyn

h.nrnmpi_init()
pc = h.ParallelContext()
h("begintemplate Pyr\\npublic soma\\ncreate soma\\nproc init() {}\\nendtemplate Pyr")
noisy = pysyn.Synapse(pysyn.Exp(2), pysyn.Quantal(5, 0.3))
kept, made = [], {}
for gid in range(pc.id(), 8, pc.nhost()):
    kept.append([h.Pyr, lambda: h.Section(name="soma"), h.Section, lambda: pysyn.neuron.create()[0]][gid // 2]())
    soma = kept[-1].soma if gid < 2 else kept[-1].section if gid >= 6 else kept[-1]
    made[gid] = pysyn.neuron.connect(None, soma, noisy, seed=1)
    pc.set_gid2node(gid, pc.id())
    pc.cell(gid, h.NetCon(kept[-1].source, None) if gid >= 6 else h.NetCon(soma(0.5)._ref_v, None, sec=soma))
pc.set_maxstep(10)
with warnings.catch_warnings(record=True) as caught:
    h.finitialize()
    streams, quiet = [(gid, connections.synapses[0].stream) for gid, connections in made.items()], not caught
    stray = h.Pyr()
    pysyn.neuron.connect(None, stray.soma, noisy, seed=1)
    h.finitialize()
report(f"rank{pc.id()}", ranks=pc.nhost(), streams=streams, quiet=quiet, said=[str(w.message) for w in caught])
"""


def test_cells_with_the_same_names_get_streams_by_their_gids_or_else_a_warning(tmp_path):
    one, two = (launch(tmp_path, ranks, ALIKE) for ranks in (1, 2))
    assert joined(one, "streams") == joined(two, "streams")
    assert len({stream for _, stream in joined(two, "streams")}) == 8
    assert not one[0]["said"]
    assert all(report["quiet"] and "has no gid" in report["said"][0] for report in two)


CHANGED = """
from neuron import h
import pysyn

h.nrnmpi_init()
pc = h.ParallelContext()
ends = []

def run():
    pc.set_maxstep(10)
    h.finitialize(-65)
    pc.psolve(20)
    ends.extend((len(stages), gid, cell.v) for gid, cell in cells.items())
    stages.append(None)

stages = []
for _ in range(2):
    cells = {gid: h.Section(name=f"cell{gid}") for gid in range(pc.id(), 4, pc.nhost())}
    for gid in cells:
        cells[gid].nseg = 9
        cells[gid].insert("pas")
        cells[gid].e_pas = -70 + 10 * gid
    for a, b in [(0, 1), (1, 2), (2, 3)]:
        pysyn.neuron.couple(cells.get(a), cells.get(b), pysyn.GapJunction(g=50))
    synapse = pysyn.Synapse(pysyn.Graded(1.1, 0.19, 1, -45, 5), weight=50)
    graded = pysyn.neuron.connect(cells.get(3), cells.get(0), synapse)
    run()
    if 3 in cells:
        cells[3].nseg = 3
    run()
    pc.gid_clear()
    run()
    cells.pop(1, None)
    run()
    graded.remove()
    run()
report(f"rank{pc.id()}", ranks=pc.nhost(), ends=ends)
"""


def test_links_between_ranks_follow_changes_that_only_one_rank_sees(tmp_path):
    one, two = (joined(launch(tmp_path, ranks, CHANGED), "ends") for ranks in (1, 2))
    assert one == two
    first_cell = [v for _, gid, v in one if gid == 0]
    assert first_cell[:5] == first_cell[5:] and first_cell[1] == first_cell[2] != first_cell[3]
    assert first_cell[4] == pytest.approx(-70, abs=1e-6)

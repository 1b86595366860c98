"""Random streams and saved weights know a synapse by its cell, however often and in whatever order it is built."""

import json

import numpy as np
import pytest
from pytest import approx

import pysyn
from pysyn.neuron import connect, create, get_weights, load_weights, save_weights

pytestmark = pytest.mark.neuron
AMPA = pysyn.Synapse(pysyn.Exp2(0.2, 1.7))
NOISY = pysyn.Synapse(pysyn.Exp(2), pysyn.Quantal(10, 0.5, 0.3))
# Both were written by pysyn 0.2.0, for the model of `distinctly_named`.
STREAMS_0_2 = [980674801132062, 3275076768378873, 452078551789485, 618573367452143, 2282740941548435, 2735913078788973]
WEIGHTS_0_2 = {
    "format": "pysyn weights",
    "version": 1,
    "unit": "nS",
    "source": [0, 0, "NetStim[0]", "Bulb[0].soma(0.5)", "iaf[0](0.5)", "iaf[0](0.5)"],
    "target": ["post(0.5)", "soma2(0.5)", "post(0.5)", "Bulb[1].soma(0.5)", "iaf[1](0.5)", "iaf[1](0.5)"],
    "port": ["Exp2", "Exp2", "Exp2", "Exp2", "Exp2", "Exp2"],
    "weight": [1.0, 2.0, 3.0, 4.0, 5.0, 6.0],
}


@pytest.fixture
def context(h):
    if not h.name_declared("Bulb"):
        h("begintemplate Bulb\npublic soma\ncreate soma\nproc init() {}\nendtemplate Bulb")
    context = h.ParallelContext()
    yield context
    context.gid_clear()


class Cell:
    """A soma and an axon, with names that all cells of a kind have in common."""

    def __init__(self, h, kind):
        self.itself = self
        if kind == "hoc":
            self.owner = h.Bulb()
            self.soma = self.owner.soma
        elif kind == "point":
            self.owner = create()[0]
            self.soma = self.owner.section
        else:
            self.soma = h.Section(name="soma", **({"cell": self} if kind == "class" else {}))
        if kind == "point":
            self.detector = lambda: h.NetCon(self.owner.source, None)
        else:
            self.axon = h.Section(name="axon")
            self.axon.connect(self.soma)
            self.detector = lambda: h.NetCon(self.axon(1)._ref_v, None, sec=self.axon)

    def take_gid(self, context, gid):
        context.set_gid2node(gid, context.id())
        context.cell(gid, self.detector())


KINDS = ["hoc", "point", "class", "bare"]


def streams(h, connections):
    h.finitialize()
    return [int(instance.stream) for instance in connections.synapses]


@pytest.mark.parametrize("kind", KINDS)
def test_streams_go_by_the_gid_in_any_order(h, context, kind):
    def build(gids):
        context.gid_clear()
        cells = [Cell(h, kind) for _ in gids]
        connections = connect(None, [cell.soma for cell in cells], NOISY, seed=1)
        for gid, cell in zip(gids, cells, strict=True):  # Only after the wiring.
            cell.take_gid(context, gid)
        return cells, dict(zip(gids, streams(h, connections), strict=True))

    _left_over, first = build([3, 40, 7])
    assert len(set(first.values())) == 3
    assert build([9, 7, 3, 40])[1].items() >= first.items()


@pytest.mark.parametrize("kind", KINDS)
def test_a_seed_repeats_whatever_was_built_before(h, context, kind):
    def build(count, **options):
        cells = [Cell(h, kind) for _ in range(count)]
        return cells, connect(None, [cell.soma for cell in cells], NOISY, **options)

    model = build(2, seed=1)
    first = streams(h, model[1])
    for count, options in ((3, {}), (1, {"seed": 1}), (2, {"seed": 2})):
        model = build(count, **options)
        model = build(2, seed=1)
        assert streams(h, model[1]) == first


@pytest.mark.parametrize("kind", KINDS)
def test_cells_without_gids_can_be_wired_in_any_order(h, context, kind, tmp_path):
    def build(order):
        cells = [Cell(h, kind) for _ in range(3)]
        return cells, connect(None, [cells[k].soma for k in order], NOISY, seed=1, weight=h.Vector([1, 2, 3]))

    model = build([0, 1, 2])
    first = streams(h, model[1])
    save_weights(model[1], tmp_path / "weights.json")
    model = build([1, 2, 0])
    load_weights(model[1], tmp_path / "weights.json")
    assert get_weights(model[1]) == approx([2, 3, 1])
    assert streams(h, model[1]) == first[1:] + first[:1]


def distinctly_named(h, context):
    somas = [h.Section(name=name) for name in ("pre", "post", "soma2")]
    bulbs, points = [h.Bulb(), h.Bulb()], create(2)
    for gid, soma in enumerate(somas):
        context.set_gid2node(gid, 0)
        context.cell(gid, h.NetCon(soma(0.5)._ref_v, None, sec=soma))
    origins = [somas[0], 0, h.NetStim(), bulbs[0].soma, points[0], points[0]]
    targets = [somas[1](0.3), somas[2], somas[1], bulbs[1].soma, points[1], points[1]]
    return origins, targets, bulbs


def test_a_seed_keeps_the_streams_of_version_0_2_where_names_are_distinct(h, context):
    origins, targets, _bulbs = distinctly_named(h, context)
    assert streams(h, connect(origins, targets, NOISY, seed=1)) == STREAMS_0_2


def test_a_file_of_version_0_2_loads(h, context, tmp_path):
    _earlier = create(3)
    origins, targets, _bulbs = distinctly_named(h, context)
    (tmp_path / "weights.json").write_text(json.dumps(WEIGHTS_0_2))
    connections = connect(origins[::-1], targets[::-1], AMPA)
    load_weights(connections, tmp_path / "weights.json")
    assert get_weights(connections) == approx([5, 6, 4, 3, 2, 1])


def test_named_populations_can_be_made_and_wired_in_any_order(h, tmp_path):
    def build(order):
        cells = {name: create(2, name=name) for name in order}
        return cells, connect([cells[name] for name in order if name != "c"], cells["c"][1], NOISY, seed=1)

    cells, connections = build("abc")
    first = streams(h, connections)
    pysyn.neuron.set_weights(connections, [1, 2, 3, 4])
    save_weights(connections, tmp_path / "weights.json")
    cells, connections = build("cba")
    load_weights(connections, tmp_path / "weights.json")
    assert get_weights(connections) == approx([3, 4, 1, 2])
    assert streams(h, connections) == first[2:] + first[:2] and len(cells) == 3


def test_create_gives_distinct_names_and_a_file_of_other_cells_is_refused(h, tmp_path):
    first, second, (target,) = create(2), create(2), create(name="target")
    names = [cell.section.name() for cell in (*first, *second, target)]
    assert names == ["iaf[0]", "iaf[1]", "iaf[2]", "iaf[3]", "target[0]"]
    save_weights(connect(first, target, AMPA), tmp_path / "weights.json")
    with pytest.raises(pysyn.InputError, match=r"no weight for the connection from 'iaf\[2\]"):
        load_weights(connect(second, target, AMPA), tmp_path / "weights.json")
    with pytest.raises(pysyn.ParameterError, match="name = 'a b' must be a name"):
        create(name="a b")


@pytest.mark.parametrize("kind", KINDS)
def test_saved_weights_go_by_the_gid(h, context, kind, tmp_path):
    def build(gids):
        context.gid_clear()
        cells = [Cell(h, kind) for _ in gids]
        for gid, cell in zip(gids, cells, strict=True):
            cell.take_gid(context, gid)
        return cells, connect(1, [cell.soma for cell in cells], AMPA, weight=gids)

    _cells, connections = build([1, 2, 3])
    save_weights(connections, tmp_path / "weights.json")
    _cells, connections = build([3, 1, 2])
    pysyn.neuron.set_weights(connections, 0)
    load_weights(connections, tmp_path / "weights.json")
    assert get_weights(connections) == approx([3, 1, 2])
    _cells, connections = build([1, 2, 4])
    with pytest.raises(pysyn.InputError, match="no weight for the connection from 1 to 'gid 4"):
        load_weights(connections, tmp_path / "weights.json")


@pytest.mark.parametrize("kind", KINDS)
def test_saved_weights_find_their_connections_in_a_rebuilt_model(h, context, kind, tmp_path):
    def build(order):
        sections, cell = [h.Section(name=name) for name in "ab"], Cell(h, kind)
        origins = [h.NetStim(), pysyn.neuron.spike_source([1]), h.NetStim(), sections[0], cell.soma]
        pairs = [(origin, section) for origin in origins for section in sections]
        return cell, sections, connect(*zip(*(pairs[k] for k in order), strict=True), AMPA)

    order, weights = np.random.default_rng(1).permutation(10), np.linspace(0, 3, 10)
    model = build(range(10))
    pysyn.neuron.set_weights(model[2], weights)
    save_weights(model[2], tmp_path / "weights.json")
    model = build(order)
    load_weights(model[2], tmp_path / "weights.json")
    assert get_weights(model[2]) == approx(weights[order], rel=1e-15)
    model = build(range(9))
    with pytest.raises(pysyn.InputError, match=r"to 'b\(0\.5\)'.*which is not among these"):
        load_weights(model[2], tmp_path / "weights.json")


def test_synapses_of_one_name_are_numbered_in_linear_time(h, monkeypatch):
    numbers, hashed = pysyn.neuron.streams.stream_number, []
    monkeypatch.setattr(pysyn.neuron.streams, "stream_number", lambda *key: hashed.append(key) or numbers(*key))
    somas = [h.Section(name="soma") for _ in range(40)]
    made = [connect([None] * 5, soma, NOISY, seed=1) for soma in somas]
    h.finitialize()
    assert len({instance.stream for connections in made for instance in connections.synapses}) == 200
    assert len(hashed) == 2 * 200

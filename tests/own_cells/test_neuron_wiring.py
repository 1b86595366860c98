"""pysyn.neuron on cells that the user builds."""

import gc
import re

import numpy as np
import pytest
from pytest import approx

import pysyn
from pysyn.generating.nmodl import sources

pytestmark = pytest.mark.neuron
AMPA = pysyn.Synapse(pysyn.Exp2(0.2, 1.7))
STDP = pysyn.Synapse(pysyn.Exp2(0.2, 1.7), plasticity=pysyn.PairSTDP(0.1, 0.05, w_max=3))
NOISY = pysyn.Synapse(pysyn.Exp(2), pysyn.Quantal(10, 0.5, 0.3))


def mixed(ratio):
    return pysyn.Synapse(pysyn.AmpaNmda(pysyn.Exp2(0.2, 2), pysyn.NMDA(2, 26), ratio))


def saturating(duration):
    return pysyn.Synapse(pysyn.TwoState(1.1, 0.19, transmitter=pysyn.Pulse(duration=duration)))


@pytest.fixture
def cells(h):
    import neuron_cells

    return neuron_cells


def test_thousands_of_synapses_on_a_branched_cell_in_one_call(h, cells):
    tree = [cells.passive(f"branch{k}") for k in range(15)]
    for k, branch in enumerate(tree[1:], 1):
        branch.L, branch.diam, branch.nseg = 200, 2, 21
        branch.connect(tree[(k - 1) // 2])
    rng, segments = np.random.default_rng(1), [segment for branch in tree for segment in branch]
    targets, delays = [segments[k] for k in rng.integers(len(segments), size=5000)], rng.uniform(1, 3, 5000)
    source = cells.regular(number=1)
    made = pysyn.neuron.connect(source, targets, AMPA, weight=lambda n: rng.uniform(0, 0.01, n), delay=delays)
    assert len(made) == 5000 and len(h.List("PsExp2")) == len(segments)
    assert [netcon.delay for netcon in made.netcons] == delays.tolist()
    assert [synapse.get_segment() for synapse in made.synapses] == targets
    assert cells.voltages(tree[:1], 20)[0].max() > -62


def test_connections_outlive_their_handle_until_removed(h, cells):
    cell = cells.passive()
    pysyn.neuron.connect(cells.regular(), cell, AMPA)
    gc.collect()
    once = cells.voltages([cell], 30)[0]
    assert once.max() > -64
    second = pysyn.neuron.connect(cells.regular(), cell, AMPA)
    assert cells.voltages([cell], 30)[0].max() > once.max() + 1
    second.remove()
    assert cells.voltages([cell], 30)[0] == approx(once, abs=1e-12)
    assert len(h.List("PsExp2")) == 1


def test_a_junction_can_be_added_and_removed_between_runs(h, cells):
    one, other = cells.passive(), cells.passive()
    other.L *= 3
    electrode = cells.electrode(one(0.5), 100)
    for _ in range(2):
        junction = pysyn.neuron.couple(one, other, pysyn.GapJunction(10))
        first, second = (trace[-1] + 65 for trace in cells.voltages([one, other], 250))
        assert second / first == approx(10 / (30 + 10), abs=1e-6)
        assert junction.synapses[0].i == approx(-junction.synapses[1].i)
        junction.remove()
        assert cells.voltages([other], 20)[0] == approx(-65)
    assert electrode.amp == 0.1


def test_strong_coupling_warns_and_stays_bounded(h):
    pair = pysyn.Cell(i_e=100), pysyn.Cell()
    with pytest.warns(pysyn.PysynWarning, match="more capacitance"):
        result = pysyn.simulate_pair(pysyn.GapJunction(2000), pair, on="neuron", t_stop=600, dt=0.1)
    assert result.v.max() < -59.9 and result.v[:, -1] == approx(-60, abs=0.02)


def test_simulate_leaves_the_users_model_alone(h, cells, nest):
    cell, nodes = cells.passive(), nest.Create("iaf_psc_exp", 3)
    h.dt = 0.1
    h.finitialize(-20)
    for on in ("neuron", "nest"):
        pysyn.simulate(AMPA, [1], on=on, t_stop=5)
    assert (h.t, h.dt, cell.v, nest.network_size, nest.biological_time) == (0, 0.1, -20, len(nodes), 0)


def test_a_rule_hears_the_soma_at_the_users_own_threshold(h, cells):
    soma, dendrite = cells.spiking("soma"), cells.passive("dendrite")
    dendrite.L = dendrite.diam = 5
    dendrite.connect(soma)
    detector, post = h.NetCon(soma(0.5)._ref_v, None, sec=soma), h.Vector()
    detector.threshold = -17
    detector.record(post)
    drive, rules = (
        cells.electrode(soma(0.5), 1000),
        [STDP.plasticity, STDP.plasticity.replace(tau_plus=5, dendritic_fraction=0.5)],
    )
    made = [
        pysyn.neuron.connect([cells.regular(3, 11, 4)] * 2, dendrite, STDP.replace(plasticity=rule), delay=[1, 4])
        for rule in rules
    ]
    cells.voltages([soma], 95)
    assert detector.threshold == -17 and len(post) > 5 and drive.amp == 1
    for rule, connections in zip(rules, made, strict=True):
        share = rule.dendritic_fraction
        expected = [
            pysyn.reference.learn(
                rule,
                1,
                3 + 11 * np.arange(4) + (1 - share) * delay,
                post.as_numpy() + share * delay,
                95 - share * delay,
            ).final
            for delay in (1, 4)
        ]
        assert pysyn.neuron.get_weights(connections) == approx(expected, abs=1e-9)


def test_a_saved_weight_beyond_the_rules_bounds_is_blamed_on_its_file(h, cells, tmp_path):
    cell, path = cells.passive(), tmp_path / "strong.json"
    pysyn.neuron.save_weights(pysyn.neuron.connect(None, cell, AMPA, weight=4), path)
    with pytest.raises(pysyn.ParameterError, match=r"load_weights: weight = 4\.0 must be at most 3 .*strong\.json"):
        pysyn.neuron.load_weights(pysyn.neuron.connect(None, cell, STDP), path)


def test_weights_are_set_normalised_recorded_and_kept(h, cells):
    one, other = cells.passive("one"), cells.passive("other")
    made = pysyn.neuron.connect(cells.regular(), [one, one, other, other], STDP, post_source=cells.regular(start=4))
    pysyn.neuron.set_weights(made, [0.5, 1.5, 0.1, 2])
    pysyn.neuron.normalise_weights(made, 4)
    assert pysyn.neuron.get_weights(made) == approx([1, 3, 1, 3])
    with pytest.raises(pysyn.ParameterError, match="out of reach"):
        pysyn.neuron.normalise_weights(made, 7)
    h.finitialize(-65)
    times, weights = pysyn.neuron.record_weights(made, 40, 10)
    assert times.tolist() == [0, 10, 20, 30, 40] and weights[-1, 0] > weights[1, 0] > weights[0, 0]
    h.finitialize(-65)
    assert pysyn.neuron.get_weights(made).tolist() == weights[-1].tolist()


def test_connections_can_have_parameters_of_their_own(h, cells):
    cell, synapse = cells.passive(), STDP.replace(release=pysyn.TsodyksMarkram(0.5, 100))
    made = pysyn.neuron.connect(cells.regular(number=1), [cell] * 2, synapse, U=[0.1, 0.2], w_max=lambda n: [2, 4])
    released = made.record("released")
    cells.voltages([], 5)
    assert [vector[-1] for vector in released] == [0.1, 0.2]
    assert [each.w_max for each in made.synapses] == [0.002, 0.004]
    with pytest.raises(pysyn.ParameterError, match=r"U = 1\.5 must be at most 1"):
        pysyn.neuron.connect(None, cell, synapse, U=1.5)


def run_with(h, cells, synapse, **options):
    """The voltage, the final weights and the number of point processes, for four connections onto one segment."""
    cell, sources = cells.passive(), [cells.regular(2 + k, 7) for k in range(4)]
    options |= {"post_source": cells.regular(4, 9)} if synapse.plasticity else {}
    made = pysyn.neuron.connect(sources, cell, synapse, delay=[1, 1, 2, 3], **options)
    return cells.voltages([cell], 45)[0], pysyn.neuron.get_weights(made), len(set(made.synapses))


@pytest.mark.parametrize(
    ("synapse", "options", "counts"),
    [
        (AMPA, {}, [1, 1, 4]),
        (AMPA, {"tau_decay": [2, 2, 5, 9]}, [4, 3, 4]),
        (NOISY, {"seed": 1, "p": [0.2, 0.4, 0.6, 0.8]}, [4, 1, 4]),
        (NOISY, {"seed": 1, "mini_rate": [0, 0, 100, 200]}, [4, None, 4]),
        (STDP, {}, [3, 1, 4]),
        (STDP, {"a_plus": [0.1, 0.2, 0, 0.3], "dendritic_fraction": [1, 0, 0.5, 1], "w_max": [1, 2, 3, 4]}, [4, 1, 4]),
    ],
)
def test_sharing_changes_the_number_of_point_processes_and_nothing_else(h, cells, synapse, options, counts):
    runs = [run_with(h, cells, synapse, share=share, **options) for share in (None, True, False)]
    for (v, weights, count), expected in zip(runs, counts, strict=True):
        assert v == approx(runs[-1][0], abs=1e-10) and weights == approx(runs[-1][1], abs=1e-12) and v.max() > -64.5
        assert count == expected or (expected is None and count < 4)


@pytest.mark.parametrize(
    ("synapse", "name", "values", "changed"),
    [
        (AMPA, "tau_decay", [2, 9], lambda value: AMPA.replace(receptor=pysyn.Exp2(0.2, value))),
        (AMPA, "e_rev", [0, -80], lambda value: AMPA.replace(receptor=pysyn.Exp2(0.2, 1.7, e_rev=value))),
        (mixed(1), "nmda_ratio", [0, 2], mixed),
        (saturating(1), "t_duration", [0.5, 3], saturating),
    ],
)
def test_a_receptors_parameter_can_differ_between_connections(h, cells, synapse, name, values, changed):
    together, apart = [cells.passive(), cells.passive()], [cells.passive(), cells.passive()]
    source = cells.regular()
    pysyn.neuron.connect(source, together, synapse, share=True, **{name: values})
    for cell, value in zip(apart, values, strict=True):
        pysyn.neuron.connect(source, cell, changed(value))
    first, second, *expected = cells.voltages(together + apart, 30)
    assert np.array([first, second]) == approx(np.array(expected), abs=1e-10) and abs(first - second).max() > 0.1


@pytest.mark.parametrize("share", [True, False])
def test_each_weight_is_held_to_its_own_bounds(h, cells, share):
    cell = cells.passive()
    made = pysyn.neuron.connect(None, [cell] * 2, STDP, weight=[0.3, 7], w_max=[0.3, 9], share=share)
    pysyn.neuron.set_weights(made, pysyn.neuron.get_weights(made))
    with pytest.raises(pysyn.ParameterError, match=r"at most 0\.3"):
        pysyn.neuron.set_weights(made, 1)
    pysyn.neuron.normalise_weights(made, 8.3)
    assert pysyn.neuron.get_weights(made) == approx([0.3, 8])


@pytest.mark.parametrize("share", [True, False])
def test_every_connection_hears_every_modulator(h, cells, share):
    rule = pysyn.DopamineSTDP(a_plus=1, a_minus=1.5, tau_c=100, tau_n=20, baseline=0, w_max=50)
    synapse, cell = AMPA.replace(plasticity=rule, weight=10), cells.passive()
    made = pysyn.neuron.connect(
        cells.regular(2, 11, 6), [cell] * 2, synapse, delay=[1, 3], share=share, post_source=cells.regular(5, 13, 3),
        modulator=[cells.regular(20, 15, 2), cells.regular(27, 1, 1)], modulator_delay=0.5,
    )  # fmt: skip
    recorded = made.record("weight")
    cells.voltages([], 61)
    for delay, vector in zip((1, 3), recorded, strict=True):
        expected = pysyn.simulate(
            synapse.replace(delay=delay), 2 + 11 * np.arange(6), post_spikes=[5, 18, 31], on="reference", t_stop=61,
            modulator_spikes=[20.5, 27.5, 35.5], clamp=-65,
        ).states["w"].ravel()[-1]  # fmt: skip
        assert np.abs(1000 * np.array(vector) - expected).min() < 1e-9 < abs(expected - 10)
    with pytest.warns(pysyn.PysynWarning, match="no modulator"):
        pysyn.neuron.connect(None, cell, synapse)


def test_background_noise_needs_no_source_and_repeats_with_its_seed(h, cells):
    def traces(seed):
        made = pysyn.neuron.create(2, V_th=100)
        noise = pysyn.neuron.connect(None, made, pysyn.Synapse(pysyn.Fluctuating(12, 3, 2.7)), seed=seed, mean=[12, 40])
        assert not noise.netcons and [each.mean for each in noise.synapses] == [0.012, 0.04]
        return np.array(cells.voltages([cell.section for cell in made], 30))

    first = traces(1)
    assert first[1, -1] > first[0, -1] + 5 > -60
    assert (traces(1) == first).all() and (traces(2)[:, -1] != first[:, -1]).all()


@pytest.mark.parametrize("share", [None, True])
def test_each_connection_fails_with_its_own_probability(h, cells, share):
    """The synapse's own probability is 0, so it is not random by itself. It recovers fully between spikes."""
    cell, synapse = cells.passive(), AMPA.replace(release=pysyn.TsodyksMarkram(0.5, 1e-3), delay=0.5)
    chances = [0, 0.3, 0.8, 1]
    made = pysyn.neuron.connect(
        cells.regular(0, 1, 2000), [cell] * 4, synapse, failure_probability=chances, seed=1, share=share
    )
    released = made.record("released", interval=1)
    h.dt = 0.25
    cells.voltages([], 2000.5)
    for chance, vector in zip(chances, released, strict=True):
        sizes = np.array(vector)[1:]
        assert len(sizes) == 2000 and set(sizes) <= {0, 0.5}
        assert (sizes == 0).mean() == approx(chance, abs=4.5 * np.sqrt(chance * (1 - chance) / 2000))


@pytest.mark.parametrize("share", [None, True])
def test_a_blocked_half_with_two_decays_takes_values_for_each_connection(h, cells, share):
    def receptor(mg, slow):
        nmda = pysyn.MultiExp(2, (20, slow), (0.6, 0.4), block=pysyn.MgBlock(mg))
        return pysyn.AmpaNmda(pysyn.MultiExp(0.3, (2, 12), (0.7, 0.3)), nmda, 0.8)

    targets, values = [cells.passive(), cells.passive()], [(0.5, 90), (2, 200)]
    for target in targets:
        target.cm = 1e12  # This clamps it.
    mg, slow = zip(*values, strict=True)
    synapse = pysyn.Synapse(receptor(1, 150))
    made = pysyn.neuron.connect(cells.regular(), targets, synapse, share=share, mg=mg, tau_decay2_nmda=slow)
    vectors = made.record("g_nmda")
    cells.voltages([], 40)
    for vector, pair in zip(vectors, values, strict=True):
        expected = pysyn.simulate(receptor(*pair), 2 + 5 * np.arange(5), on="reference", t_stop=40, clamp=-65)
        assert 1000 * np.array(vector)[1:] == approx(expected.states["g_nmda"][:-1], abs=1e-9)


def test_clopaths_cell_starts_at_its_own_threshold_and_holds_its_spike(h, cells):
    (cell,) = pysyn.neuron.create(cell="adex_clopath", V_th_rest=-52, V_clamp=29, t_clamp=3, I_e=900)
    h.dt, h.secondorder = 0.1, 2
    h.finitialize()
    assert (cell.V_th, cell.z) == (-52, 0)
    (v,) = cells.voltages([cell.section], 30)
    assert np.isclose(v, 29, atol=1e-3).sum() == approx(30, abs=1)
    since = 30 - 0.1 * np.argmax(v > 0)
    assert (cell.z, cell.V_th) == approx((400 * np.exp(-since / 40), -52 + 82.4 * np.exp(-since / 50)), abs=2)
    with pytest.raises(pysyn.ParameterError, match=r"V_th_max = -60\.0 must be at least V_th_rest"):
        cell.V_th_max = -60


def test_step_mean_is_on_for_point_cells_only_unless_given(h, cells):
    targets = [cells.passive(), *pysyn.neuron.create()]
    for given, expected in ((None, [0, 1]), (True, [1, 1]), (False, [0, 0])):
        made = pysyn.neuron.connect(None, targets, AMPA, step_mean=given)
        assert [each.step_mean for each in made.synapses] == expected


def releases(h, cells, names, threads=1, **options):
    sections = {name: cells.passive(name) for name in names}
    made = {
        name: pysyn.neuron.connect(cells.regular(), section, NOISY, **options) for name, section in sections.items()
    }
    recorded = {name: each.record("released")[0] for name, each in made.items()}
    h.ParallelContext().nthread(threads)
    cells.voltages([], 30)
    found = {name: tuple(np.unique(vector.as_numpy())) for name, vector in recorded.items()}
    for each in made.values():
        each.remove()
    return found


def test_a_seed_holds_whatever_the_order_threads_or_history(h, cells):
    first = releases(h, cells, "abc", seed=5)
    assert len(set(first.values())) == 3
    assert releases(h, cells, "cxba", threads=2, seed=5).items() >= first.items()
    assert releases(h, cells, "abc", seed=6) != first
    assert len(set(releases(h, cells, "abc").values())) == 3


def test_streams_are_never_shared(h, cells):
    cell = cells.passive()
    twice = [pysyn.neuron.connect([None, None], cell, NOISY, seed=1) for _ in range(2)]
    assert len({synapse.stream for made in twice for synapse in made.synapses}) == 4
    assert pysyn.neuron.connect(None, cell, NOISY, seed=1, stream=7).synapses[0].stream == 7
    with pytest.raises(pysyn.ParameterError, match="in use"):
        pysyn.neuron.connect(None, cell, NOISY, seed=1, stream=7)


def test_nmda_calcium_feeds_the_sections_own_ion(h, cells):
    cell = cells.passive()
    made = pysyn.neuron.connect(cells.regular(), cell, pysyn.Synapse(pysyn.NMDA(2, 26, calcium=pysyn.CalciumShare())))
    cells.voltages([], 10)
    assert cell(0.5).ica * cell(0.5).area() / 100 == approx(made.synapses[0].i_ca)
    assert made.synapses[0].i_ca == approx(0.1 * made.synapses[0].i, rel=1e-2)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda cell: pysyn.neuron.connect(None, "soma", AMPA), "must be a segment"),
        (lambda cell: pysyn.neuron.connect([None] * 2, [cell] * 3, AMPA), "pre has 2 and post has 3"),
        (lambda cell: pysyn.neuron.connect(None, cell, AMPA, weight=-1), "at least 0"),
        (lambda cell: pysyn.neuron.connect(None, cell, AMPA, weight=[1, 2]), "each of 1 connections"),
        (lambda cell: pysyn.neuron.connect(None, cell, STDP, weight=4), "at most 3"),
        (lambda cell: pysyn.neuron.connect(None, cell, AMPA, seed=1), "no effect"),
        (lambda cell: pysyn.neuron.connect(None, cell, AMPA, modulator=[]), "no effect"),
        (lambda cell: pysyn.neuron.connect(None, cell, AMPA, tau_decy=2), "did you mean 'tau_decay'"),
        (lambda cell: pysyn.neuron.connect(None, cell, AMPA, share="yes"), "True or False"),
        (lambda cell: pysyn.neuron.connect(None, [cell] * 2, STDP, weight=[1, 3], w_max=2), "at most 2"),
        (lambda cell: pysyn.neuron.connect(None, cell, pysyn.Synapse(pysyn.Delta())), "pysyn.neuron.create"),
        (lambda cell: pysyn.neuron.connect(cell, cell, pysyn.Synapse(pysyn.Fluctuating(9, 1, 2))), "no effect"),
        (lambda cell: pysyn.neuron.couple(cell, None, pysyn.GapJunction(1)), "only one rank"),
        (lambda cell: pysyn.neuron.connect([10.5, 20], cell, AMPA), "not a gid; to play spike times in"),
        (lambda cell: pysyn.neuron.connect(None, [cell] * 3, NOISY, n=[1, 2.5, 4]), "n = 2.5 must be a whole number"),
        (lambda cell: pysyn.neuron.connect(None, [cell] * 3, STDP, w_min=[0, 0.8, 1], w_max=[1, 0.7, 2]), "w_min"),
        (lambda cell: pysyn.neuron.spike_source([1, -2]), "at least 0"),
        (lambda cell: pysyn.neuron.spike_source([1, float("nan")]), "finite"),
        (lambda cell: pysyn.neuron.spike_source([[1], [2]]), "a source for each train"),
        (lambda cell: pysyn.neuron.set_delays(cell, 1), "must come from pysyn.neuron.connect"),
        (lambda cell: pysyn.neuron.load("PsExp3"), "did you mean"),
    ],
)
def test_bad_wiring_is_refused_and_leaves_nothing(h, cells, call, words):
    cell = cells.passive()
    with pytest.raises(pysyn.InputError, match=words):
        call(cell)
    assert not cell(0.5).point_processes()


@pytest.mark.parametrize(
    "mechanism", [name for name in sources.shipped_names() if not name.endswith(("Cell", "SpikeSource"))]
)
def test_each_file_guards_its_own_parameters(h, cells, mechanism, capfd):
    """Every time constant, rate and concentration, set negative without Python's checks."""
    pysyn.neuron.load(mechanism)
    blocks = "".join(re.findall(r"^PARAMETER \{.*?^\}", sources.shipped(mechanism).text, re.M | re.S))
    names = [
        name
        for name, unit in re.findall(r"^    (\w+) = \S+ (\(\S+\))?", blocks, re.M)
        if unit not in ("(mV)", "(degC)", "(uS)")
    ]
    switches = {"current_based", "pooled", "per_site", "nearest", "soft_bounds", "stochastic", "one_vesicle", "epsilon"}
    signed = {"baseline", "amplitude1", "amplitude2", "amplitude3", "amplitude4"} if mechanism == "PsSRP" else set()
    cell = cells.passive()
    for name in set(names) - switches - signed:
        instance = getattr(h, mechanism)(cell(0.5))
        h.finitialize(-65)
        setattr(instance, name, -2)
        with pytest.raises(RuntimeError):
            h.finitialize(-65)
        assert "must" in capfd.readouterr().out.replace("need", "must"), name
        del instance


@pytest.mark.parametrize("mechanism", ["PsGabaB", "PsNmda10", "PsTwoStateSingle", "PsCalciumEnzymes"])
def test_a_second_connection_is_refused_where_state_cannot_be_shared(h, cells, mechanism, capfd):
    pysyn.neuron.load(mechanism)
    cell = cells.passive()
    instance = getattr(h, mechanism)(cell(0.5))
    netcons = [h.NetCon(None, instance) for _ in range(2)]
    with pytest.raises(RuntimeError):
        h.finitialize(-65)
    assert "serves one connection" in capfd.readouterr().out
    netcons.pop()
    h.finitialize(-65)


def test_random_gating_refuses_cvode(h, cells, capfd):
    cell = cells.passive()
    pysyn.neuron.connect(cells.regular(), cell, pysyn.Synapse(pysyn.Markov("ampa5", channels=10)))
    h.CVode().active(True)
    h.finitialize(-65)
    with pytest.raises(RuntimeError):
        h.CVode().solve(10)
    assert "need a fixed step" in capfd.readouterr().out

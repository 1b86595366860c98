"""Published and hand-computed values of the release models, on every back end."""

import numpy as np
import pytest
from pytest import approx

import pysyn
from pysyn import reference

POOL = {"p0": 0.2, "dp": 0.05, "tau_f": 100, "k_n": 0.0002, "k_r": 0.0002}


def at_50_hz(release, count, on, receptor=None, **more):
    synapse = pysyn.Synapse(receptor or pysyn.Exp2(0.2, 1.7), release)
    return pysyn.simulate(synapse, np.arange(count) * 20, on=on, t_stop=20 * count, dt=1, clamp=-65, **more)


@pytest.mark.parametrize(("tau_inact", "second"), [(0, 0.295317), (3, 0.288997)])
def test_tsodyks_markram(on, tau_inact, second):
    assert at_50_hz(pysyn.TsodyksMarkram(0.5, 100, tau_inact=tau_inact), 2, on).released[0] == approx(
        [0.5, second], abs=5e-7
    )


def test_varela(on):
    f, d1, d2 = 1 + 0.917 * np.exp(-20 / 94), 1 - 0.584 * np.exp(-20 / 380), 1 - 0.025 * np.exp(-20 / 9200)
    assert at_50_hz(pysyn.Varela(), 2, on).released[0] == approx([1, f * d1 * d2])


def test_facilitation_settles(on):
    assert at_50_hz(pysyn.VesicleState(0.1, 0.1, 100, k_n=100, k_r=100), 100, on).released[0, -1] == approx(
        0.38002, abs=5e-6
    )


def test_calcium_gates(on):
    assert at_50_hz(pysyn.CalciumGates(), 3, on).released[0] == approx([0.2169, 0.3552, 0.4434], abs=5e-5)


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (pysyn.VesicleState(**POOL), [0.2, 0.18639, 0.15905, 0.09804, 0.00423]),
        (pysyn.VesicleState(**POOL, n_s=0.1), [0.2, 0.20966, 0.20461, 0.17599, 0.10404]),
        (pysyn.ReleaseSite(1, **POOL), [0.1, 0.09329, 0.07980, 0.04980, 0.00406]),
    ],
)
def test_pools(on, model, expected):
    assert at_50_hz(model, 20, on).released[0, [0, 1, 2, 4, 19]] == approx(expected, abs=5e-6)


def test_quantal_moments_and_the_two_estimates_of_m(on):
    trials, n, p, cv = 1000, 1000, 0.00233, 0.3
    released = at_50_hz(pysyn.Quantal(n, p, cv), 20, on, trials=trials, seed=1).released.ravel()
    variance, failures = n * p * (1 - p + cv**2), (1 - p) ** n
    assert released.min() == 0
    assert released.mean() == approx(2.33, abs=5.5 * (variance / released.size) ** 0.5)
    assert released.var() == approx(variance, rel=5.5 * (3 / released.size) ** 0.5)
    assert -np.log(np.mean(released == 0)) == approx(2.33, abs=5.5 * (1 / failures / released.size) ** 0.5)


def test_ampa_and_nmda_see_the_same_release(simulator):
    receptor = pysyn.AmpaNmda(pysyn.Exp(1), pysyn.NMDA(0, 1, mg=0), 0.5)
    result = at_50_hz(pysyn.Quantal(5, 0.4, 0.3), 10, simulator, receptor, seed=1)
    assert result["g_ampa"][1::20] == approx(result.released[0], abs=1e-7)
    assert result["g_nmda"] == approx(0.5 * result["g_ampa"], abs=1e-12)


def test_a_seed_repeats_and_connections_are_independent(on):
    def run(seed):
        synapse = pysyn.Synapse(pysyn.Exp(1), pysyn.Quantal(1, 0.5))
        return pysyn.simulate(synapse, [range(2000)] * 2, on=on, t_stop=2000, dt=1, clamp=-65, seed=seed).released[0]

    first = run(3)
    assert np.array_equal(first, run(3))
    for other in (run(4), run(None), np.roll(first, 1)):
        assert abs(np.corrcoef(first, other)[0, 1]) < 5.5 / len(first) ** 0.5


def test_steady_state_and_paired_pulse_ratio():
    model, kept = pysyn.TsodyksMarkram(0.5, 100), np.exp(-20 / 100)
    assert reference.steady_state(model, 50) == approx(0.5 * (1 - kept) / (1 - 0.5 * kept))
    assert reference.paired_pulse_ratio(model, 20) == approx(0.295317 / 0.5, abs=1e-6)


def test_hennig(on):
    release = pysyn.Hennig(0.3, 800, 0.4, 500, 0.1, 50, 0.5, 100, 0.1, 2000)
    synapse = pysyn.Synapse(pysyn.Exp2(0.2, 1.7), release)
    result = pysyn.simulate(synapse, [10, 30, 37, 80, 200], on=on, t_stop=210, dt=1, clamp=-65)
    assert result.released[0] == approx([0.3, 0.2145842, 0.1522105, 0.1151623, 0.1252482], abs=5e-8)


def test_the_spikes_that_do_not_fail_release_as_if_they_were_alone(on):
    reliable = pysyn.TsodyksMarkram(0.3, 100, 50, 3)
    released = at_50_hz(reliable.replace(failure_probability=0.25), 2000, on, seed=1).released[0]
    succeeded = np.flatnonzero(released)
    assert len(succeeded) == approx(1500, abs=5.5 * (2000 * 0.25 * 0.75) ** 0.5)
    assert released[succeeded] == approx(reference.releases(reliable, 20 * succeeded), abs=1e-10)


def test_every_spike_can_fail(on):
    result = at_50_hz(pysyn.TsodyksMarkram(0.3, 100, failure_probability=1), 20, on)
    assert not result.released.any() and not result.g.any()

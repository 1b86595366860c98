"""Published and hand-computed values of the receptors, on every back end."""

import numpy as np
import pytest
from pytest import approx

import pysyn
from pysyn import Synapse


def clamped(receptor, spikes, on, t_stop=30, clamp=-65, **more):
    return pysyn.simulate(Synapse(receptor), spikes, on=on, t_stop=t_stop, clamp=clamp, **more)


def peak(result):
    """Its height, and its time after the arrival of a spike at 0."""
    return result.g.max(), result.t[result.g.argmax()] - 1


def test_exp2_peak_and_area(on):
    result = clamped(pysyn.Exp2(0.5, 5), [0], on, t_stop=100, dt=0.002)
    k = result.g.argmax()
    before, top, after = result.g[k - 1 : k + 2]
    assert result.t[k] - 1 + 0.001 * (before - after) / (before - 2 * top + after) == approx(1.279214, abs=2e-6)
    assert top == approx(1, abs=1e-6)
    assert result.g.sum() * 0.002 == approx(6.457748, abs=2e-6)


@pytest.mark.parametrize(
    ("v", "block"), [(-80, 0.024425), (-65, 0.059668), (-40, 0.230155), (0, 0.781182), (40, 0.977080)]
)
def test_magnesium_block(on, v, block):
    assert clamped(pysyn.NMDA(0, 20), [0], on, clamp=v).g.max() == approx(block, abs=5e-7)


def test_limits_of_the_waveforms(on):
    alpha = clamped(pysyn.Alpha(2), [0], on).g
    assert alpha[120] == approx(1, abs=1e-12)
    for same in (
        pysyn.Exp2(2, 2),
        pysyn.Exp2(2, 2 + 1e-11),
        pysyn.NMDA(2, 2, mg=0),
        pysyn.MultiExp(2, [2, 2], [0.4, 0.6]),
    ):
        assert clamped(same, [0], on).g == approx(alpha, abs=1e-9)
    assert clamped(pysyn.Exp2(5, 0.5), [0], on).g == approx(clamped(pysyn.Exp2(0.5, 5), [0], on).g, abs=1e-12)


def test_temperature_scales_time_and_nothing_else(on):
    warm = pysyn.Temperature(celsius=42, reference=22, q10=2)
    assert clamped(pysyn.Exp2(2, 8, temperature=warm), [0], on).g == approx(
        clamped(pysyn.Exp2(0.5, 2), [0], on).g, abs=1e-12
    )
    warmed = clamped(pysyn.TwoState(1, 0.1, temperature=warm), [0], on).g
    assert warmed == approx(clamped(pysyn.TwoState(4, 0.4), [0], on).g, abs=1e-9)


def test_calcium_share_follows_ghk_and_leaves_the_current_alone(on):
    receptor = pysyn.NMDA(2, 26, calcium=pysyn.CalciumShare(fraction=0.1, v_ref=-65))
    result = clamped(receptor, [0], on)
    assert result["i_ca"] == approx(0.1 * result.i, rel=1e-4, abs=1e-12)
    assert result.i == approx(clamped(pysyn.NMDA(2, 26), [0], on).i, abs=1e-10)
    at_zero, beside = (clamped(receptor, [0], on, clamp=v) for v in (0, 1e-6))
    assert at_zero.i == approx(0)
    assert at_zero["i_ca"].min() < -1
    assert at_zero["i_ca"] == approx(beside["i_ca"], rel=1e-6)


def test_two_state_pulse_is_prolonged(on):
    assert clamped(pysyn.preset("ampa_destexhe"), [0], on).g.max() == approx(0.617986, abs=5e-7)
    assert clamped(pysyn.preset("ampa_destexhe"), [0, 0.5], on).g.max() == approx(0.729561, abs=5e-7)


def test_saturation_belongs_to_the_connection(on):
    nmda = pysyn.preset("nmda_brunel_wang", mg=0)
    assert clamped(nmda, [0], on).g.max() == approx(0.591836, abs=2e-6)
    assert clamped(nmda, [[0], [0]], on).g.max() == approx(1.183673, abs=2e-6)
    assert clamped(nmda.replace(pooled=True), [[0], [0]], on).g.max() == approx(0.820874, abs=2e-6)


def test_ampa5_desensitises_at_100_hz(on):
    current = clamped(pysyn.Markov("ampa5"), np.arange(5) * 10, on, t_stop=50, dt=0.005).i[:-1]
    assert current.reshape(5, -1).min(axis=1) == approx([-48.39, -41.78, -37.21, -34.06, -31.90], abs=0.006)


@pytest.mark.parametrize(("scheme", "height", "time"), [("ampa9", 0.4792, 0.84), ("gabaa8", 0.3592, 0.39)])
def test_one_pulse(on, scheme, height, time):
    found = peak(clamped(pysyn.Markov(scheme), [0], on, t_stop=4, dt=0.01))
    assert found == (approx(height, abs=5e-5), approx(time, abs=0.006))


def test_nmda10_starts_at_equilibrium(on):
    result = clamped(pysyn.Markov("nmda10"), [0], on)
    assert result["CMg"][[0, 40]] == approx(0.989, abs=5e-4)
    assert result.g.max() == approx(0.00090, abs=5e-6)
    assert clamped(pysyn.Markov("nmda10"), [0], on, clamp=40).g.max() == approx(0.03181, abs=5e-6)


def test_gaba_b_needs_bursts(on):
    assert peak(clamped(pysyn.GabaB(), [0], on, t_stop=200)) == (approx(1.45e-5, abs=5e-8), approx(102, abs=0.5))
    burst = clamped(pysyn.GabaB(), np.arange(10) * 3, on, t_stop=200)
    assert peak(burst) == (approx(0.03837, abs=5e-6), approx(115, abs=0.5))


def test_variance_against_mean_is_the_parabola(simulator):
    trials, unitary = 4000, -65 / 20
    result = clamped(pysyn.Markov("ampa5", channels=20), [0], simulator, t_stop=6, dt=0.2, trials=trials, seed=1)
    mean, variance = result.i[6:], result.sweeps.var(axis=0, ddof=1)[6:]
    # A variance from n draws has a relative standard error of about sqrt(2 / n).
    assert variance == approx(unitary * mean - mean**2 / 20, rel=6 * (2 / trials) ** 0.5)


def test_gap_junction_steady_state(on):
    cells = pysyn.Cell(i_e=100), pysyn.Cell()
    result = pysyn.simulate_pair(pysyn.GapJunction(5), cells, on=on, t_stop=250)
    assert result.v[:, -1] + 65 == approx([7.5, 2.5], abs=1e-6)
    assert (result.g[-1], result.i[-1]) == approx((5, 25), abs=1e-5)


def test_a_rectifier_passes_one_way(on):
    junction = pysyn.RectifyingJunction(0, 5, v_half=0, slope=0.1)
    driven, quiet = pysyn.Cell(i_e=100), pysyn.Cell()
    forward, backward = (
        pysyn.simulate_pair(junction, cells, on=on, t_stop=250).v[:, -1] + 65
        for cells in ((driven, quiet), (quiet, driven))
    )
    assert forward == approx([7.5, 2.5], abs=1e-6)
    assert backward == approx([0, 10], abs=1e-6)


@pytest.mark.neuron
@pytest.mark.parametrize("mechanism", ["PsGabaa8", "PsGabaa8Single"])
def test_the_gaba_a_mechanisms_inhibit_as_they_come(h, mechanism):
    pysyn.neuron.load(mechanism)
    soma = h.Section()
    assert getattr(h, mechanism)(soma(0.5)).e == pysyn.preset("gabaa8").e_rev == -75


@pytest.mark.nest
def test_the_gaba_a_neuron_inhibits_as_it_comes(nest):
    pysyn.nest.load("ps_gabaa8_neuron")
    assert nest.Create("ps_gabaa8_neuron").e_rev == -75

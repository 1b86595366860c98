"""Waveform fits against known parameters."""

import numpy as np
import pytest
from fitting.recordings import HOLDING, assert_recovered, clamped, noisy

import pysyn
from pysyn.analysis import fit_waveform

EXP2 = pysyn.Synapse(pysyn.Exp2(0.5, 4.0), weight=2, delay=2.0)
TRUTH = {"tau_rise": 0.5, "tau_decay": 4.0, "amplitude": -140.0}


def recording(synapse=EXP2, spikes=(10,), t_stop=50, **options):
    t, current = clamped(synapse, spikes, t_stop)
    return t, noisy(current, np.random.default_rng(0), **options)


@pytest.mark.parametrize(
    "receptor",
    [
        pysyn.Exp(3.0),
        pysyn.Exp(0.18),
        pysyn.Alpha(1.5, e_rev=-90),
        pysyn.Exp2(0.2, 1.7),
        pysyn.MultiExp(0.3, (2.0, 12.0), (0.7, 0.3)),
        pysyn.MultiExp(0.3, (1.5, 6.0, 30.0), (0.5, 0.3, 0.2)),
    ],
    ids=repr,
)
def test_a_clean_trace_gives_back_its_synapse(receptor):
    t, current = clamped(pysyn.Synapse(receptor, weight=2, delay=1.3), [10], 100)
    decays = len(getattr(receptor, "tau_decays", ())) or None
    options = {"model": type(receptor), "decays": decays, "holding": HOLDING, "e_rev": receptor.e_rev}
    fit = fit_waveform(t, current - 50, stimuli=[10], **options)
    np.testing.assert_allclose(clamped(fit.synapse, [10], 100)[1], current, atol=1e-3)


@pytest.mark.parametrize("sign", [1, -1])
def test_onset_and_sign_are_found(sign):
    t, sweeps = recording()
    fit = fit_waveform(t + 500, sign * sweeps)
    assert_recovered(fit, TRUTH | {"onset": 512.0, "amplitude": -140.0 * sign, "weight": 140.0 * sign}, 0.15)
    assert fit.synapse.receptor.current_based


@pytest.mark.parametrize("options", [{}, {"stimuli": [10, 25]}, {"stimuli": [10, 25], "blank": 1.5}])
def test_artefacts_larger_than_the_response(options):
    t, sweeps = recording(spikes=[10, 25])
    for start in (101, 251):
        sweeps[:, start : start + 10] += [2000, *(-900 * np.exp(-np.arange(9)))]
    fit = fit_waveform(t, sweeps, **options)
    assert_recovered(fit, TRUTH | {"latency": 2.0}, 0.15)
    np.testing.assert_allclose(fit.stimuli, [10, 25])


def test_an_artefact_too_wide_to_be_found_is_reported_and_can_be_blanked():
    t, sweeps = recording()
    sweeps[:, 101:111] += 1500
    with pytest.warns(pysyn.PysynWarning, match="give blank"):
        fit_waveform(t, sweeps, stimuli=[10])
    assert_recovered(fit_waveform(t, sweeps, stimuli=[10], blank=1.2), TRUTH, 0.15)


def test_overlapping_responses_are_told_apart():
    synapse = EXP2.replace(release=pysyn.TsodyksMarkram(0.5, 100))
    t, current = clamped(synapse, [10, 14, 18], 50)
    fit = fit_waveform(t, [current, 0 * current + 7, 2 * current] * 4, stimuli=[10, 14, 18])
    sizes = -140 * pysyn.reference.releases(synapse.release, [10, 14, 18])
    np.testing.assert_allclose(fit.amplitudes, np.outer([1, 0, 2] * 4, sizes), atol=1e-3)


def test_missing_values_and_repeatability():
    t, sweeps = recording()
    sweeps[0], sweeps[1, 125:130] = np.nan, np.nan
    fit = fit_waveform(t, sweeps)
    assert_recovered(fit, TRUTH, 0.15)
    assert "1 empty sweeps, and 5 times" in str(fit)
    assert fit_waveform(t, sweeps).parameters == fit.parameters


def test_a_decay_that_is_not_there_is_reported():
    with pytest.warns(pysyn.PysynWarning, match="MultiExp: the data do not determine"):
        fit = fit_waveform(*recording(), model="MultiExp")
    assert not fit["fraction1"].determined


def test_a_second_response_is_reported_and_a_window_leaves_it_out():
    t, sweeps = recording(spikes=[10, 35])
    with pytest.warns(pysyn.PysynWarning) as warned:
        fit_waveform(t, sweeps)
    assert "misses the data" in str(warned[-1].message)
    assert_recovered(fit_waveform(t, sweeps, window=(0, 35)), TRUTH, 0.15)


def test_noise_alone_is_refused():
    for seed in range(5):
        with pytest.raises(pysyn.InputError, match="no response"):
            fit_waveform(np.arange(500) * 0.1, noisy(np.zeros(500), np.random.default_rng(seed)))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"model": "exp2"}, "did you mean 'Exp2'"),
        ({"decays": 3}, "only for MultiExp"),
        ({"holding": -70}, "both the holding and the reversal"),
        ({"holding": 0, "e_rev": 0}, "within 1 mV"),
        ({"holding": 40, "e_rev": 0}, "the current is inward"),
        ({"stimuli": [30, 10]}, "increasing order"),
        ({"stimuli": [70]}, "within 0 to 50 ms"),
        ({"stimuli": [0.01, 0.03]}, "too few samples"),
        ({"blank": 1}, "needs the stimulus times"),
        ({"window": (60, 70)}, "under 20 samples"),
        ({"sweeps": np.zeros((501, 3))}, "sweeps x 501 samples"),
        ({"sweeps": np.zeros(501)}, "constant"),
        ({"sweeps": np.full(501, np.nan)}, "every sweep has a value"),
        ({"sweeps": np.full(501, np.inf)}, "infinite"),
    ],
)
def test_refusals(options, cause):
    t, sweeps = recording()
    with pytest.raises(pysyn.InputError, match=cause):
        fit_waveform(t, **{"sweeps": sweeps} | options)

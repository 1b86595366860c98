"""Waveform fits under what an amplifier adds: a filter, mains hum, drift and a seal test."""

import numpy as np
import pytest
from fitting.recordings import AMPLIFIED, amplified, assert_recovered
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import pysyn
from pysyn.analysis import fit_waveform
from pysyn.analysis.traces import find_artefacts, find_seal_tests

cutoffs, seeds = st.sampled_from([1000, 2000, 3000, 5000, 10000]), st.integers(0, 10**6)
rigs = st.fixed_dictionaries(
    {
        "cutoff": cutoffs,
        "hum": st.sampled_from([0, 1, 8]),
        "mains": st.sampled_from([50, 60]),
        "drift": st.sampled_from([0, 0.02, -0.2]),
        "locked": st.booleans(),
    }
)


@given(seeds, rigs, st.sampled_from([1, 10]), st.sampled_from([0.02, 0.05, 0.1]))
def test_noise_is_never_taken_for_an_artefact_or_a_seal_test(seed, rig, sweeps, dt):
    t, recording = amplified(seed, sweeps=sweeps, dt=dt, **rig)
    assert find_artefacts(t, recording.mean(axis=0)) == find_seal_tests(t, recording.mean(axis=0)) == []


@pytest.mark.exhaustive
@settings(max_examples=25, phases=[Phase.generate])
@given(seeds, rigs, st.sampled_from([0, 1500]), st.sampled_from([0, 0.3, 2.0]))
def test_the_response_is_recovered(seed, rig, artefact, seal):
    t, recording = amplified(seed, artefact=artefact, seal=seal, **rig)
    fit = fit_waveform(t, recording, lowpass=rig["cutoff"])
    assert_recovered(fit, AMPLIFIED, 0.25)
    assert fit.stimuli == pytest.approx([100 if artefact else 102], abs=0.2)
    assert ("seal test" in str(fit)) == bool(seal)


@pytest.mark.exhaustive
@settings(max_examples=10, phases=[Phase.generate])
@given(seeds, rigs)
def test_noise_hum_and_drift_alone_are_refused(seed, rig):
    with pytest.raises(pysyn.InputError, match="no response"):
        fit_waveform(*amplified(seed, peak=0, **rig), stimuli=[100])


def test_the_filter_delays_the_response_unless_it_is_allowed_for():
    t, recording = amplified(0, cutoff=1000, noise=0.3)
    assert fit_waveform(t, recording, stimuli=[100])["latency"].low > 2.15
    assert fit_waveform(t, recording, stimuli=[100], lowpass=1000)["latency"].value == pytest.approx(2, abs=0.01)


def test_interference_is_named_only_when_it_is_there():
    assert "Also fitted" not in str(fit_waveform(*amplified(0)))
    assert "linear drift, 60 Hz hum." in str(fit_waveform(*amplified(0, hum=5, mains=60, drift=0.1, locked=True)))


def test_the_baseline_is_local_and_can_be_set():
    t, recording = amplified(0, cutoff=10000)
    recording[:, t < 60] -= 30
    assert_recovered(fit_waveform(t, recording, stimuli=[100]), AMPLIFIED, 0.15)
    recording[:, (t > 85) & (t < 97)] += 20 * np.hanning(((t > 85) & (t < 97)).sum())
    fit = fit_waveform(t, recording, stimuli=[100], baseline=(65, 85))
    assert_recovered(fit, AMPLIFIED, 0.15)
    assert "from 65 to 85 ms" in str(fit)
    for baseline, cause in (((90, 110), "includes the start"), ((300, 400), "under 10 samples")):
        with pytest.raises(pysyn.InputError, match=cause):
            fit_waveform(t, recording, stimuli=[100], baseline=baseline)


def test_a_seal_test_just_before_the_stimulus():
    t, recording = amplified(0, cutoff=10000)
    for edge, sign in ((60, -1), (90, 1)):
        recording += sign * (t >= edge) * (50 + 300 * np.exp(-np.abs(t - edge) / 1.5))
    assert_recovered(fit_waveform(t, recording, stimuli=[100]), AMPLIFIED, 0.1)


def test_a_wandering_baseline_is_not_the_response():
    t, recording = amplified(0, cutoff=10000, peak=-25)
    fit = fit_waveform(t, recording + 15 * np.sin(2e-3 * np.pi * 2 * t + 1))
    assert_recovered(fit, {"onset": 102, "amplitude": -25}, 0.1)

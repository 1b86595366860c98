"""A transient that is not synaptic is left out or refused, and the option that a refusal names does help."""

import numpy as np
import pytest
from fitting.recordings import assert_recovered

import pysyn
from pysyn.analysis import fit_waveform

T = np.arange(0, 360, 0.2)
TRUTH = {"amplitude": -150, "tau_decay": 4}


def decay(start, tau):
    return (start <= T) * np.exp(-np.clip(T - start, 0, None) / tau)


def epsc(onset):
    shape = decay(onset, 4) - decay(onset, 0.5)
    return -150 * shape / shape.max()


def seal_test(on, off, tau):
    return sum(sign * (60 * (edge <= T) + 840 * decay(edge, tau)) for sign, edge in ((-1, on), (1, off)))


def artefact(time):
    return 1500 * decay(time, 0.01)


def fitted(current, **options):
    return fit_waveform(T, current - 200 + np.random.default_rng(0).normal(0, 3, (5, T.size)), **options)


@pytest.mark.parametrize(("off", "tau"), [(130, 6), (130, 15), (50, 15)])
def test_a_slow_seal_test_is_left_out_until_it_has_settled(off, tau):
    assert_recovered(fitted(seal_test(30, off, tau) + epsc(300)), TRUTH, 0.05)


@pytest.mark.parametrize("tau", [6, 15, 40])
def test_a_tail_that_lasts_into_the_response_is_subtracted(tau):
    fit = fitted(seal_test(30, 130, tau) + epsc(162), stimuli=[160])
    assert_recovered(fit, TRUTH, 0.03)
    assert "Subtracted the tail" in str(fit)


def test_a_tail_that_cannot_be_fitted_is_refused():
    with pytest.raises(pysyn.InputError, match="has not settled"):
        fitted(seal_test(30, 130, 15) + epsc(145) + epsc(162), stimuli=[160])


def test_a_long_latency_after_an_artefact_is_doubted():
    with pytest.warns(pysyn.PysynWarning, match="if that is not the stimulus"):
        fitted(artefact(100) + epsc(120))


@pytest.mark.parametrize(
    ("others", "cause"),
    [
        (seal_test(30, 50, 40), "tail of a seal test"),
        (900 * decay(0, 0.1), "at 0 ms is hardly the stimulus"),
        (artefact(100), "is hardly the stimulus"),
        (900 * decay(0, 0.1) + artefact(298), "no response follows the transient at 0 ms"),
        (900 * decay(0, 3), "transient in the first samples"),
        (900 * decay(3, 0.5), "transient in the first samples"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_transient_is_refused_and_a_window_helps(others, cause):
    with pytest.raises(pysyn.InputError, match=f"{cause}.*--window"):
        fitted(others + epsc(300))
    assert_recovered(fitted(others + epsc(300), window=(270, 360)), TRUTH, 0.05)


@pytest.mark.parametrize(
    ("onset", "options", "cause"),
    [
        (102, {"stimuli": [100], "blank": 10}, "peak where no sample was used.*--blank"),
        (359, {}, "does not decay.*--window"),
    ],
)
def test_a_response_that_is_mostly_unseen_is_refused(onset, options, cause):
    with pytest.raises(pysyn.InputError, match=cause):
        fitted(epsc(onset), **options)


@pytest.mark.filterwarnings("ignore:Exp2:pysyn.PysynWarning")
def test_half_a_seal_test_does_not_hide_the_response():
    with pytest.warns(pysyn.PysynWarning, match=r"another of -1\d\d pA at 101"):
        fitted(seal_test(250, 400, 5) + epsc(100))


def test_a_stimulus_time_in_seconds_is_noticed():
    with pytest.warns(pysyn.PysynWarning, match=r"101\.9 ms after the stimulus"):
        fitted(epsc(102), stimuli=[0.1])


@pytest.mark.parametrize("current", [epsc(0), artefact(0) + epsc(2)], ids=["onset", "stimulus"])
def test_a_trace_may_begin_with_its_response(current):
    assert_recovered(fitted(current), TRUTH, 0.05)

"""Quantal analysis against known parameters and the reference's distribution."""

import math

import numpy as np
import pytest
from fitting.recordings import assert_recovered, single_responses

import pysyn
from pysyn.analysis import fit_quantal
from pysyn.analysis.histogram import Histogram
from pysyn.reference import quanta_distribution, release_cdf, release_moments

POISSON = pysyn.Quantal(1000, 0.002, cv=0.2)


@pytest.fixture(scope="module")
def responses():
    return single_responses(POISSON, 500, seed=0)


def test_the_likelihood_is_the_references_distribution(responses):
    data, release = Histogram(responses, None), pysyn.Quantal(6, 0.3, cv=0.25, size=0.5)
    expected = data.expected(quanta_distribution(release, [0])[0], q=0.5, cv=0.25, noise=0)
    np.testing.assert_allclose(np.cumsum(expected)[:-1] / 500, release_cdf(release, [0], data.edges)[0], atol=1e-9)


@pytest.mark.parametrize("decimals", [0, 8])
def test_inward_currents_rounded_or_not(responses, decimals):
    amplitudes = np.round(-20 * responses, decimals)
    fit = fit_quantal([*amplitudes, np.nan], unit="pA", holding=-80)
    assert_recovered(fit, {"q": 20, "cv": 0.2, "m": 2, "weight": 0.25}, 0.15)
    assert fit["m_direct"].value == pytest.approx(-amplitudes.mean() / fit["q"].value)
    assert fit["m_failures"].value == pytest.approx(math.log(500 / (responses == 0).sum()))
    mean = release_moments(fit.synapse.release, [0])[0][0] * fit.synapse.weight * -80
    assert mean == pytest.approx(amplitudes.mean(), rel=0.01)


def test_a_histogram_with_a_known_quantum_and_failures(responses):
    counts, edges = np.histogram(0.4 * responses, np.arange(-0.05, 4, 0.1))
    assert_recovered(fit_quantal(edges[:-1] + 0.05, counts), {"q": 0.4, "cv": 0.2, "m": 2}, 0.15)
    fit = fit_quantal(edges[:-1] + 0.05, counts, q=0.4, failures=50)
    assert fit["m_direct"].value == pytest.approx(responses.mean(), rel=0.01)
    assert fit["m_failures"].value == pytest.approx(math.log(10))


def test_poisson_release_sets_no_upper_limit_on_the_sites():
    centres = np.arange(0, 10, 0.2)
    counts = np.round(500 * np.diff(release_cdf(POISSON, [0], centres + 0.1)[0], prepend=0))
    with pytest.warns(pysyn.PysynWarning, match=r"do not determine p \(0 to .* to inf sites"):
        fit_quantal(centres, counts, model="binomial")


def test_one_smooth_hump_determines_no_quantum():
    with pytest.warns(pysyn.PysynWarning, match="do not determine q"):
        fit = fit_quantal(np.random.default_rng(0).normal(50, 10, 200))
    assert not fit["m_direct"].determined


def test_reliable_release_is_not_poisson():
    amplitudes = single_responses(pysyn.Quantal(4, 0.9, cv=0.05), 200, seed=0)
    with pytest.warns(pysyn.PysynWarning, match="does not describe"):
        fit_quantal(amplitudes, q=1)
    fit = fit_quantal(amplitudes, model="binomial")
    assert fit["n"].value == 4
    assert_recovered(fit, {"q": 1, "p": 0.9}, 0.1)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"model": "gauss"}, "choose from poisson, binomial"),
        ({"q": 1e-6}, "40 quanta"),
        ({"failures": 12}, "at most 11"),
        ({"counts": [1, 2]}, "each bin needs"),
        ({"counts": [0.5] * 12}, "whole number"),
        ({"amplitudes": [1, 2, 3]}, "at least 10"),
        ({"amplitudes": [1] * 12}, "all equal"),
        ({"amplitudes": ["a"]}, "must be numbers"),
    ],
)
def test_refusals(options, cause):
    with pytest.raises(pysyn.InputError, match=cause):
        fit_quantal(**{"amplitudes": np.arange(12)} | options)

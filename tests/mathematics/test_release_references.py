"""The references of Hennig's model and of release failures, against the plainest statement of each."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import solve_ivp

import pysyn
from pysyn import reference

taus = st.sampled_from([5.0, 20.0, 800.0]) | st.floats(2, 2000)  # So that some are equal.
shares = st.floats(0, 0.9)
trains = st.lists(st.integers(0, 400), min_size=1, max_size=6).map(lambda steps: np.sort(steps) / 4)


@settings(max_examples=20)
@given(st.builds(pysyn.Hennig, shares, taus, shares, taus, shares, taus, shares, taus, shares, taus), trains)
def test_hennig_follows_its_equations(model, train):
    def slope(_, state):
        n, p, b, r, sensitive = state
        return [
            (1 - n) / r,
            (b - p) / model.tau_facil,
            (model.U - b) / model.tau_slow,
            (model.tau_rec - r) / model.tau_fdr,
            (1 - sensitive) / model.tau_des,
        ]

    state, expected = [1, model.U, model.U, model.tau_rec, 1], []
    for gap in np.diff(train, prepend=train[0]):
        if gap:
            state = solve_ivp(slope, (0, gap), state, "LSODA", rtol=1e-11, atol=1e-13).y[:, -1]
        n, p, b, r, sensitive = state
        expected.append(n * p * sensitive)
        n -= n * p
        p += model.a_facil * (1 - p)
        state = [n, p, b - model.a_slow * b, r - model.a_fdr * r, sensitive - model.a_des * p * n * sensitive]
    assert reference.releases(model, train) == approx(expected, abs=1e-8)


@given(st.floats(0, 1), taus, trains)
def test_hennig_with_depletion_alone_is_tsodyks_markram(U, tau_rec, train):
    expected = reference.releases(pysyn.TsodyksMarkram(U, tau_rec), train)
    assert reference.releases(pysyn.Hennig(U, tau_rec), train) == approx(expected, abs=1e-14)


@given(st.floats(0.01, 1), taus, taus | st.just(0), taus | st.just(0), st.floats(0.01, 1), trains)
def test_a_failure_is_a_spike_left_out(U, tau_rec, tau_facil, tau_inact, failure, train):
    reliable = pysyn.TsodyksMarkram(U, tau_rec, tau_facil, tau_inact)
    histories = np.array(list(itertools.product([False, True], repeat=len(train))))
    chances = np.where(histories, 1 - failure, failure).prod(axis=1)
    released = np.zeros(histories.shape)
    for row, succeeded in zip(released, histories, strict=True):
        row[succeeded] = reference.releases(reliable, train[succeeded])

    model = reliable.replace(failure_probability=failure)
    mean, variance = reference.release_moments(model, train)
    assert mean == approx(chances @ released, abs=1e-10)
    assert variance == approx(chances @ (released - mean) ** 2, abs=1e-10)
    amounts = np.array([0, 0.1234, 0.5678, 1])
    at_most = np.tensordot(chances, released[..., None] <= amounts + 1e-9, 1)
    assert reference.release_cdf(model, train, amounts) == approx(at_most, abs=1e-12)


def test_the_distribution_of_a_long_train_with_failures_is_refused():
    with pytest.raises(pysyn.UnsupportedError, match="use release_moments"):
        reference.release_cdf(pysyn.TsodyksMarkram(0.5, 100, failure_probability=0.1), range(17), [0.1])

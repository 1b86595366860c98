"""A block on any waveform, and any waveform as half of a pair, against the receptors that they must equal."""

import numpy as np
import pytest
from pytest import approx

import pysyn

SPIKES = [2, 9, 9.5]
BLOCK = pysyn.MgBlock(1.2, 0.07, 3.0)
TWO_DECAYS = pysyn.MultiExp(0.3, (2, 12), (0.7, 0.3))
BLOCKED_DECAYS = pysyn.MultiExp(2, (20, 150), (0.6, 0.4), e_rev=5, block=pysyn.MgBlock())


def run(receptor, on, clamp=-40):
    return pysyn.simulate(pysyn.Synapse(receptor), SPIKES, on=on, t_stop=40, dt=0.1, clamp=clamp)


def test_exp2_with_a_block_is_nmda(on):
    blocked, nmda = pysyn.Exp2(2, 26, block=BLOCK), pysyn.NMDA(2, 26, mg=1.2, gamma=0.07, k_mg=3.0)
    assert run(blocked, on, clamp=None).v == approx(run(nmda, on, clamp=None).v, abs=1e-11)


@pytest.mark.parametrize("receptor", [pysyn.Exp(3), pysyn.Alpha(3), TWO_DECAYS], ids=repr)
def test_a_block_scales_the_conductance(receptor, on):
    unblocked = 1 / (1 + np.exp(0.07 * 40) * 1.2 / 3.0)
    assert run(receptor.replace(block=BLOCK), on).g == approx(unblocked * run(receptor, on).g, abs=1e-11)


def test_a_pair_is_the_sum_of_its_halves(on):
    expected = run(TWO_DECAYS, on).i + 0.7 * run(BLOCKED_DECAYS, on).i
    assert run(pysyn.AmpaNmda(TWO_DECAYS, BLOCKED_DECAYS, 0.7), on).i == approx(expected, abs=1e-9)

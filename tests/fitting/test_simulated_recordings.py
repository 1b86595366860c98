"""Known parameters come back from noisy recordings made in NEURON and NEST."""

import numpy as np
from fitting.recordings import HOLDING, assert_recovered, clamped, noisy, single_responses

import pysyn
from pysyn.analysis import fit_quantal, fit_train, fit_waveform


def test_from_sweeps_to_a_synapse_that_reproduces_them(simulator):
    stimuli = [10, 30, 50, 70, 90, 100, 300]
    true = pysyn.Synapse(pysyn.Exp2(0.5, 4.0), release=pysyn.TsodyksMarkram(0.25, 300, 120), weight=12, delay=1.5)
    t, current = clamped(true, stimuli, 330, on=simulator)
    shape = fit_waveform(t, noisy(current, np.random.default_rng(0), 20), stimuli=stimuli, holding=HOLDING, e_rev=0)
    assert_recovered(shape, {"tau_rise": 0.5, "tau_decay": 4.0, "latency": 1.5, "weight": 3.0}, 0.1)
    train = fit_train(shape.stimuli, shape.amplitudes, synapse=shape.synapse, unit="pA", holding=HOLDING)
    assert_recovered(train, {"U": 0.25, "tau_rec": 300, "tau_facil": 120, "weight": 12}, 0.1)
    again = clamped(train.synapse, stimuli, 330, on=simulator)[1]
    assert np.abs(again - current).max() < 0.1 * np.abs(current).max()


def test_binomial_release(simulator):
    quanta = single_responses(pysyn.Quantal(4, 0.5, cv=0.15), 1000, seed=0, on=simulator)
    fit = fit_quantal(-15 * quanta + np.random.default_rng(0).normal(0, 2, 1000), model="binomial")
    assert fit["n"].low <= 4 <= fit["n"].high
    assert_recovered(fit, {"q": 15, "cv": 0.15, "noise": 2, "m": 2, "p": 0.5}, 0.3)

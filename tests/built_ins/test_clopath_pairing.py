"""`VoltageSTDP` on "adex_clopath" against `clopath_synapse` on `aeif_psc_delta_clopath`, in a pairing protocol."""

import numpy as np
import pytest

import pysyn

pytestmark = pytest.mark.nest

CELL = {"b": 0.0805, "V_reset": -49.6}
FIRST_WEIGHT, KICK, DELAY, LOOK = 0.5, 80.0, 0.1, 600.0
PAIRED = [(np.round(30 + 1000 / rate * np.arange(5), 1), lag) for lag in (10, -10) for rate in (10, 20, 30, 40, 50)]
POST = [np.round(train + lag, 1) for train, lag in PAIRED]
# clopath_synapse works out its weight only at a presynaptic spike, so every synapse gets a last one when it is read.
PRE = [np.append(train, LOOK) for train, _ in PAIRED]

PLASTIC = pysyn.Synapse(
    pysyn.Delta(), plasticity=pysyn.VoltageSTDP(u_delay=4, w_max=100), weight=FIRST_WEIGHT, delay=DELAY
)
TEACHER = pysyn.Synapse(pysyn.Delta(), weight=KICK, delay=DELAY)


def play(nest, trains):
    return nest.Create("spike_train_injector", len(trains), [{"spike_times": train} for train in trains])


def with_clopath_synapse(nest, dt):
    nest.ResetKernel()
    nest.resolution = dt
    cells = nest.Create("aeif_psc_delta_clopath", len(PRE), CELL | {"delay_u_bars": 4.0})
    rule = {"synapse_model": "clopath_synapse", "weight": FIRST_WEIGHT, "delay": DELAY}
    # It takes the delay as dendritic, and VoltageSTDP as axonal, so its spikes must come two delays later.
    nest.Connect(play(nest, [train + 2 * DELAY for train in PRE]), cells, "one_to_one", rule)
    nest.Connect(play(nest, POST), cells, "one_to_one", {"weight": KICK, "delay": DELAY})
    nest.Simulate(LOOK + 1)
    return np.array(nest.GetConnections(synapse_model="clopath_synapse").weight)


def in_nest(nest, dt):
    nest.ResetKernel()
    nest.resolution = dt
    cells = pysyn.nest.create(len(PRE), {"plastic": PLASTIC, "kick": TEACHER}, cell="adex_clopath", **CELL)
    connections = pysyn.nest.connect(play(nest, PRE), cells, PLASTIC, "one_to_one", receptor="plastic")
    pysyn.nest.connect(play(nest, POST), cells, TEACHER, "one_to_one", receptor="kick")
    nest.Simulate(LOOK + 1)
    return pysyn.nest.get_weights(connections)


def in_neuron(h, dt):
    cells = pysyn.neuron.create(len(PRE), cell="adex_clopath", **CELL)
    pre, post = ([pysyn.neuron.spike_source(train) for train in trains] for trains in (PRE, POST))
    connections = pysyn.neuron.connect(pre, cells, PLASTIC)
    pysyn.neuron.connect(post, cells, TEACHER)
    h.dt, h.secondorder = dt, 2
    h.finitialize()
    h.continuerun(LOOK + 1)
    return pysyn.neuron.get_weights(connections)


def test_the_weights_approach_those_of_clopath_synapse(simulator, nest, request):
    """clopath_synapse is accurate to first order, so the bound is dt over the rule's fastest time constant."""
    for dt in (0.1, 0.025):
        ours = in_nest(nest, dt) if simulator == "nest" else in_neuron(request.getfixturevalue("h"), dt)
        theirs = with_clopath_synapse(nest, dt)
        largest_change = np.abs(theirs - FIRST_WEIGHT).max()
        assert theirs.min() < FIRST_WEIGHT < theirs.max()
        assert ours == pytest.approx(theirs, abs=dt / PLASTIC.plasticity.tau_plus * largest_change)

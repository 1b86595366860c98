"""A late reward finds the one synapse that earned it (Izhikevich 2007, Fig. 1).

Whenever the cell fires within 20 ms after its first input, dopamine reaches all 100 of its synapses a second later.
Only the eligibility trace tells them apart. The paper runs 1000 cells for an hour, with rewards 1 to 3 s late and some
tonic dopamine. This is one of its cells for half an hour, and a train of large EPSPs stands in for the network.
"""

import _spikes
import nest
import numpy as np
from _plotting import LINE, NAME, panels, save
from neuron import h

import pysyn

INPUTS, W_MAX, WINDOW, LATE = 100, 4.0, 20, 1000  # count, mV, ms, ms
DURATION, INTERVAL, PIECE, DT, SEED = 1_800_000, 60_000, 800, 1.0, 1

rule = pysyn.DopamineSTDP(a_plus=1, a_minus=1.5, tau_c=1000, tau_n=200, w_max=W_MAX, dendritic_fraction=0)
plastic = pysyn.Synapse(pysyn.Delta(), plasticity=rule, delay=2)  # In NEURON, a gid's delay must exceed the step.
background = plastic.replace(plasticity=None, weight=15)
start = np.append(0.0, np.ones(INPUTS - 1))

rng = np.random.default_rng(SEED)
trains = _spikes.poisson_trains(rng, INPUTS, 1, DURATION, DT) + _spikes.poisson_trains(rng, 1, 5, DURATION, DT)


def experiment(run_to, recorded, reward_at, read_weights):
    """Run in pieces shorter than the wait for a reward, and after each hand out the rewards that it earned."""
    weights, rewards, seen = [read_weights()], [], 0
    for now in range(PIECE, DURATION + 1, PIECE):
        run_to(now)
        fired = recorded()[0][seen:].round()
        seen += len(fired)
        if earned := [t + LATE for t in fired if np.any((trains[0] < t) & (trains[0] > t - WINDOW))]:
            reward_at(earned)
            rewards += earned
        if now % INTERVAL == 0:
            weights.append(read_weights())
    return np.array(weights), np.array(rewards)


def in_neuron():
    cells, dopamine = pysyn.neuron.create(1, cell="izhikevich"), h.NetStim()
    dopamine.start, dopamine.number = -1, 1  # It fires once for each event that it is sent.
    trigger = h.NetCon(None, dopamine, 0, 0, 1)
    connections = pysyn.neuron.connect(
        range(INPUTS), cells[0], plastic, weight=start, modulator=[dopamine], modulator_delay=4
    )
    pysyn.neuron.connect(INPUTS, cells[0], background)
    _player, recorded = _spikes.play_in_neuron(trains), _spikes.record_in_neuron(cells)
    return experiment(
        _spikes.start_neuron(DT).psolve,
        recorded,
        lambda times: [trigger.event(t) for t in times],
        lambda: pysyn.neuron.get_weights(connections),
    )


def in_nest():
    _spikes.start_nest(DT)
    cells = pysyn.nest.create(1, {"exc": pysyn.Delta()}, cell="izhikevich")
    dopamine, relay, volume = map(nest.Create, ("spike_generator", "parrot_neuron", "volume_transmitter"))
    nest.Connect(dopamine, relay, syn_spec={"delay": 2.0})
    nest.Connect(relay, volume, syn_spec={"delay": 2.0})
    inputs, recorded = _spikes.play_in_nest(trains), _spikes.record_in_nest(cells)
    connections = pysyn.nest.connect(inputs[:INPUTS], cells, plastic, weight=start[None], modulator=volume)
    pysyn.nest.connect(inputs[INPUTS:], cells, background)
    return experiment(
        lambda _: nest.Simulate(PIECE),
        recorded,
        lambda times: dopamine.set(spike_times=[*dopamine.spike_times, *times]),
        lambda: pysyn.nest.get_weights(connections),
    )


minutes = np.arange(0, DURATION + 1, INTERVAL) / 60_000
figure, (course, histogram) = panels(1, 2, width_ratios=(3, 2))
for on, run in (("neuron", in_neuron), ("nest", in_nest)):
    weights, rewards = run()
    course.plot(minutes, np.c_[weights[:, 0], weights[:, 1:].mean(axis=1)], **LINE[on])
    course.plot(rewards / 60_000, np.full(len(rewards), -0.2 if on == "neuron" else -0.4), "|", color=LINE[on]["color"])
    histogram.stairs(*np.histogram(weights[-1, 1:], 16, (0, W_MAX)), **LINE[on])
    chosen, *others = weights[minutes > 0.75 * minutes[-1]].mean(axis=0)
    print(f"{NAME[on]}, rewards: {len(rewards)}")
    print(f"{NAME[on]}, weights in the last quarter: {chosen:.2f} mV, and the others {np.mean(others):.2f} on average")
for label, height in (("the rewarded synapse", 4.1), ("mean of the others", 1.2), ("rewards", 0.0)):
    course.text(minutes[-1], height, label, ha="right")
course.set(xlabel="time (min)", ylabel="weight (mV)", ylim=(-0.6, 4.4))
histogram.set(xlabel="final weight (mV)", ylabel="other synapses")
save(figure, "rewarded_synapse")

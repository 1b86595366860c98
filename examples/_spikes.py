"""Spikes into and out of each simulator, for the examples with point cells. Nothing here is particular to pysyn."""

import nest
import numpy as np
from neuron import h


def poisson_trains(rng, count, rate, duration, dt):
    """`count` trains of `rate` Hz, on the grid and with at most one spike in a step."""
    steps = round(duration / dt)
    counts = rng.binomial(steps, rate * dt / 1000, count)
    return [dt * (1 + np.sort(rng.choice(steps, spikes, replace=False))) for spikes in counts]


def start_neuron(dt):
    """A ParallelContext, whose `psolve(t)` runs on to time t."""
    h.dt, h.secondorder = dt, 2
    context = h.ParallelContext()
    context.set_maxstep(10)
    h.finitialize()
    return context


def start_nest(dt, seed=1):
    nest.set(resolution=dt, rng_seed=seed, verbosity=nest.VerbosityLevel.ERROR)


def play_in_neuron(trains):
    """Send train k as gid k, for as long as the result is held."""
    times, gids = np.concatenate(trains), np.repeat(np.arange(len(trains)), [len(train) for train in trains])
    order, player = np.argsort(times), h.PatternStim()
    spikes = h.Vector(times[order]), h.Vector(gids[order].astype(float))
    player.play(*spikes)
    return player, spikes


def play_in_nest(trains):
    return nest.Create("spike_train_injector", len(trains), [{"spike_times": train} for train in trains])


def poisson_in_neuron(rate, ids, start=0.0):
    """A NetStim of `rate` Hz. Three whole numbers, `ids`, name its random stream."""
    source = h.NetStim()
    source.start, source.interval, source.number, source.noise = start, 1000 / rate, 1e9, 1
    source.noiseFromRandom123(*ids)
    return source


def record_in_neuron(cells):
    """A function that gives the spikes so far: their times, and the senders' places in `cells`."""
    times, senders = h.Vector(), h.Vector()
    for k, cell in enumerate(cells):
        h.NetCon(cell.source, None).record(times, senders, k)
    return lambda: (np.array(times), np.array(senders, dtype=int))


def record_in_nest(cells):
    """As `record_in_neuron`."""
    recorder = nest.Create("spike_recorder")
    nest.Connect(cells, recorder)
    first = cells[0].global_id
    return lambda: (np.array(recorder.events["times"]), np.array(recorder.events["senders"], dtype=int) - first)

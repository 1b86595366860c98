"""Runs a network in NEURON, as a user would wire it. It initialises the whole model, so it belongs in the worker."""

from ..neuron import build, objects
from ..neuron.cells import create
from ..neuron.wiring import connect
from .network import Network, Spikes, spikes_from


def run_network(network: Network, step_mean: bool = True) -> Spikes:
    """Without `step_mean`, it steps as `Exp2Syn` does by default."""
    h, context = build.import_neuron(), objects.context()
    objects.solver().active(False)
    h.dt, h.secondorder = network.dt, 2 if step_mean else 0
    cells = create(network.size, "iaf", name=None, **network.parameters)
    for synapse, pre, post, delays in network.projections.values():
        connect(
            [cells[k] for k in pre], [cells[k] for k in post], synapse, delay=delays, share=True, step_mean=step_mean
        )
    times, senders = h.Vector(), h.Vector()
    listeners = [objects.netcon(cell.source, None) for cell in cells]
    for index, listener in enumerate(listeners):
        listener.record(times, senders, index)
    context.set_maxstep(10)
    h.finitialize()
    context.psolve(network.t_stop + network.dt)  # A spike is sent at the start of the step that follows it.
    return spikes_from(network, times.to_python(), senders.to_python())

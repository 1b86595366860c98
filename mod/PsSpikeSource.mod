COMMENT
PsSpikeSource: fires once for each event that it is sent. It needs no section.

pysyn.neuron.spike_source(times) makes one and sends it its times. Without pysyn, make a NetCon that has it as its
target, and call netcon.event(time) for each spike after every finitialize.
ENDCOMMENT

NEURON {
    ARTIFICIAL_CELL PsSpikeSource
    THREADSAFE
}

NET_RECEIVE(unused) {
    net_event(t)
}

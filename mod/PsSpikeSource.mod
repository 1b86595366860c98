COMMENT
PsSpikeSource: fires once for each event that it is sent. It needs no section.

pysyn.neuron.spike_source(times) makes one and sends it its times. Without pysyn, make a NetCon that has it as its
target, and call netcon.event(time) for each spike after every finitialize.
ENDCOMMENT

NEURON {
    ARTIFICIAL_CELL PsSpikeSource
    THREADSAFE
}

: pysyn queues the self-events directly, with netcon.event(time, 1), since BBSaveState keeps those. NEURON allows that
: only in a mechanism that has a net_send.
NET_RECEIVE(unused) {
    if (flag == 1) {
        net_event(t)
    } else {
        net_send(0, 1)
    }
}

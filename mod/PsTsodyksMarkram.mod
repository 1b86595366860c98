COMMENT
PsTsodyksMarkram: short-term depression and facilitation of a resource that is recovered (x), active (y) or inactive.

    between spikes:  du/dt = -u / tau_facil,    dy/dt = -y / tau_inact,    dx/dt = (1 - x - y) / tau_rec
    at a spike:      u += U (1 - u),    then released = u x moves from x to y, and weight released is delivered

tau_inact = 0 is the two-state form; with tau_inact = tau2 and tau1 = 0 it is the three-state form. It is exact, also for
tau_inact = tau_rec. U, tau_rec, tau_facil and tau_inact are in ps_tsodyks.inc.

Each connection has its own state, however many share an instance. weight[1] of its NetCon is the latest release, and
the other states follow in the order of NET_RECEIVE. The receptor is any waveform; its parameters are in ps_shapes.inc.

Source: Tsodyks & Markram 1997; Tsodyks, Pawelzik & Markram 1998.
ENDCOMMENT

NEURON {
    POINT_PROCESS PsTsodyksMarkram
    THREADSAFE
}

INCLUDE "ps_waveform.inc"
INCLUDE "ps_tsodyks.inc"

INITIAL {
    if (!resource_is_valid() || !shapes_are_valid()) {
        net_send(0, 9)
    }
    start_shapes()
}

NET_RECEIVE(weight (uS), released, u, x, y, t_previous (ms)) {
    INITIAL {
        if (!weight_is_valid(weight)) {
            net_send(0, 9)
        }
        released = 0
        u = 0
        x = 1
        y = 0
        t_previous = t
    }
    if (flag == 9) {
        net_move(t)  : Something was refused above. NMODL has no error statement, but this raises one.
    }
    u = next_u(u, t - t_previous)
    x = next_x(x, y, t - t_previous)
    released = u*x
    x = x - released
    y = y*left_after(t - t_previous, tau_inact) + released
    t_previous = t
    deliver(weight*released)
}

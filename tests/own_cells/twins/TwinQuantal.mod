COMMENT
One connection, written the ordinary way: three release sites and minis, on an exponential conductance. It takes its
random numbers from the place where pysyn's mechanisms find those of seed 0 and a small stream.
ENDCOMMENT

NEURON {
    POINT_PROCESS TwinQuantal
    THREADSAFE
    RANDOM rng
    RANGE e, w, on, stream, mini_rate
    NONSPECIFIC_CURRENT i
}

PARAMETER { e = 0  w = 0  on = 1  stream = 0  mini_rate = 0 }
ASSIGNED { v  i  draws  t_mini  t_current  fixed_dt }
STATE { g <1e-3> }

INITIAL {
    g = 0
    draws = 0
    t_current = t
    fixed_dt = 0
    if (mini_rate > 0) {
        t_mini = t - 1000*log(draw())/mini_rate
        net_send(t_mini - t, 2)
    }
}

BREAKPOINT {
    SOLVE decay METHOD cnexp
    t_current = t
    i = on*g*(v - e)
}

DERIVATIVE decay {
    fixed_dt = dt*(t > t_current)  : 0 under CVode
    g' = -g/2
}

FUNCTION draw() {
    random_setids(rng, 0, 2^31, stream)
    random_setseq(rng, draws)
    draws = draws + 1
    draw = random_uniform(rng)
}

NET_RECEIVE(unused) {
    if (flag == 2) {
        g = g + w
        t_mini = t_mini - 1000*log(draw())/mini_rate
        : A second mini within a fixed step waits for the next, as pysyn's manual says.
        if (fixed_dt > 0 && t_mini < t_current + 1.001*fixed_dt) {
            net_send(t_current + 1.001*fixed_dt - t, 2)
        } else {
            net_send((t_mini - t)*(t_mini > t), 2)
        }
    } else {
        FROM site = 1 TO 3 {
            if (draw() < 0.5) { g = g + w }
        }
    }
}

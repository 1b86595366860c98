COMMENT
Spike-timing-dependent plasticity from pairs of spikes. Negative amplitudes give anti-Hebbian and symmetric windows.

    dw = a_plus exp(-lag / tau_plus)      for lag = t_post - t_pre >= 0, at the synapse
    dw = -a_minus exp(lag / tau_minus)    otherwise

USES traces

Source: Song, Miller & Abbott 2000; the default time constants fit Bi & Poo 1998.
ENDCOMMENT

PARAMETER {
    a_plus = 1e-5 (uS)              : potentiation at zero lag
    a_minus = 1e-5 (uS)             : depression just below zero lag
    tau_plus = 17 (ms) <positive>   : width of the potentiation window
    tau_minus = 34 (ms) <positive>  : width of the depression window
    soft_bounds = 0                 : if 1, changes scale with the room left, and the amplitudes are plain numbers
}

ON_PRE {
    weight = changed(weight, -a_minus*y_at(now))
}

ON_POST {
    weight = changed(weight, a_plus*x_after(pre_trace, now - t_pre))
}

FUNCTION changed(w (uS), change (uS)) (uS) {
    LOCAL room
    room = 1
    if (soft_bounds && change > 0) {
        room = (w_max - w)/1(uS)
    } else if (soft_bounds) {
        room = (w - w_min)/1(uS)
    }
    changed = bounded(w + change*room)
}

USES traces
USES bounds

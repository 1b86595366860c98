BOOKKEEPING IN ps_transmitter.inc

COMMENT
The weight is the conductance with every channel open, in uS; that of the latest spike that released anything holds. What
a spike releases scales the transmitter. An instance serves one connection, and a second NetCon stops the run, since the
two would saturate each other. Set pooled if that is what you want.
ENDCOMMENT

COMMENT
ps_transmitter.inc: the transmitter of a receptor that serves one connection, as a pulse or as two decays.
ENDCOMMENT

USES common/clock

PARAMETER {
    pooled = 0  : if 1, several connections may share the transmitter and the receptor
}

: Over a fixed step, T is pulse_level for the share lit, plus a line that has the mean level_mean and falls by level_fall.
ASSIGNED {
    g_open (uS)
    connections
    pulse_level (mM)
    t_off (ms)
    lit
    level_mean (mM)
    level_fall (mM)
}

INITIAL {
    g_open = 0
    connections = 0
    pulse_level = 0
    t_off = never
}

START {
    connections = connections + 1
    g_open = weight
    REQUIRE connections == 1 || pooled : this receptor serves one connection; make an instance for each, or set pooled = 1
}

ON_RELEASE {
    if (amount > 0) {
        g_open = weight
    }
}

EQUATIONS {
    LOCAL level
    level = pulse_level
}

SILENCE {
    g_open = 0
}

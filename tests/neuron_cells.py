"""Small NEURON models for the tests."""

from neuron import h


def passive(name="cell"):
    """100 pF and 10 nS, resting at -65 mV."""
    section = h.Section(name=name)
    section.L = section.diam = (1e4 / h.PI) ** 0.5
    section.insert("pas")
    section.g_pas, section.e_pas = 1e-4, -65
    return section


def spiking(name="cell"):
    """The same size, with NEURON's hh."""
    section = passive(name)
    section.uninsert("pas")
    section.insert("hh")
    return section


def regular(start=2, interval=5, number=5):
    source = h.NetStim()
    source.start, source.interval, source.number = start, interval, number
    return source


def electrode(segment, amplitude):
    """`amplitude` is in pA."""
    clamp = h.IClamp(segment)
    clamp.delay, clamp.dur, clamp.amp = 0, 1e9, amplitude / 1000
    return clamp


def voltages(sections, t_stop):
    """Runs from rest; a row for each section."""
    vectors = [h.Vector().record(section(0.5)._ref_v, sec=section) for section in sections]
    h.finitialize(-65)
    h.continuerun(t_stop)
    return [vector.as_numpy().copy() for vector in vectors]

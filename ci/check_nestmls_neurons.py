"""Gives `create` each neuron that NESTML ships, and holds it against stock NESTML's build of the same file.

    python ci/check_nestmls_neurons.py             # all 30: about ten minutes from an empty cache
    python ci/check_nestmls_neurons.py NAME...     # only these, such as aeif_cond_exp

First both builds get the same current and spikes. Then pysyn's gets a waveform receptor, a kinetic one and a junction,
one at a time, and the stock build gets the current that these should pass. Last, a junction's partner and VoltageSTDP
must see the voltage that a multimeter sees. A neuron agrees, or is refused for a reason that the manual gives.

Stock NESTML misreads a line or two of some files. pysyn must warn of just those lines, and both builds then get them
in the form that the manual advises.
"""

import os
import re
import sys
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import nest
import numpy as np
from scipy.signal import lfilter

import pysyn
from pysyn.generating.nestml import sources
from pysyn.nest import build

SHIPPED = {
    path.stem.removesuffix("_neuron"): path for path in sorted(Path(sys.prefix, "models/neurons").glob("*.nestml"))
}
FILES = dict(SHIPPED)
REFUSED = {
    "iaf_psc_delta": "for delta(t) use a Delta receptor",
    "ignore_and_fire": "a neuron needs the state V_m",
}
MISREAD = {
    "hh_moto_5ht": ("0.01 s**-1", "0.00001 ms**-1"),
    "hill_tononi": ("/ 1 nS *", "/ (1 nS) *"),
}
PER_MODULE = 6
DT, T_STOP = 0.1, 200.0
CURRENTS = {
    "aeif": 1200.0, "hh_cond_exp_destexhe": 4000.0, "hh_moto": 500.0, "hill_tononi": 60.0, "iaf_chxk": 2500.0,
    "izhikevich_psc": 2500.0, "izhikevich": 20.0, "terub": 10.0, "": 800.0,
}  # fmt: skip
"""pA that make a neuron fire, by the start of its name. The receptors' weights are in proportion."""
SETTINGS: dict[str, dict[str, Any]] = {
    # The two builds make normal numbers in different ways. As written, it never updates V_m_old, and so never fires.
    "hh_cond_exp_destexhe": {"sigma_noise_exc": 0.0, "sigma_noise_inh": 0.0, "V_m_old": 0.0},
    # As written, it can fire only in the one step in which r_tot is 0.
    "iaf_psc_exp_htum": {"r_tot": 600, "t_ref_tot": 30.0},
    # Otherwise it fires before any input comes.
    "terub_gpe": {"I_e": -3.0},
}
E_REV = 40.0
"""mV; it excites also a neuron that counts its voltage from rest."""
WAVEFORM = pysyn.Exp2(1, 5, E_REV)
KINETIC = pysyn.TwoState(0.5, 0.2, e_rev=E_REV)
RULE = pysyn.VoltageSTDP(a_ltd=0, a_ltp=1e-12, theta_minus=-150, u_delay=0, w_max=1)
RECEPTORS = {"waveform": WAVEFORM, "kinetic": KINETIC, "learner": pysyn.Synapse(pysyn.Exp(2), plasticity=RULE)}


class Check(NamedTuple):
    name: str
    error: float
    bound: float


class Recording:
    def __init__(self, cell: Any, *names: str) -> None:
        self._meter = nest.Create("multimeter", params={"record_from": ["V_m", *names], "interval": DT})
        self._recorder = nest.Create("spike_recorder")
        nest.Connect(self._meter, cell)
        nest.Connect(cell, self._recorder)

    def __getitem__(self, name: str) -> np.ndarray:
        """At dt, 2 dt and so on."""
        return np.array(self._meter.events[name])

    @property
    def spike_steps(self) -> np.ndarray:
        return np.round(np.array(self._recorder.events["times"]) / DT).astype(int)


def load_stock(name: str, names: list[str]) -> None:
    """Several to a module, since NEST's headers take most of the time of a build."""
    first = names.index(name) // PER_MODULE * PER_MODULE
    flags = os.environ.get("PYSYN_CXXFLAGS", "")
    os.environ["PYSYN_CXXFLAGS"] = "-O0"
    try:
        pysyn.nest.load(*(FILES[neighbour] for neighbour in names[first : first + PER_MODULE]))
    finally:
        os.environ["PYSYN_CXXFLAGS"] = flags


class Bench:
    """Makes cells of one neuron in both builds, in a fresh kernel."""

    def __init__(self, name: str, names: list[str]) -> None:
        nest.ResetKernel()
        nest.set(resolution=DT, verbosity=nest.VerbosityLevel.ERROR)
        load_stock(name, names)
        self.name = name
        self.current = next(current for start, current in CURRENTS.items() if name.startswith(start))
        self.conductance = self.current / 400

    def ours(self) -> Any:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            cell = pysyn.nest.create(1, RECEPTORS, cell=FILES[self.name], **SETTINGS.get(self.name, {}))
        self._reads_v_m_early = any("before it has one" in str(warning.message) for warning in caught)
        return cell

    def stock(self, like: Any) -> Any:
        cell = nest.Create(FILES[self.name].stem, params=SETTINGS.get(self.name, {}))
        status = cell.get()
        if "gsl_abs_error_tol" in status:
            cell.set(gsl_abs_error_tol=1e-10, gsl_rel_error_tol=1e-10)
        if self._reads_v_m_early:  # Its first gates then come from memory that nothing has written to.
            cell.set({name: like.get(name) for name in status if name.startswith(("Act_", "Inact_", "Noninact_"))})
        return cell


def spikes_at(*times: float) -> Any:
    return nest.Create("spike_train_injector", params={"spike_times": list(times)})


def inject(cell: Any, times: Any, currents: Any) -> None:
    """Each current acts from its time on."""
    values = {"amplitude_times": np.round(np.array(times) - DT, 6), "amplitude_values": currents}
    nest.Connect(nest.Create("step_current_generator", params=values), cell, syn_spec={"delay": DT})


def share(error: Any, size: Any) -> float:
    """An input that had no effect fails."""
    return float(np.abs(error).max() / np.abs(size).max()) if np.abs(size).max() > 1e-12 else np.inf


def own_inputs(bench: Bench) -> Iterator[Check]:
    """Spikes at each of the neuron's ports, then a current that makes it fire, then both."""
    ours = bench.ours()
    stock = bench.stock(ours)
    twin = bench.stock(ours)
    timer = [name for name in stock.recordables if name.endswith("refr_t")]
    recordings = [Recording(cell, *timer) for cell in (ours, stock, twin)]
    stock_ports = stock.get().get("receptor_types", {})
    weight = bench.current / (10 if "psc" in bench.name and "delta" not in bench.name else 200)
    for k, (port, number) in enumerate(stock_ports.items() or [("", 0)]):
        source = spikes_at(5.0 + 3 * k, 21.0 + k, 21.5 + k, *np.arange(120.0 + k, 190, 7))
        is_signed = not port or port.endswith("_SPIKES")
        sign = -1 if is_signed and k % 2 else 1
        our_number = 0 if is_signed else ours.receptor_types[port]
        nest.Connect(
            source, stock + twin, syn_spec={"weight": sign * weight, "receptor_type": 0 if is_signed else number}
        )
        nest.Connect(source, ours, syn_spec={"weight": sign * weight, "receptor_type": our_number})
        if not port:
            nest.Connect(spikes_at(13.0, 150.0), ours + stock + twin, syn_spec={"weight": -weight})
    inject(ours + stock, [40.0], [bench.current])
    inject(twin, [40.0], [bench.current * (1 + 1e-6)])
    nest.Simulate(T_STOP)

    # Some neurons magnify any error. They are compared until a millionth more current makes as much difference.
    got, wanted, nudged = recordings
    bound, size = 1e-3, np.ptp(wanted["V_m"])
    end = min([len(wanted["V_m"]), *np.flatnonzero(np.abs(nudged["V_m"] - wanted["V_m"]) > bound * size)])
    got_steps, wanted_steps = (recording.spike_steps[recording.spike_steps < end] for recording in (got, wanted))
    is_same_train = np.array_equal(got_steps, wanted_steps) and len(wanted_steps) > 1
    yield Check(f"{len(wanted_steps)} spikes in {end * DT:.0f} ms", 0 if is_same_train else np.inf, 0)
    yield Check("V_m", share((got["V_m"] - wanted["V_m"])[:end], size), bound)
    before = slice(0, round(39 / DT))
    yield Check("PSPs", share((got["V_m"] - wanted["V_m"])[before], np.ptp(wanted["V_m"][before])), 1e-4)
    for name in timer:
        yield Check("held steps", np.count_nonzero(((got[name] > 0) != (wanted[name] > 0))[:end]), 0)


def added_input(bench: Bench, kind: str, names: list[str]) -> Check:
    """The stock build is given the current that ours has recorded, or that Ohm's law gives."""
    t_stop, ours = 12.0, bench.ours()
    if kind == "junction":
        partner = pysyn.nest.create(1, {}, clamped=True, V_m=-20.0)
        pysyn.nest.couple(ours, partner, pysyn.GapJunction(0))
        got = Recording(ours)
        nest.Simulate(3.0)
        nest.GetConnections(synapse_model="gap_junction").weight = bench.conductance / 4
        nest.Simulate(t_stop - 3.0)
        current = bench.conductance / 4 * (-20.0 - got["V_m"])
    else:
        synapse = pysyn.Synapse(RECEPTORS[kind], weight=bench.conductance / 4)  # type: ignore[arg-type]
        pysyn.nest.connect(spikes_at(2.0, 4.0), ours, synapse)
        got = Recording(ours, f"g_{kind}")
        nest.Simulate(t_stop)
        current = got[f"g_{kind}"] * (E_REV - got["V_m"])
    voltage, spike_steps = got["V_m"], got.spike_steps

    bench = Bench(bench.name, names)
    like = bench.ours()
    stock, undisturbed = bench.stock(like), bench.stock(like)
    first = round(3.0 / DT)
    inject(stock, np.arange(first, len(current)) * DT, ((current[:-1] + current[1:]) / 2)[first - 1 :])
    wanted, baseline = Recording(stock), Recording(undisturbed)
    nest.Simulate(t_stop)
    # A replayed current cannot follow a spike, so the comparison ends ahead of the first.
    end = min([len(voltage), *(spike_steps - 15), *(baseline.spike_steps - 15)])
    return Check(kind, share(voltage[:end] - wanted["V_m"][:end], (wanted["V_m"] - baseline["V_m"])[:end]), 0.01)


def voltage_passed_on(bench: Bench) -> Iterator[Check]:
    """What a junction's partner and VoltageSTDP get of a neuron that fires."""
    ours, partner = bench.ours(), pysyn.nest.create(1, {}, V_th=1e3)
    start, coupling = ours.V_m, 0.01
    pysyn.nest.couple(ours, partner, pysyn.GapJunction(coupling))
    learning = pysyn.nest.connect(spikes_at(1.0), ours, RECEPTORS["learner"].replace(weight=1e-9, delay=1))
    inject(ours, [1.0], [bench.current])
    driver, follower = Recording(ours), Recording(partner)
    ours.set(theta_plus_learner=start + 5, tau_r_learner=1e3)
    nest.Simulate(T_STOP)

    ends = driver["V_m"]
    starts = np.append(start, ends[:-1])
    means = (starts + ends) / 2
    fired = driver.spike_steps[driver.spike_steps <= len(ends)] - 1
    if re.search(r"^ +V_m = ", FILES[bench.name].read_text(), re.MULTILINE):  # It is reset when it fires.
        means[fired] = starts[fired]

    total = partner.g_L + coupling
    kept = np.exp(-DT * total / partner.C_m)
    deflection = lfilter([1 - kept], [1, -kept], coupling * (means - partner.E_L) / total)
    yield Check("partner", share(follower["V_m"] - partner.E_L - deflection, deflection), 0.02)

    kept = np.exp(-DT / RULE.tau_plus)
    filtered = start + lfilter([1 - kept], [1, -kept], means - start)
    since_spike = (np.arange(len(means)) + 0.5) * DT - 2
    trace = np.where(since_spike > 0, np.exp(-since_spike / 1e3) / 1e3, 0)
    gain = RULE.a_ltp * DT * np.sum(trace * np.maximum(0, means - start - 5) * (filtered - RULE.theta_minus))
    yield Check("VoltageSTDP", abs((learning.weight - 1e-9) / gain - 1) if len(fired) else np.inf, 0.02)


def misread_lines(name: str) -> Check:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        build.jobs([sources.cell_source({}, SHIPPED[name])])
    named = {int(number) for warning in caught for number in re.findall(r"line (\d+)", str(warning.message))}
    lines = enumerate(SHIPPED[name].read_text().splitlines(), 1)
    misread = {number for number, line in lines if MISREAD[name][0] in line}
    return Check(f"warned of lines {sorted(misread)}", len(named ^ misread), 0)


def checks(name: str, names: list[str]) -> Iterator[Check]:
    if name in MISREAD:
        yield misread_lines(name)
    yield from own_inputs(Bench(name, names))
    for kind in ("waveform", "kinetic", "junction"):
        yield added_input(Bench(name, names), kind, names)
    yield from voltage_passed_on(Bench(name, names))


def rewrite_misread(folder: Path) -> None:
    for name, (old, new) in MISREAD.items():
        FILES[name] = folder / SHIPPED[name].name
        FILES[name].write_text(SHIPPED[name].read_text().replace(old, new))


def main(names: list[str]) -> int:
    verdicts = []
    for name in names:
        try:
            results = list(checks(name, names))
        except pysyn.PysynError as error:
            verdict, details = "refused" if REFUSED.get(name, "\0") in str(error) else "FAILS", str(error)
        else:
            verdict = "agrees" if all(check.error <= check.bound for check in results) else "FAILS"
            details = ", ".join(
                f"{check.name} {check.error:.0e}{'' if check.error <= check.bound else ' (TOO LARGE)'}"
                for check in results
            )
        print(f"{name}: {verdict}: {details}", flush=True)
        verdicts.append(verdict)
    print(f"{verdicts.count('agrees')} agree, {verdicts.count('refused')} are refused, {verdicts.count('FAILS')} fail")
    return int("FAILS" in verdicts)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        rewrite_misread(Path(folder))
        sys.exit(main(sys.argv[1:] or list(FILES)))

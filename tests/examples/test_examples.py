"""Runs each example as a user would, and checks what it prints against the behaviour that it sets out to show."""

import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import pysyn

pytestmark = [pytest.mark.neuron, pytest.mark.nest]

ROOT = Path(__file__).parents[2]
EXAMPLES = sorted(path.stem for path in (ROOT / "examples").glob("[!_]*.py"))
SIMULATORS = ("NEURON", "NEST")
NUMBER = re.compile(r"[-+]?\d+(?:\.\d+)?(?:e[-+]\d+)?")
FALSE_ALARM = 1e-5
"""For each comparison of a sample with its exact distribution; there are about 40."""
Z = stats.norm.isf(FALSE_ALARM / 2)


@pytest.mark.exhaustive
@pytest.mark.parametrize("name", EXAMPLES)
def test_example(name, tmp_path):
    command = [sys.executable, ROOT / "examples" / f"{name}.py"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=900)
    assert done.returncode == 0, done.stderr
    assert "PysynWarning" not in done.stderr
    # Each line is a label, a colon, and numbers among words.
    lines = (line.partition(": ") for line in done.stdout.splitlines())
    printed = {label: np.array(NUMBER.findall(rest), dtype=float) for label, _, rest in lines}
    globals()[f"check_{name}"](printed)
    if name != "fit_recording":
        assert (tmp_path / f"{name}.png").is_file()


@pytest.mark.parametrize("name", sorted({*EXAMPLES} - {"fit_recording"}))
def test_example_is_in_the_gallery(name):
    gallery = (ROOT / "docs" / "examples.md").read_text()
    assert f"(../examples/{name}.py)" in gallery
    assert f"(figures/{name}.png)" in gallery
    assert (ROOT / "docs" / "figures" / f"{name}.png").stat().st_size < 100_000


def check_waveforms(printed):
    for on in SIMULATORS:
        for shape in ("Exp", "Alpha", "Exp2"):
            conductance, current, epsp = printed[f"{on}, {shape}"]
            assert (conductance, current) == (1, -65)
            assert epsp == approx(printed[f"reference, {shape}"][2], rel=1e-4)


def check_shunting(printed):
    for on in SIMULATORS:
        conductance, current = (
            {name: printed[f"{on}, {kind}, {name}"][0] for name in ("EPSP", "IPSP", "shunt", "EPSP + shunt")}
            for kind in ("conductance", "current")
        )
        # A conductance loses driving force as the membrane moves.
        assert current["IPSP"] < conductance["IPSP"] < 0 < conductance["EPSP"] < current["EPSP"]
        assert conductance["shunt"] == current["shunt"] == 0
        assert 0 < conductance["EPSP + shunt"] < conductance["EPSP"] / 2
        assert current["EPSP + shunt"] == current["EPSP"]


def check_nmda_iv(printed):
    for on in SIMULATORS:
        for v, share in {-80: 0.024425, -65: 0.059668, -40: 0.230155, 0: 0.781182, 40: 0.977080}.items():
            assert printed[f"{on}, unblocked at {v} mV"] == approx([share], abs=1e-5)
        assert printed[f"{on}, Mg 0 mM"] == approx([-100, -100])
        assert -30 <= printed[f"{on}, Mg 1 mM"][1] <= -20


def check_saturation(printed):
    for on in SIMULATORS:
        linear, saturating = -printed[f"{on}, linear"], -printed[f"{on}, saturating"]
        assert linear[-1] > 65
        assert (np.diff(saturating) > 0).all()
        assert saturating[-1] < 65  # pA, with every channel open
        assert printed[f"{on}, desensitising"] == approx([-48.39, -41.78, -37.21, -34.06, -31.90], abs=0.005)


def check_gaba_b_bursts(printed):
    for on in SIMULATORS:
        assert printed[f"{on}, burst of 1"] == approx([1.45e-5, 102], rel=1e-3)
        assert printed[f"{on}, burst of 10"] == approx([0.03837, 115], rel=1e-3)


def check_short_term_plasticity(printed):
    rates = [1, 2, 5, 10, 20, 25, 40, 50, 100]
    for on in SIMULATORS:
        ratios = {}
        for name in ("depressing", "facilitating"):
            release = pysyn.preset(f"tsodyks_{name}")
            ratios[name] = printed[f"{on}, {name}, at {' '.join(map(str, rates))} Hz"]
            exact = [pysyn.reference.steady_state(release, rate) / release.U for rate in rates]
            assert ratios[name] == approx(exact, abs=1e-4)
        assert (np.diff(ratios["depressing"]) < 0).all()
        assert rates[ratios["facilitating"].argmax()] == 20


def check_vesicle_pools(printed):
    table = {
        "vesicle-state": [0.2, 0.18639, 0.15905, 0.09804, 0.00423],
        "vesicle-state with refill": [0.2, 0.20966, 0.20461, 0.17599, 0.10404],
        "release-site": [0.1, 0.09329, 0.07980, 0.04980, 0.00406],
    }
    for on in SIMULATORS:
        for name, row in table.items():
            assert printed[f"{on}, {name}, spikes 1 2 3 5 20"] == approx(row)


def check_release_zones(printed):
    zones, trials = 500, 10
    zone = pysyn.ReleaseSite(3, p0=0.2, dp=0, tau_f=100, k_n=0.005, k_r=0, stochastic=True, one_vesicle=True)
    p = pysyn.reference.releases(zone, 10 * np.arange(10))
    variance = zones * p * (1 - p)  # Independent zones make the count binomial.
    for on in SIMULATORS:
        assert (abs(printed[f"{on}, mean vesicles in 10 trials"] - zones * p) < Z * np.sqrt(variance / trials)).all()
        # The counts at different spikes are only weakly correlated, so their variances pool to about a chi-square.
        pooled = (trials - 1) * np.sum(printed[f"{on}, their standard deviation"] ** 2 / variance)
        low, high = stats.chi2.interval(1 - FALSE_ALARM, (trials - 1) * len(p))
        assert low < pooled < high


def check_quantal_histogram(printed):
    m, cv = 2.33, 0.15
    for on in SIMULATORS:
        trials, _, from_mean, from_failures = printed[on]
        assert from_mean == approx(m, abs=Z * np.sqrt(m * (1 + cv**2) / trials))
        assert from_failures == approx(m, abs=Z * np.sqrt(np.expm1(m) / trials))


def check_stdp_window(printed):
    for on in SIMULATORS:
        for lag, change in {-34: -5 / np.e, 0: 10, 17: 10 / np.e}.items():
            assert printed[f"{on}, lag {lag} ms"] == approx([change], abs=1e-6)


def check_triplet_frequency(printed):
    for on in SIMULATORS:
        assert printed[f"{on}, error"] == approx([0.342])


def check_calcium_rule(printed):
    for on in SIMULATORS:
        for label in ("lowest rho", "highest rho", "rho at the longest lags"):
            assert printed[f"{on}, {label}"] == approx(printed[f"reference, {label}"], abs=1e-5)
        (lowest, before), (highest, after) = printed[f"{on}, lowest rho"], printed[f"{on}, highest rho"]
        assert before < 0 < after
        assert lowest < 0.45 and highest > 0.55
        # The set is balanced so that spikes far apart change nothing.
        assert printed[f"{on}, rho at the longest lags"] == approx([0.5, 0.5], abs=0.01)


def check_competitive_stdp(printed):
    for on in SIMULATORS:
        weak, *between, strong = printed[f"{on}, weights in each fifth of the range"]
        assert weak + sum(between) + strong == 1000
        # Were the weights spread evenly, two counts would differ by about the root of their sum.
        for mode in (weak, strong):
            assert mode > max(between)
            assert mode - between[1] > Z * np.sqrt(mode + between[1])


def check_population_bursts(printed):
    counts = [printed[f"{on}, bursts"][0] for on in SIMULATORS]
    for on in SIMULATORS:
        # Bursts come about once a second, and in each nearly every excitatory cell fires.
        assert 0.5 < printed[f"{on}, bursts"][1] < 2
        assert printed[f"{on}, E cells in a burst"][0] > 90
    # The runs are two samples of one chaotic network: a t test, with the standard errors that the example prints.
    critical = stats.t.isf(1e-4 / 2, sum(counts) - 4)
    for label in ("interval between bursts", "E cells in a burst"):
        (first, first_error), (second, second_error) = (printed[f"{on}, {label}"] for on in SIMULATORS)
        assert abs(first - second) < critical * np.hypot(first_error, second_error)


def check_two_axons(printed):
    assert printed["1 nS, middle of the second axon"][0] == approx(-62.9, abs=0.1)
    peak, time = printed["10 nS, middle of the second axon"]
    assert peak > 0
    for end in ("start", "end"):
        assert printed[f"1 nS, {end} of the second axon"][0] < -60
        end_peak, end_time = printed[f"10 nS, {end} of the second axon"]
        assert end_peak > 0 and end_time > time


def check_nmda_spike(printed):
    assert printed["AMPA only, largest EPSP over the linear sum"][0] <= 1
    assert printed["AMPA + NMDA, largest EPSP over the linear sum"][0] > 1.5
    assert printed["AMPA only, all synapses"][-1] < 10
    assert printed["AMPA + NMDA, all synapses"][-1] > 50


def check_fit_recording(printed):
    for on in ("neuron", "nest"):
        simulated, recorded = printed[on]
        assert simulated == approx(recorded, rel=0.01)


def check_parameter_sweep(printed):
    sites, recovered = 500 * 10, -np.expm1(-50 / 500)
    for U in (0.1, 0.3, 0.5, 0.7, 0.9):
        # A site releases at the second spike if it failed at the first or has refilled. Each count is binomial.
        p = np.array([U, U * (1 - U + U * recovered)])
        assert (abs(printed[f"U {U}"] - sites * p) < Z * np.sqrt(sites * p * (1 - p))).all()
        assert printed[f"U {U}, in NEURON"].tolist() == [2, 500]  # Nothing is left of earlier passes.
    assert printed["first pass again, largest difference"].tolist() == [0]


def check_spillover(printed):
    for on in SIMULATORS:
        for name in ("direct", "spillover"):
            assert printed[f"{on}, {name}"] == approx(printed[f"reference, {name}"], rel=1e-3, abs=1e-3)
        peak, rise, charge = printed[f"{on}, spillover"] / printed[f"{on}, direct"]
        assert peak < 0.5 and rise > 3
        assert 1 / 3 < charge / (1 + charge) < 2 / 3  # The measured share is a half.


def check_high_conductance(printed):
    c_m, g_leak, e_leak = 346.4, 15.66, -80
    mean, sigma, tau, e_rev = np.transpose([(12.1, 3.0, 2.728, 0), (57.3, 6.6, 10.49, -75)])
    total = g_leak + mean.sum()
    v = (g_leak * e_leak + mean @ e_rev) / total
    # To first order, each conductance is a current that the membrane filters with its shortened time constant.
    spread = np.sqrt(np.sum((sigma * (e_rev - v) / total) ** 2 * tau / (tau + c_m / total)))
    for on in SIMULATORS:
        assert printed[f"{on}, quiet, potential"] == approx([e_leak, 0])
        assert printed[f"{on}, quiet, input resistance"] == approx([1000 / g_leak], abs=0.01)
        # The paper's -65 mV and fivefold conductance. Each bound is over five standard errors.
        assert printed[f"{on}, active, potential"][0] == approx(v, abs=0.2)
        assert printed[f"{on}, active, potential"][1] == approx(spread, rel=0.06)
        assert printed[f"{on}, active, input resistance"] == approx([1000 / total], rel=0.1)


def check_voltage_dependence(printed):
    for name, spikes, voltages, theta_minus, theta_plus, a_ltd, a_ltp in [
        ("visual cortex", 25, np.arange(-80, -24, 2.5), -70.6, -45.3, 14e-5, 8e-5),
        ("hippocampus", 100, np.arange(-55, 1, 2.5), -41, -38, 38e-5, 2e-5),
    ]:
        # Under clamp both filtered voltages are the voltage, and each spike's trace has an area of 1.
        change = spikes * (voltages - theta_minus).clip(0) * (a_ltp * (voltages - theta_plus).clip(0) - a_ltd)
        for on in SIMULATORS:
            weights = printed[f"{on}, {name}, from {voltages[0]:g} to {voltages[-1]:g} mV"]
            assert weights == approx(100 * (1 + change), abs=0.01)
            assert weights[0] == 100 and weights.min() < 95 and weights[-1] > 200


def check_pairing_frequency(printed):
    """The weights themselves are held to NEST's in tests/built_ins/test_clopath_pairing.py."""
    for on in SIMULATORS:
        pre_first, post_first = (printed[f"{on}, weight at {lag} ms"] for lag in ("+10", "-10"))
        assert 100 < pre_first[0] < 110 and (np.diff(pre_first) > 0).all()
        assert post_first[:3].max() < 100 < post_first[-1] < pre_first[-1]


def check_inhibitory_plasticity(printed):
    for on in SIMULATORS:
        for target in (5, 10, 20):
            first, settled = printed[f"{on}, target {target} Hz"]
            assert first > 2 * target
            # The target neglects that each input makes the cell less likely to fire. Over seeds the rate is 0.3 to
            # 0.8 Hz higher, with a standard deviation of 0.15 Hz.
            assert settled == approx(target, abs=1.5)


def check_rewarded_synapse(printed):
    for on in SIMULATORS:
        # It starts at 0 mV and the others at 1 mV; the ceiling is 4 mV. Over seeds they end at 3.9 +- 0.1 and
        # 1.0 +- 0.15 mV.
        rewarded, others = printed[f"{on}, weights in the last quarter"]
        assert rewarded > 3 and others < 2


def check_asynchronous_state(printed):
    assert printed["theory, rate"] == approx([38], abs=0.5)  # As with the paper's own parameters.
    for on in SIMULATORS:
        # The theory neglects the size of the jumps, and is about 1% too high.
        assert printed[f"{on}, rate"] == approx(printed["theory, rate"], rel=0.05)
        # Where excitation dominates, cells fire like clocks. Over seeds these are 0.33 +- 0.01 and 0.011 +- 0.001.
        assert printed[f"{on}, CV of the intervals"][0] > 0.25
        assert printed[f"{on}, synchrony"][0] < 0.02


def check_decision_network(printed):
    for on in SIMULATORS:
        for pool in "AB":
            assert printed[f"{on}, pool {pool}, before"][0] < 7
        for period in ("late in the stimulus", "after"):
            assert printed[f"{on}, pool A, {period}"][0] > 10
            assert printed[f"{on}, pool B, {period}"][0] < 4

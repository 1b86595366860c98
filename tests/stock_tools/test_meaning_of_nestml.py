"""A user's neuron means under `create` what it means under stock NESTML, or pysyn names the line that does not."""

import re
import subprocess
import sys
from pathlib import Path

import pytest
from nest_devices import injector
from pytest import approx

import pysyn

pytestmark = [pytest.mark.nest, pytest.mark.exhaustive]
SCRIPT = Path(__file__).parents[2] / "ci" / "check_nestmls_neurons.py"
PARAMETERS = ["seven integer = 7", "two integer = 2", "rate Hz = 20 Hz", "span ms = 10 ms", "slow s = 0.5 s"]
EXPRESSIONS = {
    "real": [
        "seven / two", "7 / 2", "7 / two", "seven / (2)", "seven / 2 / two", "steps(span) / seven",
        "max(seven, two) / two", "two ** 3 / seven", "floor(7.5) / two", "20 Hz * 10 ms", "rate * resolution() * 1E-3",
        "span / slow", "exp(-span / slow)", "-seven % two", "-2 ** 2", "2 ** 3 ** 2", "1 / 2 ms * span", "round(2.5)",
        "span < slow ? 1 : 2", "not two > 7 ? 1 : 2", "not (two > 7) ? 1 : 2",
    ],
    "pA": ["1 nA", "1 pA + 1 nA", "max(1 pA, 1 nA)", "2 nS * 3 mV", "2 uS * 3 mV", "(4 pA * 9 pA) ** 0.5"],
    "ms": ["slow", "1 / rate", "t"],
    "integer": ["7.6", "steps(slow)", "steps(1 / rate)"],
    "nF": ["2 nF"],
}  # fmt: skip
UNITS = {"real": "", "integer": ""}
SLOPES = ["1 / (2 s)", "1 / slow", "rate", "1 / 2 ms * two", "1 / (2 ms) * two", "seven / two / span"]
CASES = [(kind, expression) for kind, expressions in EXPRESSIONS.items() for expression in expressions]
NEURON = """model meaning_neuron:
    parameters:
{parameters}
    state:
        V_m mV = -70 mV
        calls real = 0
        arrival ms = 0 ms
        seen real = 0
        hidden real = 1
        noticed ms = 0 ms
{state}
    equations:
        kernel K_syn = exp(-t / span)
        inline filtered real = convolve(K_syn, events)
        V_m' = -(V_m + 70 mV) / span + (I_stim + filtered * (1 pA)) / (250 pF)
{equations}
    input:
        events <- spike
        I_stim pA <- continuous
    output:
        spike
    update:
        integrate_odes()
        hidden real = 2
{update}
    onReceive(events):
        calls += 1
        arrival = t
        seen = filtered
    onCondition(t >= 0.3 ms and noticed == 0 ms):
        noticed = t * hidden
"""


def test_two_builds_agree_except_on_the_lines_that_are_named(nest, tmp_path, monkeypatch):
    blocks = {
        "parameters": PARAMETERS,
        "state": [f"x{k} {kind} = 0 {UNITS.get(kind, kind)}" for k, (kind, _) in enumerate(CASES)]
        + [f"y{k} real = 1" for k in range(len(SLOPES))],
        "equations": [f"y{k}' = -y{k} * ({slope})" for k, slope in enumerate(SLOPES)],
        "update": [f"x{k} = {expression}" for k, (_, expression) in enumerate(CASES)],
    }
    path = tmp_path / "meaning_neuron.nestml"
    path.write_text(NEURON.format_map({key: "\n".join(" " * 8 + line for line in blocks[key]) for key in blocks}))
    with monkeypatch.context() as patch:
        patch.setenv("PYSYN_CXXFLAGS", "-O0")
        pysyn.nest.load(path)
    with pytest.warns(pysyn.PysynWarning) as caught:
        ours, stock = pysyn.nest.create(1, {}, cell=path), nest.Create("meaning_neuron")
    for time, weight in ((1, 1.0), (2, 0.0), (3, 1.0), (3, -1.0), (4, 2.0)):
        nest.Connect(injector(nest, time), ours + stock, syn_spec={"weight": weight})
    nest.Simulate(7)

    for name in ("V_m", "calls", "arrival", "seen", "noticed"):
        assert ours.get(name) == approx(stock.get(name), rel=1e-6), name
    warning = str(caught[0].message)
    cases = {f"x{k}": case for k, case in enumerate(CASES)} | {f"y{k}": slope for k, slope in enumerate(SLOPES)}
    named = {case for name, case in cases.items() if re.search(rf"['\"]{name}'? =|'{name} nF", warning)}
    differing = {case for name, case in cases.items() if ours.get(name) != approx(stock.get(name), rel=1e-5)}
    # Stock NESTML rearranges an equation, and may or may not leave one integer over another. Here it does not.
    assert named == differing | {"seven / two / span"} and 10 < len(named) < len(cases) - 10


def test_a_sample_of_nestmls_neurons_agrees():
    """The script runs all 30."""
    names = ["aeif_cond_exp", "traub_psc_alpha", "iaf_psc_exp_htum"]
    finished = subprocess.run([sys.executable, SCRIPT, *names], capture_output=True, text=True)
    assert finished.stdout.endswith("3 agree, 0 are refused, 0 fail\n"), finished.stdout + finished.stderr[-3000:]

"""Runs the shipped NESTML files under stock NESTML, and compares each with pysyn's build of the same file.

    python ci/check_stock_nestml.py             # every file: about ten minutes
    python ci/check_stock_nestml.py MODEL...    # only these
    python ci/check_stock_nestml.py --theirs    # instead, build and load every model that NESTML itself ships

pysyn's builds are what `pysyn validate` holds against the references.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

import pysyn
from pysyn.building.toolchain import model_folder

FILES = {path.stem: path for path in sorted(model_folder("nestml_models").glob("[ns]*/*.nestml"))}
CARRIER = "ps_exp_neuron"
"""The cell that synapses are tried on."""
PRE, POST, MODULATOR = [2.0, 9.0, 9.5, 20.0, 41.0, 55.0], [5.0, 15.0, 30.0, 43.0], [17.0, 33.0]
PARTNER_V = -40.0
SETTINGS: dict[str, dict[str, Any]] = {
    # The two builds turn NEST's uniform numbers into normal ones in different ways, so that noise is left out.
    "ps_fluctuating_neuron": {"sigma": 0.0},
    "ps_calcium_threshold_synapse": {"sigma": 0.0, "tau": 1500.0},
    "ps_two_state_neuron": {"t_duration": 0.0, "mg": 1.0},
    "ps_gaba_b_neuron": {"kd": 0.01},
    "ps_voltage_stdp_neuron": {"theta_plus": -69.0, "a_ltp": 0.01},
    "ps_iaf_neuron": {"I_e": 500.0},
    "ps_hh_neuron": {"I_e": 900.0},
    "ps_adex_neuron": {"I_e": 1000.0},
    "ps_adex_clopath_neuron": {"I_e": 1500.0},
    "ps_izhikevich_neuron": {"I_e": 10.0},
    "ps_calcium_pool_neuron": {"I_e": 500.0},
    "ps_vesicle_state_synapse": {"stochastic": True},
    "ps_bcm_synapse": {"epsilon": 1e-6},
}
BOUND = 1e-9


def voltage(nest: Any, model: str, is_stock: bool) -> list[float]:
    """Of a cell that gets spikes through the model, or through its own last receptor port."""

    def source(times: list[float]) -> Any:
        return nest.Create("spike_train_injector", params={"spike_times": times})

    neuron, synapse = (CARRIER, model) if model.endswith("_synapse") else (model, "static_synapse")
    for pair in (name for name in nest.node_models if "__with_" in name and synapse in name):
        neuron, synapse = pair, f"{synapse}__with_{neuron}"
    nest.SetDefaults(synapse if model.endswith("_synapse") else neuron, SETTINGS.get(model, {}))
    cell, text = nest.Create(neuron), FILES[model].read_text()
    if "mod_spikes" in text:
        transmitter = nest.Create("volume_transmitter")
        # A stock synapse is taken to the end of each minimum delay before it hears of the spikes within it.
        nest.Connect(source(MODULATOR), transmitter, syn_spec={"delay": nest.resolution})
        setting = {"volume_transmitter": transmitter} if is_stock else {"modulator": transmitter.global_id}
        nest.CopyModel(synapse, "modulated", setting)
        synapse = "modulated"
    ports = {
        name.lower().removesuffix("_0"): number
        for name, number in nest.GetDefaults(neuron).get("receptor_types", {}).items()
    }
    if "partner_v" in text and is_stock:
        cell.set([{"partner_v": [PARTNER_V] * 16, "partner_weight": [1.0] + [0.0] * 15}])
    elif "partner_v" in text:
        partner = nest.Create(neuron, params={"V_m": PARTNER_V, "clamped": True, "shares_voltage": True})
        nest.Connect(partner, cell, syn_spec={"synapse_model": "rate_connection_instantaneous"})
    elif port := ports.get("plastic_spikes", ports.get("spikes")):
        nest.Connect(source(PRE), cell, syn_spec={"synapse_model": synapse, "receptor_type": port})
    teacher = ports.get("teacher", 0) if is_stock else cell.teacher_port
    nest.Connect(source(POST), cell, syn_spec={"receptor_type": teacher})
    meter = nest.Create("multimeter", params={"record_from": ["V_m"], "interval": 0.1})
    nest.Connect(meter, cell)
    nest.Simulate(70)
    return list(meter.events["V_m"])


def voltages(models: list[str], is_stock: bool) -> dict[str, list[float]]:
    import nest

    groups = [[name for name in models if name.endswith(kind)] for kind in ("_neuron", "_synapse")]
    by_model = {}
    for group in groups:
        for model in group:
            nest.ResetKernel()
            nest.verbosity = nest.VerbosityLevel.ERROR
            carrier = [CARRIER] if model.endswith("_synapse") else []
            pysyn.nest.load(*([FILES[name] for name in (*carrier, *group)] if is_stock else [*carrier, model]))
            by_model[model] = voltage(nest, model, is_stock)
    return by_model


def differences(models: list[str]) -> dict[str, float]:
    """As a share of the deflection. The two builds have the same names, so each runs in a process of its own."""
    runs = []
    for side in ("--pysyn", "--stock"):
        quick = {"PYSYN_CXXFLAGS": "-O0"} if side == "--stock" else {}
        command = [sys.executable, __file__, side, *models]
        finished = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True, env=os.environ | quick)
        runs.append(json.loads(finished.stdout.splitlines()[-1]))
    ours, stock = runs
    return {
        model: float(np.abs(np.subtract(stock[model], ours[model])).max() / np.ptp(ours[model])) for model in models
    }


def check_theirs() -> None:
    import nest

    folder = Path(sys.prefix, "models")
    neurons, synapses = (sorted(folder.glob(f"{kind}/*.nestml")) for kind in ("neurons", "synapses"))
    with tempfile.TemporaryDirectory() as scratch:
        # stdsp_synapse reads a variable that none of the neurons has.
        carrier = Path(scratch, "iaf_psc_exp_neuron.nestml")
        text = (folder / "neurons" / carrier.name).read_text()
        carrier.write_text(text.replace("    state:\n", "    state:\n        dAP_trace pA = 0 pA\n"))
        for index, path in enumerate(synapses):
            if path.stem in nest.synapse_models:  # NEST has a model of this name already.
                synapses[index] = Path(scratch, f"nestml_{path.name}")
                synapses[index].write_text(
                    path.read_text().replace(f"model {path.stem}:", f"model nestml_{path.stem}:")
                )
        for files in ([carrier, *synapses], neurons):
            nest.ResetKernel()
            pysyn.nest.load(*files)
            for path in files:
                assert any(name.startswith(path.stem) for name in (*nest.node_models, *nest.synapse_models)), path
                print(f"{path.stem}: built")


def main(arguments: list[str]) -> int:
    if arguments == ["--theirs"]:
        check_theirs()
    elif arguments[:1] in (["--pysyn"], ["--stock"]):
        print("\n" + json.dumps(voltages(arguments[1:], arguments[0] == "--stock")))
    else:
        by_model = differences(arguments or list(FILES))
        for model, difference in by_model.items():
            print(f"{model}: {difference:.0e}{'' if difference <= BOUND else ', DIFFERS'}")
        return int(not all(difference <= BOUND for difference in by_model.values()))
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

"""A model in words and tables, for `pysyn show` and the model reference."""

import dataclasses
import inspect
from typing import Any

from ..models import Transition
from ..models.base import Model
from ..models.lookup import runnable

COLUMNS = ("Parameter", "Value", "Unit", "NEURON", "NESTML", "Meaning")
# Parameters that the model files take in another form.
_FILE_FORMS = {
    "tau_decays": ("tau2, tau3, tau4", "tau_decay1, tau_decay2, tau_decay3"),
    "fractions": ("fraction3, fraction4", "fraction1, fraction2, fraction3"),
    "pairing": ("nearest", "nearest"),
    "bounds": ("soft_bounds", "soft_bounds"),
    "amplitudes": ("amplitude1 to amplitude4",) * 2,
    "taus": ("tau_srp1 to tau_srp4",) * 2,
    "block": ("mg, gamma, k_mg",) * 2,
    "transmitter": ("t_amplitude, t_duration, t_tau, ...",) * 2,
    "temperature": ("q10, temperature, temperature_ref",) * 2,
    "calcium": ("ca_fraction, ca_v_ref, ...",) * 2,
    "ampa": ("tau1, tau2, e", "tau_rise_ampa, ..."),
    "nmda": ("tau1_nmda, ...", "tau_rise_nmda, ..."),
    "fast": ("tau1, tau2, e", "tau_rise_fast, ..."),
    "slow": ("tau1_slow, ...", "tau_rise_slow, ..."),
    "scheme": ("k_FROM_TO", "k_FROM_TO"),
    "dendritic_fraction": ("the postsynaptic NetCon's delay", "dendritic_fraction"),
}
# The named model files lack these, so setting one gives another file.
_COMPOSED_WHEN_SET = ("block", "failure_probability", "ignore_zero_lag")


def text(cls: type[Model]) -> str:
    """The docstring, with a lone equation set off as the others are."""
    paragraphs = inspect.cleandoc(cls.__doc__ or "").split("\n\n")
    if len(paragraphs) == 2 and " = " in paragraphs[1].partition("\n")[0] and not paragraphs[1].endswith("."):
        paragraphs[1] = "    " + paragraphs[1].strip()
    return "\n\n".join(paragraphs)


def parameters(cls: type[Model], model: Model | None, whole: Model | None) -> list[tuple[str, ...]]:
    """Rows under `COLUMNS`. Without a model, the values are the defaults; without a whole, no names are given."""
    rows: list[tuple[str, ...]] = []
    for field in sorted(dataclasses.fields(cls), key=lambda field: field.kw_only is True):
        value = getattr(model, field.name) if model else field.default
        unit = field.metadata["unit"]
        shown = "required" if value is dataclasses.MISSING else getattr(value, "name", None) or repr(value)
        names = _file_names(field.name, unit, runnable(whole)) if whole else ("", "")
        if whole and field.name in _COMPOSED_WHEN_SET and not value:
            names = f"{names[0]} (only if set)", f"{names[1]} (only if set)"
        rows.append((field.name, shown, unit, *names, field.metadata["meaning"]))
    return rows


def _file_names(name: str, unit: str, subject: Any) -> tuple[str, str]:
    from ..neuron.mechanisms import mechanism_for

    if name in _FILE_FORMS:
        return _FILE_FORMS[name][0], _FILE_FORMS[name][1]
    attribute = mechanism_for(subject, named=True).attribute("", name)
    return attribute + (f" ({unit.replace('nS', 'uS')})" if unit.startswith("nS") else ""), name


def files(model: Model) -> str:
    from ..generating.nestml import sources as nest_sources
    from ..neuron import build as neuron_build

    subject = runnable(model)
    mechanisms = ", ".join(source.mechanism for source in neuron_build.sources_for(subject, named=True))
    models = ", ".join(source.model for source in nest_sources.sources_to_load(model))
    return f"NEURON: {mechanisms}. NESTML: {models}."


def rate(step: Transition) -> str:
    voltage = f" exp({step.voltage_slope:g} (V - {step.v_ref:g}))" if step.voltage_slope else ""
    ligand, q10 = f" {step.ligand}" if step.ligand else "", f", q10 {step.q10:g}" if step.q10 else ""
    return f"{step.rate:.10g}{ligand}{voltage}{q10}"

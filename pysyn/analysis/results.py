"""What a fit gives back, as text and as a figure."""

import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..models import InputError, PysynWarning, Synapse
from ..models.errors import suggestion
from ..reference.common import Array
from .inputs import Mask

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

CONFIDENCE = 0.95


@dataclass(frozen=True)
class Estimate:
    """A fitted value and its 95% confidence interval, which ends at 0 or infinity where the data set no limit."""

    value: float
    """The value that fits best."""
    low: float
    """The lower end of the interval."""
    high: float
    """The upper end of the interval."""
    unit: str = ""
    """The unit of all three."""
    determined: bool = True
    """False if the interval is too wide for the value to mean much."""

    def __str__(self) -> str:
        return f"{self.value:.4g} {self.unit}".strip() + f" ({self.low:.4g} to {self.high:.4g})"


def scaled(estimate: Estimate, factor: float, unit: str) -> Estimate:
    low, high = sorted(end * factor if end else 0.0 for end in (estimate.low, estimate.high))
    return Estimate(estimate.value * factor, low, high, unit, estimate.determined)


class FitPanel(NamedTuple):
    """Data and fit along one axis."""

    style: str  # "trace", "points" or "bars"
    title: str
    x_label: str
    y_label: str
    x: Array
    data: Array
    fitted: Array
    error: Array | None = None
    left_out: Mask | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """`fit[name]` is one parameter; `print(fit)` shows them all."""

    synapse: Synapse
    """The fitted synapse, ready to simulate or save."""
    parameters: dict[str, Estimate]
    """An `Estimate` for each fitted parameter, by its name."""
    notes: tuple[str, ...]
    """What was fitted to what, and everything that was found or assumed on the way."""
    _panels: tuple[FitPanel, ...]

    def __getitem__(self, name: str) -> Estimate:
        if name not in self.parameters:
            raise InputError(f"no fitted parameter {name!r}; {suggestion(name, self.parameters)}")
        return self.parameters[name]

    def __repr__(self) -> str:
        rows = [f"{'parameter':<12}{'value':>10}  {'unit':<10}95% interval"]
        for name, e in self.parameters.items():
            doubt = "" if e.determined else "   not determined"
            rows.append(f"{name:<12}{e.value:>10.4g}  {e.unit:<10}{e.low:.4g} to {e.high:.4g}{doubt}")
        return "\n".join([self.notes[0], "", *rows, "", *self.notes[1:]])

    def plot(self) -> "Figure":
        """Data and fit above the residual, in a new pyplot figure."""
        from matplotlib import pyplot

        columns = min(len(self._panels), 4)
        rows = -(-len(self._panels) // columns)
        figure, axes = pyplot.subplots(
            2 * rows, columns, squeeze=False, height_ratios=[3, 1] * rows,
            figsize=(max(7, 3.2 * columns), 4.4 * rows), layout="constrained",
        )  # fmt: skip
        for k in range(rows * columns):
            top, bottom = axes[2 * (k // columns) :, k % columns][:2]
            if k < len(self._panels):
                _draw(self._panels[k], top, bottom)
            else:
                top.remove()
                bottom.remove()
        axes[0, 0].legend(frameon=False)
        return figure


def _draw(panel: FitPanel, top: "Axes", bottom: "Axes") -> None:
    x, data, fitted = panel.x, panel.data, panel.fitted
    if panel.style == "trace":
        data = data if panel.left_out is None else np.where(panel.left_out, np.nan, data)
        top.plot(x, data, color="0.3", linewidth=0.9, label="mean of sweeps")
        top.plot(x, fitted, color="C3", linewidth=1.1, label="fit")
        bottom.plot(x, data - fitted, color="0.3", linewidth=0.7)
        if np.isnan(data).any():
            top.fill_between(
                x, 0, 1, where=np.isnan(data).tolist(), transform=top.get_xaxis_transform(), color="0.88",
                label="left out",
            )  # fmt: skip
    elif panel.style == "points":
        label = "data" if panel.error is None else "mean and SEM"
        top.errorbar(x, data, panel.error, fmt="o", color="0.3", markersize=4, label=label)
        top.plot(x, fitted, ".-", color="C3", label="model")
        top.update_datalim([(x[0], 0)])
        bottom.errorbar(x, data - fitted, panel.error, fmt="o", color="0.3", markersize=3)
    else:
        width = 0.9 * np.diff(x).min()
        top.bar(x, data, width, color="0.7", label="data")
        top.plot(x, fitted, ".-", color="C3", markersize=4, label="fit")
        bottom.bar(x, data - fitted, width, color="0.5")
    bottom.sharex(top)
    bottom.axhline(0, color="C3", linewidth=0.7)
    top.set_title(panel.title, loc="left", fontsize="medium", parse_math=False)
    top.set_ylabel(panel.y_label)
    top.tick_params(labelbottom=False)
    bottom.set(xlabel=panel.x_label, ylabel="residual")
    for axis in (top, bottom):
        axis.spines[["top", "right"]].set_visible(False)


def warn_undetermined(model: str, parameters: dict[str, Estimate], advice: str) -> None:
    loose = [
        f"{name} ({e.low:.3g} to {f'{e.high:.3g} {e.unit}'.strip()})"
        for name, e in parameters.items()
        if not e.determined
    ]
    if loose:
        warnings.warn(f"{model}: the data do not determine {', '.join(loose)}; {advice}", PysynWarning, stacklevel=3)

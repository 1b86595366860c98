"""The look that the examples' figures have in common."""

from matplotlib.figure import Figure

SIMULATORS = ("neuron", "nest")
LINE = {
    "reference": {"color": "0.75", "linewidth": 4, "label": "reference"},
    "neuron": {"color": "#0072b2", "linewidth": 1.5, "label": "NEURON"},
    "nest": {"color": "#d55e00", "linewidth": 1.5, "linestyle": (0, (2.5, 2.5)), "label": "NEST"},
}
NAME = {on: line["label"] for on, line in LINE.items()}


def panels(rows=1, columns=1, size=(8, 3.4), **options):
    """A figure that needs no display, and its axes."""
    figure = Figure(figsize=size, layout="constrained")
    axes = figure.subplots(rows, columns, **options)
    for axis in figure.axes:
        axis.spines[["top", "right"]].set_visible(False)
    return figure, axes


def save(figure, name):
    """Write <name>.png in the working directory, with one legend for all the panels."""
    lines = {}
    for axis in figure.axes:
        handles, labels = axis.get_legend_handles_labels()
        lines |= dict(zip(labels, handles, strict=True))
    if lines:
        figure.legend(lines.values(), lines, loc="outside upper center", ncols=len(lines), frameon=False)
    figure.savefig(f"{name}.png", dpi=110)

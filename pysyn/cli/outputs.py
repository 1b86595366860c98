"""The files that commands write: a name must not promise another format than the file has."""

import io
import os
from pathlib import Path
from typing import Any

from ..models import InputError

_PLOT_SUFFIXES = (".png", ".pdf", ".svg")
_PICTURE_SUFFIXES = (*_PLOT_SUFFIXES, ".jpg", ".jpeg", ".gif", ".tif", ".tiff", ".bmp", ".webp", ".eps", ".ps")
_FORMAT_SUFFIXES = {
    *_PICTURE_SUFFIXES,
    *(".csv", ".tsv", ".json", ".yaml", ".yml", ".toml", ".xml", ".html", ".htm", ".md", ".doc", ".docx"),
    *(".xls", ".xlsx", ".ods", ".npy", ".npz", ".mat", ".h5", ".hdf5", ".nwb", ".abf", ".pkl", ".pickle", ".parquet"),
    *(".gz", ".bz2", ".xz", ".zip", ".tar", ".mod", ".nestml", ".hoc", ".py", ".cpp"),
}


def check_file_name(path: str | None, suffix: str) -> None:
    """For an `--out` that writes the format of `suffix`. An ending that names no format, such as .txt, will do."""
    ending = Path(path or "").suffix.lower()
    if ending in _FORMAT_SUFFIXES and ending != suffix:
        advice = ", or use --plot for a figure" if ending in _PICTURE_SUFFIXES else ""
        raise InputError(f"--out {path}: this writes {suffix[1:].upper()}; end the name in {suffix}{advice}")


def check_folder_name(path: str, contents: str) -> None:
    """For an `--out` that is a folder, in which the command writes `contents`."""
    if Path(path).suffix.lower() in {*_FORMAT_SUFFIXES, ".txt"} and not os.path.isdir(path) and path[-1] != "/":
        raise InputError(f"--out {path}: that is the name of a file; give a folder for {contents}")


def check_plot_name(path: str | None) -> None:
    if path and Path(path).suffix.lower() not in _PLOT_SUFFIXES:
        raise InputError(f"--plot {path}: the name must end in .png, .pdf or .svg")


def picture(subject: Any, path: str) -> bytes:
    """The `plot()` of a result or a fit, in the format that the name asks for."""
    from matplotlib import pyplot

    pyplot.switch_backend("agg")
    figure, image = subject.plot(), io.BytesIO()
    figure.savefig(image, format=Path(path).suffix[1:].lower(), dpi=150)
    pyplot.close(figure)
    return image.getvalue()

"""The results of a validation, as JSON and as one self-contained page."""

import base64
import datetime
import io
import json
import math
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from ..building.templates import render
from ..building.versions import versions
from ..models.storage import to_plain
from . import bounds
from .outcome import LABELS, Check
from .suite import Entry, summary

FORMAT = "pysyn-validation"
FORMAT_VERSION = 1


def passed(entries: list[Entry]) -> bool:
    return all(entry.verdict != "MISS" for entry in entries) and any(entry.checks for entry in entries)


def number(value: float, measure: str = "of peak") -> str:
    if measure == "of peak" and math.isfinite(value) and value:
        return f"{value:.1e}".replace(".0e", "e").replace("e-0", "e-")
    return f"{value:.2g}"


def against_bound(check: Check) -> str:
    unit = " SE" if check.measure == "standard errors" else ""
    return f"{number(check.error, check.measure)} / {number(check.bound, check.measure)}{unit}"


def as_json(entries: list[Entry]) -> str:
    def plain(check: Check) -> dict[str, Any]:
        return check._asdict() | {"error": check.error if math.isfinite(check.error) else None, "passed": check.passed}

    models = [
        {
            "name": entry.name,
            "model": to_plain(entry.subject),
            "verdict": entry.verdict.lower(),
            "not_run": entry.not_run,
            "cases": [
                {"title": outcome.title, "checks": [plain(check) for check in outcome.checks]}
                for outcome in entry.outcomes
            ],
        }
        for entry in entries
    ]
    header = {"format": FORMAT, "version": FORMAT_VERSION, "created": _now(), "versions": versions()}
    return json.dumps(header | {"passed": passed(entries), "models": models}, indent=1, allow_nan=False) + "\n"


def as_html(entries: list[Entry]) -> str:
    checks = [check for entry in entries for check in entry.checks]
    missed = [check for check in checks if not check.passed]
    return render(
        "validation", "report.html.jinja", entries=summary(entries), checks=checks, missed=missed,
        passed=passed(entries), created=_now(), versions=versions(), labels=LABELS, bounds=bounds, number=number,
        against_bound=against_bound, picture=_picture,
    )  # fmt: skip


def _now() -> str:
    return datetime.datetime.now(datetime.UTC).strftime("%Y-%m-%d %H:%M UTC")


def _picture(entry: Entry) -> str:
    canvas = FigureCanvasAgg(entry.draw(Figure(dpi=110)))
    canvas.draw()
    image = io.BytesIO()
    # A palette makes the page several times smaller, and a line drawing loses nothing by it.
    Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB").quantize(128, Image.Quantize.FASTOCTREE).save(
        image, "png"
    )
    return base64.b64encode(image.getvalue()).decode()

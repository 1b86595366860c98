"""The results of a validation, as JSON and as one self-contained page."""

import base64
import datetime
import io
import json
import math
from typing import Any

from ..environment import versions
from ..models.storage import to_plain
from ..rendering import render
from . import bounds
from .outcome import LABELS, Check
from .suite import Entry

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
                {"title": each.title, "checks": [plain(check) for check in each.checks]} for each in entry.outcomes
            ],
        }
        for entry in entries
    ]
    header = {"format": FORMAT, "version": FORMAT_VERSION, "created": _now(), "versions": versions()}
    return json.dumps(header | {"passed": passed(entries), "models": models}, indent=1, allow_nan=False) + "\n"


def as_html(entries: list[Entry]) -> str:
    checks = [check for entry in entries for check in entry.checks]
    return render(
        "validation", "report.html.jinja", entries=entries, checks=checks, missed=[check for check in checks if not check.passed],
        passed=passed(entries), created=_now(), versions=versions(), labels=LABELS, bounds=bounds, number=number,
        against_bound=against_bound, picture=_picture,
    )  # fmt: skip


def _now() -> str:
    return datetime.datetime.now(datetime.UTC).strftime("%Y-%m-%d %H:%M UTC")


def _picture(entry: Entry) -> str:
    from matplotlib.figure import Figure

    from .figures import draw

    image = io.BytesIO()
    draw(Figure(), entry.outcomes).savefig(image, format="png", dpi=110)
    return base64.b64encode(image.getvalue()).decode()

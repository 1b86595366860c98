"""What a bench calls in the simulator's private process, which holds one model."""

import importlib
from typing import Any

_clamp: Any = None


def load(simulator: str, side: object) -> dict[str, bool]:
    global _clamp
    _clamp = importlib.import_module(f"pysyn.comparing.clamp_in_{simulator}").Clamp(side)
    return dict(_clamp.traits)


def ask(method: str, *arguments: object) -> Any:
    return getattr(_clamp, method)(*arguments)

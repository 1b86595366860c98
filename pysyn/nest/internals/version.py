"""The NEST whose private state this folder was written for."""

import importlib
import sys
from typing import Any

from ...building import toolchain
from ...models import UnsupportedError

SUPPORTED = "3.10"


def import_nest() -> Any:
    """The `nest` package, unless it is another version. Every call of pysyn.nest comes through here first."""
    nest = sys.modules.get("nest")
    if nest is None:
        toolchain.require_package("nest")
        nest = importlib.import_module("nest")
    version = str(getattr(nest, "__version__", "of an unknown version"))
    if not f"{version}.".startswith(f"{SUPPORTED}."):
        raise refusal(f"this is NEST {version}")
    return nest


def refusal(difference: str) -> UnsupportedError:
    return UnsupportedError(
        f"pysyn relies on the private state of NEST {SUPPORTED}, and {difference}; "
        f"get that version with: {toolchain.INSTALL_HINTS['nest']}"
    )

"""Checks both simulators against the reference, and against each other."""

from .crosscheck import Crosscheck, crosscheck

__all__ = ["Crosscheck", "crosscheck"]

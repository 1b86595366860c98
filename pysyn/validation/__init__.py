"""Checks both simulators against the reference, and against each other."""

from .single import Crosscheck, crosscheck

__all__ = ["Crosscheck", "crosscheck"]

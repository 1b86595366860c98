"""Benchmarks against the simulators' own models. Run `python -m ci.benchmarks --help` from the project's root."""

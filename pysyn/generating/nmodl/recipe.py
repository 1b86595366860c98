"""What a mechanism is composed from."""

from pathlib import Path
from typing import NamedTuple

from ...models import Scheme


class Recipe(NamedTuple):
    """All that decides a mechanism's text, besides the parts' files."""

    name: str
    receptor: tuple[str | Path, ...]
    transmitter: tuple[str | Path, ...] = ()
    release: tuple[str | Path, ...] = ()
    plasticity: tuple[str | Path, ...] = ()
    reads: tuple[str, ...] = ()
    scheme: Scheme | None = None
    options: tuple[str, ...] = ()
    """What the receptor's parts may ask for, such as "block_ampa"."""
    defaults: tuple[tuple[str, float], ...] = ()
    renames: tuple[tuple[str, str], ...] = ()
    """Of the receptor's names."""
    weight_unit: str = "uS"
    per_connection: bool = False
    """Whether each NetCon holds the parameters of the release model and the rule, and its own random stream."""
    has_generator: bool = True
    """Without NEURON 9's RANDOM, the parts that can draw random numbers still run as long as they draw none."""

    @property
    def parts(self) -> tuple[str | Path, ...]:
        return (*self.receptor, *self.transmitter, *self.release, *self.plasticity)

    @property
    def hears_post(self) -> bool:
        return "post_spikes" in self.reads

    @property
    def hears_modulator(self) -> bool:
        return "modulator" in self.reads

"""Names for sections that are the same whenever a model is built, and on whichever rank a cell lies.

Random streams and saved weights go by these. A section's own name will not do. hoc and `create` number their cells as
they come, anew on each rank and with the dead ones counted, and a Python class often gives all its cells one name.
"""

import functools
import gc
import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any

from . import cells, objects, places
from .build import import_neuron


def plain_name(section: Any) -> str:
    """An unnamed section, or the object that owns it, shows its address. That is left out."""
    return re.sub(r"0x[0-9a-fA-F]+", "", section.name())


def without_cell_number(section: Any) -> str:
    """The name that the same section of a rebuilt cell would have too."""
    if cells.mechanism_on(section) is not None:
        return str(section.population.stem)
    return re.sub(r"\[\d+\]\.", ".", plain_name(section))


def free_dropped_cells() -> None:
    """A dropped cell that refers to itself lives until Python collects it. Until then it would count as a namesake."""
    names = [without_cell_number(section) for section in import_neuron().allsec()]
    if len(set(names)) < len(names):
        gc.collect()


def renumbered(things: Iterable[Any]) -> dict[str, str]:
    """For the name of each of these hoc objects, the one it would have if they were the only ones of their class."""
    counts: Counter[str] = Counter()
    new_names = {}
    for name in sorted({thing.hname() for thing in things}, key=lambda name: (len(name), name)):
        template = name.partition("[")[0]
        new_names[name] = f"{template}[{counts[template]}]"
        counts[template] += 1
    return new_names


class SectionNames:
    """The names as the model stands now. It remembers what it has looked up, so keep it no longer than one call."""

    def __init__(self) -> None:
        self._gids: dict[Any, int | None] = {}

    def for_stream(self, section: Any) -> str:
        """The gid comes in only where the name does not tell cells apart. Elsewhere a seed keeps its numbers."""
        name = plain_name(section)
        is_point_cell, owner = cells.mechanism_on(section) is not None, _hoc_owner(section)
        is_single_rank = objects.context().nhost() == 1
        if is_single_rank and not is_point_cell and owner is None and not self._is_on_several_gids(name):
            return name
        gid = self.gid(section)
        if gid is None:
            return self.among_living(section)
        if is_point_cell:
            return f"{section.population.name or section.population.cell}[{gid}]"
        if owner is not None:
            return name.replace(owner.hname(), f"{objects.class_name(owner)}[{gid}]", 1)
        return name if _number_of_cell(name) == gid else f"gid {gid} {name}"

    def for_file(self, sections: Iterable[Any]) -> dict[Any, str]:
        """Those of them that neither a gid nor a name tells apart are numbered in the order in which they were made."""
        counts: Counter[str] = Counter()
        names = {}
        for section in sorted(sections, key=self.positions.__getitem__):
            name = self._with_gid(section)
            counts[name] += 1
            names[section] = name if counts[name] == 1 else f"{name} #{counts[name]}"
        return names

    def _with_gid(self, section: Any) -> str:
        gid = self.gid(section)
        if gid is None:
            return self.among_living(section)
        if cells.mechanism_on(section) is not None:
            return f"gid {gid}"
        name = plain_name(section)
        return f"gid {gid} {name if section.cell() is None else name.rpartition('.')[2]}"

    def for_file_of_version_1(self, sections: Iterable[Any]) -> dict[Any, str]:
        """Each call of `create` then numbered its cells from 0, and gids did not count."""
        names = {}
        for section in sections:
            if cells.mechanism_on(section) is None:
                names[section] = self.among_living(section)
            else:
                names[section] = f"{section.population.default_stem}[{section.index_in_population}]"
        return names

    def among_living(self, section: Any) -> str:
        """The name that it would have if no cell had ever been deleted."""
        if cells.mechanism_on(section) is not None:
            population = section.population
            return f"{population.stem}[{self._first_numbers[population] + section.index_in_population}]"
        name, owner = plain_name(section), _hoc_owner(section)
        return name if owner is None else name.replace(owner.hname(), self._hoc_cells[owner.hname()], 1)

    def is_namesake_without_gid(self, section: Any) -> bool:
        return len(self._namesakes[plain_name(section)]) > 1 and self.gid(section) is None

    def gid(self, section: Any) -> int | None:
        """Of the cell to which the section belongs."""
        root = places.root_of(section)
        if root not in self._gids:
            self._gids[root] = _find_gid(root)
        return self._gids[root]

    def _is_on_several_gids(self, name: str) -> bool:
        return len(self._namesakes[name]) > 1 and name in self._names_on_several_gids

    @functools.cached_property
    def positions(self) -> dict[Any, int]:
        """Each section's place in the order in which they were made."""
        return {section: position for position, section in enumerate(import_neuron().allsec())}

    @functools.cached_property
    def _namesakes(self) -> dict[str, list[Any]]:
        sections = defaultdict(list)
        for section in import_neuron().allsec():
            sections[plain_name(section)].append(section)
        return sections

    @functools.cached_property
    def _names_on_several_gids(self) -> set[str]:
        shared = {name: sections for name, sections in self._namesakes.items() if len(sections) > 1}
        return {name for name, sections in shared.items() if len(set(map(self.gid, sections)) - {None}) > 1}

    @functools.cached_property
    def _hoc_cells(self) -> dict[str, str]:
        owners = map(_hoc_owner, import_neuron().allsec())
        return renumbered(owner for owner in owners if owner is not None)

    @functools.cached_property
    def _first_numbers(self) -> dict[cells.Population, int]:
        numbers = {}
        for namesakes in cells.populations.values():
            count = 0
            for population in sorted(namesakes, key=lambda population: population.first):
                numbers[population] = count
                count += population.size
        return numbers


def _hoc_owner(section: Any) -> Any:
    """The instance of a hoc template that the section is part of, or None."""
    from neuron import hoc

    owner = section.cell()
    return owner if issubclass(type(owner), hoc.HocObject) else None


def _number_of_cell(name: str) -> int | None:
    """3 for "soma3" and for "Pyramid[3].dend[0]". One name gives one number, so no two gids can both match it."""
    in_owner = re.findall(r"\d+", name.rpartition(".")[0])
    numbers = in_owner[-1:] or re.findall(r"\d+", name)[:1]
    return int(numbers[0]) if numbers else None


def _find_gid(root: Any) -> int | None:
    """NEURON lists no gids. But a NetCon from a cell's spike detector knows its gid, so try each place for a moment."""
    mechanism = cells.mechanism_on(root)
    gid = -1 if mechanism is None else objects.netcon(mechanism, None).srcgid()
    for section in root.wholetree():
        if gid < 0:
            gid = objects.factory().gid_in(sec=section)
    return int(gid) if gid >= 0 else None

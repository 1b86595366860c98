"""Reads the parts of a recipe, and renames what two of them would otherwise both declare."""

from collections.abc import Iterable
from typing import NamedTuple

from ...models import Diffusion
from ...models.published_schemes import SCHEME_SOURCES, SCHEMES
from .checking import check
from .code import names_in
from .parts import ROUTINES, Block, blocks_of
from .recipe import Recipe
from .released import INSTALLED
from .schemes import Table

NEURON_NAMES = {"area", "diam", "celsius"}
_TEMPLATE_VARIABLES = {
    "now", "amount", "released", "volts", "never", "known", "is_post", "is_modulator", "group", "is_running",
    "skips_event", "is_spike", "fails", "posts_to_hear", "modulators_to_hear", "REFUSED", "WAKE_UP", "POST",
    "MODULATOR", "TICK",
}  # fmt: skip
_TEMPLATE_PROCEDURES = {
    "check", "check_connection", "check_receptor", "check_weight", "compare_parameters", "derive_rates", "fit_step",
    "refuse", "start_instance", "silence",
}  # fmt: skip


class Roles(NamedTuple):
    """The blocks of a mechanism, in the order in which their hooks run."""

    frame: list[Block]
    plasticity: list[Block]
    release: list[Block]
    receptor: list[Block]

    @property
    def blocks(self) -> list[Block]:
        return [block for role in self for block in role]


def read_roles(recipe: Recipe) -> tuple[Roles, dict[tuple[str, str], str]]:
    """Also gives, by role and name, what was renamed.

    The release model keeps a name before the rule, and the rule before the receptor.
    """
    roles = _as_written(recipe)
    outside = NEURON_NAMES | names_in(line for line in _neuron_code(roles) if "USEION" in line)
    _check_users_parts(roles, outside | {*dict(recipe.renames).values()})
    taken = _TEMPLATE_VARIABLES | _TEMPLATE_PROCEDURES
    taken |= {name for block in roles.blocks if block.is_common for name in block.declared}
    renames: dict[tuple[str, str], str] = {}
    for role in ("release", "plasticity", "receptor"):
        fixed = dict(recipe.renames) if role == "receptor" else {"uS": recipe.weight_unit}
        blocks = _renamed(getattr(roles, role), fixed)
        declared = {name for block in blocks if not block.is_common for name in block.declared} - outside
        changes = {name: f"{role}_{name}" for name in declared & taken}
        taken |= declared
        roles = roles._replace(**{role: _renamed(blocks, changes)})
        renames |= {(role, old): new for old, new in changes.items()}
    return _with_distinct_locals(roles), renames


def _as_written(recipe: Recipe) -> Roles:
    scheme = recipe.scheme
    values = {
        "parts": recipe.parts,
        "options": recipe.options,
        "diffusion_terms": Diffusion._terms,
        "has_generator": recipe.has_generator,
        "scheme": scheme,
        "table": scheme and Table(scheme),
        "source": SCHEME_SOURCES[scheme.name] if scheme and SCHEMES.get(scheme.name) == scheme else None,
    }
    roles = Roles(
        frame=[],
        plasticity=blocks_of(recipe.plasticity, values),
        release=blocks_of(recipe.release, values),
        receptor=blocks_of(("common/synapse", *recipe.transmitter, *recipe.receptor), values),
    )
    frame = ["common/frame"]
    if recipe.hears_post or recipe.hears_modulator or has_ticks(roles.blocks):
        frame.append("common/waiting")
    return roles._replace(frame=blocks_of(frame, values))


def _check_users_parts(roles: Roles, other_names: set[str]) -> None:
    """The installed parts have been tested, and checking them would slow every start."""
    if suspects := [block for block in roles.blocks if INSTALLED not in block.path.parents]:
        variables = other_names | _TEMPLATE_VARIABLES | {"weight", *names_in(_neuron_code(roles))}
        check(suspects, roles.blocks, variables, _TEMPLATE_PROCEDURES)


def _neuron_code(roles: Roles) -> list[str]:
    return [line for block in roles.blocks if block.kind == "NEURON" for line in block.code]


def has_ticks(blocks: Iterable[Block]) -> bool:
    return any("tick_offset" in block.declared for block in blocks)


def _renamed(blocks: list[Block], names: dict[str, str]) -> list[Block]:
    return [block if block.is_common else block.renamed(names) for block in blocks]


def _with_distinct_locals(roles: Roles) -> Roles:
    """CoreNEURON takes a LOCAL with the name of one of the instance's variables for that variable."""
    kinds = ("PARAMETER", "ASSIGNED", "STATE", *ROUTINES)
    public = {name for block in roles.blocks if block.kind in kinds for name in block.declared}

    def distinct(block: Block) -> Block:
        return block.renamed({name: f"{name}_" for name in block.private_names & public})

    return Roles(*([distinct(block) for block in role] for role in roles))

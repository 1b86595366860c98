"""Generates C++ for users' own NESTML files, with NESTML's own templates.

Run as `python -m pysyn.nest.stock MODULE FILE...`; it writes module.cpp. A model whose name ends in `_synapse` is a
synapse with the weight `w`. One with a `post_spikes` port is paired with each neuron among the files. Its port
`mod_spikes` takes a `volume_transmitter`, and a continuous port reads the neuron's variable of the same name.
"""

import itertools
import re
import sys
from pathlib import Path
from typing import Any

from ..generating.nestml import syntax
from .build import import_nest, model_names


def _ports(synapse: str) -> dict[str, list[Any]]:
    """How NESTML is to join the synapse whose text is given to a neuron."""
    ports = [port for line in synapse.splitlines() if (port := syntax.PORT.match(line.strip()))]
    names = [port["name"] for port in ports]
    signals = [(port["name"],) * 2 for port in ports if port["kind"] == "continuous"]
    # NESTML misses one synapse's volume transmitter if another has no list for it.
    joined: dict[str, list[Any]] = {
        "post_ports": ["post_spikes", *signals],
        "vt_ports": ["mod_spikes"] if "mod_spikes" in names else [],
    }
    return joined if "post_spikes" in names else {}


def _require_signals(synapse: str, ports: dict[str, list[Any]], neuron: str, neuron_text: str) -> None:
    variables = {name for line in neuron_text.splitlines() for name in syntax.declared_names(line)}
    for signal, _ in ports["post_ports"][1:]:
        if signal not in variables:
            sys.exit(f"error: {synapse} reads {signal} from its neuron, but {neuron} has no such variable")


def _options(texts: dict[str, str]) -> dict[str, Any]:
    synapses = [name for name in texts if name.endswith("_synapse")]
    neurons = [name for name in texts if name not in synapses]
    ports = {name: _ports(texts[name]) for name in synapses}
    learners = [name for name in synapses if ports[name]]
    if learners and not neurons:
        sys.exit(f"error: {learners[0]} has a post_spikes port, so give its neuron's file in the same command")
    for name, neuron in itertools.product(learners, neurons):
        _require_signals(name, ports[name], neuron, texts[neuron])
    # A neuron is named after all the synapses that it is paired with, so many of them each get a pair of their own.
    groups = [learners] if len("_and_".join(learners)) < 150 else [[name] for name in learners]
    pairs = [
        {"neuron": neuron, "synapses": {name: ports[name] for name in group}} for neuron in neurons for group in groups
    ]
    return {
        "nest_version": f"v{import_nest().__version__}",
        "synapse_models": synapses,
        "weight_variable": dict.fromkeys(synapses, "w"),
        "neuron_synapse_pairs": pairs if learners else [],
    }


def _speed_up_lexer() -> None:
    """One rule asks whether it is at the start of the file, so ANTLR works out its start state anew for each token.

    The answer matters only for a file that starts indented. Fixing it at no saves most of the time of parsing.
    """
    from antlr4.atn.LexerATNSimulator import LexerATNSimulator
    from pynestml.generated.PyNestMLLexer import PyNestMLLexer

    compute = LexerATNSimulator.computeStartState

    def cacheable(*arguments: Any) -> Any:
        start = compute(*arguments)
        start.hasSemanticContext = False
        return start

    PyNestMLLexer.atStartOfInput = lambda _: False
    LexerATNSimulator.computeStartState = cacheable


def main(module: str, files: list[str]) -> None:
    from pynestml.frontend import pynestml_frontend as frontend

    texts = {name: text for text in (Path(file).read_text() for file in files) for name in model_names(text)}
    if not any(text[0].isspace() for text in texts.values()):
        _speed_up_lexer()
    # NESTML's own build step cannot work with the NEST wheel, and has no switch.
    frontend.builder_from_target_name = lambda _, options: (None, options)
    # NESTML insists on a module name that ends in "module"; NEST wants the entry point named after the file.
    frontend.generate_target(
        files, "NEST", target_path="generated", module_name=f"{module}_module", logging_level="ERROR",
        codegen_opts=_options(texts),
    )  # fmt: skip
    # It leaves out a faulty model, and goes on with the others.
    for name in texts:
        if not [*Path("generated").glob(f"{name}.h"), *Path("generated").glob(f"{name}__with_*.h")]:
            sys.exit(f"error: NESTML refused {name}")
    for path in Path("generated").glob("*.[ch]*"):
        # NEST's own way to register a synapse would need an OpenMP runtime, and nest_impl.h has no include guard.
        code = re.sub(r"(nest::)?register_connection_model<", "register_stock_synapse<", path.read_text())
        code = code.replace('#include "nest_impl.h"', "")
        path.write_text(code.replace(f"{module}_module_LTX_module", f"{module}_LTX_module"))
    # As one unit, since reading NEST's headers takes most of the time.
    units = ["registration.h", *sorted(map(str, Path("generated").glob("*.cpp")))]
    Path("module.cpp").write_text("".join(f'#include "{unit}"\n' for unit in units))


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:])

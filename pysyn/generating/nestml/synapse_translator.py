"""Translates a synapse: its handlers of presynaptic, postsynaptic and modulator spikes, and the time between them."""

from .declarations import Handler, ModelTranslator, Section
from .expressions import Value, without_arguments
from .syntax import Node, Untranslatable, reading
from .units import MS

_PORTS = ("pre_spikes", "post_spikes", "mod_spikes")


class SynapseTranslator(ModelTranslator):
    template = "synapse.cpp.jinja"
    is_cell = False

    def owner(self, block: str, section: Section) -> str:
        return "S" if block == "state" else "P"

    def translated(self) -> dict[str, object]:
        printer = self.printer
        self.declare_variables()
        ports = self._ports()
        handlers = self.handlers(ports)
        self._check(handlers)
        learns = len(ports) > 1 or bool(self.blocks["update"])

        printer.may_draw = True
        printer.names.setdefault("t", Value("t", MS))
        printer.calls["timestep"] = without_arguments(Value("timestep", MS))
        update = printer.block(self.blocks["update"])
        del printer.calls["timestep"]
        bodies = {port: printer.block(line.below) for port, (line, _) in handlers.items() if port != "pre_spikes"}
        is_noisy = bool({"random_normal()", "random_uniform()"} & printer.used)

        # Where postsynaptic spikes come in between, one connection's intervals are not the next one's.
        printer.remembers_exp = not learns
        printer.calls["emit_spike"] = self._emit_spike
        bodies["pre_spikes"] = printer.block(handlers["pre_spikes"].line.below)
        return {
            "update": update,
            "handlers": bodies,
            "learns": learns,
            "is_modulated": "mod_spikes" in ports,
            "is_noisy": is_noisy,
            "post_acts_first": _post_acts_first(handlers),
        }

    def _ports(self) -> list[str]:
        names = []
        for line, port in self.ports_declared():
            with reading(line):
                if port["kind"] != "spike" or port["size"] or port["name"] not in _PORTS:
                    raise Untranslatable("a synapse has only the spike ports pre_spikes, post_spikes and mod_spikes")
            names.append(port["name"])
        return names

    def _check(self, handlers: dict[str, Handler]) -> None:
        for line in (*self.blocks["equations"], *self.blocks["onCondition"]):
            with reading(line):
                raise Untranslatable("pysyn takes no equations or onCondition in a synapse; solve them in update")
        state = self.sections[None].state
        state.sort(key=lambda variable: variable.name != "w")  # The runtime looks for it there.
        if "pre_spikes" not in handlers or not state or state[0].name != "w" or state[0].length:
            raise Untranslatable("a synapse needs the state w, and onReceive(pre_spikes)")

    def _emit_spike(self, arguments: tuple[Node, ...]) -> Value:
        if len(arguments) != 1:
            raise Untranslatable("emit_spike takes the weight, and nothing else")
        return Value(f"emitted += {self.printer.code(arguments[0])}", type="VOID")


def _post_acts_first(handlers: dict[str, Handler]) -> bool:
    """Of a presynaptic and a postsynaptic spike that coincide."""
    if "post_spikes" not in handlers:
        return False
    return (handlers["post_spikes"].priority or 0) > (handlers["pre_spikes"].priority or 0)

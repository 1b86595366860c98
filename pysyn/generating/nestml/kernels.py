"""Rewrites each convolution as states with equations of their own, which jump at spikes."""

import re
from typing import NamedTuple

from . import syntax
from .syntax import NAME, Line, Node, Untranslatable, reading

ODE = re.compile(r"(?P<name>[A-Za-z_][\w$]*)(?P<primes>'+) *=(?P<slope>.+)")
CONVOLVED = "__with__"
"""In the name of each state that stands for a convolution."""
_CONVOLUTION = re.compile(rf"\bconvolve *\( *({NAME}) *, *({NAME}) *\)")


class _Term(NamedTuple):
    """factor t^power exp(rate t), where the rate is the sum of `rates`."""

    factor: str
    power: int = 0
    rates: tuple[str, ...] = ()


def derivatives(ode: re.Match[str]) -> list[str]:
    """The states of one equation: x and x' for that of x''."""
    return [ode["name"] + "'" * order for order in range(len(ode["primes"]))]


class Convolutions:
    def __init__(self, equations: list[Line], state: list[Line], spike_ports: list[str]) -> None:
        self.equations = [line for line in equations if not line.text.startswith("kernel ")]
        """All of the model's, with no kernel or convolution left."""
        self.state: list[Line] = []
        """The declarations to add."""
        self.jumps: list[Line] = []
        self.formulas: dict[Line, Node] = {}
        """The kernels that are functions of t, as they were written."""
        self._first_values = {name: line for line in state for name in syntax.declared_names(line.text)}
        self._spike_ports = spike_ports
        self._kernels: dict[str, Line] = {}
        self._expressions: dict[tuple[str, str], str] = {}
        for line in equations:
            if line not in self.equations:
                self._name_kernel(line)
        for line in list(self.equations):
            with reading(line):
                line.text = _CONVOLUTION.sub(lambda match: self._expression(match[1], match[2]), line.text)

    def _name_kernel(self, line: Line) -> None:
        with reading(line):
            match = re.fullmatch(rf"kernel +({NAME}) *=.+", line.text)
            if not match or match[1].rstrip("'") in self._kernels:
                raise Untranslatable("expected 'kernel NAME = VALUE' or a kernel's equations, with a new name")
            self._kernels[match[1].rstrip("'")] = line

    def _expression(self, kernel: str, port: str) -> str:
        if kernel not in self._kernels:
            raise Untranslatable(f"{kernel} is not a kernel")
        if port not in self._spike_ports:
            raise Untranslatable(f"{port} is not a spike port")
        if (kernel, port) not in self._expressions:
            with reading(self._kernels[kernel]):
                self._expressions[kernel, port] = self._convolve(self._kernels[kernel], kernel, port)
        return self._expressions[kernel, port]

    def _add_state(self, line: Line, port: str, name: str, kind: str, jump: str) -> None:
        self.state.append(line.rewritten(f"{name} {kind} = 0"))
        self.jumps.append(line.rewritten(f"{name} += {port} * (1 s) * ({jump})"))

    def _convolve(self, line: Line, kernel: str, port: str) -> str:
        text = line.text.removeprefix("kernel ").strip()
        odes = [ODE.fullmatch(piece.strip()) for piece in re.split(rf",(?= *{NAME} *=)", text)]
        if all(odes):
            return self._from_equations(line, [ode for ode in odes if ode], kernel, port)
        summands = []
        self.formulas[line] = syntax.parse(text.partition("=")[2])
        for number, term in enumerate(_terms(self.formulas[line])):
            names = [f"{kernel}{CONVOLVED}{port}_{number}_{power}" for power in range(term.power + 1)]
            for power, name in enumerate(names):
                slope = f"({' + '.join(term.rates) or '0 / (1 ms)'}) * {name}"
                if power == 0:
                    self._add_state(line, port, name, "real", "1")
                else:
                    self._add_state(line, port, name, f"ms**{power}", "0")
                    slope += f" + {power} * {names[power - 1]}"
                self.equations.append(line.rewritten(f"{name}' = {slope}"))
            summands.append(f"{term.factor} * {names[-1]}")
        return f"({' + '.join(summands)})"

    def _from_equations(self, line: Line, odes: list[re.Match[str]], kernel: str, port: str) -> str:
        """The kernel's own states keep their first values, which are its jumps."""
        copies = {ode["name"]: f"{ode['name']}{CONVOLVED}{port}" for ode in odes}

        def for_port(text: str) -> str:
            return re.sub(r"[A-Za-z_][\w$]*", lambda word: copies.get(word[0], word[0]), text)

        for ode in odes:
            for name in derivatives(ode):
                first = syntax.declaration(self._first_values[name].text) if name in self._first_values else None
                if not first:
                    raise Untranslatable(f"the kernel's {name} is not a state")
                self._add_state(line, port, for_port(name), first["type"], first["value"] or "0")
            self.equations.append(line.rewritten(for_port(ode[0])))
        return for_port(kernel)


def _terms(node: Node) -> list[_Term]:
    """A kernel as a sum of powers of t times exponentials."""
    node = syntax.unbracketed(node)
    if "t" not in syntax.names_in(node):
        return [_Term(syntax.written(node))]
    match node.kind, [_terms(operand) for operand in node.operands]:
        case "name", _:
            return [_Term("1", 1)]
        case "negative", [terms]:
            return _negated(terms)
        case "+", [left, right]:
            return left + right
        case "-", [left, right]:
            return left + _negated(right)
        case "*", [left, right] if len(left) * len(right) <= 100:
            return [_product(one, other) for one in left for other in right]
        case "/", [left, [_Term(divisor, 0, ())]]:
            return [term._replace(factor=f"({term.factor} / {divisor})") for term in left]
        case "call", [exponent] if node.value == "exp" and all(term[1:] == (1, ()) for term in exponent):
            return [_Term("1", 0, tuple(term.factor for term in exponent))]
    raise Untranslatable(
        "pysyn takes kernels that are equations, or made of t and exponentials of t; for delta(t) use a Delta receptor"
    )


def _negated(terms: list[_Term]) -> list[_Term]:
    return [term._replace(factor=f"(-{term.factor})") for term in terms]


def _product(left: _Term, right: _Term) -> _Term:
    return _Term(f"({left.factor} * {right.factor})", left.power + right.power, left.rates + right.rates)

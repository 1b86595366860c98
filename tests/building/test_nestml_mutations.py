"""A NESTML file with a slip in it is translated into C++ that compiles, or is refused with its line."""

import random
import re
import subprocess
import sys
from pathlib import Path

import pytest

import pysyn
from pysyn.building import toolchain
from pysyn.generating.nestml import assembly, sources
from pysyn.generating.nestml.recipes import CellRecipe, ConnectionRecipe, Piece, ReceptorRecipe
from pysyn.generating.nestml.translate import translate

pytestmark = pytest.mark.nest
THEIRS = Path(sys.prefix, "models", "neurons")
PARTS = toolchain.model_folder("nestml_models") / "parts"
RUNTIME = Path(pysyn.__file__).parent / "nest" / "runtime"
TOKEN = re.compile(r"[\w.$']+|\S")
ODD_TOKENS = [
    "(", ")", "[", "]", "[[", ":", ",", "?", "=", "'", "\\", '"', "%", "**", "<-", "<", ">", "t", "e", "0", "1e999",
    "mV", "s", "real", "integer", "boolean", "inline", "kernel", "if", "else", "return", "not", "V_m", "w", "slots",
    "exp()", "delta(t)", "emit_spike()", "integrate_odes()", "random_normal(0, 1)", '"text"', "<fire>", "{%", "\u00b5",
    "(" * 400 + "1" + ")" * 400, " + ".join(["1"] * 2000),
]  # fmt: skip


def as_neuron(path):
    return sources.cell_source({"exc": pysyn.Synapse(pysyn.Exp(2))}, path)


def as_receptor(path):
    return assembly.cell(CellRecipe("iaf", (("exc", ReceptorRecipe(Piece(path.with_suffix("")))),)))


def as_release(path):
    return assembly.connection(ConnectionRecipe(release=Piece(path.with_suffix(""))))


def as_rule(path):
    return assembly.connection(ConnectionRecipe(rule=Piece(path.with_suffix(""))))


ORIGINALS = [
    (THEIRS / "aeif_cond_alpha_neuron.nestml", as_neuron),
    (THEIRS / "iaf_cond_beta_neuron.nestml", as_neuron),
    (THEIRS / "iaf_psc_exp_neuron.nestml", as_neuron),
    (THEIRS / "wb_cond_exp_neuron.nestml", as_neuron),
    (PARTS / "hh.nestml", as_neuron),
    (PARTS / "gaba_b.nestml", as_receptor),
    (PARTS / "stochastic_tm.nestml", as_release),
    (PARTS / "calcium_threshold.nestml", as_rule),
]


def mutated(text, rng):
    lines = [line.partition("#")[0].rstrip() for line in text.splitlines()]
    number = rng.choice([number for number, line in enumerate(lines) if line])
    line = lines[number]
    token = rng.choice(list(TOKEN.finditer(line)))
    before, after = line[: token.start()], line[token.end() :]
    lines[number] = rng.choice(
        [
            "",
            f"{line}\n{line}",
            line[rng.choice([1, 4]) :],
            " " * rng.choice([1, 4]) + line,
            before,
            before + after,
            before + rng.choice(ODD_TOKENS) + after,
            before + rng.choice(ODD_TOKENS) + after,
            f"{before}{rng.choice(ODD_TOKENS)} {token[0]}{after}",
            before + rng.choice(TOKEN.findall("\n".join(lines))) + after,
        ]
    )
    return "\n".join(lines) + "\n"


def accepted_mutants(original, compose, path, count):
    """Their C++. The others must be refused with a line."""
    rng, codes, messages = random.Random(original.name), set(), []
    for _ in range(count):
        path.write_text(mutated(original.read_text(), rng))
        try:
            codes.add(translate(compose(path), "module"))
        except pysyn.PysynError as error:
            messages.append(str(error))
    assert [text for text in messages if not re.search(rf"{path.name}, line \d+", text) or len(text) > 700] == []
    return sorted(codes)


def compile_together(codes):
    """Each in a namespace of its own, since the compiler takes longer to start than to read one."""
    models = [re.sub(r'#include.*|extern "C"(?s:.*)', "", code) for code in codes]
    header = (RUNTIME / "translated.h").read_text()
    includes, body = re.findall(r"#include.*", header), re.sub(r"(?m)^#.*", "", header)
    unit = "\n".join([*includes, *(f"namespace mutant{k} {{\n{body}\n{model}\n}}" for k, model in enumerate(models))])
    command = [*toolchain.compiler(), "-std=c++20", "-fsyntax-only", "-w", "-xc++", "-"]
    finished = subprocess.run(command, input=unit, text=True, capture_output=True)
    assert finished.returncode == 0, finished.stderr[:3000]


@pytest.mark.parametrize("count", [12, pytest.param(100, marks=pytest.mark.exhaustive)])
@pytest.mark.parametrize(("original", "compose"), ORIGINALS, ids=[path.stem for path, _ in ORIGINALS])
def test_a_mutant_compiles_or_is_refused_with_its_line(original, compose, count, tmp_path):
    path = tmp_path / original.name
    codes = accepted_mutants(original, compose, path, count)
    assert len(codes) < count * 0.7
    path.write_text(original.read_text())
    compile_together([translate(compose(path), "module"), *codes])

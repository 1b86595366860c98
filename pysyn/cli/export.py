"""`pysyn export`."""

import argparse
import re
from pathlib import Path
from typing import Any

from ..models import InputError, Synapse
from ..models.files import make_folder, require_writable, write_atomically
from ..models.support import require_meaning
from . import common, outputs


def add_to(commands: Any) -> None:
    parser = commands.add_parser("export", help="write standalone model files, for a project that does not use pysyn")
    meaning = f"{common.MODEL_HELP}; its values become the files' defaults. Default: every shipped file, as it is"
    parser.add_argument("models", nargs="*", metavar="MODEL", help=meaning)
    common.add_simulator_option(parser)
    common.add_set_option(parser)
    parser.add_argument("--out", required=True, metavar="FOLDER", help="where to write them")
    parser.add_argument(
        "--cpp", action="store_true", help="also write each NESTML model as the C++ module that pysyn would build"
    )
    parser.add_argument("--force", action="store_true", help="replace files that are there and differ")
    parser.set_defaults(handler=_export)


def _export(arguments: argparse.Namespace) -> int:
    outputs.check_folder_name(arguments.out, "the model files")
    if arguments.cpp and arguments.on == "neuron":
        raise InputError("--cpp is for NEST, not for --on neuron")
    if arguments.set and not arguments.models:
        raise InputError("--set needs a model to change")
    files = _model_files(arguments)
    if any("random_setids" in text for text in files.values()):
        from ..generating.nmodl.sources import coreneuron_header

        files[coreneuron_header().name] = coreneuron_header().read_text()
    if arguments.cpp:
        from ..nest.build import HEADERS, as_cpp

        files |= {f"{Path(name).stem}.cpp": as_cpp(text) for name, text in files.items() if name.endswith(".nestml")}
        files |= HEADERS
    _write(Path(arguments.out), files, replaces=arguments.force)
    return 0


def _model_files(arguments: argparse.Namespace) -> dict[str, str]:
    """Each file's text, by its name. The subject None stands for every shipped file."""
    files: dict[str, str] = {}
    for subject in [common.subject(name, arguments.set) for name in arguments.models] or [None]:
        if isinstance(subject, Synapse):
            require_meaning(subject)
        for simulator in common.simulators(arguments):
            wanted = _mod_files(subject) if simulator == "neuron" else _nestml_files(subject)
            for name, text in wanted.items():
                if files.setdefault(name, text) != text:
                    raise InputError(f"two of the models need {name} with different values; export them to two folders")
    return files


def _write(folder: Path, files: dict[str, str], *, replaces: bool) -> None:
    """Writes nothing unless it can write everything."""
    for name, text in files.items():
        if not replaces and (folder / name).is_file() and (folder / name).read_bytes() != text.encode():
            raise InputError(f"{folder / name} is there already and differs; --force replaces it")
    make_folder(folder)
    require_writable(folder / name for name in files)
    for name, text in files.items():
        write_atomically(folder / name, text)
        print(folder / name)


def _mod_files(subject: Any) -> dict[str, str]:
    from ..generating.nmodl.composition import with_parameters_first
    from ..neuron import build, installation
    from ..neuron.mechanisms import mechanism_for

    if subject is None:
        return {f"{source.mechanism}.mod": with_parameters_first(source.text) for source in build.all_supported()}
    source, *pools = build.sources_for(subject, named=True)
    installation.require_support(source)
    mechanism = mechanism_for(subject, named=True)
    values = mechanism.values(subject).attributes
    arrays = {name: list(value) for name, value in values.items() if isinstance(value, tuple)}
    notes = [f"Set {name}[0], {name}[1], ... to {entries}." for name, entries in arrays.items()]
    if isinstance(subject, Synapse):
        values["weight"] = subject.weight / mechanism.weight_scale
        unit = {"nS": "uS", "pA": "nA", "mV": "mV"}[subject.receptor.weight_unit]
        notes.append(f"Weight: {values['weight']!r} {unit}. Delay: {subject.delay!r} ms.")
    literals = {name: repr(float(value)) for name, value in _scalars(values)}
    text = _with_defaults(with_parameters_first(source.text), r"^PARAMETER \{.*?^\}", literals)
    files = {f"{source.mechanism}.mod": _noted(text, ":", notes)}
    return files | {f"{pool.mechanism}.mod": pool.text for pool in pools}


def _nestml_files(subject: Any) -> dict[str, str]:
    from ..generating.nestml import sources

    if subject is None:
        return {f"{source.model}.nestml": source.text for source in sources.all_shipped()}
    is_synapse = isinstance(subject, Synapse)
    files = {}
    for source in sources.sources_for(subject):
        if source.model.endswith("_synapse"):
            values = sources.connection_settings(subject) | {"w": subject.weight}
        else:
            values = sources.cell_settings(subject) if is_synapse else subject._settings()
        notes = [
            f"Set {name} to {value}."
            for name, value in values.items()
            if isinstance(value, list) and name in source.text
        ]
        notes += [
            f"Set {name} to {values[name]}; only pysyn's build has it."
            for name, usual in (("mini_rate", 0), ("dendritic_fraction", 1))
            if values.get(name, usual) != usual
        ]
        if is_synapse:
            notes.append(f"Weight: {subject.weight!r}. Delay: {subject.delay!r} ms.")
        literals = {name: repr(value).lower() for name, value in _scalars(values)}
        text = _with_defaults(source.text, r"^    (parameters|state):\n.*?(?=^    \w)", literals)
        files[f"{source.model}.nestml"] = _noted(text, "#", notes)
    return files


def _scalars(values: dict[str, Any]) -> list[tuple[str, Any]]:
    return [(name, value) for name, value in values.items() if isinstance(value, int | float)]


def _with_defaults(text: str, block: str, literals: dict[str, str]) -> str:
    """Replaces the number in each line of the form `name [type] = number`, within the blocks."""
    declaration = re.compile(r"^( +(\w+) (?:\S+ )?= )(-?[\d.]+(?:e-?\d+)?|true|false)", re.MULTILINE)

    def changed(lines: re.Match[str]) -> str:
        return declaration.sub(lambda line: line[1] + literals.get(line[2], line[3]), lines[0])

    return re.sub(block, changed, text, flags=re.MULTILINE | re.DOTALL)


def _noted(text: str, comment: str, notes: list[str]) -> str:
    lines = [
        "Exported by pysyn (MIT licence), with the model's values as the defaults.",
        "For a class that was named without values, those are its typical ones.",
        *notes,
    ]
    return "".join(f"{comment} {line}\n" for line in lines) + "\n" + text

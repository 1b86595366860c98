"""Small operations on lines of NMODL."""

import re
import textwrap
from collections.abc import Iterable, Mapping

WIDTH = 120
_NAME = re.compile(r"(?<![\w.])[A-Za-z]\w*")
_PROSE = re.compile(r'"[^"\n]*"|\bCOMMENT\b.*?\bENDCOMMENT\b|[:?][^\n]*', re.DOTALL)
_ONE_LINE_REFUSAL = re.compile(r"( *)(if .*) \{ refuse\(\) (printf.*) \}")


def without_comments(text: str) -> str:
    """The text with spaces in place of its comments, so that everything else keeps its position."""
    return _PROSE.sub(lambda prose: prose[0] if prose[0][0] == '"' else re.sub(".", " ", prose[0]), text)


def bare(text: str) -> str:
    """The text without its comments and strings."""
    return _PROSE.sub("", text)


def names_in(lines: Iterable[str]) -> set[str]:
    return set(_NAME.findall(bare("\n".join(lines))))


def rename(line: str, names: Mapping[str, str]) -> str:
    """Changes whole names in the code, and leaves a comment as it is."""
    code, colon, comment = line.partition(":")
    return _NAME.sub(lambda name: names.get(name[0], name[0]), code) + colon + comment


def tidied(text: str) -> str:
    """Indents each line by its braces, wraps long lines, and keeps blank lines only between blocks."""
    lines: list[str] = []
    depth = 0
    for line in map(str.strip, text.splitlines()):
        if not line:
            if depth == 0 and lines and lines[-1]:
                lines.append("")
            continue
        lines.append(_wrapped("    " * (depth - line.startswith("}")) + line))
        code = bare(line)
        depth += code.count("{") - code.count("}")
    return "\n".join(lines).strip().encode("ascii", "replace").decode()  # NEURON takes nothing else, even in a comment.


def _wrapped(line: str) -> str:
    """NEURON's translator refuses very long lines. A comment or a string cannot be broken, and is never that long."""
    if len(line) <= WIDTH:
        return line
    if refusal := _ONE_LINE_REFUSAL.fullmatch(line):
        indent, condition, report = refusal.groups()
        return f"{indent}{condition} {{\n{indent}    refuse() {report}\n{indent}}}"
    if ":" in line or '"' in line:
        return line
    indent = " " * (len(line) - len(line.lstrip()))
    # A unit stays beside its name, and an assignment on one line.
    joined = re.sub(r"(?<=\w) (?=\()| (?==)|(?<==) ", "\0", line)
    lines = textwrap.fill(
        joined, WIDTH, subsequent_indent=indent + "    ", break_long_words=False, break_on_hyphens=False
    )
    return lines.replace("\0", " ")

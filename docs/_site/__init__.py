"""The Sphinx extension that adds what is not kept as Markdown: the model pages, the API reference and typeset maths."""

import dataclasses
import re
import sys
from pathlib import Path
from typing import Any

from docutils import nodes
from pygments.lexers.c_cpp import CLexer
from pygments.lexers.special import TextLexer
from sphinx.application import Sphinx
from sphinx.ext.napoleon import Config, GoogleDocstring

from pysyn.models.base import MODELS

from . import arguments, equations, model_pages

ROOT = Path(__file__).parents[2]
_ABOUT_MODELS = """The model classes are in the [model reference](../models.md). A model never changes: its method
`replace(**changes)` returns a copy that has new values for the parameters that you name. A synapse, a junction and a
scheme also have `save(path)` and `load(path)`, which write and read [a JSON file](../commands.md#saved-models).

"""


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_html_math_renderer("svg", (equations.visit_inline, None), (equations.visit_block, None))
    app.add_lexer("hoc", CLexer)
    for language in ("nmodl", "nestml"):
        app.add_lexer(language, TextLexer)
    app.connect("builder-inited", _generate)
    app.connect("source-read", _complete)
    app.connect("autodoc-skip-member", _skip_member)
    app.connect("autodoc-process-docstring", _list_arguments)
    app.connect("doctree-read", _set_dashes)
    app.connect("autodoc-process-signature", _hide_private_arguments)
    return {"parallel_read_safe": True}


def _generate(app: Sphinx) -> None:
    folder = Path(app.srcdir) / "generated"
    files = model_pages.files() | {f"{module}.md": _api_page(module).encode() for module in arguments.MODULES}
    files["changelog.md"] = _from_root("CHANGELOG.md", "../").encode()
    folder.mkdir(exist_ok=True)
    for path in folder.iterdir():
        if path.name not in files:
            path.unlink()
    for name, content in files.items():
        if not (folder / name).exists() or (folder / name).read_bytes() != content:
            (folder / name).write_bytes(content)


def _complete(app: Sphinx, page: str, source: list[str]) -> None:
    """The front page is the README, and the list of models links to their pages."""
    if page == "index":
        app.env.note_dependency(ROOT / "README.md")
        source[0] = _from_root("README.md", "") + source[0]
    elif page == "models":
        source[0] = model_pages.linked(source[0]) + model_pages.contents()


def _from_root(name: str, to_docs: str) -> str:
    """A page from the top of the repository, with links that hold in the site."""

    def moved(link: re.Match[str]) -> str:
        target = link[1].replace("CHANGELOG.md", "docs/generated/changelog.md")
        return f"]({to_docs}{target.removeprefix('docs/') if target.startswith('docs/') else '../' + target})"

    return re.sub(r"\]\(([^):#][^):]*)\)", moved, (ROOT / name).read_text())


def _api_page(module: str) -> str:
    models = _ABOUT_MODELS if module == "pysyn" else ""
    return f"# {module}\n\n{models}```{{eval-rst}}\n.. automodule:: {module}\n   :members:\n   :undoc-members:\n```\n"


def _hide_private_arguments(_: Sphinx, kind: str, __: str, subject: Any, *others: Any) -> tuple[str | None, None]:
    signature = others[1]
    if signature and kind == "class":
        signature = str(arguments.public_signature(subject))
    # A default such as <factory> would tell the reader nothing.
    return signature and re.sub(r"=<[^>]*>", "=...", signature), None


def _list_arguments(_: Sphinx, kind: str, __: str, subject: Any, ___: Any, lines: list[str]) -> None:
    """Turns an `Args:` section into a list. The fields of a dataclass are its arguments too."""
    # Napoleon would take the words before a colon in an attribute's docstring for its type.
    if kind in ("function", "method", "class", "exception"):
        lines[:] = GoogleDocstring(lines, Config(), what=kind).lines()
    if kind == "class" and dataclasses.is_dataclass(subject):
        listed, meanings = "\n".join(lines), arguments.field_meanings(subject)
        lines += ["", *(f":param {name}: {text}" for name, text in meanings.items() if f":param {name}:" not in listed)]


def _set_dashes(_: Sphinx, page: nodes.document) -> None:
    """Sphinx puts "--" between an argument and its meaning, and smart quotes are off."""
    for text in list(page.findall(nodes.Text)):
        if text == " -- ":
            text.parent.replace(text, nodes.Text(": "))


def _skip_member(app: Sphinx, _: str, name: str, member: Any, *__: Any) -> bool | None:
    """The models have pages of their own, and fields are listed with their class."""
    module, cls = (app.env.temp_data.get(f"autodoc:{key}") for key in ("module", "class"))
    owner = getattr(sys.modules.get(module), cls or "", None)
    is_field = dataclasses.is_dataclass(owner) and name in {field.name for field in dataclasses.fields(owner)}
    return True if is_field or MODELS.get(name) is member else None

"""The manual's examples run as they are written."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

from pysyn.cli import main

ROOT = Path(__file__).parents[2]
pytestmark = [pytest.mark.neuron, pytest.mark.nest]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text(), re.M | re.S)


@pytest.mark.parametrize(
    "page", ["README.md", *(f"docs/{name}.md" for name in ("conventions", "neuron", "nest", "validation"))]
)
def test_python_examples(page, tmp_path):
    assert blocks(page, "python")
    script = "\n".join(blocks(page, "python"))
    finished = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert finished.returncode == 0, finished.stderr


def test_the_scheme_example_validates(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("scheme.json").write_text(*blocks("docs/commands.md", "json"))
    assert main(["validate", "scheme.json"]) == 0


def test_links_lead_somewhere():
    for page in (ROOT / "README.md", *ROOT.glob("docs/*.md")):
        for target in re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", page.read_text()):
            assert (page.parent / target).exists(), (page, target)

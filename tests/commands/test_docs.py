"""The manual's examples run as they are written, and do what its text says."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

from pysyn.cli import main

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted(ROOT.glob("docs/*.md"))]
RUN_ELSEWHERE = {"tools.md": "tests/tools", "porting.md": "tests/porting", "adding-a-model.md": "tests/mathematics"}
READ_FIRST = ("README.md", "tutorial-neuron.md", "tutorial-nest.md")
CLAIMS = {
    "tutorial-neuron.md": """
def rises(trace):
    windows = trace[800:16800].reshape(8, -1)
    return windows.max(axis=1) - windows[:, 0]
assert (np.diff(rises(traces["depressing"])[:5]) < 0).all() and (np.diff(rises(traces["facilitating"])) > 0).all()
assert (run() == traces["30 random synapses"]).all() and rises(traces["30 random synapses"]).max() > 1
""",
    "tutorial-nest.md": """
import numpy as np
times, released = np.concatenate(sample.history_t), np.concatenate(sample.history_released)
assert released[(times > 400) & (times < 600)].mean() < 0.7 * released[(times > 100) & (times < 300)].mean()
before, during = np.histogram(spikes.events["times"], [100, 300, 500])[0]
assert during > 2 * before > 100
""",
}


def blocks(page, language):
    found = re.findall(rf"^(<!-- not run: .*? -->\s*)?```{language}\n(?s:(.*?))^```", page.read_text(), re.M)
    return [code for is_left_out, code in found if not is_left_out]


@pytest.mark.neuron
@pytest.mark.nest
@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, id=page.name, marks=() if page.name in READ_FIRST else pytest.mark.exhaustive)
        for page in PAGES
        if blocks(page, "python") and page.name not in RUN_ELSEWHERE
    ],
)
def test_python_examples(page, tmp_path):
    script = "\n".join((*blocks(page, "python"), CLAIMS.get(page.name, "")))
    (tmp_path / "script.py").write_text(script)
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    finished = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True)
    assert finished.returncode == 0, finished.stderr
    assert "PysynWarning" not in finished.stderr
    if page.name in CLAIMS:
        (figure,) = tmp_path.glob("*.png")
        assert f"(figures/{figure.name})" in page.read_text()


@pytest.mark.exhaustive
@pytest.mark.neuron
@pytest.mark.nest
def test_the_scheme_example_validates(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("scheme.json").write_text(*blocks(ROOT / "docs/commands.md", "json"))
    assert main(["validate", "scheme.json"]) == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", page.read_text()):
        assert (page.parent / target).exists(), target


def test_every_model_is_among_the_choices_and_every_command_is_listed(capsys):
    from pysyn.models.lookup import runnable_classes

    own = [name for name, cls in runnable_classes().items() if cls.__module__.startswith("pysyn.")]
    assert [name for name in own if f"`{name}`" not in (ROOT / "docs/models.md").read_text()] == []
    with pytest.raises(SystemExit):
        main(["--help"])
    commands = re.findall(r"^    (\w+)", capsys.readouterr().out, re.M)
    assert len(commands) > 7
    assert [name for name in commands if f"`pysyn {name}" not in (ROOT / "docs/commands.md").read_text()] == []

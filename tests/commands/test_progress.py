"""A build shows one display, in a terminal and in a pipe."""

import io
import re
import sys
import time

import pytest

from pysyn.building import cache, progress


@pytest.fixture
def build(tmp_path, monkeypatch):
    """Builds two models that both need a third, as NEST's need their runtime."""
    monkeypatch.setenv("PYSYN_CACHE", str(tmp_path))

    def make_shared(job):
        time.sleep(0.4)
        job.library.touch()

    def make(job):
        cache.build([cache.Job("nest", "shared", (), make_shared)])
        job.library.touch()

    return lambda: cache.build([cache.Job("nest", name, (), make) for name in ("first", "second")])


def test_a_pipe_gets_a_rough_time_and_no_long_silence(build, monkeypatch, capsys):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0.1)
    build()
    out, error = capsys.readouterr()
    first, *rest = error.splitlines()
    assert out == "" and re.fullmatch(r"pysyn: compiling 2 models, once, into .*; this takes roughly 30 seconds", first)
    assert "still compiling" in rest[0] and "shared" not in error and "\x1b" not in error
    assert [line[-5:] for line in rest if "compiled" in line] == ["(1/2)", "(2/2)"]
    build()
    assert capsys.readouterr() == ("", "")


def test_a_terminal_gets_one_bar(build, monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stderr", screen := Terminal())
    build()
    shown = re.sub(r"\x1b\[[0-9;?]*[A-Za-z]", "", screen.getvalue())
    assert set(re.findall(r"\d+/(\d+) \d+:\d\d:\d\d", shown)) == {"2"} and shown.count("pysyn:") == 1

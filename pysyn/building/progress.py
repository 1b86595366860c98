"""One display of progress on standard error: a bar in a terminal, and plain lines in a pipe or a log."""

import contextlib
import sys
import threading
import time
from collections.abc import Callable, Iterator

QUIET_SECONDS = 20.0
"""A pipe or log hears at least this often that the work goes on."""
_on_display = threading.Lock()


@contextlib.contextmanager
def progress(announcement: str, activity: str, total: int) -> Iterator[Callable[[str], None]]:
    """Gives a function to call with a few words as each of the `total` steps ends.

    Work that begins while a display is up is a part of that display's work, and shows nothing itself.
    """
    if not _on_display.acquire(blocking=False):
        yield lambda _: None
        return
    try:
        _say(announcement)
        display = _bar if sys.stderr and sys.stderr.isatty() else _lines
        with display(activity, total) as step_done:
            yield step_done
    finally:
        _on_display.release()


@contextlib.contextmanager
def _bar(activity: str, total: int) -> Iterator[Callable[[str], None]]:
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

    columns = TextColumn(activity), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    with Progress(*columns, console=Console(file=sys.stderr), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("", total=total)
        yield lambda _: bar.advance(task)


@contextlib.contextmanager
def _lines(activity: str, total: int) -> Iterator[Callable[[str], None]]:
    started = last_line = time.monotonic()
    done, finished = 0, threading.Event()

    def step_done(words: str) -> None:
        nonlocal done, last_line
        done, last_line = done + 1, time.monotonic()
        _say(f"{words} ({done}/{total})")

    def break_silences() -> None:
        nonlocal last_line
        while not finished.wait(QUIET_SECONDS / 4):
            if time.monotonic() - last_line >= QUIET_SECONDS * 3 / 4:
                last_line = time.monotonic()
                _say(f"still {activity}, after {last_line - started:.0f} s ({done}/{total})")

    reporter = threading.Thread(target=break_silences, daemon=True)
    reporter.start()
    try:
        yield step_done
    finally:
        finished.set()
        reporter.join()


def _say(words: str) -> None:
    print(f"pysyn: {words}", file=sys.stderr, flush=True)

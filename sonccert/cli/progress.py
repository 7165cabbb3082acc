"""A line on the terminal that says what long work is doing. Short work shows and loads nothing."""

import contextlib
import sys
import threading
import time
from collections.abc import Callable, Iterator

from sonccert.deadline import listener

_QUIET_SECONDS = 1.0


def on_terminal() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


@contextlib.contextmanager
def status_line(describe: Callable[[], str]) -> Iterator[None]:
    """Show a spinner, `describe()` and the time so far on standard error, until the block ends."""
    started, finished = time.monotonic(), threading.Event()

    def show() -> None:
        if finished.wait(_QUIET_SECONDS):
            return
        from rich.console import Console
        from rich.live import Live
        from rich.spinner import Spinner
        from rich.text import Text

        spinner = Spinner("line")
        console = Console(stderr=True)
        with Live(
            spinner,
            console=console,
            auto_refresh=False,
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        ) as live:
            # A run that is killed must not leave the cursor hidden.
            console.show_cursor()
            while not finished.is_set():
                spinner.update(text=Text(f"{describe()} ({time.monotonic() - started:.0f} s)"))
                live.refresh()
                finished.wait(0.15)

    thread = threading.Thread(target=show, daemon=True)
    thread.start()
    try:
        yield
    finally:
        finished.set()
        thread.join()


@contextlib.contextmanager
def stages() -> Iterator[None]:
    """On a terminal, show the stage that the work last reported."""
    if not on_terminal():
        yield
        return
    current = {"stage": "working"}
    token = listener.set(lambda stage: current.update(stage=stage))
    try:
        with status_line(lambda: current["stage"]):
            yield
    finally:
        listener.reset(token)

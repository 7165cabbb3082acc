"""The last resort for the time limit, in a process of our own: the command's, or a batch worker.

Work should stop by itself, and keep what it has found.
"""

import contextlib
import os
import threading
from collections.abc import Iterator
from dataclasses import dataclass

from sonccert.api.outcome import UNDECIDED
from sonccert.deadline import Overtime

# A command may take a tenth more than its limit plus 2 s, of which starting and ending take some.
_SHARE, _SECONDS = 0.1, 1.6


@dataclass
class LastWord:
    """What the process says and returns if it has to be stopped."""

    message: str = "Undecided: the time limit was reached"
    exit_status: int = UNDECIDED


@contextlib.contextmanager
def backstop(time_limit: float, word: LastWord) -> Iterator[None]:
    """End the process if the block runs far past the limit. The block must write nothing."""
    overtime, finished = Overtime(time_limit), threading.Event()

    def watch() -> None:
        while not finished.wait(0.05):
            if overtime.exceeds(_SHARE, _SECONDS):
                with contextlib.suppress(OSError):
                    os.write(2, f"sonccert: {word.message}. Try a larger --time-limit.\n".encode())
                os._exit(word.exit_status)

    (watcher := threading.Thread(target=watch, daemon=True)).start()
    try:
        yield
    finally:
        finished.set()
        watcher.join()

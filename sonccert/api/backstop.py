"""The last resort for the time limit, in a process of our own: the command's, or a batch worker.

Work should stop by itself, and keep what it has found.
"""

import contextlib
import functools
import os
import threading
import time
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

    def end_process(self) -> None:
        with contextlib.suppress(OSError):
            os.write(2, f"sonccert: {self.message}. Try a larger --time-limit.\n".encode())
        os._exit(self.exit_status)


class _Watcher:
    """One thread for all the jobs of a process, since starting one costs as much as a small job."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.jobs: dict[Overtime, LastWord] = {}
        threading.Thread(target=self._watch, daemon=True).start()

    def _watch(self) -> None:
        while True:
            time.sleep(0.05)
            with self.lock:
                for overtime, word in self.jobs.items():
                    if overtime.exceeds(_SHARE, _SECONDS):
                        word.end_process()


@functools.cache
def _watcher_of(process: int) -> _Watcher:
    return _Watcher()


@contextlib.contextmanager
def backstop(time_limit: float, word: LastWord) -> Iterator[None]:
    """End the process if the block runs far past the limit. The block must write nothing."""
    overtime, watcher = Overtime(time_limit), _watcher_of(os.getpid())
    with watcher.lock:
        watcher.jobs[overtime] = word
    try:
        yield
    finally:
        with watcher.lock:
            del watcher.jobs[overtime]

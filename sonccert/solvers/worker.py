"""A child process: it answers pickled requests until its parent ends. See `processes`."""

import os
import pickle
import threading
import time
from contextlib import suppress
from importlib import import_module

import psutil

from sonccert.solvers.processes import READY


def _follow(parent: int) -> None:
    """End this process if its parent is killed in the middle of a long job."""
    with suppress(psutil.Error):
        process = psutil.Process(parent)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.25)
    os._exit(0)


def serve(module: str, parent: int) -> None:
    # Solvers print whatever they are told, so the answers go out by a descriptor of their own.
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    answer = import_module(module).answer
    # No thread may wait on standard input: on Windows that hangs the import of a library.
    threading.Thread(target=_follow, args=(parent,), daemon=True).start()
    os.dup2(1, 2)
    with suppress(OSError, EOFError, pickle.UnpicklingError):
        answers.write(READY)
        while True:
            answers.flush()
            pickle.dump(answer(pickle.load(requests)), answers)
    os._exit(0)

"""Timing in a forked process, so that work can be stopped and its memory read."""

import importlib
import multiprocessing
import pkgutil
import resource
import time


def load_libraries():
    """All that a proof may load on first use, so that no problem pays for an import."""
    for name in ("points", "sonc", "sos", "relaxations", "prover"):
        package = importlib.import_module(f"sonccert.{name}")
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            importlib.import_module(module.name)
    for name in ("clarabel", "highspy", "scipy.linalg", "scipy.optimize", "scipy.sparse"):
        importlib.import_module(name)


def timed(work, limit, summary=lambda value: value, warm_up=lambda: None):
    """(seconds, summary of the value, peak megabytes); None if the work failed or was stopped.

    A forked process copies each page as it first writes to it, which takes as long as a small
    problem. So `warm_up`, which solves another problem, runs before the clock starts.
    """

    def child(sender):
        warm_up()
        sender.send("warm")
        start = time.perf_counter()
        try:
            value = work()
        except Exception:
            value = None
        seconds = time.perf_counter() - start
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        sender.send((seconds, None if value is None else summary(value), peak))

    receiver, sender = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.get_context("fork").Process(target=child, args=(sender,))
    process.start()
    assert receiver.poll(60), "the warm-up failed"
    receiver.recv()
    outcome = receiver.recv() if receiver.poll(limit) else (limit, None, 0)
    process.kill()
    process.join()
    return outcome

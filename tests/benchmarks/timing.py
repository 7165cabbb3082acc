"""Timing in a forked process, so that work can be stopped and its memory read."""

import multiprocessing
import resource
import time


def timed(work, limit, summary=lambda value: value):
    """(seconds, summary of the value, peak megabytes); None if the work failed or was stopped."""

    def child(sender):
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
    outcome = receiver.recv() if receiver.poll(limit) else (limit, None, 0)
    process.kill()
    process.join()
    return outcome

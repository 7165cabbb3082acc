"""A run: jobs are read, answered and written a few at a time, so memory does not grow."""

import contextlib
import itertools
import json
import os
import queue
import time
from collections import Counter
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Any

from sonccert.batch.jobs import Job, Jobs, read_jobs
from sonccert.batch.pools import Pool, open_pool
from sonccert.batch.results_file import ResultsFile, result_line, status_of
from sonccert.batch.worker import failure


@dataclass(frozen=True)
class Summary:
    """How many results have each status, how many an earlier run wrote, and this run's time.

    Once the run has ended, `idle_defaults` names the default options that no job took.
    """

    statuses: Mapping[str, int]
    resumed: int
    seconds: float
    idle_defaults: tuple[str, ...] = ()

    @property
    def total(self) -> int:
        return sum(self.statuses.values())

    def __str__(self) -> str:
        text = f"{self.total:,} job{'s' * (self.total != 1)} in {self.seconds:.1f} s"
        if self.resumed:
            text += f" ({self.resumed:,} from an earlier run)"
        counts = ", ".join(f"{count:,} {name}" for name, count in sorted(self.statuses.items()))
        return f"{text}: {counts}" if counts else text


def run(
    jobs: Jobs,
    output: str | os.PathLike[str],
    *,
    workers: int | None = None,
    scheduler: Any = None,
    defaults: Mapping[str, Any] | None = None,
    progress: Callable[[Summary], None] | None = None,
) -> Summary:
    """Run the jobs that have no result in the file `output` yet, and append a line for each.

    `jobs` is the path of a file, or an iterable of polynomials or of dicts such as
    `{"id": 1, "command": "bound", "polynomial": "x^4 - x"}`. They run on `workers` processes, one
    for each core unless told, or on a Dask `scheduler`: an address, a cluster or a client.
    `defaults` holds the command and options for jobs that do not give their own, and `progress`
    is called after each result.
    """
    return run_into(jobs, output, workers, scheduler, defaults or {}, progress)


def results(
    jobs: Jobs,
    *,
    workers: int | None = None,
    scheduler: Any = None,
    defaults: Mapping[str, Any] | None = None,
) -> Generator[dict[str, Any], None, None]:
    """As `run`, but with no file: yield each result as a dict, in the order they finish.

    >>> [(r["id"], r["status"]) for r in results(["x^2 + 1 >= 2x", "x"], workers=1)]
    [(1, 'proved'), (2, 'disproved')]
    """
    numbered = read_jobs(jobs, defaults or {})
    with open_pool(workers, scheduler) as pool:
        for job, answer in _answers(numbered, pool):
            yield json.loads(result_line(job, answer))


def run_into(
    jobs: Jobs,
    output: str | os.PathLike[str] | Callable[[bytes], None],
    workers: int | None,
    scheduler: Any,
    defaults: Mapping[str, Any],
    progress: Callable[[Summary], None] | None,
) -> Summary:
    """Run into a file of results, or into a function that takes each line."""
    started = time.monotonic()
    statuses: Counter[str] = Counter()
    # The command and the time limit bear on every job.
    idle = set(defaults) - {"command", "time_limit"}

    def noted(job: Job) -> Job:
        idle.difference_update(job.defaults_taken)
        return job

    numbered: Iterator[Job] = map(noted, read_jobs(jobs, defaults))
    # If the jobs cannot be read, no empty file of results is left behind.
    numbered = itertools.chain(list(itertools.islice(numbered, 1)), numbered)
    with contextlib.ExitStack() as stack:
        pool = stack.enter_context(open_pool(workers, scheduler))
        if not callable(output):
            file = stack.enter_context(contextlib.closing(ResultsFile(output)))
            numbered, statuses, output = file.remaining(numbered), file.statuses, file.append
        resumed = statuses.total()
        for job, answer in _answers(numbered, pool):
            output(result_line(job, answer))
            statuses[status_of(answer)] += 1
            if progress is not None:
                progress(Summary(dict(statuses), resumed, time.monotonic() - started))
    return Summary(dict(statuses), resumed, time.monotonic() - started, tuple(sorted(idle)))


def _answers(jobs: Iterable[Job], pool: Pool) -> Iterator[tuple[Job, bytes]]:
    finished: queue.SimpleQueue[Future[bytes]] = queue.SimpleQueue()
    pending: dict[Future[bytes], Job] = {}

    def wait() -> Iterator[tuple[Job, bytes]]:
        try:
            future = finished.get(timeout=1)
        except queue.Empty:
            pool.capacity()  # This fails if the cluster is gone.
        else:
            yield pending.pop(future), pool.result(future)

    try:
        for job in jobs:
            if job.fault is not None:
                yield job, failure(job.fault)
                continue
            future = pool.submit(job)
            pending[future] = job
            future.add_done_callback(finished.put)
            while len(pending) >= pool.capacity() or not finished.empty():
                yield from wait()
        while pending:
            yield from wait()
    finally:
        for future in pending:
            future.cancel()

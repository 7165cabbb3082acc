"""Where jobs run: this machine or a Dask cluster, behind one small interface."""

import contextlib
import functools
import importlib
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

from sonccert.batch.jobs import Job
from sonccert.batch.worker import OVERRAN, failure
from sonccert.deadline import OutOfTime
from sonccert.errors import InputError, SolverError
from sonccert.solvers.machine import usable_cores
from sonccert.solvers.processes import WorkerDied, Workers, shared_workers

_WORKER = "sonccert.batch.worker"
# A job stops itself, or else its worker does. This is for a worker that is frozen.
_GRACE_SECONDS, _GRACE_SHARE = 3, 0.25
# When a whole run is killed its workers may go first, and their jobs are not to blame.
_SECONDS_BEFORE_BLAME = 0.5
_SECONDS_TO_CONNECT = 15
_SECONDS_BETWEEN_COUNTS = 2


@dataclass(frozen=True)
class Pool:
    submit: Callable[[Job], "Future[bytes]"]
    # How many jobs to have under way, so that no worker waits for the next.
    capacity: Callable[[], int]
    result: Callable[["Future[bytes]"], bytes] = Future.result


def open_pool(workers: int | None, scheduler: Any) -> contextlib.AbstractContextManager[Pool]:
    if scheduler is not None:
        if workers is not None:
            raise InputError("give a number of workers or a scheduler, not both")
        return _dask_pool(scheduler)
    if workers is None:
        workers = usable_cores()
    if type(workers) is not int or workers < 1:
        raise InputError(f"the number of workers must be a positive integer, not {workers!r}")
    return _local_pool(workers)


def _answer(processes: Workers, parcel: bytes, time_limit: float) -> bytes:
    seconds = time_limit * (1 + _GRACE_SHARE) + _GRACE_SECONDS
    try:
        with contextlib.suppress(OutOfTime):
            return bytes(processes.ask((parcel, time_limit), seconds))
    except WorkerDied as death:
        if death.status != OVERRAN:
            processes.closed.wait(_SECONDS_BEFORE_BLAME)
            return failure(f"the worker died: {death}")
    return failure(f"the job ran past its time limit of {time_limit:g} s and was stopped")


@contextlib.contextmanager
def _local_pool(workers: int) -> Iterator[Pool]:
    processes, threads = Workers(_WORKER), ThreadPoolExecutor(workers)
    try:
        yield Pool(
            lambda job: threads.submit(_answer, processes, job.parcel, job.time_limit),
            lambda: 4 * workers,
        )
    finally:
        processes.closed.set()
        processes.end()
        threads.shutdown(cancel_futures=True)


def sonccert_job(parcel: bytes, time_limit: float) -> bytes:
    """A Dask task. Dask cannot stop a running task, so the job runs in a process beside it."""
    return _answer(shared_workers(_WORKER), parcel, time_limit)


@contextlib.contextmanager
def _on_cluster() -> Iterator[None]:
    try:
        yield
    except Exception as error:
        cause = str(error) or "the connection was lost"
        raise SolverError(f"the Dask cluster failed ({cause}); run again to carry on") from None


@contextlib.contextmanager
def _dask_pool(scheduler: Any) -> Iterator[Pool]:
    try:
        distributed = importlib.import_module("distributed")
    except ImportError:
        raise InputError("a scheduler needs Dask: install sonccert[dask]") from None

    @_on_cluster()
    def result(future: "Future[bytes]") -> bytes:
        try:
            return future.result()
        except distributed.KilledWorker:
            return failure("the worker died, as did each Dask worker that the job was moved to")

    @functools.lru_cache(maxsize=1)
    @_on_cluster()
    def threads(moment: int) -> int:
        return int(sum(client.nthreads().values()))

    @_on_cluster()
    def submit(job: Job) -> "Future[bytes]":
        return executor.submit(sonccert_job, job.parcel, job.time_limit)  # type: ignore[no-any-return]

    with contextlib.ExitStack() as stack:
        client: Any = scheduler
        if not isinstance(scheduler, distributed.Client):
            if scheduler == "":
                raise InputError("the scheduler's address is empty")
            try:
                client = distributed.Client(
                    scheduler, timeout=_SECONDS_TO_CONNECT, set_as_default=False
                )
            except (OSError, ValueError, TypeError) as error:
                raise InputError(f"cannot reach a Dask scheduler at {scheduler}: {error}") from None
            stack.callback(client.close)
        executor = client.get_executor(pure=False)
        yield Pool(
            submit,
            lambda: 16 * max(1, threads(int(time.monotonic() / _SECONDS_BETWEEN_COUNTS))),
            result,
        )

"""A function run in child processes, which can be stopped at a time limit or crash without harm.

They are plain subprocesses that exchange pickles; `worker` is the other end. The pools of
`multiprocessing` import the caller's script again, and give up every job when one worker dies.
"""

import atexit
import functools
import json
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from sonccert.deadline import OutOfTime
from sonccert.errors import SolverError

READY = b"ready\n"

_START = (
    "import json, sys; sys.path[:] = json.loads(sys.argv[1]); "
    "from sonccert.solvers.worker import serve; serve(sys.argv[2], int(sys.argv[3]))"
)
_ONE_THREAD = {
    f"{library}_THREADS": "1"
    for library in ("OMP_NUM", "OPENBLAS_NUM", "MKL_NUM", "VECLIB_MAXIMUM", "RAYON_NUM")
}
_SECONDS_TO_START = 120


class WorkerDied(SolverError):
    def __init__(self, status: int) -> None:
        cause = f"exit status {status}"
        if status < 0:
            hint = ", perhaps for want of memory" if status == -signal.SIGKILL else ""
            cause = f"signal {-status} ({signal.strsignal(-status)}){hint}"
        super().__init__(cause)
        self.status = status


class _Worker:
    def __init__(self, module: str) -> None:
        path = json.dumps([str(folder) for folder in sys.path])
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, path, module, str(os.getpid())],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | _ONE_THREAD,
            # Ctrl-C is for the parent, which then ends its workers.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        assert self.process.stdin and self.process.stdout
        self.requests, self.answers = self.process.stdin, self.process.stdout
        self._talks: queue.SimpleQueue[Callable[[], Any] | None] = queue.SimpleQueue()
        self._heard: queue.SimpleQueue[list[Any]] = queue.SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        while talk := self._talks.get():
            try:
                self._heard.put([talk()])
            except Exception:
                self._heard.put([])

    def greeting(self) -> bytes:
        # A site's start-up files may print before the worker takes over its output.
        return next(line for line in self.answers if line.endswith(READY))

    def exchange(self, request: object) -> Any:
        pickle.dump(request, self.requests)
        self.requests.flush()
        return pickle.load(self.answers)

    def within(self, seconds: float, talk: Callable[[], Any]) -> Any:
        """A thread does the talking, since not every system can wait on a pipe with a timeout."""
        self._talks.put(talk)
        try:
            answer = self._heard.get(timeout=min(seconds, threading.TIMEOUT_MAX / 2))
        except queue.Empty:
            raise OutOfTime("the time limit was reached") from None
        if not answer:
            with suppress(subprocess.TimeoutExpired):
                self.process.wait(1)
            raise WorkerDied(self.end())
        return answer[0]

    def end(self) -> int:
        self._talks.put(None)
        self._heard.put([])
        self.process.kill()
        status = self.process.wait()
        for stream in (self.requests, self.answers):
            with suppress(OSError):
                stream.close()
        return status


class Workers:
    """Processes that run a module's `answer`, as many as there are threads that `ask` at once.

    A process is kept for the next request, since starting it takes far longer than a small job.
    """

    def __init__(self, module: str) -> None:
        self.module = module
        self.alive: set[_Worker] = set()
        self.closed = threading.Event()
        self._idle: list[_Worker] = []
        self._lock = threading.Lock()

    def ask(self, request: object, seconds: float, keep: bool = True) -> Any:
        """The answer; or OutOfTime, WorkerDied, or SolverError if no process can start."""
        worker = self._take()
        try:
            answer = worker.within(seconds, functools.partial(worker.exchange, request))
        except BaseException:
            self._discard(worker)
            raise
        (self._idle.append if keep else self._discard)(worker)
        return answer

    def _take(self) -> _Worker:
        with suppress(IndexError):
            while (worker := self._idle.pop()).process.poll() is not None:
                self._discard(worker)
            return worker
        for _ in range(3):
            with self._lock:
                if self.closed.is_set():
                    raise SolverError("the run has ended")
                try:
                    self.alive.add(worker := _Worker(self.module))
                except OSError as error:
                    raise SolverError(f"a worker cannot start: {error}") from None
            try:
                worker.within(_SECONDS_TO_START, worker.greeting)
                return worker
            except (OutOfTime, WorkerDied) as error:
                self._discard(worker)
                cause = str(error)
        raise SolverError(f"a worker cannot start: {cause}")

    def _discard(self, worker: _Worker) -> None:
        with self._lock:
            self.alive.discard(worker)
        worker.end()

    def end(self) -> None:
        """End every process, so that the threads that wait for one return."""
        with self._lock:
            workers = list(self.alive)
        for worker in workers:
            self._discard(worker)


def shared_workers(module: str) -> Workers:
    """Workers that last as long as this process. A forked child gets its own."""
    return _workers_of(os.getpid(), module)


@functools.cache
def _workers_of(owner: int, module: str) -> Workers:
    workers = Workers(module)
    atexit.register(lambda: workers.end() if os.getpid() == owner else None)
    return workers

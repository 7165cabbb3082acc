"""A line of questions before a few worker processes, each held to limits on time and memory.

One thread attends to each process. Another watches them all, since a process that is deep in a
solver cannot be asked anything. A process that is stopped is replaced, and warmed up again.
"""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field

import psutil

from sonccert.errors import SonccertError
from sonccert.solvers.processes import Workers
from sonccert.web.questions import Event, PageQuestion

MAX_WAITING = 32
# Work stops by itself at its time limit. This much more is for checking it and writing it out.
_OVERTIME_SHARE, _OVERTIME_SECONDS = 0.5, 10
# A cancelled job may end by itself for this long, which is cheaper than a new process.
_GRACE = 0.7
_TICK = 0.1


class PoolFull(Exception):
    """Too many questions are waiting already."""


@dataclass(eq=False)
class Job:
    """`tell` gets each event, from another thread. The last one is {"done": True}."""

    question: PageQuestion
    tell: Callable[[Event], None]
    # The moment at which its process is to be stopped, and what the page is then told.
    end: float = float("inf")
    cause: str = "the work ran far past its time limit, and was stopped"
    is_stopped: bool = False


@dataclass
class _Seat:
    """A process, and the job that it is on."""

    workers: Workers = field(default_factory=lambda: Workers("sonccert.web.worker"))
    job: Job | None = None

    def bytes_used(self) -> int:
        """With the solvers that the process has started."""
        total = 0
        for worker in list(self.workers.alive):
            with suppress(psutil.Error):
                process = psutil.Process(worker.process.pid)
                total += sum(p.memory_info().rss for p in [process, *process.children(True)])
        return total


class Pool:
    def __init__(self, count: int, most_bytes: float, warm_up: Sequence[PageQuestion]) -> None:
        self._seats = [_Seat() for _ in range(count)]
        self._most_bytes, self._warm_up = most_bytes, warm_up
        self._line: deque[Job] = deque()
        self._changed = threading.Condition()
        self._closed = threading.Event()

    @contextmanager
    def running(self) -> Iterator[None]:
        for seat in self._seats:
            threading.Thread(target=self._attend, args=(seat,), daemon=True).start()
        threading.Thread(target=self._watch, daemon=True).start()
        try:
            yield
        finally:
            with self._changed:
                self._closed.set()
                self._changed.notify_all()
            for seat in self._seats:
                seat.workers.closed.set()
                seat.workers.end()

    def submit(self, job: Job) -> None:
        with self._changed:
            if len(self._line) >= MAX_WAITING:
                raise PoolFull
            self._line.append(job)
            self._changed.notify()

    def ahead_of(self, job: Job) -> int | None:
        """How many wait before it; None if it is not waiting."""
        with self._changed:
            return self._line.index(job) if job in self._line else None

    def cancel(self, job: Job) -> None:
        with self._changed:
            if job in self._line:
                self._line.remove(job)
            job.end, job.cause = min(job.end, time.monotonic() + _GRACE), "it was cancelled"

    def _attend(self, seat: _Seat) -> None:
        while not self._closed.is_set():
            if not seat.workers.alive:
                for question in self._warm_up:
                    self._answer(seat, Job(question, lambda event: None))
            with self._changed:
                self._changed.wait_for(lambda: self._line or self._closed.is_set())
                if self._closed.is_set():
                    return
                job = seat.job = self._line.popleft()
                allowed = (1 + _OVERTIME_SHARE) * job.question.seconds + _OVERTIME_SECONDS
                job.end = time.monotonic() + allowed
            self._answer(seat, job)
            with self._changed:
                seat.job = None

    def _answer(self, seat: _Seat, job: Job) -> None:
        request: PageQuestion | None = job.question
        try:
            while not job.is_stopped and (event := seat.workers.ask(request, float("inf"))):
                job.tell(event)
                request = None
        except SonccertError as error:
            if not job.is_stopped:
                job.tell({"error": f"the worker process ended: {error}"})
        if job.is_stopped:
            job.tell({"error": job.cause})
        job.tell({"done": True})

    def _watch(self) -> None:
        while not self._closed.wait(_TICK):
            for seat in self._seats:
                if (job := seat.job) is None:
                    continue
                is_too_large = seat.bytes_used() > self._most_bytes
                with self._changed:
                    if is_too_large:
                        size = f"{self._most_bytes / 2**20:,.0f} MB"
                        job.end, job.cause = 0, f"the work needed more than {size}, and was stopped"
                    if seat.job is job and time.monotonic() > job.end:
                        job.is_stopped = True
                        seat.workers.end()

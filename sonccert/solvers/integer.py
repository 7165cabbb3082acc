"""Mixed-integer programs, solved by python-mip in a child process.

CBC may overrun its time limit, ignore Ctrl-C, print, crash or take all memory. In a process of its
own none of that reaches the caller. The process is kept for the next program, since starting it
takes far longer than a small solve.
"""

import atexit
import math
import os
import pickle
import queue
import subprocess
import sys
import threading
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, Literal

from sonccert.deadline import Deadline, OutOfTime
from sonccert.errors import SolverError
from sonccert.solvers import mip_worker

# Past this a program would not fit in the memory that the solver is allowed.
MAX_ENTRIES = 1_200_000
# After a larger program than this, the memory is worth more than the time to start again.
MAX_KEPT_ENTRIES = 100_000

_ADVICE = {
    "cbc": "The method search needs no solver.",
    "highs": "It needs the package highsbox: install sonccert[highs].",
    "gurobi": "It needs an installed and licensed Gurobi.",
}
SOLVERS = tuple(_ADVICE)


class TooLarge(OutOfTime):
    """The program does not fit in the solver's memory."""


@dataclass
class Program:
    """Minimise the columns' costs. `start` lists the binary columns that are 1 in a solution."""

    columns: list[tuple[float, float, float, bool]] = field(default_factory=list)
    rows: list[tuple[dict[int, float], str, float]] = field(default_factory=list)
    start: list[int] = field(default_factory=list)
    entries: int = 0

    def column(self, low: float = 0, high: float = 1, cost: float = 0, whole: bool = True) -> int:
        self.columns.append((low, high, cost, whole))
        return len(self.columns) - 1

    def row(self, terms: dict[int, float], sense: Literal["<", "=", ">"], right: float) -> None:
        """The signs "<" and ">" allow equality."""
        self.rows.append((terms, sense, right))
        self.reserve(len(terms) + 1)
        self.entries += len(terms) + 1

    def reserve(self, entries: int) -> None:
        if self.entries + entries > MAX_ENTRIES:
            raise TooLarge("the integer program is too large for the solver; use the method search")


@dataclass(frozen=True)
class Solution:
    """What the solver claims, in floating point. No solution costs less than `bound`."""

    status: Literal["optimal", "infeasible", "stopped"]
    values: list[float] | None = None
    bound: float = -math.inf


class _Worker:
    def __init__(self) -> None:
        path = os.pathsep.join(filter(None, map(str, sys.path)))
        try:
            self.process = subprocess.Popen(
                [sys.executable, "-P", mip_worker.__file__],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                bufsize=0,
                env=os.environ | {"PYTHONPATH": path, "OPENBLAS_NUM_THREADS": "1"},
                # Ctrl-C is for the parent, which then ends the worker.
                start_new_session=True,
            )
        except OSError as error:
            raise SolverError(f"cannot start a process for python-mip: {error}") from None
        _workers.add(self)

    def ask(self, job: dict[str, Any], deadline: Deadline) -> object:
        """The answer, or None if the process died. queue.Empty at the deadline."""
        answers: queue.Queue[object] = queue.Queue()

        def exchange() -> None:
            requests, replies = self.process.stdin, self.process.stdout
            assert requests is not None and replies is not None
            try:
                rest = memoryview(pickle.dumps(job))
                while rest:
                    rest = rest[requests.write(rest) :]
                with open(replies.fileno(), "rb", closefd=False) as stream:
                    answers.put(pickle.load(stream))
            except (OSError, ValueError, EOFError, pickle.UnpicklingError):
                answers.put(None)

        threading.Thread(target=exchange, daemon=True).start()
        return answers.get(timeout=min(deadline.remaining, threading.TIMEOUT_MAX))

    def release(self) -> None:
        for stream in (self.process.stdin, self.process.stdout):
            if stream is not None:
                stream.close()
        _workers.discard(self)

    def end(self) -> int:
        self.process.kill()
        code = self.process.wait()
        self.release()
        return code


_workers: set[_Worker] = set()
_idle: list[_Worker] = []


@atexit.register
def end_workers() -> None:
    """Give back the memory of the solver's processes. The next program starts a new one."""
    _idle.clear()
    for worker in list(_workers):
        worker.end()


def _forget_workers() -> None:
    """A forked child must neither talk to its parent's workers nor keep them alive."""
    _idle.clear()
    for worker in list(_workers):
        worker.release()
        worker.process.returncode = 0


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_workers)


def _take_worker() -> _Worker:
    with suppress(IndexError):
        while (worker := _idle.pop()).process.poll() is not None:
            worker.end()
        return worker
    return _Worker()


def solve(program: Program, solver: str | None, deadline: Deadline) -> Solution:
    """Solve by the deadline, whatever the solver does. SolverError if it cannot load, or fails."""
    name = (solver or "cbc").lower()
    if not deadline.remaining:
        return Solution("stopped")
    job = vars(program) | {"solver": name.upper(), "seconds": deadline.remaining}
    worker = _take_worker()
    try:
        answer = worker.ask(job, deadline)
    except queue.Empty:
        worker.end()
        return Solution("stopped")
    except BaseException:
        worker.end()
        raise
    if isinstance(answer, tuple):
        if program.entries > MAX_KEPT_ENTRIES:
            worker.end()
        else:
            _idle.append(worker)
        return Solution(*answer)
    code = worker.end()
    if code == mip_worker.OUT_OF_MEMORY:
        raise TooLarge("the solver ran out of memory; use the method search")
    cause = answer or f"its process ended with status {code}"
    raise SolverError(
        f"python-mip could not load or run the solver {name.upper()} ({cause}). {_ADVICE[name]}"
    )

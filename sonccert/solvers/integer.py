"""Mixed-integer programs, solved by python-mip in a child process.

CBC may overrun its time limit, ignore Ctrl-C, print, crash or take all memory. In a process of its
own none of that reaches the caller.
"""

import math
from dataclasses import dataclass, field
from typing import Literal

from sonccert.deadline import Deadline, OutOfTime
from sonccert.errors import SolverError
from sonccert.solvers.processes import WorkerDied, shared_workers

WORKER = "sonccert.solvers.mip_worker"
# The status with which the worker ends itself.
OUT_OF_MEMORY = 86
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


def end_workers() -> None:
    """Give back the memory of the solver's processes. The next program starts a new one."""
    shared_workers(WORKER).end()


def solve(program: Program, solver: str | None, deadline: Deadline) -> Solution:
    """Solve by the deadline, whatever the solver does. SolverError if it cannot load, or fails."""
    name = (solver or "cbc").lower()
    if not deadline.remaining:
        return Solution("stopped")
    job = vars(program) | {"solver": name.upper(), "seconds": deadline.remaining}
    keep = program.entries <= MAX_KEPT_ENTRIES
    try:
        answer = shared_workers(WORKER).ask(job, deadline.remaining, keep)
    except OutOfTime:
        return Solution("stopped")
    except WorkerDied as death:
        if death.status == OUT_OF_MEMORY:
            raise TooLarge("the solver ran out of memory; use the method search") from None
        answer = f"its process ended with {death}"
    if isinstance(answer, tuple):
        return Solution(*answer)
    raise SolverError(
        f"python-mip could not load or run the solver {name.upper()} ({answer}). {_ADVICE[name]}"
    )

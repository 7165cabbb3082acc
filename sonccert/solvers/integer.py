"""Mixed-integer programs, solved by python-mip in a child process.

CBC may overrun its time limit, ignore Ctrl-C, print, crash or take all memory. In a process of its
own none of that reaches the caller.
"""

import math
from array import array
from dataclasses import dataclass
from typing import Literal

from sonccert.deadline import Deadline, OutOfTime
from sonccert.errors import SolverError
from sonccert.solvers import memory

WORKER = "sonccert.solvers.mip_worker"
# The status with which the worker ends itself.
OUT_OF_MEMORY = 86
# About the least that CBC takes, with python-mip's objects.
BYTES_PER_ENTRY = 400
# After a larger program than this, the memory is worth more than the time to start again.
MAX_KEPT_ENTRIES = 100_000

_ADVICE = {
    "cbc": "The method search needs no solver.",
    "highs": "It needs the package highsbox: install sonccert[highs].",
    "gurobi": "It needs an installed and licensed Gurobi.",
}
SOLVERS = tuple(_ADVICE)


class ProgramTooLarge(OutOfTime):
    """The program does not fit in the solver's memory."""

    def __init__(self, message: str = "") -> None:
        advice = "use the method search, or allow more with --memory-limit"
        super().__init__(message or f"the integer program needs too much memory; {advice}")


class IntegerProgram:
    """Minimise the columns' costs. `start` lists the binary columns that are 1 in a solution.

    The data are flat arrays, which take little room and no time to send or to free.
    """

    def __init__(self) -> None:
        self.lows, self.highs, self.costs = array("d"), array("d"), array("d")
        self.whole = array("b")
        self.indices, self.values = array("i"), array("d")
        self.ends, self.rights = array("q"), array("d")
        self.senses: list[str] = []
        self.start: list[int] = []
        self.memory_limit = memory.chosen_limit()
        self._room = memory.limit(self.memory_limit) / BYTES_PER_ENTRY

    @property
    def entries(self) -> int:
        return len(self.costs) + len(self.indices) + len(self.ends)

    def column(self, low: float = 0, high: float = 1, cost: float = 0, whole: bool = True) -> int:
        self.lows.append(low)
        self.highs.append(high)
        self.costs.append(cost)
        self.whole.append(whole)
        return len(self.costs) - 1

    def row(self, terms: dict[int, float], sense: Literal["<", "=", ">"], right: float) -> None:
        """The signs "<" and ">" allow equality."""
        self.reserve(len(terms))
        self.indices.extend(terms)
        self.values.extend(terms.values())
        self.ends.append(len(self.indices))
        self.senses.append(sense)
        self.rights.append(right)

    def reserve(self, entries: int) -> None:
        if self.entries + entries > self._room:
            raise ProgramTooLarge


@dataclass(frozen=True)
class IntegerSolution:
    """What the solver claims, in floating point. No solution costs less than `bound`."""

    status: Literal["optimal", "infeasible", "stopped"]
    values: list[float] | None = None
    bound: float = -math.inf


def solve(
    program: IntegerProgram, solver: str | None, deadline: Deadline, preprocess: bool = True
) -> IntegerSolution:
    """Solve by the deadline, whatever the solver does. SolverError if it cannot load, or fails."""
    # Most calls of the library start no process, and should not wait for this import.
    from sonccert.solvers.processes import WorkerDied, shared_workers

    name = (solver or "cbc").lower()
    if not (seconds := deadline.remaining):
        return IntegerSolution("stopped")
    keep = program.entries <= MAX_KEPT_ENTRIES
    try:
        job = program, name.upper(), seconds, preprocess
        answer = shared_workers(WORKER).ask(job, seconds, keep)
    except OutOfTime:
        return IntegerSolution("stopped")
    except WorkerDied as death:
        if death.status == OUT_OF_MEMORY:
            raise ProgramTooLarge from None
        if preprocess:
            # Some builds of CBC crash in their preprocessing, and solve the program without it.
            return solve(program, solver, deadline, preprocess=False)
        answer = f"its process ended with {death}"
    if isinstance(answer, IntegerSolution):
        return answer
    raise SolverError(
        f"python-mip could not load or run the solver {name.upper()} ({answer}). {_ADVICE[name]}"
    )

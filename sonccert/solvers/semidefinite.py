"""Block semidefinite programs in standard form.

Clarabel factors a sparse matrix in the blocks' entries, which suits many small blocks. QICS factors
a dense one in the equations, which suits a few large ones. It runs in a child process.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec

import numpy as np
from numpy.typing import ArrayLike

from sonccert.deadline import Deadline
from sonccert.errors import SolverError
from sonccert.solvers.arrays import Floats, Indices
from sonccert.solvers.conic import Cone, solve_conic

# Past these a solver would need gigabytes: QICS's equations, and the entries of Clarabel's factors.
_MAX_EQUATIONS = 7_000
_MAX_FACTOR = 40_000_000
_WORKER = "sonccert.solvers.qics_worker"


@dataclass(frozen=True)
class Unknowns:
    """Free numbers, then nonnegative ones, then the entries of semidefinite blocks of these orders.

    A block's entries are those of its upper triangle, column by column: see `triangle`.
    """

    free: int
    nonnegative: int
    blocks: Sequence[int]


@dataclass(frozen=True)
class SemidefiniteProgram:
    """The arguments of `solve_semidefinite`, as arrays."""

    cost: Floats
    entries: tuple[Indices, Indices, Floats]
    right: Floats
    unknowns: Unknowns
    tolerance: float

    def off_diagonal(self, factor: float) -> Floats:
        """The factor for each entry off a diagonal, and 1 for every other unknown."""
        unknowns = self.unknowns
        blocks = (np.where(np.equal(*triangle(order)), 1, factor) for order in unknowns.blocks)
        return np.concatenate([np.ones(unknowns.free + unknowns.nonnegative), *blocks])


@dataclass(frozen=True)
class SemidefiniteSolution:
    """The last iterate, a suggestion. All is feasible up to rounding, and cost - Aᵀ·dual too."""

    numbers: Floats
    matrices: list[Floats]
    dual: Floats


def triangle(order: int) -> tuple[Indices, Indices]:
    """The i and the j of a block's entries, in the order (0,0), (0,1), (1,1), (0,2), ..."""
    j, i = np.tril_indices(order)
    return i, j


def expected_seconds(unknowns: Unknowns, equations: int) -> float:
    """A rough guess of the time to solve; infinite if the memory would not do."""
    return min(_seconds(unknowns, equations))


def _seconds(unknowns: Unknowns, equations: int) -> tuple[float, float]:
    sizes = [n * (n + 1) // 2 for n in unknowns.blocks]
    small = sum(2.5e-10 * t**3 + 4e-7 * t**2 + 5e-5 * t for t in sizes)
    # Blocks that share their equations fill the factor in.
    small += min(equations, 4 * max(sizes, default=0)) ** 2 * (
        2.5e-10 * equations + 1e-9 * sum(sizes)
    )
    large = 0.6 + 1.5e-11 * (equations + unknowns.free) ** 3
    large += sum(0.02 + 4e-8 * equations**2 + 2e-8 * t**2 for t in sizes)
    return (
        small if sum(t * t for t in sizes) <= _MAX_FACTOR else math.inf,
        large if equations <= _MAX_EQUATIONS and _has_qics() else math.inf,
    )


@cache
def _has_qics() -> bool:
    """It is not installed on Intel Macs, for which numba is no longer built."""
    return find_spec("qics") is not None


def solve_semidefinite(
    cost: ArrayLike,
    entries: tuple[ArrayLike, ArrayLike, ArrayLike],
    right: ArrayLike,
    unknowns: Unknowns,
    deadline: Deadline,
    tolerance: float = 1e-10,
) -> SemidefiniteSolution | None:
    """Minimise cost·x with A x = right. `entries` are A's rows, columns and values; repeats add up.

    An entry off the diagonal is one unknown, so bᵀ X b has it with the coefficient 2. None if the
    program seems infeasible or unbounded, is too large, or the solver broke down.
    """
    cost, right = np.asarray(cost, float), np.asarray(right, float)
    rows, columns = np.asarray(entries[0], np.intp), np.asarray(entries[1], np.intp)
    small, large = _seconds(unknowns, len(right))
    if min(small, large) == math.inf:
        return None
    solve = _by_clarabel if small <= large else _by_qics
    matrix = rows, columns, np.asarray(entries[2], float)
    program = SemidefiniteProgram(cost, matrix, right, unknowns, tolerance)
    if (found := solve(program, deadline)) is None:
        return None
    x, dual = found
    start = unknowns.free + unknowns.nonnegative
    numbers, matrices = x[:start], []
    for order in unknowns.blocks:
        i, j = triangle(order)
        block = np.empty((order, order))
        block[i, j] = block[j, i] = x[start : start + len(i)]
        matrices.append(block)
        start += len(i)
    return SemidefiniteSolution(numbers, matrices, dual)


def _by_clarabel(program: SemidefiniteProgram, deadline: Deadline) -> tuple[Floats, Floats] | None:
    """As it stands: given the dual program, Clarabel meets the equations far less accurately."""
    cost, right, unknowns = program.cost, program.right, program.unknowns
    rows, columns, values = program.entries
    scale, count = program.off_diagonal(math.sqrt(0.5)), len(right)
    cones: list[Cone] = [("zero", count), ("nonnegative", unknowns.nonnegative)]
    cones += [("semidefinite", order) for order in unknowns.blocks]
    held = np.arange(unknowns.free, len(cost))
    stacked = (
        np.append(rows, count + np.arange(len(held))),
        np.append(columns, held),
        np.append(values * scale[columns], np.ones(len(held))),
    )
    offset = np.append(-right, np.zeros(len(held)))
    found = solve_conic(cost * scale, stacked, offset, cones, deadline, program.tolerance)
    return None if found is None else (found.primal * scale, found.dual[:count])


def _by_qics(program: SemidefiniteProgram, deadline: Deadline) -> tuple[Floats, Floats] | None:
    # Most calls of the library start no process, and should not wait for this import.
    from sonccert.solvers.processes import WorkerDied, shared_workers

    deadline.check()
    try:
        answer: tuple[Floats, Floats] | str | None = shared_workers(_WORKER).ask(
            program, deadline.remaining
        )
    except WorkerDied:
        return None
    if isinstance(answer, str):
        raise SolverError(f"QICS could not be loaded: {answer}")
    return answer

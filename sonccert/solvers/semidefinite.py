"""Block semidefinite programs in standard form.

Clarabel factors a sparse matrix in the blocks' entries, which suits many small blocks. QICS factors
a dense one in the equations, which suits a few large ones. It runs in a child process.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.util import find_spec
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from sonccert.deadline import Deadline
from sonccert.errors import SolverError
from sonccert.solvers.arrays import Floats, Indices
from sonccert.solvers.conic import Cone, solve_conic

# Past these a solver would need gigabytes: QICS's equations, and the entries of Clarabel's factors.
_MAX_EQUATIONS = 7_000
_MAX_FACTOR = 40_000_000
_WORKER = "sonccert.solvers.qics_worker"


@dataclass(frozen=True)
class SemidefiniteProgram:
    """Maximise gain·numbers with matrix·x = right, where x holds the numbers and then the blocks.

    The blocks are semidefinite and have these `orders`. Each is held as its `triangle`, where an
    entry off the diagonal is one unknown, so that bᵀ X b has it with the coefficient 2.
    """

    gain: Sequence[float] | Floats
    matrix: sparse.sparray
    right: Floats
    orders: Sequence[int]
    tolerance: float

    @property
    def cost(self) -> Floats:
        return np.pad(-np.array(self.gain, float), (0, self.matrix.shape[1] - len(self.gain)))

    def solve(self, deadline: Deadline) -> "GramSolution | None":
        """None if it seems infeasible or unbounded, is too large, or the solver broke down."""
        free = len(self.gain)
        small, large = _seconds(free, [n for n in self.orders if n > 1], len(self.right))
        if min(small, large) == math.inf:
            return None
        solver = _by_clarabel if small <= large else _by_qics
        if (found := solver(self, deadline)) is None:
            return None
        x, dual = found
        return GramSolution(x[:free], unpacked(x[free:], self.orders), -dual)


@dataclass(frozen=True)
class GramSolution:
    """The free numbers, a matrix for each block, and the dual functional on the equations."""

    numbers: Floats
    matrices: list[Floats]
    functional: Floats


@lru_cache(maxsize=64)
def triangle(order: int) -> tuple[Indices, Indices]:
    """The i and the j of a block's entries, in the order (0,0), (0,1), (1,1), (0,2), ..."""
    j, i = np.tril_indices(order)
    return i, j


def packed(numbers: Sequence[float] | Floats, matrices: Iterable[Floats]) -> Floats:
    """The unknowns in the order of a program's columns."""
    return np.concatenate([numbers, *(m[triangle(len(m))] for m in matrices)])


def unpacked(entries: NDArray[Any], orders: Iterable[int]) -> list[NDArray[Any]]:
    """The symmetric matrices whose triangles these are."""
    matrices, start = [], 0
    for order in orders:
        i, j = triangle(order)
        matrix = np.empty((order, order), entries.dtype)
        matrix[i, j] = matrix[j, i] = entries[start : start + len(i)]
        matrices.append(matrix)
        start += len(i)
    return matrices


def off_diagonal(factor: float, orders: Iterable[int], free: int = 0) -> Floats:
    """The factor for each entry off a diagonal, and 1 for every other unknown."""
    return packed(np.ones(free), (np.where(np.eye(n), 1, factor) for n in orders))


def block_cone(order: int) -> Cone:
    return ("semidefinite" if order > 1 else "nonnegative", order)


def expected_seconds(free: int, orders: Sequence[int], equations: int) -> float:
    """A rough guess of the time to solve; infinite if the memory would not do."""
    return min(_seconds(free, orders, equations))


def _seconds(free: int, orders: Sequence[int], equations: int) -> tuple[float, float]:
    sizes = [n * (n + 1) // 2 for n in orders]
    small = sum(2.5e-10 * t**3 + 4e-7 * t**2 + 5e-5 * t for t in sizes)
    # Blocks that share their equations fill the factor in.
    filled = min(equations, 4 * max(sizes, default=0))
    small += filled**2 * (2.5e-10 * equations + 1e-9 * sum(sizes))
    large = 0.6 + 1.5e-11 * (equations + free) ** 3
    large += sum(0.02 + 4e-8 * equations**2 + 2e-8 * t**2 for t in sizes)
    return (
        small if sum(t * t for t in sizes) <= _MAX_FACTOR else math.inf,
        large if equations <= _MAX_EQUATIONS and _has_qics() else math.inf,
    )


@cache
def _has_qics() -> bool:
    """It is not installed on Intel Macs, for which numba is no longer built."""
    return find_spec("qics") is not None


def _by_clarabel(program: SemidefiniteProgram, deadline: Deadline) -> tuple[Floats, Floats] | None:
    """As it stands: given the dual program, Clarabel meets the equations far less accurately."""
    matrix, free, count = program.matrix.tocoo(), len(program.gain), len(program.right)
    scale = off_diagonal(math.sqrt(0.5), program.orders, free)
    cones: list[Cone] = [("zero", count), *map(block_cone, program.orders)]
    held = np.arange(free, len(scale))
    stacked = (
        np.append(matrix.row, count + np.arange(len(held))),
        np.append(matrix.col, held),
        np.append(matrix.data * scale[matrix.col], np.ones(len(held))),
    )
    offset = np.append(-program.right, np.zeros(len(held)))
    found = solve_conic(program.cost, stacked, offset, cones, deadline, program.tolerance)
    return None if found is None else (found.primal * scale, found.dual[:count])


def _by_qics(program: SemidefiniteProgram, deadline: Deadline) -> tuple[Floats, Floats] | None:
    # Most calls of the library start no process, and should not wait for this import.
    from sonccert.solvers.processes import WorkerDied, shared_workers

    deadline.check()
    workers = shared_workers(_WORKER)
    try:
        answer: tuple[Floats, Floats] | str | None = workers.ask(program, deadline.remaining)
    except WorkerDied:
        return None
    if isinstance(answer, str):
        raise SolverError(f"QICS could not be loaded: {answer}")
    return answer

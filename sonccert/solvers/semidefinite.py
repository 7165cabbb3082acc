"""Block semidefinite programs in standard form.

Clarabel factors a sparse matrix in the blocks' entries, which suits many small blocks. QICS factors
a dense one in the equations, which suits a few large ones. It brings numba, so it loads only then.
"""

import math
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sonccert.deadline import Deadline, OutOfTime
from sonccert.errors import SolverError
from sonccert.solvers.arrays import Floats, Indices
from sonccert.solvers.conic import Cone, solve_conic
from sonccert.solvers.threads import use_one_thread

# Past these a solver would need gigabytes: QICS's equations, and the entries of Clarabel's factors.
_MAX_EQUATIONS = 7_000
_MAX_FACTOR = 40_000_000
# numba's own pool of threads ends the process if two callers enter it at once.
_NUMBA = threading.Lock()


@dataclass(frozen=True)
class Unknowns:
    """Free numbers, then nonnegative ones, then the entries of semidefinite blocks of these orders.

    A block's entries are those of its upper triangle, column by column: see `triangle`.
    """

    free: int
    nonnegative: int
    blocks: Sequence[int]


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
        large if equations <= _MAX_EQUATIONS else math.inf,
    )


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
    if (found := solve(cost, matrix, right, unknowns, deadline, tolerance)) is None:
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


def _off_diagonal(unknowns: Unknowns, factor: float) -> Floats:
    """The factor for each entry off a diagonal, and 1 for every other unknown."""
    blocks = (np.where(np.equal(*triangle(order)), 1, factor) for order in unknowns.blocks)
    return np.concatenate([np.ones(unknowns.free + unknowns.nonnegative), *blocks])


def _by_clarabel(
    cost: Floats,
    entries: tuple[Indices, Indices, Floats],
    right: Floats,
    unknowns: Unknowns,
    deadline: Deadline,
    tolerance: float,
) -> tuple[Floats, Floats] | None:
    """As it stands: given the dual program, Clarabel meets the equations far less accurately."""
    rows, columns, values = entries
    scale, count = _off_diagonal(unknowns, math.sqrt(0.5)), len(right)
    cones: list[Cone] = [("zero", count), ("nonnegative", unknowns.nonnegative)]
    cones += [("semidefinite", order) for order in unknowns.blocks]
    held = np.arange(unknowns.free, len(cost))
    stacked = (
        np.append(rows, count + np.arange(len(held))),
        np.append(columns, held),
        np.append(values * scale[columns], np.ones(len(held))),
    )
    offset = np.append(-right, np.zeros(len(held)))
    found = solve_conic(cost * scale, stacked, offset, cones, deadline, tolerance)
    return None if found is None else (found.primal * scale, found.dual[:count])


def _by_qics(
    cost: Floats,
    entries: tuple[Indices, Indices, Floats],
    right: Floats,
    unknowns: Unknowns,
    deadline: Deadline,
    tolerance: float,
) -> tuple[Floats, Floats] | None:
    """QICS is given the dual program, since it has no free unknowns beside its cones."""
    try:
        import qics
        from scipy.linalg import qr
        from scipy.sparse import csr_matrix, diags
    except ImportError as error:
        raise SolverError(f"QICS could not be loaded: {error}") from error

    use_one_thread()
    deadline.check()
    rows, columns, values = entries
    transposed = csr_matrix((values, (columns, rows)), (len(cost), len(right)))
    # QICS stores a block in full. These are the unknowns behind its entries.
    start = unknowns.free + unknowns.nonnegative
    places = [np.arange(unknowns.free, start)]
    for order in unknowns.blocks:
        i, j = triangle(order)
        square = np.empty((order, order), np.intp)
        square[i, j] = square[j, i] = start + np.arange(len(i))
        places.append(square.ravel())
        start += len(i)
    full = np.concatenate(places)
    halves = _off_diagonal(unknowns, 0.5)[full]
    cones = [qics.cones.NonNegOrthant(unknowns.nonnegative)] if unknowns.nonnegative else []
    cones += [qics.cones.PosSemidefinite(order) for order in unknowns.blocks]
    data = {"G": (diags(halves) @ transposed[full]).tocsr(), "h": (halves * cost[full])[:, None]}
    free = np.arange(0)
    if unknowns.free:
        factor, pivots = qr(transposed[: unknowns.free].toarray().T, mode="r", pivoting=True)
        sizes = np.abs(np.diag(factor))
        free = pivots[: int((sizes > 1e-11 * sizes[0]).sum())]
        data |= {"A": transposed[free].toarray(), "b": cost[free, None]}
    result = _run_qics(qics.Model(-right[:, None], cones=cones, **data), deadline, tolerance)
    if result is None or "infeas" in result["sol_status"]:
        return None
    x, dual = np.zeros(len(cost)), result["x_opt"].ravel()
    x[free], x[full] = result["y_opt"].ravel(), result["z_opt"].vec.ravel()
    return (x, dual) if np.isfinite(x).all() and np.isfinite(dual).all() else None


def _run_qics(model: Any, deadline: Deadline, tolerance: float) -> Any:
    import numba
    import qics

    if not _NUMBA.acquire(timeout=min(deadline.remaining, threading.TIMEOUT_MAX)):
        raise OutOfTime("the time limit was reached")
    threads = numba.get_num_threads()
    try:
        numba.set_num_threads(1)
        solver = qics.Solver(model, tol_gap=tolerance, tol_feas=tolerance, verbose=0)
        step = solver.step_and_check
        lengths: list[float] = []

        def timed_step() -> Any:
            """A step cannot be interrupted, so none begins that would end late."""
            began = time.monotonic()
            Deadline(deadline.end - min(lengths[1:], default=0)).check()
            done = step()
            lengths.append(time.monotonic() - began)
            return done

        solver.step_and_check = timed_step
        return solver.solve()
    except (ArithmeticError, ValueError):
        return None
    finally:
        numba.set_num_threads(threads)
        _NUMBA.release()

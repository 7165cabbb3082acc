"""Conic programs, handed to Clarabel as raw matrices."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sonccert.deadline import Deadline
from sonccert.errors import SolverError
from sonccert.solvers.threads import use_one_thread

# A kind and its size: rows, or for "semidefinite" the matrix's order. That cone holds the upper
# triangle column by column, with the entries off the diagonal multiplied by √2. "exponential" is
# y e^(x/y) <= z.
Cone = tuple[Literal["zero", "nonnegative", "second-order", "exponential", "semidefinite"], int]


@dataclass(frozen=True)
class ConicSolution:
    """The last iterate: a suggestion, whatever the solver thought of it."""

    primal: NDArray[np.float64]
    dual: NDArray[np.float64]


def solve_conic(
    cost: ArrayLike,
    entries: tuple[ArrayLike, ArrayLike, ArrayLike],
    offset: ArrayLike,
    cones: Sequence[Cone],
    deadline: Deadline,
    tolerance: float = 1e-10,
) -> ConicSolution | None:
    """Minimise cost·x with offset + A x in the cones. `entries` are A's rows, columns and values.

    None if the program seems infeasible or unbounded, or the solver broke down.
    """
    try:
        import clarabel
        import scipy.linalg  # noqa: F401 (Clarabel calls its BLAS)
        from scipy.sparse import csc_matrix
    except ImportError as error:
        raise SolverError(f"Clarabel could not be loaded: {error}") from error

    use_one_thread()
    deadline.check()
    cost, offset = np.asarray(cost, float), np.asarray(offset, float)
    rows, columns, values = entries
    matrix = csc_matrix((-np.asarray(values, float), (rows, columns)), (len(offset), len(cost)))
    kinds = {
        "zero": clarabel.ZeroConeT,
        "nonnegative": clarabel.NonnegativeConeT,
        "second-order": clarabel.SecondOrderConeT,
        "semidefinite": clarabel.PSDTriangleConeT,
        "exponential": lambda _: clarabel.ExponentialConeT(),
    }
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.max_threads = 1
    # A program with no solution can diverge until it underflows, and then Clarabel panics aloud.
    settings.max_iter = 100
    settings.time_limit = deadline.remaining
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = tolerance
    quadratic = csc_matrix((len(cost), len(cost)))
    try:
        solver_cones = [kinds[kind](size) for kind, size in cones]
        result = clarabel.DefaultSolver(
            quadratic, cost, matrix, offset, solver_cones, settings
        ).solve()
    except BaseException as error:
        # A panic in Rust arrives as a BaseException whose class cannot be imported.
        if type(error).__name__ != "PanicException":
            raise
        return None
    deadline.check()
    solution = ConicSolution(np.array(result.x), np.array(result.z))
    finite = np.isfinite(solution.primal).all() and np.isfinite(solution.dual).all()
    return solution if finite and "Infeasible" not in str(result.status) else None


class ConicProgram:
    """A program for `solve_conic` in `width` unknowns, which is gathered one cone at a time."""

    def __init__(self, width: int) -> None:
        self.width = width
        self.rows: list[Mapping[int, float]] = []
        self.cones: list[Cone] = []

    def unknowns(self, count: int) -> range:
        """So many new ones."""
        self.width += count
        return range(self.width - count, self.width)

    def constrain(self, cone: Cone, *rows: Mapping[int, float]) -> range:
        """The numbers of the rows, which are the places of their dual variables."""
        self.cones.append(cone)
        self.rows += rows
        return range(len(self.rows) - len(rows), len(self.rows))

    def solve(self, cost: ArrayLike, offset: ArrayLike, deadline: Deadline) -> ConicSolution | None:
        """The cost of the first unknowns and the offsets of the first rows. All others are 0."""
        entries = ((i, j, x) for i, row in enumerate(self.rows) for j, x in row.items())
        rows, columns, values = zip(*entries, strict=True)
        cost = np.pad(np.asarray(cost), (0, self.width - np.size(cost)))
        offset = np.pad(np.asarray(offset), (0, len(self.rows) - np.size(offset)))
        return solve_conic(cost, (rows, columns, values), offset, self.cones, deadline)

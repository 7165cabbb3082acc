"""What runs in QICS's process; `semidefinite` is the other end.

QICS brings numba, which fixes a process's start method and starts threads that do not survive a
fork. It also cannot be interrupted within a step. In a process of its own neither reaches a caller.
"""

import os
from typing import Any

import numpy as np

from sonccert.solvers.arrays import Floats
from sonccert.solvers.semidefinite import SemidefiniteProgram, off_diagonal, unpacked


def answer(program: SemidefiniteProgram) -> tuple[Floats, Floats] | str | None:
    """The unknowns and the dual; None if there are none; or why QICS could not be loaded."""
    try:
        qics = _load()
    except ImportError as error:
        return str(error)
    try:
        return _solve(qics, program)
    except (ArithmeticError, ValueError, MemoryError):
        return None


def _load() -> Any:
    os.environ["NUMBA_NUM_THREADS"] = "1"
    import numba

    try:
        import qics
    except RuntimeError:
        # numba has no folder to write to, as in a read-only install with no home.
        njit = numba.njit
        numba.njit = lambda *signature, cache=False, **options: njit(*signature, **options)
        import qics
    return qics


def _solve(qics: Any, program: SemidefiniteProgram) -> tuple[Floats, Floats] | None:
    """QICS is given the dual program, since it has no free unknowns beside its cones."""
    from scipy.linalg import qr
    from scipy.sparse import csr_matrix, diags

    cost, right, count = program.cost, program.right, len(program.gain)
    transposed = csr_matrix(program.matrix.T)
    # QICS stores a block in full. These are the unknowns behind its entries.
    places = unpacked(np.arange(count, len(cost)), program.orders)
    scalars, blocks = [p for p in places if len(p) == 1], [p for p in places if len(p) > 1]
    full = np.concatenate(scalars + blocks, axis=None)
    halves = off_diagonal(0.5, program.orders, count)[full]
    cones = [qics.cones.NonNegOrthant(len(scalars))] if scalars else []
    cones += [qics.cones.PosSemidefinite(len(block)) for block in blocks]
    data = {"G": (diags(halves) @ transposed[full]).tocsr(), "h": np.zeros((len(full), 1))}
    free = np.arange(0)
    if count:
        factor, pivots = qr(transposed[:count].toarray().T, mode="r", pivoting=True)
        sizes = np.abs(np.diag(factor))
        free = pivots[: int((sizes > 1e-11 * sizes[0]).sum())]
        data |= {"A": transposed[free].toarray(), "b": cost[free, None]}
    model, tolerance = qics.Model(-right[:, None], cones=cones, **data), program.tolerance
    result = qics.Solver(model, tol_gap=tolerance, tol_feas=tolerance, verbose=0).solve()
    if "infeas" in result["sol_status"]:
        return None
    x, dual = np.zeros(len(cost)), result["x_opt"].ravel()
    x[free], x[full] = result["y_opt"].ravel(), result["z_opt"].vec.ravel()
    return (x, dual) if np.isfinite(x).all() and np.isfinite(dual).all() else None

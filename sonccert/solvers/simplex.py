"""Small linear programs that are solved again and again, each time from the last basis.

SciPy's HiGHS starts afresh at each call, so this is HiGHS's own package.
"""

import numpy as np

from sonccert.deadline import Deadline
from sonccert.errors import SolverError
from sonccert.solvers.arrays import Floats

_PENALTY = 1e5


class WarmSimplex:
    """Points z of the unit cube with A z + b >= 0, where each row has about the size 1.

    The rows may be violated at a high price. So there is always a solution, and if the rows
    contradict each other, its dual variables show how.
    """

    def __init__(self, columns: int) -> None:
        try:
            import highspy
        except ImportError as error:
            raise SolverError(f"HiGHS could not be loaded: {error}") from error

        self._columns = np.arange(columns + 1, dtype=np.int32)
        self._highs = highspy.Highs()  # type: ignore[no-untyped-call]
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("presolve", "off")
        self._highs.setOptionValue("solver", "simplex")
        self._highs.setOptionValue("simplex_iteration_limit", 5_000)
        self._highs.setOptionValue("primal_feasibility_tolerance", 1e-9)
        self._highs.setOptionValue("dual_feasibility_tolerance", 1e-9)
        self._highs.addVars(columns + 1, np.zeros(columns + 1), np.append(np.ones(columns), np.inf))

    def add_rows(self, matrix: Floats, offsets: Floats) -> None:
        elastic = np.column_stack([matrix, np.ones(len(matrix))])
        rows, columns = np.nonzero(elastic)
        starts = np.searchsorted(rows, np.arange(len(matrix))).astype(np.int32)
        entries = len(rows), starts, columns.astype(np.int32), elastic[rows, columns]
        self._highs.addRows(len(matrix), -offsets, np.full(len(matrix), np.inf), *entries)

    def minimise(self, cost: Floats, deadline: Deadline) -> tuple[Floats, Floats]:
        """The point, and a nonnegative dual variable for each row."""
        deadline.check()
        self._highs.changeColsCost(len(self._columns), self._columns, np.append(cost, _PENALTY))
        self._highs.run()
        solution = self._highs.getSolution()
        point, duals = np.zeros(len(cost)), np.zeros(self._highs.getNumRow())
        if solution.value_valid and solution.dual_valid:
            point, duals = np.array(solution.col_value[:-1]), np.array(solution.row_dual)
        return np.nan_to_num(point).clip(0, 1), np.nan_to_num(duals).clip(0, 1e30)

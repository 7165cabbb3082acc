"""From an optimal split among very many circuits to one among few.

Where everything is tight, the interior-point method ends at the centre of all optimal splits, and a
vertex among so many circuits takes a linear programming solver minutes. So the parts w are raised
to a power, which starves the small ones, and then multiplied by e^(-λ·u), with the u that restores
each outer term's demand. That u minimises a smooth convex function, as in Sinkhorn's scaling.
"""

import numpy as np
import scipy  # Its subpackages load when they are first used.

from sonccert.deadline import Deadline, report
from sonccert.solvers.arrays import Floats, Indices
from sonccert.sonc.numerical.pricing import Simplices
from sonccert.sonc.numerical.primal_dual import Iterate, group_log_sum

_MANY_CIRCUITS = 2_000
_ROUNDS = 10
_POWER = 3
_LEAST_LOG_PART = -8
# Beyond these, the dense Hessian is too large or the smallest terms are lost in rounding.
_MAX_OUTER = 2_500
_MAX_SPREAD = 20


def thinned(solution: Iterate, rows: Indices, deadline: Deadline) -> Indices:
    """Those of the rows that can likely do the work of all, the most used first."""
    if not len(rows):
        return rows
    simplices, logs = solution.simplices[rows], np.log(solution.split[rows])
    terms, outer = np.unique(simplices.inner), np.unique(simplices.entries[1])
    values, enough = solution.inner_values[terms], 1.2 * (len(terms) + len(outer))
    in_reach = len(outer) <= _MAX_OUTER and np.ptp(values) < _MAX_SPREAD
    if len(rows) > 2 * enough + _MANY_CIRCUITS and in_reach:
        scaling = _Scaling(simplices, terms, outer, np.exp(values - values.max()), logs)
        for _ in range(_ROUNDS):
            report(f"thinning out {len(rows)} circuits")
            if len(rows) <= enough or (found := scaling.fitted(_POWER * logs, deadline)) is None:
                break
            kept = (found > _LEAST_LOG_PART).nonzero()[0]
            rows, logs = rows[kept], found[kept]
            scaling.keep(kept)
    return rows[np.argsort(-logs, kind="stable")]


class _Scaling:
    def __init__(
        self, simplices: Simplices, inner: Indices, outer: Indices, values: Floats, logs: Floats
    ) -> None:
        rows, columns, weights = simplices.entries
        self.inner, self.values = inner.searchsorted(simplices.inner), values
        self.weights = scipy.sparse.csr_array((weights, (rows, outer.searchsorted(columns))))
        self.demand = (np.exp(self._normal(logs)[0]) * values[self.inner]) @ self.weights

    def keep(self, rows: Indices) -> None:
        self.inner, self.weights = self.inner[rows], self.weights[rows]

    def _normal(self, logs: Floats) -> tuple[Floats, float]:
        """Parts that add up to 1, and what that adds to the convex function."""
        sums = group_log_sum(logs, self.inner, len(self.values))
        return logs - sums[self.inner], float(self.values @ sums)

    def fitted(self, logs: Floats, deadline: Deadline) -> Floats | None:
        """Newton's method for u; None if it does not converge."""
        weights, logs = self.weights, self._normal(logs)[0]
        for _ in range(25):
            deadline.check()
            flows = (parts := np.exp(logs)) * self.values[self.inner]
            surplus = flows @ weights - self.demand
            if (error := np.abs(surplus / self.demand).max()) < 3e-3:
                return logs
            means = scipy.sparse.csr_array((parts, (self.inner, np.arange(len(parts))))) @ weights
            hessian = (weights.T @ (weights * flows[:, None])).toarray()
            hessian -= (means.T @ (means * self.values[:, None])).toarray()
            hessian.flat[:: len(hessian) + 1] += 1e-2 * min(error, 1) * self.demand
            step = np.linalg.solve(hessian, surplus)
            for size in 0.5 ** np.arange(14):
                trial, rise = self._normal(logs - size * (weights @ step))
                if rise + size * (self.demand + 1e-4 * surplus) @ step < 0:
                    break
            logs = trial
        return None

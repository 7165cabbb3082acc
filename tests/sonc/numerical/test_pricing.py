"""The stacked simplex method, against SciPy's linear programming."""

import numpy as np
import pytest
from scipy.optimize import linprog

from sonccert.deadline import Deadline
from sonccert.sonc.numerical.pricing import Covers
from sonccert.sonc.problem import as_problem
from tests.families import generic


@pytest.mark.parametrize(("variables", "support"), [(3, None), (25, 2)])
@pytest.mark.parametrize("seed", range(3))
def test_the_cheapest_simplices_and_their_duals_are_optimal(seed, variables, support):
    problem = as_problem(generic(seed, variables, 35, 25, 12, support), "real")
    outer, inner = np.array([*problem.outer], float)[2:], np.array([*problem.inner], float)
    covers = Covers(outer, inner, Deadline())
    duals = np.random.default_rng(seed).normal(size=len(outer))
    costs, slopes = covers.cheapest(duals).costs(duals), covers.slopes(duals)
    for i, point in enumerate(inner):
        best = linprog(duals, A_eq=np.vstack([outer.T, np.ones(len(outer))]), b_eq=[*point, 1])
        assert covers.covered[i] == best.success
        heights = (outer - point) @ slopes[i]
        if best.success:
            assert costs[i] == pytest.approx(best.fun, abs=1e-8)
            assert (duals >= costs[i] + heights - 1e-8).all()
        else:
            assert (heights < 0).all()

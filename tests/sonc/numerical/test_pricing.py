"""The stacked simplex method, against SciPy's linear programming."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog

from sonccert.algebra.linear import barycentric
from sonccert.deadline import Deadline, OutOfTime
from sonccert.sonc.numerical.pricing import Covers, _usable
from sonccert.sonc.numerical.program import SplitProgram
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


@pytest.mark.parametrize(
    ("variables", "outer", "degree"), [(3, 4, 12), (4, 20, 12), (30, 31, 60), (12, 30, 200)]
)
def test_exact_weights_are_the_barycentric_coordinates(variables, outer, degree):
    """From one fixed simplex, from volumes that floats hold, and from volumes that they do not."""
    program = SplitProgram(as_problem(generic(0, variables, outer, 12, degree), "real"), Deadline())
    simplices = program.covers.cheapest(np.random.default_rng(0).normal(size=outer))
    for point, weights in zip(program.inner, program.exact_weights(simplices), strict=True):
        assert list(weights.values()) == barycentric([program.outer[i] for i in weights], point)


def test_a_wrong_volume_does_not_give_wrong_weights():
    program = SplitProgram(as_problem(generic(0, 3, 10, 12, 12), "real"), Deadline())
    simplices = program.covers.cheapest(np.zeros(10))
    spoilt = replace(simplices, volumes=np.full(12, 7.0))
    assert program.exact_weights(spoilt) == program.exact_weights(simplices)


def test_usable_terms_are_found_block_by_block_and_within_the_deadline():
    outer, inner = np.random.default_rng(0).integers(2, size=(2, 700, 4)).astype(float)
    expected = ~((inner[:, None] == 0) & (outer > 0)).any(axis=2)
    assert (_usable(outer, inner, Deadline()) == expected).all()
    with pytest.raises(OutOfTime):
        _usable(outer, inner, Deadline(end=0))

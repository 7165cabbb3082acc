import math
import sys
from fractions import Fraction

import numpy as np
import pytest

from sonccert.cones import geo_mean_constraints, pnorm_constraints, power_cone_constraints
from sonccert.errors import InputError, SolverError

cp = pytest.importorskip("cvxpy")
pytestmark = pytest.mark.filterwarnings("ignore:.*(approximat|inaccurate).*")

CHANCE = np.random.default_rng(0)
MATRIX, VECTOR = CHANCE.normal(size=(8, 3)), CHANCE.normal(size=8)


@pytest.fixture(params=["CLARABEL", "ECOS"])
def solve(request):
    if request.param not in cp.installed_solvers():
        pytest.skip(f"needs {request.param}")
    return lambda goal, constraints: cp.Problem(goal, constraints).solve(solver=request.param)


@pytest.mark.parametrize("weights", [[4, 3, 2], [1, 1, 1], [13, 0, 4], [0, 5, 0], [19, 6, 4, 8, 1]])
def test_a_budget_is_shared_as_with_cvxpys_mean_and_as_by_the_closed_form(weights, solve):
    prices = np.arange(1.0, len(weights) + 1)
    x, t = cp.Variable(len(weights)), cp.Variable()
    budget = [prices @ x <= 10, x >= 0]
    ours = solve(cp.Maximize(t), budget + geo_mean_constraints(x, t, weights))
    shares = np.array(weights) / sum(weights)
    assert ours == pytest.approx(np.prod((10 * shares / prices) ** shares), rel=1e-5)
    assert ours == pytest.approx(solve(cp.Maximize(cp.geo_mean(x, weights)), budget), rel=1e-5)


@pytest.mark.parametrize("p", [1, 1.5, 2, 3, Fraction(7, 3), 4 / 3, Fraction(43, 31), math.inf])
def test_a_regression_reaches_the_optimum_of_cvxpys_norm(p, solve):
    residual, t = MATRIX @ cp.Variable(3) - VECTOR, cp.Variable()
    ours = solve(cp.Minimize(t), pnorm_constraints(residual, t, p))
    assert ours == pytest.approx(solve(cp.Minimize(cp.pnorm(residual, p)), []), rel=1e-5)


@pytest.mark.parametrize(
    ("p", "weights"), [(3, [4, 3, 2]), (2, [1, 2]), (1.4, [1, 0, 6]), (1, [1])]
)
def test_a_power_cone_reaches_the_optimum_of_cvxpys_atoms(p, weights, solve):
    residual, z = MATRIX @ cp.Variable(3) - VECTOR, cp.Variable(len(weights), nonneg=True)
    goal = cp.Minimize(cp.sum(z))
    theirs = solve(goal, [cp.pnorm(residual, p) <= cp.geo_mean(z, weights)])
    ours = solve(goal, power_cone_constraints(residual, z, p, weights))
    assert ours == pytest.approx(theirs, rel=1e-5)


def test_a_negative_bound_is_allowed_though_the_mean_lies_on_a_cycle(solve):
    x = cp.Variable(2)
    assert solve(cp.Minimize(cp.sum(x)), geo_mean_constraints(x, -5, [1, 2])) == pytest.approx(
        0, abs=1e-6
    )


def test_concave_entries_lists_matrices_and_constants_are_taken(solve):
    y, t = cp.Variable(), cp.Variable()
    constraints = geo_mean_constraints([cp.sqrt(y), 2, y], cp.square(t))
    assert solve(cp.Maximize(t), [*constraints, y <= 16]) == pytest.approx(128 ** (1 / 6), 1e-5)
    matrix = np.array([[1.0, -2], [3, 4]])
    assert solve(cp.Minimize(t), pnorm_constraints(matrix, t, 3)) == pytest.approx(
        100 ** (1 / 3), 1e-5
    )


@pytest.mark.parametrize("axis", [None, 0, 1, -1])
@pytest.mark.parametrize("p", [1, 2, 3, 1.5, math.inf, 0.5, 1 / 3, 0.8, -1, -2.5, -math.inf])
def test_the_norms_along_an_axis_are_numpys(p, axis):
    matrix = (MATRIX if p >= 1 else abs(MATRIX))[:2]
    expected = np.linalg.norm(matrix.ravel() if axis is None else matrix, p, axis)
    t = cp.Variable(expected.shape)
    goal = (cp.Minimize if p >= 1 else cp.Maximize)(cp.sum(t))
    cp.Problem(goal, pnorm_constraints(matrix, t, p, axis=axis)).solve(solver="CLARABEL")
    assert t.value == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("axis", [0, 1])
def test_means_and_power_cones_go_along_an_axis(axis, solve):
    z, x = abs(MATRIX[:4]), MATRIX[4:, :2]
    means, norms = np.prod(z ** (np.array([4, 3, 2]) / 9), axis=1), np.linalg.norm(x, 3, axis=1)
    t = cp.Variable(4)
    scaled = cp.diag(t) @ x
    z, scaled = (z, scaled) if axis else (z.T, scaled.T)
    solve(cp.Maximize(cp.sum(t)), geo_mean_constraints(z.tolist(), t, [4, 3, 2], axis=axis))
    assert t.value == pytest.approx(means, rel=1e-5)
    solve(cp.Maximize(cp.sum(t)), power_cone_constraints(scaled, z, 3, [4, 3, 2], axis=axis))
    assert t.value == pytest.approx(means / norms, rel=1e-5)


def test_the_solver_is_handed_the_counted_cones():
    x, t = cp.Variable(3), cp.Variable()
    problem = cp.Problem(cp.Maximize(t), geo_mean_constraints(x, t, [13, 4, 3]))
    assert problem.get_problem_data(cp.CLARABEL)[0]["dims"].soc == [3] * 5


def test_mismatched_arguments_are_refused():
    x = cp.Variable(3)
    with pytest.raises(InputError, match="3 entries, but there are 2 weights"):
        geo_mean_constraints(x, 1, [1, 2])
    with pytest.raises(InputError, match="scalar"):
        pnorm_constraints(x, x, 3)
    with pytest.raises(InputError, match="p >= 1"):
        power_cone_constraints(x, x, 0.5)
    with pytest.raises(InputError, match="p = 0"):
        pnorm_constraints(x, 1, 0)
    with pytest.raises(InputError, match="axis 1"):
        pnorm_constraints(x, 1, 3, axis=1)
    with pytest.raises(InputError, match="z holds 1"):
        power_cone_constraints(MATRIX, x, 3, axis=0)
    with pytest.raises(InputError, match="not a CVXPY expression"):
        pnorm_constraints("x", 1, 3)
    with pytest.raises(InputError, match="concave"):
        geo_mean_constraints(cp.square(x), 1)


def test_without_cvxpy_the_message_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "cvxpy", None)
    with pytest.raises(SolverError, match=r"sonccert\[cvxpy\]"):
        geo_mean_constraints([1, 2], 1)

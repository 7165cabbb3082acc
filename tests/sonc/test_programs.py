"""The numerical and exact programs, against SciPy's linear programming."""

from fractions import Fraction

import numpy as np
import pytest
from flint import fmpq
from scipy.optimize import linprog

from sonccert.deadline import Deadline
from sonccert.parsing import read_statement
from sonccert.sonc.exact.common_zero import lattice_coordinates, rational_points
from sonccert.sonc.exact.linear_split import Route, distribute
from sonccert.sonc.exact.rational_split import simple_shares
from sonccert.sonc.numerical import newton_step as step
from sonccert.sonc.numerical.pricing import Covers
from sonccert.sonc.numerical.program import Program
from sonccert.sonc.problem import as_problem
from tests.families import generic, tight


@pytest.mark.parametrize(("variables", "support"), [(3, None), (25, 2)])
@pytest.mark.parametrize("seed", range(3))
def test_the_cheapest_simplices_and_their_duals_are_optimal(seed, variables, support):
    problem = as_problem(generic(seed, variables, 35, 25, 12, support), "real")
    outer, inner = np.array([*problem.outer], float)[2:], np.array([*problem.inner], float)
    covers = Covers(outer, inner, Deadline())
    prices = np.random.default_rng(seed).normal(size=len(outer))
    costs, slopes = covers.cheapest(prices).costs(prices), covers.slopes(prices)
    for i, point in enumerate(inner):
        best = linprog(prices, A_eq=np.vstack([outer.T, np.ones(len(outer))]), b_eq=[*point, 1])
        assert covers.covered[i] == best.success
        heights = (outer - point) @ slopes[i]
        if best.success:
            assert costs[i] == pytest.approx(best.fun, abs=1e-8)
            assert (prices >= costs[i] + heights - 1e-8).all()
        else:
            assert (heights < 0).all()


@pytest.mark.parametrize(("entries", "terms"), [(10**9, 10**9), (0, 10**9), (0, 0)])
def test_the_margin_of_a_tight_polynomial_is_one_with_dense_and_sparse_steps(
    monkeypatch, entries, terms
):
    monkeypatch.setattr(step, "_DENSE_ENTRIES", entries)
    monkeypatch.setattr(step, "_DENSE_TERMS", terms)
    program = Program(as_problem(tight(0, 3, 15, 30, 12), "nonnegative"), Deadline())
    solutions = list(program.newton_solutions())
    assert abs(min(solutions, key=lambda s: s.gap).margin) < 1e-9
    assert all(solution.ceiling > -1e-9 for solution in solutions)


def test_clarabel_finds_the_same_margin():
    program = Program(as_problem(tight(1, 2, 8, 10, 12), "nonnegative"), Deadline())
    solutions = program.conic_solutions(next(program.newton_solutions()))
    assert abs(min(solutions, key=lambda s: s.gap).margin) < 1e-6


@pytest.mark.parametrize(("last", "feasible"), [(1, True), (Fraction(999, 1000), False)])
def test_the_exact_split_sees_a_part_forty_orders_smaller(last, feasible):
    half, big = fmpq(1, 2), fmpq(10**40)
    supply = {0: big + 1, 1: big, 2: fmpq(*Fraction(last).as_integer_ratio())}
    pool = [Route(0, {0: half, 1: half}), Route(0, {0: half, 2: half})]
    carried = distribute(supply, {0: 2 * big + 2}, pool, lambda _: [], Deadline())
    assert carried == ({pool[0]: 2 * big, pool[1]: 2} if feasible else None)


def test_an_irrational_zero_is_rational_in_lattice_coordinates():
    """x^4 - 4 x^2 + 4 vanishes at √2, where x^2 is rational."""
    points = lattice_coordinates([(0,), (4,), (2,)])
    coefficients = [Fraction(4), Fraction(1), Fraction(-4)]
    *_, (t,) = rational_points(points, coefficients, np.array([0.6 * points[2][0]]), Deadline())
    assert t ** points[2][0] == 2


def test_simple_shares_are_found_whatever_the_zero():
    """Around the cycle, each square takes half of each outer term."""
    sizes = [Fraction(10**9 + 7 * i, 10**8 + 3) for i in range(5)]
    text = " + ".join(f"({sizes[i - 1]}*x{(i - 1) % 5} - {sizes[i]}*x{i})^2" for i in range(5))
    f = read_statement(text).polynomial
    program = Program(as_problem(f, "real"), Deadline())
    solution = min(program.newton_solutions(), key=lambda s: s.gap)
    circuits = simple_shares(program, solution, range(5))
    assert [c / f.terms[e] for k in circuits for e, c in k.outer] == [Fraction(1, 2)] * 10

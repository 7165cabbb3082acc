"""Each engine finds the margin that a polynomial has by construction."""

import pytest

from sonccert.deadline import Deadline
from sonccert.sonc.numerical import newton_step as step
from sonccert.sonc.numerical.program import SplitProgram
from sonccert.sonc.problem import as_problem
from tests.families import tight


@pytest.mark.parametrize(("entries", "terms"), [(10**9, 10**9), (0, 10**9), (0, 0)])
def test_the_margin_of_a_tight_polynomial_is_one_with_dense_and_sparse_steps(
    monkeypatch, entries, terms
):
    monkeypatch.setattr(step, "_DENSE_ENTRIES", entries)
    monkeypatch.setattr(step, "_DENSE_TERMS", terms)
    program = SplitProgram(as_problem(tight(0, 3, 15, 30, 12), "nonnegative"), Deadline())
    solutions = list(program.newton_solutions())
    assert abs(min(solutions, key=lambda s: s.gap).margin) < 1e-9
    assert all(solution.ceiling > -1e-9 for solution in solutions)


def test_clarabel_finds_the_same_margin():
    program = SplitProgram(as_problem(tight(1, 2, 8, 10, 12), "nonnegative"), Deadline())
    solutions = program.conic_solutions(next(program.newton_solutions()))
    assert abs(min(solutions, key=lambda s: s.gap).margin) < 1e-6

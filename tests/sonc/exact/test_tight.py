"""The steps that make a tight split exact."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from flint import fmpq

from sonccert.deadline import Deadline
from sonccert.parsing import read_statement
from sonccert.points.high_precision import rational_points
from sonccert.sonc.exact.linear_split import Column, distribute
from sonccert.sonc.exact.rational_split import simple_shares
from sonccert.sonc.exact.tight_terms import Part, exact_values, lattice_coordinates
from sonccert.sonc.numerical.program import SplitProgram
from sonccert.sonc.problem import as_problem


@pytest.mark.parametrize(("last", "feasible"), [(1, True), (Fraction(999, 1000), False)])
def test_the_exact_split_sees_a_part_forty_orders_smaller(last, feasible):
    half, big = fmpq(1, 2), fmpq(10**40)
    supply = {0: big + 1, 1: big, 2: fmpq(*Fraction(last).as_integer_ratio())}
    pool = [Column(0, {0: half, 1: half}), Column(0, {0: half, 2: half})]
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
    program = SplitProgram(as_problem(f, "real"), Deadline())
    solution = min(program.newton_solutions(), key=lambda s: s.gap)
    circuits = simple_shares(program, solution, range(5))
    assert [c / f.terms[e] for k in circuits for e, c in k.outer] == [Fraction(1, 2)] * 10


def test_a_part_of_one_point_gives_no_guess():
    program = SplitProgram(
        as_problem(read_statement("x^2 - 2*x + 1").polynomial, "real"), Deadline()
    )
    assert not list(exact_values(program, next(program.solutions()), Part((0,), ())))


def test_duals_that_overflowed_give_no_guess_and_print_nothing(capfd):
    program = SplitProgram(
        as_problem(read_statement("x^2 - 2*x + 1").polynomial, "real"), Deadline()
    )
    solution = replace(next(program.solutions()), duals=np.full(2, np.nan))
    assert not list(exact_values(program, solution, Part((0, 1), (0,))))
    assert capfd.readouterr() == ("", "")

"""Each relaxation alone. The minima are from calculus, or from the source that is named."""

import math
import random
from fractions import Fraction

import pytest

from sonccert.deadline import Deadline
from sonccert.evidence.minima.evidence import Question
from sonccert.kernel.checker import check_proofs
from sonccert.kernel.evaluation import Evaluator
from sonccert.kernel.rules import Cases, Lemma
from sonccert.kernel.sequent import opening
from sonccert.parsing import read_objective
from sonccert.prover.minima.relaxing import (
    Bernstein,
    Branching,
    Circuits,
    Formulations,
    Mixture,
    Squares,
)
from sonccert.relaxations.program import Progress
from sonccert.relaxations.squares.layout import layouts
from sonccert.solvers.isolation import isolated

CIRCUITS, BERNSTEIN, SQUARES = Circuits([0, 1, 2], 5_000), Bernstein(500), Squares(0, 0.5)


def formulations(objective, given):
    read = read_objective(objective, given=given)
    question = Question("minimize", read.variables, read.expression, read.given)
    return question, Formulations(opening(question.statement())[0], question.objective)


def checked(relaxation, objective, given, minimum, slack=1e-5):
    """The first bound within the slack of the minimum, and its proof."""
    question, problem = formulations(objective, given)
    progress = Progress(Deadline(), Fraction(minimum) - Fraction(slack))
    progress.value = Fraction(minimum)
    with isolated():
        bound = next(
            b for b in relaxation(problem, progress, Deadline()) if b.value >= progress.target
        )
    proof = bound.prove(progress.target, Deadline())
    check_proofs(question.statement(progress.target), (proof,))
    assert bound.value <= minimum + 1e-12
    return proof


@pytest.mark.parametrize(
    ("relaxation", "objective", "given", "minimum"),
    [
        (CIRCUITS, "x + 2/x", "x > 0", 2 * math.sqrt(2)),
        (CIRCUITS, "x^(3/2) + 1/x", "x >= 4", 8.25),
        (CIRCUITS, "-x*y^2*z", "x, y, z >= 0, x + y + z <= 2", -0.25),
        (CIRCUITS, "x*y*z", "-1 <= x <= 2, -2 <= y <= 2, -1 <= z <= 1", -4),
        (CIRCUITS, "x^4 + y^4 - x*y + 1", "x >= 0", 7 / 8),
        (
            BERNSTEIN,
            "x^3 - 2*x + y^2 - y/3",
            "0 <= x <= 3, -1 <= y <= 1",
            -((32 / 27) ** 0.5) - 1 / 36,
        ),
        (BERNSTEIN, "x + y", "x*y >= 2, 0 <= x <= 1, 0 <= y <= 5", 3),
        (BERNSTEIN, "x*y + z", "x + y + z = 1, 0 <= x <= 2, 0 <= y <= 3", -2),
        (BERNSTEIN, "x^30 - 30*x", "0 <= x <= 7", -29),
        (SQUARES, "x^4 - 4*x^2 + (x - y)^2", "", -4),
        (SQUARES, "x*y*z", "x^2 + y^2 + z^2 = 1", -(3**-1.5)),
        (SQUARES, "x^2 + y^2 + z^2", "x + 2*y + 3*z = 1, x - y = 0", 2 / 27),
        (SQUARES, "(x + 1)/(x^2 + 1)", "", (1 - math.sqrt(2)) / 2),
        (SQUARES, "sqrt(x^2 + 1) - x/2", "x^2 <= 9", math.sqrt(3) / 2),
        (SQUARES, "max(x, y, 1 - x - y) + abs(x - y)", "x^2 + y^2 <= 2", 1 / 3),
        (SQUARES, "x^4*y^2 + x^2*y^4 + 1 - 3*x^2*y^2", "", 0),
        (Branching(), "x^(3/5) - x + y^(5/2) - 5*y/2", "0 <= x <= 2, 0 <= y <= 3", 2**0.6 - 3.5),
        (Branching(), "x/y + y^(-1/2) + y", "1 <= x <= 2, y = 4*x^2", 4.75),
        (Branching(), "x^3*y", "x^2 + y^2 <= 1, -1/2 <= x <= 0", -math.sqrt(3) / 16),
        (Branching(), "-min(x, 2 - x^2) + abs(y)", "-3 <= x <= 3, -1 <= y <= 2", -1),
    ],
)
def test_a_relaxation_proves_a_bound_near_the_minimum(relaxation, objective, given, minimum):
    checked(relaxation, objective, given or (), minimum)


def test_a_box_that_cannot_be_tightened_is_split():
    # The minimum is taken both at -2 and at 1.
    proof = checked(Branching(), "x^3 - 3*x", "-2 <= x <= 2", minimum=-2, slack=1e-3)
    assert isinstance(proof.ending, Cases)


def test_each_part_of_a_long_chain_is_a_lemma():
    # Each link is (x - y)² - (x + y) + (x² + y²)/2, whose least value -1 is at x = y = 1.
    links = [f"3/2*x{i}^2 - 2*x{i}*x{i + 1} + 3/2*x{i + 1}^2 - x{i} - x{i + 1}" for i in range(70)]
    proof = checked(SQUARES, " + ".join(links), (), -70)
    assert len(proof.steps) == 3
    assert all(isinstance(s, Lemma) and len(s.claim.left.variables) <= 30 for s in proof.steps)


def test_sparsity_of_each_kind_shrinks_the_blocks():
    def largest(objective, given=()):
        program = formulations(objective, given)[1].program("polynomials", Deadline())
        return [[layout.largest for layout in some] for some in layouts(program, 2, Deadline())]

    names = [f"x{i}" for i in range(9)]
    chain = " + ".join(f"x{i}^4 + x{i}^2*x{i + 1} + x{i}" for i in range(8))
    # Of the 55 monomials of degree up to 2: 6 in two variables; 1 and the 9 squares.
    assert largest(chain)[0] == [6]
    assert largest("(" + " + ".join(f"{x}^2" for x in names) + ")^2 - x0^2")[-1] == [10]
    assert largest(chain)[-1][0] <= 10
    assert largest(chain)[-1][-1] == 55


@pytest.mark.parametrize("seed", range(4))
def test_no_bound_on_a_random_box_is_above_a_value_on_its_grid(seed):
    draw = random.Random(seed).randint
    terms = (f"({draw(-5, 5)})*x^{draw(0, 3)}*y^{draw(0, 2)}" for _ in range(5))
    question, problem = formulations("x*y + " + " + ".join(terms), "-1 <= x <= 2, 1/2 <= y <= 3")
    grid = ({"x": Fraction(i, 2), "y": Fraction(j, 2)} for i in range(-2, 5) for j in range(1, 7))
    least = min(Evaluator(point).value(question.objective) for point in grid)
    for relaxation in (Circuits([0], 5_000), Bernstein(8), Squares(0, 0.05)):
        progress = Progress(Deadline(), least + 1)
        progress.wants = lambda bound: True
        with isolated():
            bound = next(iter(relaxation(problem, progress, Deadline())))
        check_proofs(question.statement(bound.value), (bound.prove(bound.value, Deadline()),))
        assert bound.value <= least


def test_the_mixture_bounds_a_circuit_of_high_degree_plus_squares():
    # Both parts vanish at (1, 1). Circuits alone cannot take the square, nor squares the circuit.
    checked(Mixture(0.05), "x^40*y^20 + x^20*y^40 + 1 - 3*x^20*y^20 + (x + y - 2)^2", [], 0, 1e-3)

import random
from fractions import Fraction

import pytest

import sonccert
from sonccert.deadline import Deadline
from sonccert.kernel.checker import Checker
from sonccert.kernel.evaluation import Evaluator
from sonccert.kernel.relations import FALSE
from sonccert.kernel.sequent import Sequent
from sonccert.kernel.spelling import read_formula
from sonccert.prover.logic.boxes import proof_in_box
from sonccert.prover.logic.cells import cell_point
from sonccert.prover.logic.conjunctions import groups, names
from sonccert.prover.logic.leaves import LeafProver
from sonccert.prover.logic.linear import linear_core, linear_proof


def read(*texts):
    return tuple(map(read_formula, texts))


def check(facts, goal, proof):
    return Checker().proof(Sequent(tuple(sorted(names([*facts, goal]))), facts, goal), proof)


def test_relations_are_grouped_by_the_variables_that_link_them():
    a, b, c, d = read("x > y", "z > 0", "w > 1", "y > w")
    assert groups([a, b, c, d]) == [(b,), (a, c, d)]


def test_a_linear_core_leaves_out_what_is_not_needed():
    relations = read("x*y > z", "w >= x", "z == w**2 + 1", "x != 3", "3*x*y <= 3")
    core = linear_core(relations, Deadline())
    assert core == relations[::2]
    assert check(core, FALSE, linear_proof(core, FALSE, Deadline()))


def test_weak_inequalities_that_meet_in_a_point_have_no_core():
    assert not linear_core(read("x >= y", "y >= 1/3", "3*x <= 1"), Deadline())


@pytest.mark.parametrize("seed", range(10))
def test_a_sum_of_multiples_of_the_facts_is_proved(seed):
    rng = random.Random(seed)
    sums = [" + ".join(f"({rng.randint(-5, 5)})*{x}" for x in "xyzw") for _ in range(3)]
    facts = read(*(f"{s} + 1 > 0" for s in sums))
    (goal,) = read(" + ".join(f"{rng.randint(1, 9)}*({s} + 1)" for s in sums) + " > 0")
    assert check(facts, goal, linear_proof(facts, goal, Deadline()))


def test_a_product_of_thirty_numbers_in_the_unit_ball_is_at_most_1():
    variables = [f"x{i}" for i in range(30)]
    facts = read(" + ".join(f"{x}**2" for x in variables) + " < 1")
    (goal,) = read("*".join(variables) + " <= 1")
    assert check(facts, goal, LeafProver(tuple(variables)).prove(0, facts, goal, Deadline()))


def test_a_product_in_a_larger_ball_is_not_proved_to_be_at_most_1():
    facts, (goal,) = read("x**2 + y**2 <= 4"), read("x*y <= 1")
    assert LeafProver(("x", "y")).prove(0, facts, goal, Deadline()) is None


def test_a_product_of_numbers_whose_squares_are_each_bounded_needs_no_search():
    variables = [f"x{i}" for i in range(9)]
    facts = read(*(f"{x}**2 <= 1" for x in variables))
    true, false = read(*("*".join(variables) + side for side in (" <= 1", " < 1")))
    prover = LeafProver(tuple(variables))
    assert check(facts, true, prover.prove(0, facts, true, Deadline()))
    assert prover.prove(0, facts, false, Deadline()) is None


def test_the_search_for_statements_bounds_such_a_product_too():
    variables = [f"x{i}" for i in range(9)]
    result = sonccert.prove("*".join(variables) + " <= 1", given=[f"{x}^2 <= 1" for x in variables])
    assert result.status == "proved"
    assert len(result.to_text(brief=True)) < 1000


def test_a_point_is_found_between_two_curves_that_nearly_coincide():
    relations = read("y**3 > x**2 + 2", "y**3 < x**2 + 2 + 1/10**30", "x**2 > 5", "x**2 < 6")
    point = cell_point(["x", "y"], relations, Deadline())
    assert all(isinstance(value, Fraction) for value in point.values())
    assert all(map(Evaluator(point).holds, relations))


def test_no_point_is_found_in_an_empty_region():
    assert cell_point(["x", "y"], read("x**2 + y**2 < 1", "x*y > 1/2"), Deadline()) is None


@pytest.mark.parametrize(
    ("goal", "facts"),
    [
        ("1 - y**2/2 + y**4/24 - y**6/720 > 0", ["y > x", "x >= -1", "2*y <= p", "p < 3"]),
        ("y - y**3/6 > y/2", ["y > x", "x > 0", "y + p <= 3", "2*p == 3"]),
        ("y**3 < y/2", ["y < 0", "y > -1", "3*y**3 < 2*y"]),
    ],
)
def test_bounds_that_come_through_other_variables_make_a_box(goal, facts):
    (goal,), facts = read(goal), read(*facts)
    assert check(facts, goal, proof_in_box(facts, goal, Deadline.after(120)))

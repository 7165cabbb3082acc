import itertools
import random
from fractions import Fraction

import pytest

from sonccert.deadline import Deadline
from sonccert.kernel.checker import check_verdict
from sonccert.kernel.evaluation import Evaluator
from sonccert.kernel.formulas import ARITY, Compound, Relation, sides
from sonccert.kernel.rules import Cases, Lemma
from sonccert.kernel.spelling import read_formula
from sonccert.kernel.statement import make_claim
from sonccert.prover.logic import needs_logic
from sonccert.prover.logic.strategy import settle


def claim_of(goal, *given):
    goal, *given = (read_formula(f) if isinstance(f, str) else f for f in (goal, *given))
    names = sorted({x for side in sides(goal, *given) for x in side.variables})
    return make_claim(names, [goal], given)


def settled(goal, *given):
    verdict = settle(claim_of(goal, *given), Deadline.after(120))
    check_verdict(verdict)
    return verdict


def endings(proof):
    """The number of identities and deductions in a proof."""
    inner = [step.proof for step in proof.steps if isinstance(step, Lemma)]
    if isinstance(proof.ending, Cases):
        return sum(map(endings, [*inner, proof.ending.holds, proof.ending.fails]))
    return 1 + sum(map(endings, inner))


TRUE = [
    ("Or(x > 0, x <= 0)",),
    ("Or(x >= 1, y >= 1)", "x + y >= 2"),
    ("x**2 >= 1", "Or(x >= 1, x <= -1)"),
    ("Equivalent(x**2 <= 1, And(-1 <= x, x <= 1))",),
    ("Implies(Implies(x > 0, y > 0), Implies(y <= 0, x <= 0))",),
    ("Or(x == 0, y == 0)", "x*y == 0"),
    ("(x + y)**2 == x**2 + 2*x*y + y**2",),
    ("a**3 + b**3 + c**3 == 3*a*b*c", "a + b + c == 0"),
    ("x == y", "x**2 + y**2 == 2*x*y"),
    ("x == 1", "x**3 + x == 2"),
    ("x**2 + x + 1 != 0",),
    ("x != y", "x*y < 0"),
    ("x*y != 0", "x != 0", "y != 0"),
    ("x**3 != y**3", "x != y"),
    ("Not(And(x > y, y > z, z > x))",),
    ("0 > 0", "x > 0", "x <= 0"),
    ("x > 0", "x > 0", "Or(y > 0, z > 0)"),
    ("x > 0", "Or()"),
    ("And()",),
    ("1 + 1 == 2",),
    ("total_quotient(x, x) <= 1",),
    ("total_quotient(x, x - x) == 0",),
    (
        "total_quotient(a, b + c) + total_quotient(b, c + a) + total_quotient(c, a + b) >= 3/2",
        "a > 0",
        "b > 0",
        "c > 0",
    ),
    (
        "total_quotient(a, b + c) + total_quotient(b, c + a) + total_quotient(c, a + b) >= 3/2",
        "a >= 0",
        "b >= 0",
        "c >= 0",
        "a*b + b*c + c*a > 0",
    ),
    ("total_quotient(a*b, a**2 - a*b + b**2) <= 1",),
    ("total_quotient(1, sqrt(max(x, 0))) >= 0",),
    ("total_quotient(1, total_quotient(1, x)) == x",),
    ("total_quotient(x, sqrt(max(x, 0))) == sqrt(max(x, 0))",),
]
FALSE = [
    ("Or(x > 0, x < 0)",),
    ("Equivalent(x**2 >= 1, x >= 1)",),
    ("x == y", "x**2 == y**2"),
    ("x**2 != 2",),
    ("0 > 0", "Or(x**2 == 2, x**2 < 0)", "y**2 == 3"),
    ("Or()",),
    ("1 + 1 == 3",),
    ("total_quotient(x, x) == 1",),
    (
        "total_quotient(a, b + c) + total_quotient(b, c + a) + total_quotient(c, a + b) >= 3/2",
        "a >= 0",
        "b >= 0",
        "c >= 0",
    ),
    ("total_quotient(1, (7*x - 22)**2) > 0",),
]


@pytest.mark.parametrize("formulas", TRUE, ids=", ".join)
def test_a_true_claim_is_proved(formulas):
    assert needs_logic(claim_of(*formulas))
    assert settled(*formulas).status == "proved"


@pytest.mark.parametrize("formulas", FALSE, ids=", ".join)
def test_a_false_claim_is_refuted(formulas):
    assert settled(*formulas).status == "disproved"


def test_disjunctions_that_do_not_matter_are_not_in_the_proof():
    idle = [f"Or(y{i} >= x + 1, y{i} <= x - 1)" for i in range(12)]
    verdict = settled("x**2 >= 1", *idle, "Or(x >= 1, x <= -1)")
    assert endings(verdict.proofs[0]) <= 3


@pytest.mark.parametrize(
    ("goal", "case"),
    [
        ("x12 >= x0 + 12", "Or(x{j} == x{i} + 1, x{j} == x{i} + 2)"),
        ("Implies(x0 > 0, x12 > 0)", "Or(x{i} <= 0, x{j} >= x{i}**2, x{j} >= 1)"),
        (" + ".join(f"x{i}**2" for i in range(12)) + " >= 12", "Or(x{i} >= 1, x{i} <= -1)"),
        (" + ".join(f"x{i}" for i in range(12)) + " <= 12", "Or(x{i} == 0, x{i} == 1)"),
        ("x12 >= x0", "Or(And(x{i} <= y{i}, y{i} <= x{j}), And(x{i} <= z{i}, z{i} <= x{j}))"),
    ],
)
def test_a_dozen_disjunctions_that_all_matter_take_far_fewer_than_4096_cases(goal, case):
    verdict = settled(goal, *(case.format(i=i, j=i + 1) for i in range(12)))
    assert endings(verdict.proofs[0]) < 300


def random_formula(rng, atoms, depth):
    if not depth or rng.random() < 0.2:
        return rng.choice(atoms)
    connective = rng.choice(list(ARITY))
    count = ARITY[connective] or rng.randint(2, 3)
    return Compound(connective, tuple(random_formula(rng, atoms, depth - 1) for _ in range(count)))


def is_true(f, at):
    if isinstance(f, Relation):
        return at.holds(f)
    values = [is_true(part, at) for part in f.operands]
    meanings = {
        "not": not values[0],
        "and": all(values),
        "or": any(values),
        "implies": values[0] <= values[-1],
        "iff": values[0] == values[-1],
    }
    return meanings[f.connective]


@pytest.mark.parametrize("seed", range(40))
def test_formulas_on_an_order_fare_as_on_a_grid_that_has_each_ordering(seed):
    rng = random.Random(seed)
    pairs = list(itertools.combinations(["x", "y", "z", "0"], 2))
    comparisons = ["<", "<=", "==", "!=", ">", ">="]
    atoms = [read_formula(f" {rng.choice(comparisons)} ".join(rng.choice(pairs))) for _ in range(6)]
    goal, *given = (random_formula(rng, atoms, 3) for _ in range(4))
    grid = itertools.product(map(Fraction, range(-3, 4)), repeat=3)
    points = (Evaluator(dict(zip("xyz", point, strict=True))) for point in grid)
    fails = any(all(is_true(f, at) for f in given) and not is_true(goal, at) for at in points)
    assert settled(goal, *given).status == ("disproved" if fails else "proved")


@pytest.mark.parametrize("seed", range(8))
def test_random_clauses_fare_as_in_their_truth_table(seed):
    rng = random.Random(seed)
    clauses = [[(i, rng.random() < 0.5) for i in rng.sample(range(10), 3)] for _ in range(52)]
    rows = itertools.product([False, True], repeat=10)
    has_model = any(all(any(row[i] == sign for i, sign in c) for c in clauses) for row in rows)
    spelt = [", ".join(f"p{i} {'==' if sign else '!='} 1" for i, sign in c) for c in clauses]
    verdict = settled("0 > 0", *(f"Or({clause})" for clause in spelt))
    assert verdict.status == ("disproved" if has_model else "proved")

"""What a proof says of its points of equality holds at each of them, in whichever order."""

import itertools
from contextlib import suppress
from fractions import Fraction

import pytest

from sonccert.evidence.equality.checker import (
    Equality,
    EqualityCase,
    check_equality,
    inequality,
    outside,
)
from sonccert.evidence.equality.vanishing import vanishing
from sonccert.kernel.checker import check_proofs
from sonccert.kernel.faults import Fault
from sonccert.kernel.rules import Deduction, Lemma, Proof, Symmetry
from tests.kernel.oracle import NoValue, holds, value
from tests.kernel.samples import SAMPLES, TURN, by, proved, r, statement

SWAP = {"a": "b", "b": "a"}
GRID = [Fraction(x) for x in (-1, 0, 1, 4)]
ORDERED = {
    "schur": SAMPLES["ordering"],
    "least of a cycle": proved(
        "a*b*c >= 0", "a >= 0; b >= 0; c >= 0", by("a*b*c", "1", Symmetry(TURN, "a"))
    ),
    "greatest of a cycle": proved(
        "a*b*c >= 0", "a >= 0; b >= 0; c >= 0", by("a*b*c", "1", Symmetry(TURN, "b", greatest=True))
    ),
    "two cycles of different lengths": proved(
        "a*b*c + (x*y)**2 >= 0",
        "a >= 0; b >= 0; c >= 0",
        by("a*b*c + (x*y)**2", "1", Symmetry(TURN | {"x": "y", "y": "x"}, "x")),
    ),
    "a lemma before the order": proved(
        "a*b >= 0",
        "a >= 0; b >= 0",
        by("a*b", "1", Lemma(r("a*b >= 0"), by("a*b")), Symmetry(SWAP, "a")),
    ),
}


def on_the_grid(verdict):
    """The points of equality, and the points that the proof leaves open."""
    claim = verdict.statement
    zeros = vanishing(*check_proofs(claim, verdict.proofs))
    equal, left_open = set(), set()
    for coordinates in itertools.product(GRID, repeat=len(claim.variables)):
        point = dict(zip(claim.variables, coordinates, strict=True))
        with suppress(NoValue):
            if all(holds(hypothesis, point) for hypothesis in claim.given):
                is_equal = value(claim.goals[0].difference, point) == 0
                if holds(zeros, point):
                    left_open.add(coordinates)
                if is_equal:
                    equal.add(coordinates)
    return equal, left_open


@pytest.mark.parametrize("name", ORDERED)
def test_a_proof_for_one_order_gives_the_points_of_equality_in_all_orders(name):
    equal, left_open = on_the_grid(ORDERED[name])
    assert equal == left_open != set()


@pytest.mark.parametrize("name", [name for name in SAMPLES if inequality(SAMPLES[name].statement)])
def test_no_rule_loses_a_point_of_equality(name):
    equal, left_open = on_the_grid(SAMPLES[name])
    assert equal <= left_open


def test_the_case_of_one_order_is_no_complete_list():
    """With a <= b, equality needs a = 0. The other case comes from the other order alone."""
    b_is_positive = Lemma(r("b > 0"), by("1/2*(a + b) + 1/2*(b - a)"))
    proof = by("a*b", "1", Symmetry(SWAP, "a"), b_is_positive)
    claim = statement("a*b >= 0", "a >= 0; b >= 0; a + b > 0")
    on_a = EqualityCase((r("a == 0"),), (Fraction(0), Fraction(1)), by("-a*b"))
    on_b = EqualityCase((r("b == 0"),), (Fraction(1), Fraction(0)), by("-a*b"))
    either_order = vanishing(*check_proofs(claim, [proof]))
    assert either_order == r("Or(And(b >= a, a == 0), And(a >= b, b == 0))")
    outside_both = [
        Lemma(case.relations[0].negated, Proof((), Deduction(outside(case.relations))))
        for case in (on_a, on_b)
    ]
    completeness = Proof(tuple(outside_both), Deduction(either_order))
    check_equality(claim, Equality(proof, (on_a, on_b), completeness))
    forged = Proof(tuple(outside_both[:1]), Deduction(either_order))
    with pytest.raises(Fault, match="does not follow"):
        check_equality(claim, Equality(proof, (on_a,), forged))

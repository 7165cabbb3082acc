"""Branching trees: the frozen ones verify, and none speaks against a sum of squares."""

import json
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import sonccert
from sonccert.evidence.polynomials.branching import check_unmediated
from sonccert.evidence.polynomials.certificate import Cut, Level, Unmediated
from sonccert.formats.polynomials.reader import read_certificate
from sonccert.formats.polynomials.writer import write_json
from sonccert.kernel.faults import Fault, TooLarge
from sonccert.parsing import read_statement
from tests.evidence.documents import MOTZKIN, SAVED, changed, holds, places, term, verify

# Each is about Motzkin's polynomial, whose only other even point is its inner exponent.
KINDS = ("no_midpoint", "shrinking_hull")
# With these terms it is (x^2*y - y)^2 + (x*y^2 - x)^2 + x^2*y^2 + 1.
MAKES_SQUARES = [term(1, x=2), term(1, y=2)]


def saved(kind):
    return json.loads((SAVED / "v2" / f"{kind}.json").read_text("utf-8"))


def polynomial(text):
    return read_statement(text).polynomial


def box(size, nodes):
    """A level that takes every value between the anchors' least and greatest."""
    cuts = tuple(Cut((*[0] * (size - 1), side)) for side in (-1, 1))
    return Level(cuts, (0,) * nodes, (1,) * nodes)


@pytest.mark.parametrize("kind", KINDS)
def test_a_saved_tree_is_read_back_as_it_was_written_and_explained(kind):
    document = saved(kind)
    certificate = read_certificate(document)
    assert (document["version"], document["not_sos"]["kind"]) == (2, kind)
    assert "SONC and not SOS" in verify(document).message
    assert json.loads(write_json(certificate)) == document
    assert "branching tree" in " ".join(sonccert.Result(certificate).to_text().split())


@pytest.mark.parametrize("kind", KINDS)
def test_version_1_cannot_hold_a_tree(kind):
    with pytest.raises(sonccert.InputError, match="must be 2"):
        verify(saved(kind) | {"version": 1})


@pytest.mark.parametrize("kind", KINDS)
def test_no_change_to_a_tree_makes_it_hold_for_a_sum_of_squares(kind):
    document = saved(kind) | {"status": "undecided", "is_sonc": None, "circuits": None}
    assert holds(document)
    document["polynomial"] += MAKES_SQUARES
    assert not holds(document)
    for path, value in places(document["not_sos"], ("not_sos",)):
        others = [None, [], "1", 1.5, True]
        if type(value) is int:
            others += [value + 1, value - 1, -value, 0, 10**100]
        if isinstance(value, list):
            others += [value[:-1], value * 2, value[::-1]]
        for other in others:
            assert not holds(changed(document, path, other)), (path, other)


def test_a_tree_written_by_hand_holds():
    """Modulo 2 the anchors are 00, 01 and 10; of the box, only (1, 1) is in the triangle too."""
    sides = Level((Cut((1, -2)), Cut((-2, 1)), Cut((1, 1))), (0, 0, 0), (1, 2, 2))
    tree = Unmediated((2, 2), ((1, 0), (0, 1)), (box(1, 1), sides), ((),))
    check_unmediated(polynomial(MOTZKIN), tree)
    with pytest.raises(Fault, match="do not rule out"):
        check_unmediated(polynomial(MOTZKIN), replace(tree, rounds=()))


LINE = Unmediated((1,), ((1,),), (box(1, 1),), ((),))
FORGERIES = {
    "two positive even terms": ("x^2 - x + 1", LINE),
    "rounds do not rule out": ("x^4 - x + 1", replace(LINE, rounds=(((1,), (-1,)),) * 3)),
    "tree does not rule out": ("x^4 - x + 1", replace(LINE, rounds=None)),
    "can be negative": ("x^2 + 1", replace(LINE, exponent=(2,))),
    "independent form": ("x^2 - x + 1", replace(LINE, forms=((0,),), rounds=None)),
    "a level for each": ("x^2 - x + 1", replace(LINE, levels=(), rounds=None)),
    "lacks a cut": ("x^2 - x + 1", replace(LINE, levels=(box(1, 0),), rounds=None)),
    "from below": (
        "x^2 - x + 1",
        replace(LINE, levels=(replace(box(1, 1), lower=(1,), upper=(0,)),), rounds=None),
    ),
    # A mirror would leave out the far points, which a square may use though the term does not.
    "mirror": (
        "x^6 - x + 1",
        replace(LINE, levels=(Level((Cut((-1,)), Cut((1,), (-1,))), (0,), (1,)),)),
    ),
}


@pytest.mark.parametrize("fault", FORGERIES)
def test_a_forgery_is_refused_for_its_own_fault(fault):
    text, tree = FORGERIES[fault]
    with pytest.raises(Fault, match=fault):
        check_unmediated(polynomial(text), tree)


directions = st.tuples(st.integers(-3, 3), st.integers(-3, 3))


@given(st.lists(st.lists(directions, max_size=6), max_size=5))
def test_no_rounds_refute_a_term_that_needs_a_point_besides_the_anchors(rounds):
    """It is (x*y - 1)^2 + (x^2 - y^2)^2/2 + x^4/2 + y^4/2."""
    tree = Unmediated((1, 1), ((1, 0), (0, 1)), (box(1, 1), box(2, 2)), rounds)
    with pytest.raises(Fault, match="rounds do not rule out"):
        check_unmediated(polynomial("x^4 + y^4 + 1 - 2*x*y"), tree)


def test_a_tree_with_countless_branches_is_too_large_to_check():
    with pytest.raises(TooLarge):
        check_unmediated(polynomial("x^4 - x + 1"), replace(LINE, forms=((10**30,),)))

"""Erosion in arrays, against the definition. No list of cuts refutes a sum of squares."""

import json
import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sonccert
from sonccert.evidence.polynomials import erosion
from sonccert.evidence.polynomials.certificate import Eroded
from sonccert.evidence.polynomials.erosion import check_eroded, erode
from sonccert.formats.polynomials.reader import read_certificate
from sonccert.formats.polynomials.writer import write_json
from sonccert.kernel.faults import Fault, TooLarge
from tests.evidence.documents import MOTZKIN, SAVED, changed, holds, places, verify
from tests.evidence.test_branching import MAKES_SQUARES, polynomial
from tests.graphs.oracles import hull_points, maximal_set

UNIT = ((1, 0), (0, 1))


def saved():
    return json.loads((SAVED / "v3" / "eroded.json").read_text("utf-8"))


@pytest.mark.parametrize("bits", [1, 18])
def test_erosion_leaves_the_maximal_set_and_collisions_only_keep_more(bits, monkeypatch):
    monkeypatch.setattr(erosion, "_LEAST_BITS", bits)
    monkeypatch.setattr(erosion, "_SPARE_BITS", 0)
    chance = random.Random(0)
    for size in (2, 3) * 10:
        anchors = list({tuple(chance.randint(-2, 2) for _ in range(size)) for _ in range(size + 1)})
        points = hull_points(anchors)
        left = erode(np.array(points), np.array([point in anchors for point in points]))
        left, expected = set(map(tuple, left.tolist())), maximal_set(anchors, "integer")
        assert left >= expected if bits == 1 else left == expected


def test_a_saved_list_is_read_back_as_it_was_written_and_explained():
    certificate = read_certificate(saved())
    assert "SONC and not SOS" in verify(saved()).message
    assert json.loads(write_json(certificate)) == saved()
    assert "Dropping those" in " ".join(sonccert.Result(certificate).to_text().split())
    with pytest.raises(sonccert.InputError, match="must be 3"):
        verify(saved() | {"version": 2})


def test_no_change_to_a_list_makes_it_hold_for_a_sum_of_squares():
    document = saved() | {"status": "undecided", "is_sonc": None, "circuits": None}
    assert holds(document)
    document["polynomial"] += MAKES_SQUARES
    assert not holds(document)
    for path, value in places(document["not_sos"], ("not_sos",)):
        others = [None, [], "1", 1.5, True]
        if type(value) is int:
            others += [value + 1, value - 1, -value, 0, 2**22, 10**100]
        if isinstance(value, list):
            others += [value[:-1], value * 2, value[::-1]]
        for other in others:
            assert not holds(changed(document, path, other)), (path, other)


normals = st.tuples(st.integers(-9, 9), st.integers(-9, 9).filter(bool))


@given(st.lists(normals, max_size=6))
def test_no_normals_cut_off_a_point_that_the_squares_need(level):
    """It is (x*y - 1)^2 + (x^2 - y^2)^2/2 + x^4/2 + y^4/2."""
    with pytest.raises(Fault, match="is in the maximal mediated set"):
        check_eroded(polynomial("x^4 + y^4 + 1 - 2*x*y"), Eroded((1, 1), UNIT, ((), tuple(level))))


def test_the_bounding_box_alone_is_list_enough():
    check_eroded(polynomial(MOTZKIN), Eroded((2, 2), UNIT, ((), ())))


@pytest.mark.parametrize("scale", [10**3, 10**6, 10**30])
def test_countless_points_are_too_many_to_check(scale):
    evidence = Eroded((2, 2), UNIT, ((), ()))
    with pytest.raises(TooLarge):
        check_eroded(polynomial(MOTZKIN), replace(evidence, forms=((scale, 0), (0, scale))))

"""The built lift, and one graph on all outer terms: the squares must expand to the polynomial."""

import random
from fractions import Fraction

import numpy as np
import pytest

from sonccert import Polynomial, classify, prove, verify
from sonccert.deadline import Deadline, OutOfTime
from sonccert.evidence.polynomials.certificate import square_power
from sonccert.kernel.decomposition import check_squares
from sonccert.kernel.polynomial import dilate
from sonccert.parsing import read_statement
from sonccert.sonc.decompose import assemble, decompose
from sonccert.sonc.problem import as_problem
from sonccert.sos.mediated import lift
from sonccert.sos.mediated.choice import chosen_squares
from sonccert.sos.mediated.circuits import Style
from sonccert.sos.refutations.obstruction import find_support
from tests.families import names
from tests.independent import MOTZKIN, confirm, is_binomial, is_rational


def sparse(seed, size, outer, inner, degree):
    """Random even outer terms, and small inner ones at the mean of some of them."""
    chance = random.Random(seed)
    anchors = [tuple(2 * chance.randrange(degree) for _ in range(size)) for _ in range(outer)]
    terms = {e: Fraction(chance.randint(10, 40), 10) for e in [(0,) * size, *anchors]}
    for _ in range(inner):
        chosen = chance.sample(anchors, outer - 1)
        mean = tuple(sum(column) // outer for column in zip(*chosen, strict=True))
        terms.setdefault(mean, Fraction(chance.choice([-1, 1]), inner))
    return Polynomial(tuple(names(size)), terms)


@pytest.fixture
def built(monkeypatch):
    """No small power is found, and the squares are rounded together however few they are."""

    def give_up(*_):
        raise OutOfTime

    monkeypatch.setattr(lift, "find_graph", give_up)
    monkeypatch.setattr(lift, "_KEPT_ROWS", 0)


@pytest.mark.parametrize("domain", ["real", "nonnegative"])
@pytest.mark.parametrize("seed", range(3))
def test_built_graphs_give_rational_binomial_squares(built, seed, domain):
    f = sparse(seed, 5, 9, 8, 4)
    circuits = assemble(f, decompose(as_problem(f, domain), Deadline())[0])
    found = lift.lifted_squares(circuits, square_power(domain), Style(), Deadline())
    check_squares(dilate(f, found.power), found.squares)
    assert found.power % 2 == (domain == "real") and not found.graphs
    assert all(len(s.terms) <= 2 and isinstance(s.weight, Fraction) for s in found.squares)


@pytest.mark.parametrize(
    "text",
    [
        MOTZKIN,
        f"{MOTZKIN} + 1/10^5",
        f"{MOTZKIN} + 1/10^40",
        f"10^400*({MOTZKIN} + 1)",
        f"{MOTZKIN} + z^4*w^2 + z^2*w^4 + 1 - z*w",
    ],
)
def test_built_graphs_serve_with_little_room_or_none_and_beyond_floats(built, text):
    result = prove(text, lift=True)
    assert is_binomial(confirm(result)) and is_rational(confirm(result)) and verify(result)


@pytest.mark.parametrize(("size", "found"), [("39/10", True), ("41/10", False)])
def test_the_chosen_graph_reaches_the_best_that_binomials_can(size, found):
    """The circuit number is 4, and every lattice point of this triangle is mediated."""
    h = read_statement(f"x^4 + y^4 + 2 - {size}*x*y").polynomial
    squares = chosen_squares(h, np.array(find_support(h, (0, 0), Deadline()).basis), Deadline())
    assert (squares is not None) == found
    if found:
        check_squares(h, squares)


def test_a_sum_of_circuits_without_graphs_is_sos_by_a_graph_on_all_outer_terms():
    result = classify(sparse(1, 4, 24, 12, 9))
    document = confirm(result)
    assert document["version"] == 1
    assert result.is_sos and is_binomial(document) and "mediated_graphs" not in document

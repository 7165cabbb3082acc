import pytest

from sonccert.parsing import read_statement
from sonccert.sos.gram.factors import square_factor


def polynomial(text):
    return read_statement(text).polynomial


def test_a_repeated_factor_is_split_off():
    root, rest = square_factor(polynomial("(x - y)^3 * (x + 1)"))
    assert (root, rest) == (polynomial("x - y"), polynomial("(x - y) * (x + 1)"))


@pytest.mark.parametrize("text", ["3", "x^2*y^4", "x^2 + y^2"])
def test_no_monomial_counts_as_a_repeated_factor(text):
    assert square_factor(polynomial(text)) is None


@pytest.mark.parametrize("text", ["(x^201 - y)^2", "(x - 10^2000*y)^2"])
def test_flint_is_not_asked_where_it_could_take_long(text):
    assert square_factor(polynomial(text)) is None

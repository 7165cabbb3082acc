import math
from fractions import Fraction

import mpmath
import pytest
import sympy
from flint import fmpq_mpoly_ctx

from sonccert.deadline import Deadline
from sonccert.kernel.polynomial import Polynomial
from sonccert.points.algebraic import recognise
from sonccert.points.equality import equality_cases

ROBINSON = (
    "x**6 + y**6 + z**6 + 3*x**2*y**2*z**2"
    " - x**4*(y**2 + z**2) - y**4*(z**2 + x**2) - z**4*(x**2 + y**2)"
)


def zeros(f, nonnegative="", equations="", thorough=True):
    names = sorted(map(str, sympy.sympify(f).free_symbols))

    def read(text):
        terms = sympy.Poly(sympy.sympify(text), *map(sympy.Symbol, names)).as_dict()
        return Polynomial(tuple(names), {e: Fraction(str(c)) for e, c in terms.items()})

    others = ([read(p) for p in text.split(";") if p] for text in (nonnegative, equations))
    return equality_cases(read(f), *others, Deadline(), thorough)


def test_robinsons_form_has_its_ten_zeros_at_once():
    found = [zero.rational for zero in zeros(ROBINSON, thorough=False)]
    assert len(found) == 10
    assert {tuple(sorted(map(abs, point))) for point in found} == {(1, 1, 1), (0, 1, 1)}


def test_schurs_inequality_is_tight_on_the_boundary():
    schur = "a*(a - b)*(a - c) + b*(b - c)*(b - a) + c*(c - a)*(c - b)"
    found = {zero.rational for zero in zeros(schur, "a; b; c")}
    assert found == {(1, 1, 1), (0, 1, 1), (1, 0, 1), (1, 1, 0)}


def test_cirtoajes_quartic_vanishes_at_squared_sines_of_sevenths():
    one, *others = zeros("(a**2 + b**2 + c**2)**2 - 3*(a**3*b + b**3*c + c**3*a)")
    assert one.rational == (1, 1, 1)
    assert [zero.modulus.degree() for zero in others] == [3, 3, 3]
    sines = sorted(math.sin(k * math.pi / 7) ** 2 * 4 / 7 for k in (1, 2, 4))
    for zero in others:
        assert sorted(x / sum(zero.floats) for x in zero.floats) == pytest.approx(sines)


@pytest.mark.parametrize("power", [2, 4])
def test_a_zero_of_any_order_is_recognised(power):
    (zero,) = zeros(f"(x**3 - x - 1)**{power}")
    assert zero.modulus.coeffs() == [-1, -1, 0, 1]


def test_only_the_feasible_conjugates_are_kept():
    (zero,) = zeros("2 - (x + y)**2", "x", "x**2 + y**2 - 1")
    assert zero.floats == pytest.approx([0.5**0.5] * 2)


def test_a_curve_without_rational_points_gives_quadratic_ones():
    found = zeros("(x**2 + y**2 - 3)**2")
    assert len(found) >= 6
    assert {zero.modulus.degree() for zero in found} == {2}


def test_a_near_zero_is_none():
    assert zeros("(x**3 - x - 1)**2 + 1/10**40") == []


def test_mpmaths_integers_may_be_of_another_type(monkeypatch):
    """With gmpy2 installed they are its mpz, which FLINT does not take."""

    class Foreign:
        def __init__(self, n):
            self.n = n

        def __int__(self):
            return int(self.n)

    to_rational = mpmath.libmp.to_rational
    monkeypatch.setattr(mpmath.libmp, "to_rational", lambda x: map(Foreign, to_rational(x)))
    f = Polynomial(("x",), {(4,): Fraction(1), (2,): Fraction(-4), (0,): Fraction(4)})
    zeros = equality_cases(f, [], [], Deadline(), thorough=True)
    assert sorted(zero.floats[0] for zero in zeros) == pytest.approx([-(2**0.5), 2**0.5])


def test_numbers_that_vanish_at_the_working_precision_end_the_guesses():
    x, y = fmpq_mpoly_ctx.get(("x", "y")).gens()
    # The second guess at a generator of the field is x + 2y.
    (point,) = recognise([x**2 - 8, x + 2 * y], [2.828, -1.414], count=2, deadline=Deadline())
    assert point.floats == pytest.approx((math.sqrt(8), -math.sqrt(2)))
    tiny = recognise([10**40 * x**2 - 2, y - 1], [1.414e-20, 1], count=2, deadline=Deadline())
    assert not list(tiny)

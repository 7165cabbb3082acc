"""Certificates that are true by construction, in shapes that strain a page or a proof assistant."""

import random
from fractions import Fraction

from sonccert.evidence.polynomials.certificate import Certificate
from sonccert.kernel.circuits import Square
from sonccert.kernel.polynomial import Polynomial, collect

MOTZKIN = "x^4*y^2 + x^2*y^4 + 1 - 3*x^2*y^2"
ROBINSON = "x^6 + y^6 + z^6 - x^4*(y^2 + z^2) - y^4*(x^2 + z^2) - z^4*(x^2 + y^2) + 3*x^2*y^2*z^2"
ODD_NAMES = (
    *("I", "S", "O", "R", "fun", "forall", "Admitted", "α", "alpha", "Ω_2", "x1", "x_1", "x_i_j"),
    *(
        "f",
        "_",
        "é",
        "变量",
        "a_very_long_name_" * 6,
        r"\input{x}",
        "%$&#^~",
        '*) "',
        "W",
        "H1",
        "t1",
    ),
)


def random_squares(names, count, digits=1, terms=2, degree=4, power=1, domain="real"):
    """The expansion of random squares in the `power`-th powers of the variables, with its proof."""
    generator = random.Random(f"{count} {digits} {terms} {degree}")

    def fraction():
        return Fraction(*(generator.randrange(10 ** (digits - 1), 10**digits) for _ in range(2)))

    def exponent():
        return tuple(power * generator.randrange(degree + 1) for _ in names)

    squares = tuple(
        Square(
            fraction(), tuple({exponent(): (-1) ** i * fraction() for i in range(terms)}.items())
        )
        for _ in range(count)
    )
    expansion = collect(
        (tuple((p + q) // power for p, q in zip(left, right, strict=True)), square.weight * a * b)
        for square in squares
        for left, a in square.terms
        for right, b in square.terms
    )
    f = Polynomial(tuple(names), expansion)
    return Certificate(f, domain=domain, status="proved", power=power, squares=squares)

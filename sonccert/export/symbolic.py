"""A proof as a SymPy expression."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from sonccert.algebra.polynomial import Exponent
from sonccert.algebra.radicals import Number, parts
from sonccert.certificate.evidence import Certificate
from sonccert.errors import SonccertError

__all__ = ["certificate_sympy"]


def certificate_sympy(certificate: Certificate, symbols: Sequence[Any] | None = None) -> Any:
    """The right-hand side of the proof, in `symbols` (one for each variable, in their order).

    That is the sum of squares, unexpanded, which expands to f(x^power) - bound. Where there are no
    squares it is the sum of the circuits, each kept apart, which expands to f - bound.
    """
    from sympy import Add, Integer, Mul, Pow, Rational, Symbol

    variables = symbols or [Symbol(name) for name in certificate.polynomial.variables]

    def rational(x: Fraction) -> Any:
        return Rational(x.numerator, x.denominator)

    def number(x: Number) -> Any:
        return Add(
            *(
                Mul(rational(c), *(Pow(Integer(base), rational(e)) for base, e in root))
                for c, root in parts(x)
            )
        )

    def polynomial(terms: Iterable[tuple[Exponent, Number]]) -> Any:
        return Add(
            *(
                Mul(number(c), *(x**p for x, p in zip(variables, exponent, strict=True) if p))
                for exponent, c in terms
            )
        )

    if certificate.squares is not None:
        return Add(*(number(s.weight) * polynomial(s.terms) ** 2 for s in certificate.squares))
    if certificate.circuits is not None:
        circuits = [polynomial(circuit.terms.items()) for circuit in certificate.circuits]
        if len(circuits) < 2:
            return Add(*circuits)
        # `expand` would not merge bare unevaluated sums. The factor 1 gives it work to do.
        return Add(*(Mul(1, circuit, evaluate=False) for circuit in circuits), evaluate=False)
    raise SonccertError(f"there is no proof to give to SymPy: the result is {certificate.status}")

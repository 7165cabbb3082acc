"""The reader of one polynomial inequality on all of space."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from sonccert.errors import InputError
from sonccert.kernel.polynomial import Polynomial
from sonccert.parsing.problem import read_problem


@dataclass(frozen=True)
class Statement:
    """The claim `polynomial >= 0`, or `> 0` if strict.

    `symbols` are the caller's own SymPy symbols, one for each variable, if the caller had any.
    """

    polynomial: Polynomial
    strict: bool = False
    symbols: tuple[Any, ...] | None = None


def read_statement(source: object, variables: str | Iterable[Any] | None = None) -> Statement:
    """Read text, a SymPy object, a number, a Polynomial, or exponents with their coefficients.

    `variables` fixes the variables and their order, and settles how `xy` is read.

    >>> read_statement("x^2 + y^2 > 2xy").polynomial.terms[1, 1]
    Fraction(-2, 1)
    """
    problem = read_problem(source, variables=variables, domain="real")
    plain = problem.require_plain()
    if plain.domain != "real":
        raise InputError("no hypothesis is read here: give the polynomial alone")
    return Statement(plain.polynomial, plain.strict, problem.symbols)

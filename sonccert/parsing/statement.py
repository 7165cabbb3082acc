"""Whatever a caller passes for a polynomial, as one exact statement."""

import numbers
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from sonccert.algebra.polynomial import Polynomial, variable_order
from sonccert.errors import InputError
from sonccert.parsing.expansion import Refusal, Sum, as_polynomial, check_shape, constant
from sonccert.parsing.matrices import is_sympy, read_matrix, read_number, read_terms
from sonccert.parsing.source import brief
from sonccert.parsing.symbolic import read_symbolic, symbol_name, sympy
from sonccert.parsing.text import read_name, read_written, split_names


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
    symbols: dict[str, Any] = {}
    try:
        listed = _listed(variables, symbols, written=isinstance(source, str))
        terms, names, strict = _read(source, listed, symbols)
        if listed is not None and (missing := set(names) - set(listed)):
            raise InputError(f"{brief(min(missing))} is not among the variables listed")
        polynomial = as_polynomial(terms, names if listed is None else listed)
    except Refusal as refusal:
        raise InputError(str(refusal)) from None
    except RecursionError:
        raise InputError("the nesting of the expression is too deep") from None
    if not symbols:
        return Statement(polynomial, strict)
    own = (symbols[x] if x in symbols else sympy.Symbol(x) for x in polynomial.variables)
    return Statement(polynomial, strict, tuple(own))


def _read(
    source: object, listed: list[str] | None, symbols: dict[str, Any]
) -> tuple[Sum, Sequence[str], bool]:
    if isinstance(source, str):
        terms, names, strict = read_written(source, listed)
        return terms, sorted(names, key=variable_order), strict
    if isinstance(source, Polynomial):
        if not isinstance(source.terms, Mapping) or isinstance(source.variables, str):
            raise InputError("a Polynomial takes a tuple of names and a dict of terms")
        return *read_terms(list(source.terms.items()), _distinct(source.variables)), False
    if is_sympy(source):
        terms, strict = read_symbolic(source, symbols)
        return terms, sorted(symbols, key=variable_order), strict
    if isinstance(source, bool):
        raise InputError(f"this comparison is already {source}: pass it as text")
    if isinstance(source, numbers.Real | Decimal):
        return constant(read_number(source)), (), False
    if isinstance(source, Mapping):
        return *read_terms(list(source.items()), listed), False
    if isinstance(source, tuple | list) and len(source) == 2:
        return *read_matrix(source[0], source[1], listed), False
    raise InputError(
        "a polynomial is text, a SymPy object, or a pair of an exponent matrix and coefficients, "
        f"not this {type(source).__name__}"
    )


def _listed(variables: object, symbols: dict[str, Any], written: bool) -> list[str] | None:
    """The names in a list of variables. Beside text they are spelled as the parser spells them."""
    if variables is None:
        return None
    if isinstance(variables, str):
        variables = split_names(variables)
    elif is_sympy(variables) and not isinstance(variables, Iterable):
        variables = [variables]
    if not isinstance(variables, Iterable) or isinstance(variables, bytes | Mapping):
        raise InputError("the variables must be a list of names or symbols")
    entries = sorted(variables, key=str) if isinstance(variables, set) else list(variables)
    check_shape(0, len(entries))
    names = []
    for entry in entries:
        name = entry
        if is_sympy(entry):
            name = symbol_name(entry)
        if isinstance(name, str) and (written or name.endswith("]")):
            name = read_name(name)
        if is_sympy(entry):
            symbols[name] = entry
        names.append(name)
    return _distinct(names)


def _distinct(names: Sequence[Any]) -> list[str]:
    if not all(isinstance(name, str) and name for name in names):
        raise InputError("each variable must be a name or a SymPy symbol")
    for name, count in Counter(names).items():
        if count > 1:
            raise InputError(f"the variable {brief(name)} is listed twice")
    return list(names)

"""Polynomials held as numbers: an exponent matrix with coefficients, or a table of terms."""

import numbers
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from sonccert.deadline import Deadline
from sonccert.errors import InputError
from sonccert.kernel.formulas import Formula
from sonccert.kernel.relations import Relation
from sonccert.parsing.expansion import Expansion
from sonccert.parsing.symbolic import Translator, is_sympy
from sonccert.parsing.terms import (
    Number,
    Sum,
    add_term,
    as_number,
    check_shape,
    checked,
    decimal,
    monomial,
)
from sonccert.parsing.text import Setting, read_texts
from sonccert.parsing.trees import expand


def read_number(value: Any) -> Number:
    """A number exactly; a float as the shortest decimal that gives it, so 0.1 is 1/10."""
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        numerator, denominator = int(value.numerator), int(value.denominator)
        return checked(numerator if denominator == 1 else Fraction(numerator, denominator))
    number = None
    if is_sympy(value):
        number = _constant(Translator({}, Deadline()).relations(value))
    elif isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool):
        number = decimal(str(value))
    elif isinstance(value, str):
        reading = read_texts(value, (), Setting(listed=()))
        number = _constant(reading.goals + reading.given)
    if number is None:
        raise InputError(f"a real number is needed, not this {type(value).__name__}")
    return number


def _constant(relations: Sequence[Formula]) -> Number | None:
    if len(relations) != 1 or not isinstance(relations[0], Relation):
        return None
    return as_number(expand(relations[0].difference, Expansion(Deadline())))


def _entries(values: Any, what: str) -> list[Any]:
    if hasattr(values, "toarray"):
        values = values.toarray()
    # NumPy's shorter floats stay as they are, since widening one changes its shortest decimal.
    is_short = str(getattr(values, "dtype", "")) in ("float32", "float16")
    if hasattr(values, "tolist") and not is_short:
        values = values.tolist()
    if isinstance(values, str | bytes | Mapping | set) or not isinstance(values, Iterable):
        raise InputError(f"{what} must be a sequence, not this {type(values).__name__}")
    return list(values)


def _rows_of_terms(rows: list[list[Any]], terms: int, variables: int | None) -> list[list[Any]]:
    """One row for each term, from sageopt's layout (the same) or POEM's (a column for each)."""
    if len({len(row) for row in rows}) > 1:
        raise InputError("the rows of the exponent matrix differ in length")
    if not rows or len(rows) == terms != len(rows[0]):
        return rows
    columns = [list(column) for column in zip(*rows, strict=True)]
    if len(columns) != terms:
        raise InputError(
            f"there are {terms} coefficients, but the exponents are {len(rows)} by {len(columns)}"
        )
    leading_ones = all(entry == 1 for entry in rows[0])
    if leading_ones and variables == len(rows) - 1:
        return [column[1:] for column in columns]
    if len(rows) == terms:
        if rows == columns:
            return rows
        raise InputError(
            "a square exponent matrix has two readings, a row for each term (sageopt) and a column "
            "for each (POEM): pass a dict from exponent tuples to coefficients"
        )
    if leading_ones and variables is None:
        raise InputError(
            "the first row of ones has two readings, POEM's extra row and a variable in every "
            "term: leave the row out, or list the variables with vars="
        )
    return columns


def read_matrix(
    exponents: Any, coefficients: Any, names: Sequence[str] | None
) -> tuple[Sum, Sequence[str]]:
    values = _entries(coefficients, "the coefficients")
    check_shape(len(values), 0)
    rows = [_entries(row, "a row of exponents") for row in _entries(exponents, "the exponents")]
    rows = _rows_of_terms(rows, len(values), None if names is None else len(names))
    if len(rows) != len(values):
        raise InputError(f"there are {len(values)} coefficients, but no exponents")
    return read_terms(list(zip(rows, values, strict=True)), names)


def read_terms(
    terms: Sequence[tuple[Any, Any]], names: Sequence[str] | None
) -> tuple[Sum, Sequence[str]]:
    """The sum of (exponent vector, coefficient) pairs, in x1, x2, ... unless names are given."""
    if names is None:
        width = len(_entries(terms[0][0], "an exponent vector")) if terms else 0
        names = [f"x{k + 1}" for k in range(width)]
    check_shape(len(terms), len(names))
    total: Sum = {}
    for vector, coefficient in terms:
        exponent = _entries(vector, "an exponent vector")
        if len(exponent) != len(names):
            raise InputError(f"a term has {len(exponent)} exponents for {len(names)} variables")
        powers = {x: _power(p) for x, p in zip(names, exponent, strict=True) if p != 0}
        add_term(total, monomial(powers), read_number(coefficient))
    return total, names


def _power(entry: Any) -> int:
    power = entry if type(entry) is int else read_number(entry)
    if power < 0 or power.denominator != 1:
        raise InputError("exponents must be whole numbers, and not negative")
    return power.numerator

"""Polynomials with fresh unknown coefficients, and symmetric matrices as claims."""

import itertools
import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from typing import Any

import sympy

from sonccert.errors import InputError

_MAX_UNKNOWNS = 5_000
_counters: defaultdict[str, Iterator[int]] = defaultdict(lambda: itertools.count(1))


class Coefficient(sympy.Symbol):  # type: ignore[misc]
    """A coefficient of a template. `find` knows it for an unknown without being told."""

    __slots__ = ()


def template(variables: Any, degrees: int | Iterable[int], *, name: str = "c") -> Any:
    """A SymPy polynomial with a fresh unknown for each monomial of these degrees.

    One number stands for all degrees up to it. The unknowns are `name` with a number that no other
    template has.

    >>> x, y = sympy.symbols("x y")
    >>> template([x, y], [2], name="quadratic")
    quadratic1*x**2 + quadratic2*x*y + quadratic3*y**2
    """
    symbols = list(variables) if isinstance(variables, Iterable) else [variables]
    if not all(isinstance(x, sympy.Symbol) for x in symbols) or len(set(symbols)) < len(symbols):
        raise InputError("the variables of a template must be different SymPy symbols")
    listed = list(degrees) if isinstance(degrees, Iterable) else [degrees]
    if not listed or not all(
        isinstance(k, int) and not isinstance(k, bool) and k >= 0 for k in listed
    ):
        raise InputError(f"degrees must be a whole number >= 0, or a list of them, not {degrees!r}")
    if not isinstance(name, str) or not name.isidentifier():
        raise InputError(f"the name of a template's unknowns must be a word, not {name!r}")
    chosen = sorted(set(listed)) if isinstance(degrees, Iterable) else range(degrees + 1)
    counts = (math.comb(max(len(symbols) - 1, 0) + k, k) for k in chosen)
    if any(total > _MAX_UNKNOWNS for total in itertools.accumulate(counts)):
        raise InputError(f"a template may have at most {_MAX_UNKNOWNS:,} unknowns")
    factors = (own for k in chosen for own in itertools.combinations_with_replacement(symbols, k))
    return sympy.Add(
        *(sympy.Mul(Coefficient(f"{name}{next(_counters[name])}"), *own) for own in factors)
    )


def unknowns_in(objects: Iterable[object]) -> list[Any]:
    found = {
        x for o in objects for x in getattr(o, "free_symbols", ()) if isinstance(x, Coefficient)
    }
    return sorted(found, key=lambda x: (len(x.name), x.name))


def quadratic_form(matrix: Any, taken: Collection[str]) -> Any:
    """vᵀ M v, in variables whose names are new. It is nonnegative where M is semidefinite."""
    if not matrix.is_square or not matrix.rows:
        raise InputError(f"a matrix as a claim must be square, not {matrix.rows} by {matrix.cols}")
    pairs = list(itertools.combinations_with_replacement(range(matrix.rows), 2))
    for i, j in pairs:
        if matrix[i, j] != matrix[j, i] and sympy.cancel(matrix[i, j] - matrix[j, i]) != 0:
            raise InputError(
                f"a matrix as a claim must be symmetric, but [{i}, {j}] differs from [{j}, {i}]"
            )
    names = {*taken, *map(str, matrix.free_symbols)}
    prefixes = ("v" * length for length in itertools.count(1))
    prefix = next(p for p in prefixes if not any(name.rstrip("0123456789_") == p for name in names))
    v = sympy.symbols(f"{prefix}1:{matrix.rows + 1}")
    return sympy.Add(*((1 + (i != j)) * v[i] * v[j] * matrix[i, j] for i, j in pairs))

"""A polynomial with no constraints but signs, whose best circuits `sonc` finds at any size."""

from collections.abc import Iterator
from fractions import Fraction

from sonccert.deadline import Deadline
from sonccert.kernel.expressions import Expression
from sonccert.kernel.polynomial import Exponent, Polynomial, minus
from sonccert.kernel.relations import NONNEGATIVE
from sonccert.relaxations.circuits.means import as_means
from sonccert.relaxations.program import Bound, SignomialProgram
from sonccert.sonc.bound import best_bound
from sonccert.sonc.decompose import assemble

_MAX_ENTRIES = 100_000


def as_polynomial(program: SignomialProgram, squared: bool = False) -> Polynomial | None:
    """The objective, if it is one; if `squared`, with the square of each nonnegative base."""
    if len(program.objective) * len(program.bases) > _MAX_ENTRIES:
        return None
    if any(k < 0 or k.denominator > 1 for monomial in program.objective for _, k in monomial):
        return None
    steps = _steps(program) if squared else [1] * len(program.bases)
    terms = {
        tuple(int(dict(monomial).get(i, 0)) * step for i, step in enumerate(steps)): c
        for monomial, c in program.objective.items()
    }
    return Polynomial(tuple(f"x{i}" for i in range(len(steps))), terms)


def _steps(program: SignomialProgram) -> list[int]:
    return [2 if signs <= NONNEGATIVE else 1 for signs in program.signs]


def plain_bound(program: SignomialProgram, g: Polynomial, deadline: Deadline) -> Iterator[Bound]:
    """g is the objective in squared bases."""
    if (found := best_bound(g, "real", deadline)) is None:
        return
    steps = _steps(program)

    def term(exponent: Exponent, coefficient: Fraction) -> Expression:
        monomial = tuple((i, k // steps[i]) for i, k in enumerate(exponent) if k)
        return program.term(coefficient, monomial)

    circuits, summands = as_means(assemble(minus(g, found.value), found.circuits), term)
    signs = program.signed(program.objective)
    yield program.bound(found.value, summands, [*signs, *circuits], 3e-3 * len(summands))

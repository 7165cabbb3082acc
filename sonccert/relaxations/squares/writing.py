"""The summands of Σ P·σ + Σ q·h, with each constraint written once."""

from collections.abc import Iterable, Mapping
from fractions import Fraction

from sonccert.algebra.signomials import Monomial, Signomial, accumulate
from sonccert.kernel.expressions import ONE, ZERO, Expression, add, power, scaled
from sonccert.relaxations.program import Constraint, SignomialProgram

# A constraint, a number, and the polynomial that is squared.
WeightedSquare = tuple[Constraint, Fraction, Mapping[Monomial, Fraction | int]]


def square_summands(
    program: SignomialProgram, squares: Iterable[WeightedSquare]
) -> list[Expression]:
    """A polynomial that is only a constant must be 1 or -1."""
    by_factor: dict[Expression, list[Expression]] = {ONE: []}
    for constraint, coefficient, polynomial in squares:
        root = program.expression(polynomial)
        root = root.operands[0] if root.kind == "negative" else root
        square = [] if polynomial.keys() == {()} else [power(root, 2)]
        by_factor.setdefault(constraint.expression, []).append(scaled(coefficient, square))
    plain = by_factor.pop(ONE)
    return plain + [scaled(1, [add(parts), factor]) for factor, parts in by_factor.items()]


def equation_summands(
    program: SignomialProgram, multiples: Iterable[tuple[Constraint, Signomial]]
) -> list[Expression]:
    cofactors: dict[Expression, dict[Monomial, Fraction]] = {}
    for equation, q in multiples:
        if equation.expression != ZERO:
            accumulate(cofactors.setdefault(equation.expression, {}), q)
    return [scaled(1, [program.expression(q), equation]) for equation, q in cofactors.items()]

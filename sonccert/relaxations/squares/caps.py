"""Upper bounds on squared monomials, from intervals and balls."""

from fractions import Fraction
from functools import cached_property

from sonccert.algebra import signomials
from sonccert.algebra.signomials import Monomial, single
from sonccert.kernel.expressions import ZERO, Expression, add, constant, scaled
from sonccert.relaxations.program import SignomialProgram
from sonccert.relaxations.squares.implied import restricted

# A number K, and an evidently nonnegative expression for K minus a square.
Cap = tuple[Fraction, Expression]


class Caps:
    def __init__(self, program: SignomialProgram) -> None:
        self.program = program

    @cached_property
    def _of_bases(self) -> dict[int, Cap]:
        program, caps = self.program, {}
        for c in program.constraints:
            for i in signomials.indices(c.terms) if signomials.total_degree(c.terms) == 2 else ():
                part = restricted(program, c, [i])
                square = single(i, 2)
                if part and part.terms.keys() == {(), square} and part.terms[square] < 0:
                    part = part.scaled(-1 / part.terms[square])
                    caps[i] = part.terms[()], part.expression
        lower, upper = program.sides
        for i in lower.keys() & upper.keys():
            reach = max(-lower[i].value, upper[i].value)
            spares = (lower[i], reach + lower[i].value), (upper[i], reach - upper[i].value)
            factors = [add([side.expression, constant(x)]) for side, x in spares]
            caps[i] = reach**2, scaled(1, factors)
        return caps

    def of(self, monomial: Monomial) -> Cap | None:
        """K·L - x²·m² is K·(L - m²) + m²·(K - x²)."""
        if not monomial:
            return Fraction(1), ZERO
        rest = signomials.over(monomial, single(index := monomial[0][0]))
        if (first := self._of_bases.get(index)) is None or (inner := self.of(rest)) is None:
            return None
        own = scaled(1, [self.program.term(1, signomials.raised(rest, 2)), first[1]])
        return first[0] * inner[0], add([scaled(first[0], [inner[1]]), own]) if rest else own

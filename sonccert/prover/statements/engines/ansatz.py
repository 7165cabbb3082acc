"""The shape of an identity m·f = Σ P·σ + Σ q·h of a given degree, as a program.

Each P is a product of facts, each σ a sum of squares, and each h an equation. The multiplier m has
the same shape. So that something follows, a positive term is required: in m if the goal is f >= 0,
and on the right if it is f > 0.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sonccert.algebra.rings import Poly
from sonccert.algebra.signomials import Monomial, Signomial, times
from sonccert.deadline import Deadline
from sonccert.kernel.expressions import Expression, add, power
from sonccert.kernel.rationals import to_fraction
from sonccert.kernel.relations import NONZERO, POSITIVE
from sonccert.prover.statements.goal import Fact, Goal, primitive
from sonccert.sos.program.assembly import Block, SquaresProgram, sparse_monomial
from sonccert.sos.program.bases import irreducible, monomials_of

_MAX_PRODUCTS = 400
_MAX_POSITIVE = 40


@dataclass(frozen=True)
class FactProduct:
    """A product of facts, in the multiplier or on the right, times squares in the monomials."""

    facts: tuple[Fact, ...]
    in_multiplier: bool
    weight: Poly
    monomials: Sequence[Monomial]
    required: bool

    @property
    def block(self) -> Block:
        return Block(as_signomial(self.weight), tuple(self.monomials), self.required, label=self)


def as_signomial(p: Poly) -> Signomial:
    return {sparse_monomial(map(int, e)): to_fraction(c) for e, c in p.terms()}


def norm(goal: Goal) -> tuple[Fact, list[Expression]]:
    """The sum of the variables, or else of their squares: positive but at the origin. Its terms."""
    k = 1 if len(goal.signed) == len(goal.names) else 2
    terms = [power(name, k) for name in goal.names]
    return Fact(sum((x**k for x in goal.ring.gens()), goal.f * 0), add(terms), POSITIVE), terms


class Ansatz:
    """`extra` is the degree of the multiplier.

    The squares may be held to a lower `degree`, with `more` facts as terms of their own.
    """

    def __init__(
        self, goal: Goal, extra: int, degree: int | None = None, more: Sequence[Fact] = ()
    ) -> None:
        self.goal, self.degree = goal, max(int(goal.f.total_degree()), 0) + extra
        self.blocks = self._blocks(self.degree if degree is None else degree, False)
        if goal.f:
            self.blocks += self._blocks(extra, True)
        positive = self._positive(self.degree if goal.is_strict else extra)
        # A form has no constant multiplier of positive degree, so the origin is a case of its own.
        self.needs_origin = not positive and not goal.is_strict
        if self.needs_origin:
            fact = norm(goal)[0]
            count, rest = divmod(extra, int(fact.polynomial.total_degree()))
            positive = [] if rest else [(fact,) * count]
        self.blocks += [self._block(facts, [()], not goal.is_strict, True) for facts in positive]
        self.blocks += [self._block((fact,), [()], False) for fact in more]
        self.is_possible = bool(positive)

    @property
    def cost(self) -> int:
        """About the operations that it takes to build the program."""
        entries = sum(len(b.weight) * len(b.monomials) ** 2 for b in self.blocks)
        for h in self.goal.equations:
            entries += self._count(self.degree - int(h.polynomial.total_degree())) ** 2 // 50
        return entries * len(self.goal.group)

    @property
    def signature(self) -> tuple[int, ...]:
        """The same for two degrees if the higher one adds nothing."""
        sizes = (len(block.monomials) for block in self.blocks)
        return (*sizes, self.degree if self.goal.equations else 0)

    def program(self, deadline: Deadline) -> tuple[SquaresProgram, list[tuple[Fact, Monomial]]]:
        """The program, and the equation and the monomial of each of its free polynomials."""
        multiples = [
            (h, monomial)
            for h in self.goal.equations
            for monomial in self._monomials(self.degree - int(h.polynomial.total_degree()), 1)
        ]
        terms = {id(h): as_signomial(h.polynomial) for h in self.goal.equations}
        free = [{times(m, e): c for e, c in terms[id(h)].items()} for h, m in multiples]
        blocks = [own.block for own in self.blocks]
        program = SquaresProgram(blocks, deadline, free=free, group=self.goal.group)
        return program, multiples

    def _block(
        self,
        facts: tuple[Fact, ...],
        monomials: Sequence[Monomial],
        in_multiplier: bool,
        required: bool = False,
    ) -> FactProduct:
        start = -self.goal.f if in_multiplier else self.goal.ring.constant(1)
        weight = math.prod((fact.polynomial for fact in facts), start=start)
        return FactProduct(facts, in_multiplier, weight, monomials, required)

    def _blocks(self, degree: int, in_multiplier: bool) -> list[FactProduct]:
        leading = [_leading(h.polynomial) for h in self.goal.equations]
        bases: dict[int, list[Monomial]] = {}
        blocks = []
        for facts, used in self._products(self.goal.inequalities, degree, False, _MAX_PRODUCTS):
            if used not in bases:
                bases[used] = irreducible(self._monomials(degree - used, 2), leading)
            if bases[used]:
                blocks.append(self._block(facts, bases[used], in_multiplier))
        return blocks

    def _positive(self, degree: int) -> list[tuple[Fact, ...]]:
        facts = [fact for fact in self.goal.facts if fact.signs == POSITIVE]
        facts += [
            Fact(fact.polynomial**2, power(fact.expression, 2), POSITIVE)
            for fact in self.goal.facts
            if fact.signs == NONZERO and fact.expression is not None
        ]
        if self.goal.is_homogeneous:
            facts = [fact for fact in facts if fact.polynomial and fact.polynomial.is_form()]
        products = self._products(facts, degree, True, 10 * _MAX_POSITIVE)
        fitting = [p for p, used in products if used == degree or not self.goal.is_homogeneous]
        return fitting[:_MAX_POSITIVE]

    def _products(
        self, facts: Sequence[Fact], degree: int, repeats: bool, most: int
    ) -> Iterator[tuple[tuple[Fact, ...], int]]:
        """One product from each orbit, with its degree. Those of few factors come first."""
        degrees = [int(fact.polynomial.total_degree()) for fact in facts]
        moves: list[Sequence[int]] = [range(len(facts)), *(self._moves(facts) if degree else [])]

        def least_image(chosen: tuple[int, ...]) -> tuple[int, ...]:
            return min(tuple(sorted(move[j] for j in chosen)) for move in moves)

        level: list[tuple[tuple[int, ...], int]] = [((), 0)]
        while level and (most := most - len(level)) >= 0:
            yield from ((tuple(facts[i] for i in chosen), used) for chosen, used in level)
            longer = {
                least_image((*chosen, i)): used + degrees[i]
                for chosen, used in level
                for i in range(len(facts))
                if used + degrees[i] <= degree and (i not in chosen or (repeats and degrees[i]))
            }
            level = list(longer.items())

    def _moves(self, facts: Sequence[Fact]) -> list[list[int]]:
        """For each symmetry, where it sends each fact."""
        polynomials = [primitive(fact.polynomial) for fact in facts]
        places = {str(p): i for i, p in enumerate(polynomials)}
        if (key := ("moves", *map(str, polynomials))) not in self.goal.memo:
            self.goal.memo[key] = [
                [places.get(str(p.permuted(order)), i) for i, p in enumerate(polynomials)]
                for order in self.goal.group[1:]
            ]
        moves: list[list[int]] = self.goal.memo[key]
        return moves

    def _count(self, degree: int) -> int:
        count = len(self.goal.names) - self.goal.is_homogeneous
        return math.comb(count + degree, count) if degree >= 0 else 0

    def _monomials(self, degree: int, step: int) -> list[Monomial]:
        """Those whose `step`-th power has the degree; or less, unless all is homogeneous."""
        top, rest = divmod(degree, step)
        if self._count(top) > 20_000:
            raise OverflowError("too many monomials")
        variables = range(len(self.goal.names))
        if self.goal.is_homogeneous:
            return [] if rest or top < 0 else monomials_of(variables, [top])
        return monomials_of(variables, range(top, -1, -1))


def _leading(h: Poly) -> Monomial:
    """A term of highest degree. A power of the last variable is best: that of a root is its own."""
    last = max(i for i, degree in enumerate(h.degrees()) if degree > 0 or i == 0)
    pure = [e for e in h.monoms() if e[last] == h.total_degree()]
    return sparse_monomial(pure[0] if pure else h.monomial(0))

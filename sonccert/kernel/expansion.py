"""Expressions multiplied out, as quotients of polynomials in their variables and atoms.

All roots of one base b are powers of one generator r = b^(1/n), and r^n is reduced to b; |e| is the
square root of e². A min, max or total quotient is a generator and no more, and so is a vast power,
such as the 30th of a sum of 30 variables.

Two expressions with one expansion are equal wherever both are defined. That holds by induction on
the atoms, although one generator serves every branch of a proof. Atoms share a generator only if
their operands have the same expansion in lowest terms, so where both are defined they are equal.
A generator reduces to that quotient, whose denominator divides the one of each spelling, and so is
not 0 where any of them is defined. The converse can fail: sqrt(2)*sqrt(3) is not seen as sqrt(6).
"""

import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple, assert_never

from flint import fmpq_mpoly_ctx

from sonccert.kernel.expressions import Expression, power, subexpressions
from sonccert.kernel.faults import Budget, require
from sonccert.kernel.rationals import height, to_fmpq, to_fraction
from sonccert.kernel.size import require_product

# Called before work is done, with a count of operations and the bits of their numbers.
Spend = Callable[[int, int], None]
# Terms times bits, up to which a product is not worth judging.
_SMALL_PRODUCT = 10_000_000
_LONG_LIST = 50_000


class Quotient(NamedTuple):
    """top / Π divisor^k. `bottom` gives k by the divisor's number; `bits` sizes the numbers."""

    top: Any
    bottom: dict[int, int]
    bits: int = 1


class Reduction(NamedTuple):
    """How an atom was expanded. Atoms with one `generator` have a common meaning.

    Their `operands` are equal where those have the same number: the bases of roots, with e² for
    |e|; or the operands of a min, max or total quotient. The bases of vast powers with one
    generator are proportional, as their `scale`s are.
    """

    generator: int
    operands: tuple[int, ...]
    scale: Fraction = Fraction(1)


class Expander:
    """Expands in a ring with the given generators: one for each name, then spare ones for atoms.

    The ring is FLINT's or SymPy's. ZeroDivisionError if a denominator expands to 0.
    """

    def __init__(self, ring: Any, names: Sequence[str], index: int, spend: Spend) -> None:
        self.ring, self.index, self.spend = ring, index, spend
        self.places = {name: i for i, name in enumerate(names)}
        self.atoms: dict[Hashable, int] = {}
        self.bases: dict[int, Quotient] = {}
        self.reductions: dict[Expression, Reduction] = {}
        self.operand_numbers: dict[Hashable, int] = {}
        self.divisors: list[Any] = []
        self.divisor_powers: dict[tuple[int, int], Quotient] = {}
        self.known: dict[Expression, Quotient] = {}
        self.shapes: dict[Expression, tuple[Hashable, Fraction]] = {}
        # An operation on a term grows with the length of its exponent.
        self.width = 1 + len(names) // 64

    def constant(self, value: Fraction) -> Any:
        return self.ring.constant(to_fmpq(value))

    def generator(self, place: int) -> Any:
        return self.ring.gen(place)

    def lead(self, p: Any) -> Fraction:
        return to_fraction(p.leading_coefficient())

    def guard(self, p: Any, q: Any, bits: int) -> None:
        require_product(p, q, bits)

    def identify(self, e: Expression) -> tuple[Hashable, Fraction]:
        """Equal only for expressions with the same expansion."""
        return self.shape(e)

    def base(self, e: Expression) -> Quotient:
        """What a root's generator reduces to.

        It is in lowest terms, since it also serves other spellings of e, at points where a
        denominator of this one is 0.
        """
        top, bottom = self.fraction(e)
        return Quotient(
            top, {} if bottom.is_one() else {self._divisor(bottom): 1}, self.expand(e).bits
        )

    def expand(self, e: Expression) -> Quotient:
        if (value := self.known.get(e)) is None:
            value = self.known[e] = self._expand(e)
        return value

    def is_zero(self, e: Expression) -> bool:
        return not self._reduced(self.expand(e)).top

    def fraction(self, e: Expression) -> tuple[Any, Any]:
        """The numerator and the monic denominator, in lowest terms."""
        value = self._reduced(self.expand(e))
        bottom = self._times_divisors(Quotient(self.constant(Fraction(1)), {}), value.bottom).top
        if not value.bottom:
            return value.top, bottom
        self.spend(len(value.top) * len(bottom), value.bits)
        if len(value.top) > 1 < len(bottom):
            # A common divisor can have many more terms than either polynomial.
            degrees = map(max, value.top.degrees(), bottom.degrees())
            self.spend(min(math.prod(int(k) + 1 for k in degrees), _dense(value.top, bottom)), 0)
        common = value.top.gcd(bottom)
        return value.top / common, bottom / common

    def shape(self, e: Expression) -> tuple[Hashable, Fraction]:
        """(s, c) with e = c·s and c not 0, where s is the same for proportional expressions."""
        if e not in self.shapes:
            top, bottom = self.fraction(e)
            self.spend(len(top) * self.width, 0)
            scale = self.lead(top) if top else Fraction(1)
            self.shapes[e] = (
                ((top / to_fmpq(scale)).str(), "1" if bottom.is_one() else bottom.str()),
                scale,
            )
        return self.shapes[e]

    def _expand(self, e: Expression) -> Quotient:
        match e.kind:
            case "constant":
                return Quotient(self.constant(e.number), {}, height(e.number))
            case "variable":
                return Quotient(self.generator(self.places[e.name]), {})
            case "sum":
                return self._sum(list(map(self.expand, e.operands)))
            case "negative":
                value = self.expand(e.operands[0])
                return Quotient(-value.top, value.bottom, value.bits)
            case "product":
                return self._product(map(self.expand, e.operands))
            case "quotient":
                return self._product([self.expand(e.operands[0]), self._inverse(e.operands[1])])
            case "power" if e.is_root:
                return self._root(e, e.operands[0], e.number)
            case "power" if e.is_vast:
                shape, scale = self.identify(e.operands[0])
                place = self._place(e, (shape, e.number, "vast"), [shape], scale)
                root = Quotient(self.generator(place), {})
                size = Quotient(self.constant(scale), {}, height(scale))
                return self._product([root, self._power(size, e.number.numerator)])
            case "power":
                base = self._inverse(e.operands[0]) if e.number < 0 else self.expand(e.operands[0])
                return self._power(base, abs(e.number.numerator))
            case "abs":
                return self._root(e, power(e.operands[0], 2), Fraction(1, 2))
            case "min" | "max":
                operands = tuple(map(self.identify, e.operands))
                place = self._place(e, (e.kind, frozenset(operands)), operands)
                return Quotient(self.generator(place), {})
            case "total_quotient":
                operands = tuple(map(self.identify, e.operands))
                place = self._place(e, (e.kind, operands), operands)
                return Quotient(self.generator(place), {})
        assert_never(e.kind)

    def _place(
        self,
        atom: Expression,
        meaning: Hashable,
        operands: Iterable[Hashable],
        scale: Fraction = Fraction(1),
    ) -> int:
        """The generator for all atoms with this meaning."""
        place = self.atoms.setdefault(meaning, len(self.places) + len(self.atoms))
        numbers = self.operand_numbers
        numbered = tuple(numbers.setdefault(operand, len(numbers)) for operand in operands)
        self.reductions[atom] = Reduction(place, numbered, scale)
        return place

    def _root(self, atom: Expression, base: Expression, exponent: Fraction) -> Quotient:
        # The base comes first, so that a generator's base has only earlier generators in it.
        value = self.base(base)
        place = self._place(atom, self.identify(base), [self.identify(base)])
        self.bases.setdefault(place, value)
        root = Quotient(self.generator(place), {})
        steps, rest = divmod(abs(exponent.numerator) * self.index, exponent.denominator)
        require(not rest, "the expander was not made for this root")
        if exponent < 0:
            return Quotient(self.constant(Fraction(1)), {self._divisor(root.top): steps})
        return Quotient(root.top**steps, {})

    def _inverse(self, e: Expression) -> Quotient:
        """Factors that are written as such stay apart, so common denominators need no gcd."""
        if e.kind == "product":
            return self._product(map(self._inverse, e.operands))
        if e.kind == "power" and not e.is_root:
            return self.expand(power(e.operands[0], -e.number))
        value = self.expand(e)
        if not value.top:
            raise ZeroDivisionError
        scale = self.constant(1 / self.lead(value.top))
        monic = value.top * scale
        bottom = {} if monic == self.constant(Fraction(1)) else {self._divisor(monic): 1}
        return self._times_divisors(Quotient(scale, bottom, value.bits), value.bottom)

    def _divisor(self, monic: Any) -> int:
        self.spend(len(self.divisors), 0)
        if monic not in self.divisors:
            self.divisors.append(monic)
        return self.divisors.index(monic)

    def _product(self, values: Iterable[Quotient]) -> Quotient:
        (top, bottom, bits), *rest = values
        for other in rest:
            bits += other.bits
            work = len(top) * len(other.top) * self.width
            # Nothing interrupts one product, so a long one is charged far more than it takes.
            self.spend(work * (1 + work // 200_000), bits)
            if work * bits > _SMALL_PRODUCT:
                self.guard(top, other.top, bits)
            top = top * other.top
            if other.bottom:
                bottom = bottom | {i: k + bottom.get(i, 0) for i, k in other.bottom.items()}
        return Quotient(top, bottom, bits)

    def _power(self, value: Quotient, k: int) -> Quotient:
        if k < 2:
            return value if k else Quotient(self.constant(Fraction(1)), {})
        if len(value.top) == 1 and value.bits == 1 and not value.bottom:
            return Quotient(value.top**k, {})
        half = self._power(value, k // 2)
        return self._product([half, half, value] if k % 2 else [half, half])

    def _times_divisors(self, value: Quotient, exponents: dict[int, int]) -> Quotient:
        wanted = [pair for pair in exponents.items() if pair[1]]
        for i, k in wanted:
            if (i, k) not in self.divisor_powers:
                divisor = Quotient(self.divisors[i], {}, min(len(self.divisors[i]), 8))
                self.divisor_powers[i, k] = self._power(divisor, k)
        return self._product([value, *map(self.divisor_powers.__getitem__, wanted)])

    def _sum(self, values: list[Quotient]) -> Quotient:
        """Those with the same denominator first."""
        alike: dict[frozenset[tuple[int, int]], list[Quotient]] = {}
        for value in values:
            alike.setdefault(frozenset(value.bottom.items()), []).append(value)
        return self._halves(list(map(self._halves, alike.values())))

    def _halves(self, values: list[Quotient]) -> Quotient:
        """The sum in halves, since adding one by one is quadratic."""
        if len(values) == 1:
            return values[0]
        half = len(values) // 2
        left, right = self._halves(values[:half]), self._halves(values[half:])
        bottom = left.bottom
        if right.bottom != bottom:
            bottom = bottom | {i: max(k, bottom.get(i, 0)) for i, k in right.bottom.items()}
            left, right = (
                self._times_divisors(v, {i: k - v.bottom.get(i, 0) for i, k in bottom.items()})
                for v in (left, right)
            )
        bits = max(left.bits, right.bits) + 1
        self.spend((len(left.top) + len(right.top)) * self.width, bits)
        return Quotient(left.top + right.top, bottom, bits)

    def _reduced(self, value: Quotient) -> Quotient:
        """The same value with no r^n in the numerator. The outermost roots go first."""
        if not self.bases:
            return value
        self.spend(len(self.bases) // 8, 0)
        degrees = value.top.degrees()
        for place in sorted(self.bases, reverse=True):
            if degrees[place] < self.index:
                continue
            # Listing the exponents cannot be interrupted, so a long list is charged far more.
            is_long = len(value.top) > _LONG_LIST
            self.spend(len(value.top) * (8 * len(degrees) if is_long else self.width), 0)
            layers: dict[int, dict[tuple[int, ...], Any]] = {}
            for exponent, coefficient in value.top.terms():
                whole, rest = divmod(int(exponent[place]), self.index)
                lowered = (*exponent[:place], rest, *exponent[place + 1 :])
                layers.setdefault(whole, {})[lowered] = coefficient
            parts = [
                [
                    value._replace(top=self.ring.from_dict(terms)),
                    self._power(self.bases[place], whole),
                ]
                for whole, terms in layers.items()
            ]
            value = self._sum(list(map(self._product, parts)))
            degrees = value.top.degrees()
        return value


def _dense(*polynomials: Any) -> int:
    """A cap on the work for many variables of low degree, which sparse methods exploit."""
    return sum(len(p) * int(p.total_degree()) ** 3 for p in polynomials)


class SympyExpander(Expander):
    """The same expansion in SymPy's arithmetic, with the atoms that `first` told apart."""

    def __init__(self, first: Expander, spend: Spend) -> None:
        spend(len(first.places) ** 2 // 4, 0)
        ring, names = _sympy_ring(first.ring.nvars()), list(first.places)
        # Each call to SymPy costs as much as some twenty operations on terms.
        super().__init__(ring, names, first.index, lambda count, bits: spend(count + 20, bits))
        self.first = first
        # SymPy does not pack exponents.
        self.width = 1 + len(first.places) // 16

    def constant(self, value: Fraction) -> Any:
        return self.ring(self.ring.domain(value.numerator, value.denominator))

    def generator(self, place: int) -> Any:
        return self.ring.gens[place]

    def lead(self, p: Any) -> Fraction:
        return Fraction(int(p.LC.numerator), int(p.LC.denominator))

    def guard(self, p: Any, q: Any, bits: int) -> None:
        """SymPy's budget is far below the guard's limits."""

    def identify(self, e: Expression) -> tuple[Hashable, Fraction]:
        return self.first.identify(e)

    def base(self, e: Expression) -> Quotient:
        """It expands one expression, all of whose parts are defined."""
        return self.expand(e)


@lru_cache(maxsize=64)
def _sympy_ring(generators: int) -> Any:
    from sympy import QQ
    from sympy.polys.rings import PolyRing

    return PolyRing([f"x{i}" for i in range(generators)], QQ)


def own_atoms(e: Expression) -> list[Expression]:
    """The expression if it is an atom; or the vast power that dividing by it would give."""
    if e.is_inverse_of_vast:
        return [power(e.operands[0], -e.number)]
    return [e] if e.is_atom else []


def atoms(expressions: Iterable[Expression]) -> list[Expression]:
    """The distinct atoms that an expansion of the expressions can meet, the inner ones first."""
    parts = subexpressions(*(e for e in expressions if not e.is_rational))
    return list(dict.fromkeys(atom for part in parts for atom in own_atoms(part)))


def expander(
    names: Sequence[str], atoms: Sequence[Expression] = (), spend: Spend | None = None
) -> Expander:
    """An expander on FLINT for the expressions in these variables and atoms.

    >>> from sonccert.kernel.spelling import read_expression
    >>> e = read_expression("(x - 1)/(sqrt(x) + 1) - sqrt(x) + 1")
    >>> expander(["x"], atoms([e])).is_zero(e)
    True
    """
    spend = spend or Budget("expanding an expression", 1_000_000_000).spend
    index = math.lcm(*(2 if e.kind == "abs" else e.number.denominator for e in atoms))
    size = len(names) + len(set(atoms))
    return Expander(fmpq_mpoly_ctx.get(("x", max(size, 1)), "deglex"), names, index, spend)

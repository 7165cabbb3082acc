"""Coefficients and circuit numbers as products of powers of nonnegative factors."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from sonccert.kernel import radicals
from sonccert.kernel.expressions import Expression, constant, divide, negative, power, scaled
from sonccert.kernel.polynomial import variable_order
from sonccert.kernel.relations import NONNEGATIVE, NONZERO, Signs
from sonccert.kernel.spelling import spell

# A root of a greater index is written factor by factor.
MAX_INDEX = 24


@dataclass(frozen=True)
class Monomial:
    """number · Π base^exponent, where the number is positive."""

    number: Fraction
    powers: Mapping[Expression, Fraction]

    @property
    def index(self) -> int:
        """The least power of it that has no roots."""
        return math.lcm(*(k.denominator for k in self.powers.values()))

    def __mul__(self, other: "Monomial") -> "Monomial":
        powers = {**self.powers} | {b: k + self.powers.get(b, 0) for b, k in other.powers.items()}
        return Monomial(self.number * other.number, {b: k for b, k in powers.items() if k})

    def __pow__(self, n: int) -> "Monomial":
        return Monomial(self.number**n, {base: k * n for base, k in self.powers.items()})

    @property
    def expression(self) -> Expression:
        """As people write it: whole powers first, and then one root."""
        number, above, below, under = self.number, list[Expression](), list[Expression](), {}
        for base, k in sorted(self.powers.items(), key=lambda pair: _order(pair[0])):
            whole, rest = divmod(k, 1)
            if base.kind == "constant":
                number *= base.number**whole
            elif whole:
                (above if whole > 0 else below).append(_raised(base, abs(whole)))
            if rest:
                under[base] = rest
        roots = Monomial(Fraction(1), under)
        if 1 < roots.index <= MAX_INDEX:
            above.append(power((roots**roots.index).expression, Fraction(1, roots.index)))
        else:
            above += (power(base, k) for base, k in under.items())
        top = scaled(number.numerator if below else number, above)
        return divide(top, scaled(number.denominator, below)) if below else top


def _order(base: Expression) -> tuple[bool, bool, object]:
    """Numbers, names, then sums. It is total, since `verify` must arrive at the same text."""
    return base.kind != "constant", base.kind != "variable", variable_order(spell(base))


def _raised(base: Expression, n: int) -> Expression:
    is_whole_power = base.kind == "power" and not base.is_root
    return power(base.operands[0], base.number * n) if is_whole_power else power(base, n)


def factored(e: Expression) -> tuple[Fraction, dict[Expression, int]]:
    """e as it is written: a number times whole powers of bases."""
    if e.kind == "constant":
        return e.number, {}
    if e.kind not in ("negative", "product", "quotient", "power") or e.is_root:
        return Fraction(1), {e: 1}
    exponents = {"quotient": [1, -1], "power": [int(e.number)]}.get(e.kind, [1] * len(e.operands))
    number, powers = Fraction(-1 if e.kind == "negative" else 1), dict[Expression, int]()
    for (c, bases), k in zip(map(factored, e.operands), exponents, strict=True):
        number *= c**k
        powers |= {base: j * k + powers.get(base, 0) for base, j in bases.items()}
    return number, {base: k for base, k in powers.items() if k}


@dataclass(frozen=True)
class Coefficient:
    """sign · positive · weak · Π unknown: factors that are > 0, that are >= 0, and the others."""

    sign: int
    positive: Monomial
    weak: Monomial
    unknown: Monomial

    @classmethod
    def of(cls, e: Expression, signs: Callable[[Expression], Signs]) -> "Coefficient":
        number, powers = factored(e)
        groups = [Monomial(abs(number), {}), Monomial(Fraction(1), {}), Monomial(Fraction(1), {})]
        sign = 1 if number > 0 else -1
        for base, k in powers.items():
            possible = signs(base)
            group = 0 if possible <= NONZERO else 1
            if not possible <= NONNEGATIVE:
                if k % 2 == 0:
                    base, k = power(base, 2), k // 2
                elif 1 not in possible:
                    base, sign = negative(base), -sign
                else:
                    group = 2
            groups[group] *= Monomial(Fraction(1), {base: Fraction(k)})
        return cls(sign, *groups)

    @property
    def is_nonnegative(self) -> bool:
        return self.sign > 0 and not self.unknown.powers

    @property
    def rest(self) -> Expression:
        """The coefficient without its sign and its positive factors."""
        return (self.weak * self.unknown).expression

    @property
    def size(self) -> Monomial:
        """The coefficient, wherever it is nonnegative."""
        if not self.unknown.powers:
            return self.positive * self.weak
        base = self.rest if self.sign > 0 else negative(self.rest)
        return self.positive * Monomial(Fraction(1), {base: Fraction(1)})


def circuit_number(outer: Sequence[Monomial], weights: Sequence[Fraction]) -> Monomial:
    """Θ = Π (c_j/λ_j)^λ_j."""
    return weighted_product(outer, weights, weights)


def weighted_product(
    outer: Sequence[Monomial], weights: Sequence[Fraction], exponents: Sequence[Fraction]
) -> Monomial:
    """Π (c_j/λ_j)^exponent_j."""
    numbers = [c.number / w for c, w in zip(outer, weights, strict=True)]
    powers = radicals.weighted_powers(radicals.valuations(numbers), exponents)
    whole, root = radicals.split_powers(powers)
    result = Monomial(whole, {constant(base): k for base, k in root})
    if result.index > MAX_INDEX:
        # No one root would hold them, so the numbers are best left as they are.
        result = Monomial(Fraction(1), {})
        for number, k in zip(numbers, exponents, strict=True):
            result *= Monomial(Fraction(1), {constant(number): k} if number != 1 else {})
    for c, k in zip(outer, exponents, strict=True):
        result *= Monomial(Fraction(1), {base: j * k for base, j in c.powers.items()})
    return result


def common_factor(monomials: Sequence[Monomial], bases: Iterable[Expression]) -> Monomial:
    """The greatest whole powers of the bases that divide every monomial."""
    least = {b: Fraction(min(m.powers.get(b, Fraction(0)) for m in monomials) // 1) for b in bases}
    return Monomial(Fraction(1), {base: k for base, k in least.items() if k})


def cancelled(sides: Sequence[Monomial], positive: set[Expression]) -> list[Monomial]:
    """Without the `positive` factors that they share; without fractions too, if rootless."""
    sides = [_with_whole_numbers(m) for m in sides]
    common = common_factor(sides, positive.intersection(b for m in sides for b in m.powers))
    scale = sides[0].number
    if len(sides) == 2 and sides[1].index == 1:
        scale /= (sides[1].number / scale).denominator
    return [m * (common * Monomial(scale, {})) ** -1 for m in sides]


def _with_whole_numbers(m: Monomial) -> Monomial:
    """With each whole power of a constant taken into the number."""
    whole = {b: k for b, k in m.powers.items() if b.kind == "constant" and k.denominator == 1}
    for base, k in whole.items():
        m *= Monomial(base.number ** int(k), {base: -k})
    return m

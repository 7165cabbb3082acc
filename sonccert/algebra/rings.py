"""FLINT's polynomials behind a guard. The search multiplies, divides and evaluates only here.

Nothing interrupts FLINT, and where memory runs out it ends the caller's process. So each operation
that can grow is judged first, by `kernel.size`, and raises `TooLarge`. Each also looks at the clock
of the call, so that no loop of small operations can go on far past the time limit.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache
from typing import Any, Literal

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz

from sonccert.kernel.faults import TooLarge, require_time
from sonccert.kernel.polynomial import Exponent
from sonccert.kernel.rationals import to_fmpq
from sonccert.kernel.size import coefficient_bits, require_power, require_product, require_size

Scalar = int | Fraction | fmpz | fmpq
Order = Literal["lex", "deglex", "degrevlex"]

# Below these, an operation takes less time than a closer look at it would.
_FEW_PRODUCTS, _FEW_BITS = 5_000, 4_000
# Python goes through the exponents one by one, so a polynomial may have only so many in all.
_MAX_EXPONENTS = 2_000_000
# In bits. Merely to measure a larger polynomial for its next operation would take a second.
_ROOM = 200_000_000
# Past these, factoring can take minutes.
_FACTOR_TERMS, _FACTOR_DEGREE, _FACTOR_BITS = 3_000, 200, 10_000
# Repeated factors take only greatest common divisors, whose work can follow the degrees.
_REPEATED_TERMS, _REPEATED_DEGREE, _REPEATED_VARIABLES = 20_000, 400, 30


class Ring:
    """The polynomials in so many variables. Terms are listed by `order`, the greatest first."""

    def __init__(self, count: int, order: Order = "deglex") -> None:
        self.raw = fmpq_mpoly_ctx.get(("x", count), order)

    def nvars(self) -> int:
        return self.raw.nvars()

    def names(self) -> tuple[str, ...]:
        return tuple(self.raw.names())

    def gen(self, place: int) -> "Poly":
        return Poly(self.raw.gen(place), bits=2)

    def gens(self) -> list["Poly"]:
        return [Poly(x, bits=2) for x in self.raw.gens()]

    def constant(self, value: Scalar) -> "Poly":
        number = _number(value)
        return Poly(self.raw.constant(number), 2 * number.height_bits())

    def term(self, coefficient: Scalar, exponent: Sequence[int]) -> "Poly":
        number = _number(coefficient)
        return Poly(self.raw.term(number, tuple(exponent)), 2 * number.height_bits())

    def from_dict(self, terms: Mapping[Exponent, Scalar]) -> "Poly":
        return Poly(self.raw.from_dict({e: _number(c) for e, c in terms.items()}))


class Poly:
    """An immutable polynomial with rational coefficients. Its methods have FLINT's names.

    >>> x, y = Ring(2).gens()
    >>> (x + y) ** 2 - x * x
    2*x0*x1 + x1^2
    >>> (2 - y) ** 999_999
    Traceback (most recent call last):
    sonccert.kernel.faults.TooLarge: a product of polynomials is too large to multiply out
    """

    __slots__ = ("_bits", "_monoms", "_text", "raw")

    def __init__(self, raw: fmpq_mpoly, bits: int | None = None) -> None:
        """`bits` is at least the size of the coefficients, where that is known without a look."""
        if len(raw) > 500 and len(raw) * raw.context().nvars() > _MAX_EXPONENTS:
            raise TooLarge("a polynomial has too many terms to work with")
        self.raw = raw
        self._bits = bits if bits is not None and bits <= _FEW_BITS else None
        self._monoms: list[Exponent] | None = None
        self._text: str | None = None

    @property
    def bits(self) -> int:
        if self._bits is None:
            self._bits = coefficient_bits(self.raw)
        return self._bits

    def context(self) -> Ring:
        return _ring(self.raw.context())

    def monoms(self) -> list[Exponent]:
        if self._monoms is None:
            self._monoms = [tuple(map(int, e)) for e in self.raw.monoms()]
        return self._monoms

    def monomial(self, place: int) -> Exponent:
        return tuple(map(int, self.raw.monomial(place)))

    def coeffs(self) -> list[fmpq]:
        return self.raw.coeffs()

    def terms(self) -> Iterator[tuple[Exponent, fmpq]]:
        return zip(self.monoms(), self.raw.coeffs(), strict=True)

    def degrees(self) -> Exponent:
        return tuple(map(int, self.raw.degrees()))

    def places(self) -> set[int]:
        """Those of the variables that it has."""
        return {place for place, k in enumerate(self.raw.degrees()) if k > 0}

    def total_degree(self) -> int:
        return int(self.raw.total_degree())

    def leading_coefficient(self) -> fmpq:
        return self.raw.leading_coefficient()

    def is_constant(self) -> bool:
        return self.raw.is_constant()

    def is_one(self) -> bool:
        return self.raw.is_one()

    def is_form(self) -> bool:
        """Whether all its terms have one degree."""
        if self.raw.context().ordering().value == "lex":
            return len(set(map(sum, self.monoms()))) <= 1
        return not self or sum(self.monomial(len(self) - 1)) == self.total_degree()

    def parts(self, grade: Callable[[Exponent], int] = sum) -> dict[int, "Poly"]:
        """The sum of the terms of each grade. By default these are its forms, by their degree."""
        parts: dict[int, dict[Exponent, fmpq]] = {}
        for exponent, coefficient in self.terms():
            parts.setdefault(grade(exponent), {})[exponent] = coefficient
        return {k: self.context().from_dict(terms) for k, terms in parts.items()}

    def term_content(self) -> "Poly":
        return Poly(self.raw.term_content(), bits=2)

    def derivative(self, place: int) -> "Poly":
        return Poly(self.raw.derivative(place))

    def __getitem__(self, exponent: Exponent) -> fmpq:
        return self.raw[exponent]

    def __len__(self) -> int:
        return len(self.raw)

    def __repr__(self) -> str:
        if self._text is None:
            self._text = self.raw.str()
        return self._text

    def __hash__(self) -> int:
        return hash(repr(self))

    def __eq__(self, other: object) -> bool:
        return bool(self.raw == (other.raw if isinstance(other, Poly) else other))

    def _operand(self, other: "Poly | Scalar") -> "Poly":
        return other if isinstance(other, Poly) else self.context().constant(other)

    def __neg__(self) -> "Poly":
        return Poly(-self.raw, self._bits)

    def __add__(self, other: "Poly | Scalar") -> "Poly":
        return Poly(self.raw + self._operand(other).raw)

    def __sub__(self, other: "Poly | Scalar") -> "Poly":
        return Poly(self.raw - self._operand(other).raw)

    def __rsub__(self, other: Scalar) -> "Poly":
        return self._operand(other) - self

    def __mul__(self, other: "Poly | Scalar") -> "Poly":
        require_time()
        other = self._operand(other)
        products, bits = len(self.raw) * len(other.raw), self.bits + other.bits
        if products > _FEW_PRODUCTS or bits > _FEW_BITS:
            require_product(self.raw, other.raw, bits, room=_ROOM)
        return Poly(self.raw * other.raw, bits + products.bit_length())

    __radd__, __rmul__ = __add__, __mul__

    def __pow__(self, exponent: int) -> "Poly":
        if exponent == 2:
            return self * self
        require_time()
        require_power(self.raw, exponent, room=_ROOM)
        return Poly(self.raw**exponent)

    def __truediv__(self, other: "Poly | Scalar") -> "Poly":
        """The division must be exact."""
        return Poly(self.raw / self._divisor(other))

    def __divmod__(self, other: "Poly") -> tuple["Poly", "Poly"]:
        quotient, remainder = divmod(self.raw, self._divisor(other))
        return Poly(quotient), Poly(remainder)

    def __mod__(self, other: "Poly") -> "Poly":
        return divmod(self, other)[1]

    def _divisor(self, other: "Poly | Scalar") -> fmpq_mpoly:
        """Dividing puts the divisor's other terms in place of its first, again and again."""
        require_time()
        other = self._operand(other)
        if len(other) > 1 and self:
            pairs = zip(self.degrees(), other.monomial(0), strict=True)
            steps = min(max(own // k for own, k in pairs if k), self.total_degree())
            terms = len(self) * _choices(steps, len(other) - 1)
            if sum(other.monomial(0)) == other.total_degree():
                terms = min(terms, self._dense_size(is_form=self.is_form() and other.is_form()))
            bits = self.bits + steps * other.bits
            require_size(products=terms * len(other), terms=terms, bits=bits, room=_ROOM)
        return other.raw

    def _dense_size(self, is_form: bool) -> int:
        """How many monomials there are of its degree; or of at most that, if it is no form."""
        return _choices(self.total_degree(), max(len(self.places()) - is_form, 0))

    def __call__(self, *point: Scalar) -> fmpq:
        numbers = list(map(_number, point))
        self._require_values(numbers, results=1)
        return self.raw(*numbers)

    def subs(self, values: Mapping[int, Scalar]) -> "Poly":
        numbers: dict[Any, Any] = {place: _number(x) for place, x in values.items()}
        self._require_values(list(numbers.values()), results=len(self))
        return Poly(self.raw.subs(numbers))

    def _require_values(self, numbers: Sequence[fmpq], results: int) -> None:
        require_time()
        height = max(map(fmpq.height_bits, numbers), default=0)
        bits = self.total_degree() * 2 * height if height > 1 else 0
        if bits > _FEW_BITS:
            require_size(products=8 * len(self), terms=results + 64, bits=bits + self.bits)

    def compose(self, *images: "Poly", ctx: Ring | None = None) -> "Poly":
        """With a polynomial in place of each variable."""
        require_time()
        ring, longest = ctx or self.context(), max(map(len, images), default=0)
        degree = self.total_degree()
        bits = degree * max((p.bits + len(p) for p in images), default=0)
        if bits <= _FEW_BITS and len(self) * max(longest, 1) ** degree <= 100 * _FEW_PRODUCTS:
            return Poly(self.raw.compose(*(p.raw for p in images), ctx=ring.raw))
        power = cache(lambda place, k: images[place] ** k)
        total = ring.constant(0)
        for exponent, coefficient in self.terms():
            factors = (power(place, k) for place, k in enumerate(exponent) if k)
            total += math.prod(factors, start=ring.constant(coefficient))
        return total

    def permuted(self, places: Sequence[int]) -> "Poly":
        """With the variables at these places for the first, the second and so on."""
        require_time()
        return Poly(self.raw.compose(*map(self.raw.context().gen, places)), self._bits)

    def resultant(self, other: "Poly", place: int) -> "Poly":
        """It has degree n in the coefficients of one and m in the other's, for degrees m and n."""
        require_time()
        m, n = max(self.degrees()[place], 0), max(other.degrees()[place], 0)
        degrees = [n * j + m * k for j, k in zip(self.degrees(), other.degrees(), strict=True)]
        dense = math.prod(max(k, 0) + 1 for i, k in enumerate(degrees) if i != place)
        terms = min(dense, _choices(n, len(self)) * _choices(m, len(other)))
        bits = n * (self.bits + len(self)) + m * (other.bits + len(other))
        require_size(products=terms * (m + n) ** 2, terms=terms, bits=bits, room=_ROOM)
        return Poly(self.raw.resultant(other.raw, place))

    def gcd(self, other: "Poly") -> "Poly":
        """A common divisor. It is the greatest unless finding that could take long."""
        if self._can_be_factored() and other._can_be_factored():
            return Poly(self.raw.gcd(other.raw))
        return Poly(self.raw.term_content().gcd(other.raw.term_content()))

    def factor(self) -> tuple[fmpq, list[tuple["Poly", int]]]:
        """A number and powers of factors. They are irreducible unless that could take long."""
        monomial = self.term_content()
        if self._can_be_factored() or len(self) < 2:
            size, factors = self.raw.factor()
        elif (rest := self / monomial)._can_be_factored():
            size, factors = rest.raw.factor()
            factors += monomial.raw.factor()[1]
        else:
            size = fmpq(1 if rest.leading_coefficient() > 0 else -1)
            factors = [*monomial.raw.factor()[1], (rest.raw * size, 1)]
        return size, [(Poly(p), int(k)) for p, k in factors]

    def repeated_factor(self) -> "Poly":
        """One whose square divides it. It is the greatest unless finding that could take long.

        >>> x, y = Ring(2).gens()
        >>> ((x - y) ** 3 * (x + 1)).repeated_factor()
        x0 - x1
        """
        require_time()
        root = self.context().constant(1)
        is_small = len(self) <= _REPEATED_TERMS and self.total_degree() <= _REPEATED_DEGREE
        if is_small and len(self.degrees()) <= _REPEATED_VARIABLES and self.bits <= _FACTOR_BITS:
            for factor, multiplicity in self.raw.factor_squarefree()[1]:
                root *= Poly(factor) ** (multiplicity // 2)
        return root

    def _can_be_factored(self) -> bool:
        require_time()
        is_small = len(self) <= _FACTOR_TERMS and self.total_degree() <= _FACTOR_DEGREE
        return is_small and self.bits <= _FACTOR_BITS


@cache
def _ring(raw: Any) -> Ring:
    return Ring(raw.nvars(), raw.ordering().value)


def _number(x: Scalar) -> fmpq:
    if isinstance(x, fmpq):
        return x
    return fmpq(x) if isinstance(x, int | fmpz) else to_fmpq(x)


def _choices(m: int, n: int) -> int:
    """The number of monomials of degree at most m in n variables, or a number past all limits."""
    return math.comb(m + n, n) if min(m, n) < 64 else 2**64

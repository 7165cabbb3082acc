"""The guard on one product or power of polynomials, which judges its size before FLINT is called.

Nothing interrupts FLINT, and where memory runs out it ends the whole process.
"""

import math
from typing import Any

from sonccert.kernel.faults import TooLarge

# One operation takes at most about a second, and half a gigabyte.
_MAX_OPERATIONS = 60_000_000
_MAX_BITS = 4_000_000_000
# What a term takes apart from its coefficient: its place, and each variable's exponent.
_TERM_BITS, _EXPONENT_BITS = 128, 16


def require_size(
    *, products: int, terms: int, bits: int, variables: int = 0, room: int = _MAX_BITS
) -> None:
    """Refuse so many products of coefficients, giving so many terms with numbers of these bits.

    `room` is the memory that the result may take, in bits.
    """
    words = 1 + bits // 256
    memory = terms * (bits + _TERM_BITS + _EXPONENT_BITS * variables)
    # Long numbers are multiplied in nearly linear time, short ones in quadratic time.
    cost = words * min(math.isqrt(words), 32)
    if memory > room or products * (cost + variables // 16) > _MAX_OPERATIONS:
        raise TooLarge("a product of polynomials is too large to multiply out")


def coefficient_bits(p: Any) -> int:
    """The bits of the coefficients over their common denominator, which is how FLINT holds them."""
    coefficients = p.coeffs()
    denominator = math.lcm(*{int(c.denominator) for c in coefficients})
    top = max((c.numerator.bit_length() for c in coefficients), default=0)
    return int(top) + denominator.bit_length()


def require_product(p: Any, q: Any, bits: int | None = None, room: int = _MAX_BITS) -> None:
    """`bits` sizes the product's coefficients, where the caller knows that."""
    products = len(p) * len(q)
    if not products:
        return
    if bits is None:
        bits = coefficient_bits(p) + coefficient_bits(q)
    degrees = [int(j + k) for j, k in zip(p.degrees(), q.degrees(), strict=True)]
    terms = min(products, _monomials(degrees, int(p.total_degree() + q.total_degree())))
    require_size(products=products, terms=terms, bits=bits, variables=len(degrees), room=room)


def require_power(p: Any, exponent: int, room: int = _MAX_BITS) -> None:
    """FLINT finds each term of a power from as many products as the base has terms."""
    if exponent < 2 or not len(p):
        return
    if len(p) == 1 and abs(p.leading_coefficient()) == 1:
        return
    bits = exponent * (coefficient_bits(p) + (len(p) - 1).bit_length())
    degrees = [exponent * int(k) for k in p.degrees()]
    terms = min(_choices(exponent, len(p) - 1), _monomials(degrees, exponent * p.total_degree()))
    products = len(p) ** 2 if exponent == 2 else terms * len(p)
    require_size(products=products, terms=terms, bits=bits, variables=len(degrees), room=room)


def _monomials(degrees: list[int], total: int) -> int:
    """At least the number of monomials with these degrees, in each variable and in all."""
    used = [k for k in degrees if k]
    return min(math.prod(k + 1 for k in used), _choices(int(total), len(used)))


def _choices(m: int, n: int) -> int:
    """The binomial coefficient of m + n over n; or, if that is huge, a number past the limits."""
    return math.comb(m + n, n) if min(m, n) < 64 else _MAX_BITS

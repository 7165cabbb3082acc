"""Numbers, powers, sums and radicals as terms of Rocq."""

import math
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from flint import fmpz

from sonccert.errors import SonccertError
from sonccert.kernel import radicals
from sonccert.kernel.radicals import Number, Radical, Root
from sonccert.kernel.rationals import rational_text

# Rocq holds exponents in unary, and hides larger ones than this from its own tactics.
_UNARY = 4999
_MAX_ROOT_DEGREE = 2000
_DEEPEST = 20

Parts = tuple[tuple[Fraction, Root], ...]


def exponent(n: int, unary: int = _UNARY) -> str:
    return str(n) if n <= unary else f"(N.to_nat {rational_text(n)})"


def power(base: str, n: int, unary: int = _UNARY) -> str:
    return base if n == 1 else f"{base}^{exponent(n, unary)}"


def signed_sum(summands: Iterable[tuple[Fraction, Sequence[str]]]) -> str:
    """The sum of rational * factors."""
    pieces: list[str] = []
    for coefficient, factors in summands:
        size = [rational_text(abs(coefficient))] if abs(coefficient) != 1 or not factors else []
        signs = (" + ", " - ") if pieces else ("", "-")
        pieces.append(signs[coefficient < 0] + "*".join([*size, *factors]))
    return "".join(pieces) or "0"


def forall(names: Sequence[str]) -> str:
    return f"forall {' '.join(names)} : R, " if names else ""


def wrapped(text: str, depth: int = 1) -> str:
    """A sentence of a proof, indented and broken into lines."""
    margin = "  " * min(depth, _DEEPEST)
    # A binary exponent stays on one line.
    lines = textwrap.fill(
        text.replace("to_nat ", "to_nat\0"),
        96,
        initial_indent=margin,
        subsequent_indent=margin + "  ",
        break_long_words=False,
        break_on_hyphens=False,
    )
    return lines.replace("\0", " ")


def _radicand(root: Root) -> tuple[int, int]:
    """The least k for which root^k is an integer, and that integer."""
    degree = math.lcm(*(e.denominator for _, e in root))
    return degree, math.prod(base ** int(e * degree) for base, e in root)


def _enclosures(parts: Parts) -> dict[Root, tuple[Fraction, Fraction]]:
    """Rationals on both sides of each root, close enough to show that the sum is nonnegative."""
    scale = 16
    while True:
        bounds = {}
        for root in (root for _, root in parts if root):
            degree, radicand = _radicand(root)
            floor = int(fmpz(radicand * scale**degree).root(degree))
            bounds[root] = Fraction(floor, scale), Fraction(floor + 1, scale)
        if sum(c * bounds[root][c < 0] if root else c for c, root in parts) >= 0:
            return bounds
        scale *= scale


class Roots:
    """A variable r with r^k = b for each base b, so that each radical is a polynomial in them."""

    def __init__(self, numbers: Iterable[Number]) -> None:
        self.forms = radicals.common_forms(r for x in numbers for _, r in radicals.parts(x))
        self.degrees: dict[int, int] = {}
        for _, root in self.forms.values():
            for base, e in root:
                self.degrees[base] = math.lcm(self.degrees.get(base, 1), e.denominator)
        if math.lcm(*self.degrees.values()) > _MAX_ROOT_DEGREE:
            raise SonccertError(
                f"the squares have roots of degree above {_MAX_ROOT_DEGREE:,}, too high for Rocq; "
                "the default form (--form rational) has none unless the inequality needs them"
            )
        # The prime keeps them apart from the user's names.
        self.names = {base: f"r{i}'" for i, base in enumerate(sorted(self.degrees), 1)}
        self.equations = "".join(
            f"{r}^{self.degrees[base]} = {rational_text(base)} -> "
            for base, r in self.names.items()
        )
        self.equation_names = " ".join(f"E{r}" for r in self.names.values())
        self.ring = f"ring [{self.equation_names}]"

    def _parts(self, x: Number) -> Parts:
        rewritten = ((c * self.forms[r][0], self.forms[r][1]) for c, r in radicals.parts(x))
        return radicals.parts(radicals.add([Radical(tuple(rewritten))]))

    def _factors(self, root: Root) -> list[str]:
        return [power(self.names[base], int(e * self.degrees[base])) for base, e in root]

    def summand(self, x: Number, factors: Sequence[str]) -> tuple[Fraction, list[str]]:
        """x times the factors, for `signed_sum`."""
        parts = self._parts(x)
        if len(parts) == 1:
            return parts[0][0], [*self._factors(parts[0][1]), *factors]
        monomials = ((c, [f"({'*'.join(self._factors(r))})"] if r else []) for c, r in parts)
        return Fraction(1), [f"({signed_sum(monomials)})", *factors]

    def introductions(self) -> Iterator[str]:
        """Steps that bring each root, its sign and its equation into a proof."""
        for base, r in self.names.items():
            yield (
                f"destruct (nonnegative_root {self.degrees[base]} {rational_text(base)} eq_refl) "
                f"as ({r} & H{r} & E{r}); [clear; lra |]."
            )

    def sign_of(self, weight: Number) -> Iterator[str]:
        """Steps that show a weight to be nonnegative, if it is a sum of radicals."""
        if len(parts := self._parts(weight)) == 1:
            return
        if radicals.sign(weight) != 1:
            raise SonccertError("the weight of a square is not positive")
        yield f"assert (0 <= {self.summand(weight, [])[1][0]}). {{"
        enclosures = _enclosures(parts)
        for i, (root, (low, high)) in enumerate(enclosures.items()):
            degree, radicand = _radicand(root)
            monomial = "*".join(self._factors(root))
            yield f"  assert (B{i} : {rational_text(low)} <= {monomial} <= {rational_text(high)})"
            yield f"    by (apply (root_between {degree} {rational_text(radicand)});"
            yield f"      [assumption || positivity | {self.ring} | clear; lra])."
        yield f"  clear - {' '.join(f'B{i}' for i in range(len(enclosures)))}. lra. }}"

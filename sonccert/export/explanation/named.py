"""A polynomial, with the names under which a text discusses it."""

from dataclasses import dataclass
from fractions import Fraction

from sonccert.export.explanation.document import Display, Paragraph, say
from sonccert.export.typesetting.decimals import Decimals
from sonccert.export.typesetting.formula import Formula, added, chain, listed, term
from sonccert.export.typesetting.notation import Notation
from sonccert.kernel.circuits import Domain
from sonccert.kernel.polynomial import Polynomial, dilate, minus


@dataclass(frozen=True)
class NamedPolynomial:
    """The text calls the polynomial `f`. Its evidence is about g = f - bound, on the `domain`."""

    polynomial: Polynomial
    domain: Domain
    bound: Fraction
    notation: Notation
    f: Formula

    def g(self, power: int = 1) -> Formula:
        """f(x^power) - bound."""
        dilated = power > 1 and self.notation.variables
        f = chain([self.f, self.notation.arguments(power)]) if dilated else self.f
        return added([(False, f), term(-self.bound)]) if self.bound else f

    def shifted(self, power: int = 1) -> Polynomial:
        """The polynomial that `g` names."""
        return dilate(minus(self.polynomial, self.bound), power)

    def opening(self) -> Paragraph:
        """The words before the definition, at the start of a text."""
        variables = self.notation.variables
        words = f"For {self.domain} {{x}}, let" if variables else "With no variables, let"
        return say(words, x=listed(variables))

    def definition(self, decimals: Decimals | None = None) -> Display:
        return Display(self.f, self.notation.summands(self.polynomial.terms, decimals))

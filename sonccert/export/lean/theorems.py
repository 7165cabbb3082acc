"""A verdict as a theorem about every linearly ordered field."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial

from sonccert.errors import SonccertError
from sonccert.export.formal.answers import script_of
from sonccert.export.formal.identifiers import Identifiers
from sonccert.export.formal.notation import wrapped
from sonccert.export.formal.steps.premises import fewest_premises
from sonccert.export.formal.steps.scope import COMPARED, Dialect
from sonccert.export.lean import library
from sonccert.export.lean.syntax import STANDARD, LeanNotation, ProofNotation, lines
from sonccert.kernel.formulas import Formula
from sonccert.kernel.rules import Verdict

# Each root that a theorem mentions or that its proof takes is a parameter, with its two laws.
ROOTS = {
    "sqrt": "(sqrt : K → K) (sqrt_law : ∀ x, x ≥ 0 → sqrt x ≥ 0 ∧ sqrt x^2 = x)",
    "rpow": "(rpow : K → K → K)\n    (rpow_law : ∀ x (p q : Nat), x ≥ 0 → q > 0 → "
    "rpow x (p/q) ≥ 0 ∧ rpow x (p/q)^q = x^p)",
}
# The theory holds x^n as the power n of a prime.
_HUGE_EXPONENT = re.compile(r"\^\d{7}")
_WORDS = "_ sqrt sqrt_law rpow rpow_law rfl trivial absurd not_false True False Nat Rat Real And Or"


def identifiers(variables: Sequence[str]) -> Identifiers:
    """A name is changed only if it would hide one that a proof cites."""
    reserved = [*_WORDS.split(), *STANDARD, *COMPARED.values(), "Classical", "Sonccert"]
    return Identifiers(variables, r"[^\W\d][\w']*", [*reserved, *library.core().names])


@dataclass(frozen=True)
class Theorem:
    """`name` is within the namespace Sonccert, and `field` is its type parameter."""

    name: str
    verdict: Verdict
    premises: Sequence[Formula]
    names: Identifiers
    field: str
    proof: str

    def statement(self, field: str, spelling: type[LeanNotation] = LeanNotation) -> str:
        notation, verdict = spelling(field, self.names.of), self.verdict
        return notation.theorem(verdict.statement, self.premises, holds=bool(verdict.proofs))

    @cached_property
    def roots(self) -> list[str]:
        words = library.core().words(f"{self.statement(self.field)} {self.proof}")
        return [root for root in ROOTS if {root, f"{root}_law"} & words]

    @property
    def text(self) -> str:
        parameters = [*library.FIELD.split("\n  "), *(ROOTS[root] for root in self.roots)]
        return "\n".join(
            [
                *(f"-- {sentence}" for sentence in self.names.renamed),
                f"theorem {self.name} " + "\n    ".join(parameters).replace("K", self.field) + " :",
                wrapped(f"{self.statement(self.field)} := by", 2),
                self.proof,
            ]
        )


def general_theorem(name: str, verdict: Verdict) -> Theorem:
    names, premises = identifiers(verdict.statement.variables), fewest_premises(verdict.statement)
    field = names.like("K")
    dialect = Dialect(names, partial(ProofNotation, field, names.of), has_roots=False)
    proof = "\n".join(lines(script_of(verdict, premises, dialect)))
    if _HUGE_EXPONENT.search(proof):
        raise SonccertError(
            "the proof has an exponent of a million or more, too large for Lean; Rocq takes it"
        )
    return Theorem(name, verdict, premises, names, field, proof)

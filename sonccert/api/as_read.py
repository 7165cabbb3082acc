"""What a result keeps of its question, beside the claim that was decided."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from typing import Any

from sonccert.kernel.statement import Claim
from sonccert.parsing.questions import Language, Problem, Question, TheoremText

# A polynomial with more terms is stated multiplied out, unless it came as a theorem.
_FEW_TERMS = 1_000


@dataclass(frozen=True)
class TypedClaim:
    """The claim as it was typed. One polynomial is proved without it, so it is built on demand."""

    build: Callable[[], Claim]

    def __reduce__(self) -> tuple[type["TypedClaim"], tuple[Callable[[], Claim]]]:
        return TypedClaim, (partial(_itself, self.build()),)


def _itself(claim: Claim) -> Claim:
    return claim


@dataclass(frozen=True)
class AsRead:
    """See `Question` for the fields."""

    notes: tuple[str, ...] = ()
    name: str | None = None
    language: Language = "plain"
    symbols: tuple[Any, ...] | None = field(default=None, compare=False)
    decimals: Mapping[Fraction, str] | None = field(default=None, compare=False)
    theorem: TheoremText | None = field(default=None, compare=False)
    typed: TypedClaim | None = field(default=None, compare=False)

    @classmethod
    def of(cls, question: Question) -> "AsRead":
        plain = question.plain or question.loose
        is_short = plain is None or len(plain.polynomial.terms) <= _FEW_TERMS
        has_claim = isinstance(question, Problem) and question.error is None
        keeps_claim = has_claim and (is_short or question.theorem is not None)
        return cls(
            notes=question.notes,
            name=question.name,
            language=question.language,
            symbols=question.symbols,
            decimals=question.decimals,
            theorem=question.theorem,
            typed=TypedClaim(question.build) if keeps_claim else None,
        )

"""A question as it was read: a problem to prove, or an objective."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal

from sonccert.errors import InputError
from sonccert.kernel.expressions import Expression
from sonccert.kernel.polynomial import Polynomial
from sonccert.kernel.relations import Relation
from sonccert.kernel.statement import Claim, Statement
from sonccert.parsing.reading import Binder, Language, Sense, TheoremText

__all__ = ["Binder", "Language", "Objective", "Plain", "Problem", "Question", "TheoremText"]


@dataclass(frozen=True)
class Plain:
    """The claim `polynomial >= 0`, or `> 0` if strict, on all of space or on the orthant."""

    polynomial: Polynomial
    strict: bool = False
    domain: Literal["real", "nonnegative"] = "real"


@dataclass(frozen=True, eq=False)
class Question:
    """`plain` is there for one polynomial inequality with no hypotheses, or x >= 0 for all x.

    If it is None, `refusal` says why. If only the assumptions of SymPy's symbols stand in its way,
    `loose` is the polynomial on a domain that contains the points meant. `symbols` are the caller's
    own, one for each variable, if the caller had any. `notes` name other ways to read the input.

    `unread` are words that were passed over and may have been a hypothesis: a proof stands, but a
    counterexample may miss what they say. If the variables are `rational`, so must a
    counterexample be. `asks_equality` says that the text asks when equality holds. `decimals`
    are the numbers that were typed as decimals, each with its text.

    A text that asks for the best constant has that among its `variables` and alone in `unknowns`,
    and its `sense` says which way. A theorem that cannot be read, in a file of several, has its
    `error`, which `claim` raises.
    """

    variables: tuple[str, ...]
    # The trees of a huge polynomial take long to build, and are seldom needed.
    build: Callable[[], Claim] = field(repr=False)
    plain: Plain | None = None
    refusal: InputError | None = None
    loose: Plain | None = None
    symbols: tuple[Any, ...] | None = None
    notes: tuple[str, ...] = ()
    sense: Sense | None = None
    strict: bool = False
    name: str | None = None
    language: Language = "plain"
    theorem: TheoremText | None = None
    unread: tuple[str, ...] = ()
    rational: bool = False
    asks_equality: bool = False
    decimals: Mapping[Fraction, str] = field(default_factory=dict)
    unknowns: tuple[str, ...] = ()
    error: InputError | None = None

    @cached_property
    def claim(self) -> Claim:
        """The goals and hypotheses as they were typed."""
        return self.build()

    @property
    def statement(self) -> Statement:
        """The claim, for a caller that takes comparisons alone."""
        if not isinstance(self.claim, Statement):
            raise InputError(
                "only `prove` reads 'or', 'not', 'iff', nested arrows, and a quotient of Lean or "
                "Rocq whose denominator may be 0: give each case by itself"
            )
        return self.claim

    def require_plain(self) -> Plain:
        if self.plain is None:
            assert self.refusal is not None
            raise self.refusal
        return self.plain


class Problem(Question):
    """What `prove` is asked."""


class Objective(Question):
    """A function and hypotheses. An inequality stands for its greater side minus its lesser."""

    @property
    def expression(self) -> Expression:
        return self.statement.goals[0].difference

    @property
    def given(self) -> tuple[Relation, ...]:
        return self.statement.given

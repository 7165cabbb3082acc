"""A question as it was read: a problem to prove, or an objective."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple

from sonccert.errors import InputError
from sonccert.kernel.expressions import Expression
from sonccert.kernel.polynomial import Polynomial
from sonccert.kernel.relations import Relation
from sonccert.kernel.statement import Claim, Statement
from sonccert.parsing.reading import Sense

Language = Literal["plain", "lean", "rocq", "smtlib"]


class Binder(NamedTuple):
    """A variable or a hypothesis of a theorem, by its name in the source; None if it has none.

    `variable` is the variable's name in the claim, and `given` are the places in `Claim.given` of
    what a hypothesis says. One that is not `in_signature` stands after the colon, under a
    quantifier or before an arrow, so a proof has to introduce it.
    """

    name: str | None
    variable: str | None = None
    given: tuple[int, ...] = ()
    in_signature: bool = True


@dataclass(frozen=True)
class TheoremText:
    """Where a theorem stands in the text of its file, as offsets from its start to its end.

    `statement` runs from the keyword to the end of the goal. `proof` runs from `:=` to the end of
    the proof, and is empty, at the end of the statement, if there is none.
    """

    text: str = field(repr=False)
    statement: tuple[int, int]
    proof: tuple[int, int]
    binders: tuple[Binder, ...]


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
    counterexample be. `asks_equality` says that the text asks when equality holds.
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

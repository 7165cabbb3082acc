"""A question as it was read: a problem to prove, or an objective."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

from sonccert.errors import InputError
from sonccert.kernel.expressions import Expression
from sonccert.kernel.polynomial import Polynomial
from sonccert.kernel.relations import Relation
from sonccert.kernel.statement import Statement
from sonccert.parsing.reading import Sense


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
    """

    variables: tuple[str, ...]
    # The trees of a huge polynomial take long to build, and are seldom needed.
    build: Callable[[], Statement] = field(repr=False)
    plain: Plain | None = None
    refusal: InputError | None = None
    loose: Plain | None = None
    symbols: tuple[Any, ...] | None = None
    notes: tuple[str, ...] = ()
    sense: Sense | None = None
    strict: bool = False

    @cached_property
    def statement(self) -> Statement:
        """The goals and hypotheses as they were typed."""
        return self.build()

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

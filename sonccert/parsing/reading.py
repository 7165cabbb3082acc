"""What every reader gives: goals and hypotheses, before the domain and the variables are fixed."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Literal, NamedTuple

from sonccert.errors import InputError
from sonccert.kernel.expressions import Expression
from sonccert.kernel.formulas import Compound, Connective, Formula, implication, sides
from sonccert.kernel.relations import Relation
from sonccert.parsing.lexical.source import Source, brief
from sonccert.parsing.terms import Refusal
from sonccert.parsing.trees import variables_of

_DECIMAL = re.compile(
    r"(?<![\w.])(?:[0-9]{0,40}\.[0-9]{1,40}(?:[eE][-+]?[0-9]{1,2})?|[0-9]{1,40}[eE][-+]?[0-9]{1,2})"
    r"(?![0-9])"
)
_LONGEST_ECHO = 20_000
_MOST_QUOTED = 8

Sense = Literal["minimize", "maximize"]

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


@dataclass
class Reading:
    """`Question` says what most fields mean. `order` is that of the variables, if they have one."""

    goals: list[Formula] = field(default_factory=list)
    given: list[Formula] = field(default_factory=list)
    order: Sequence[str] = ()
    names: set[str] = field(default_factory=set)
    notes: list[str] = field(default_factory=list)
    sense: Sense | None = None
    source: Source | None = None
    # By the id of a part of an expression: that part, and its place in the source.
    places: dict[int, tuple[Expression, int]] = field(default_factory=dict)
    name: str | None = None
    language: Language = "plain"
    theorem: TheoremText | None = None
    unread: list[str] = field(default_factory=list)
    rational: bool = False
    asks_equality: bool = False
    unknowns: tuple[str, ...] = ()
    has_radicals: bool = False
    error: InputError | None = None

    @property
    def sides(self) -> list[Expression]:
        return sides(*self.goals, *self.given)

    def rewrite(self, change: Callable[[Expression], Expression]) -> None:
        self.goals = [goal.rewritten(change) for goal in self.goals]
        self.given = [hypothesis.rewritten(change) for hypothesis in self.given]

    def pass_over(self, *passages: str) -> None:
        """Record words that were not understood, and may have been a hypothesis."""
        if quoted := [brief(" ".join(passage.split()), 80) for passage in passages]:
            self.unread += quoted
            listed = ", ".join(f"'{passage}'" for passage in quoted[:_MOST_QUOTED])
            more = ", and more" if quoted[_MOST_QUOTED:] else ""
            self.notes.append(f"Not understood, and passed over: {listed}{more}.")

    def located(self, refusal: Refusal) -> InputError:
        """The refusal, with the place in the text if that is known."""
        part = refusal.part
        for _ in range(3):
            if self.source and id(part) in self.places:
                return self.source.error(self.places[id(part)][1], str(refusal))
            if isinstance(part, Expression) and part.operands:
                part = part.operands[-1]
        return InputError(str(refusal))


def connected(connective: Connective, operands: Sequence[Formula]) -> Formula:
    """The operands joined as they were typed. Arrows group to the right."""
    if connective != "implies":
        return Compound(connective, tuple(operands))
    *premises, conclusion = operands
    for premise in reversed(premises):
        conclusion = implication(premise, conclusion)
    return conclusion


def flattened(f: Formula) -> list[Formula]:
    """The parts of a conjunction as they were typed, or else f alone."""
    if isinstance(f, Relation) or f.connective != "and":
        return [f]
    return [part for operand in f.operands for part in flattened(operand)]


class TypedDecimals(Mapping[Fraction, str]):
    """The numbers that are written with a point or an exponent, each as it is first written.

    Only the echo needs them, so they are looked for on first use.
    """

    def __init__(self, texts: Iterable[object]) -> None:
        self._texts = [text[:_LONGEST_ECHO] for text in texts if isinstance(text, str)]

    @cached_property
    def _found(self) -> dict[Fraction, str]:
        numerals = [numeral for text in self._texts for numeral in _DECIMAL.findall(text)]
        return {Fraction(numeral): numeral for numeral in reversed(numerals)}

    def __getitem__(self, number: Fraction) -> str:
        return self._found[number]

    def __iter__(self) -> Iterator[Fraction]:
        return iter(self._found)

    def __len__(self) -> int:
        return len(self._found)


def constants_read_as_variables(names: Collection[str]) -> Iterator[str]:
    for name in sorted(names):
        if name in ("pi", "Pi", "PI"):
            yield f"{name} is read as a variable, not as the constant π."
        elif name == "e" and not {"d", "f"}.intersection(names):
            yield "e is read as a variable, not as Euler's number."
        elif name == "i" and not {"h", "j"}.intersection(names):
            yield "i is read as a real variable, not as the imaginary unit."
        elif root := re.fullmatch(r"sqrt_?([0-9]+)", name):
            yield f"{name} is read as a variable. For the root write sqrt({root[1]})."


def idle_hypotheses(reading: Reading) -> Iterator[str]:
    """A variable that only its own bounds mention is often a slip: `x_i > 0` beside x_1 and x_2."""
    used = variables_of(sides(*reading.goals))
    supposed = [variables_of(sides(hypothesis)) for hypothesis in reading.given]
    used = used.union(*(names for names in supposed if len(names) > 1))
    if used and (idle := sorted(frozenset[str]().union(*supposed) - used)):
        yield f"Nothing links {brief(', '.join(idle))} to the goal: check the spelling."

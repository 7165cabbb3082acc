"""What every reader gives: goals and hypotheses, before the domain and the variables are fixed."""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import Literal

from sonccert.errors import InputError
from sonccert.kernel.expressions import Expression, subexpressions
from sonccert.kernel.relations import NONNEGATIVE, Relation
from sonccert.kernel.spelling import spell
from sonccert.parsing.lexical.source import Source, brief
from sonccert.parsing.terms import Refusal

Sense = Literal["minimize", "maximize"]


@dataclass
class Reading:
    goals: list[Relation] = field(default_factory=list)
    given: list[Relation] = field(default_factory=list)
    names: set[str] = field(default_factory=set)
    notes: list[str] = field(default_factory=list)
    sense: Sense | None = None
    source: Source | None = None
    # By the id of a part of an expression: that part, and its place in the source.
    places: dict[int, tuple[Expression, int]] = field(default_factory=dict)

    @property
    def sides(self) -> list[Expression]:
        return [side for r in self.goals + self.given for side in (r.left, r.right)]

    def located(self, refusal: Refusal) -> InputError:
        """The refusal, with the place in the text if that is known."""
        part = refusal.part
        for _ in range(3):
            if self.source and id(part) in self.places:
                return self.source.error(self.places[id(part)][1], str(refusal))
            if isinstance(part, Expression) and part.operands:
                part = part.operands[-1]
        return InputError(str(refusal))


def constants_read_as_variables(names: Collection[str]) -> Iterator[str]:
    for name in sorted(names):
        if name in ("pi", "Pi", "PI"):
            yield f"{name} is read as a variable, not as the constant π."
        elif root := re.fullmatch(r"sqrt_?([0-9]+)", name):
            yield f"{name} is read as a variable. For the root write sqrt({root[1]})."


def idle_hypotheses(reading: Reading) -> Iterator[str]:
    """A variable that only its own bounds mention is often a slip: `x_i > 0` beside x_1 and x_2."""
    used = frozenset[str]().union(*(r.left.variables | r.right.variables for r in reading.goals))
    alone: Counter[str] = Counter()
    for r in reading.given:
        if len(names := r.left.variables | r.right.variables) > 1:
            used |= names
        else:
            alone.update(names)
    if used and (idle := sorted(alone.keys() - used)):
        yield f"Nothing links {brief(', '.join(idle))} to the goal: check the spelling."


def odd_roots(reading: Reading, given: Collection[Relation]) -> Iterator[str]:
    """Many take the cube root of a negative number to be negative. Here it is not defined."""
    sides = [side for side in reading.sides if not side.is_rational]
    known = {r.difference for r in given if r.signs <= NONNEGATIVE} if sides else set()
    for e in subexpressions(*sides):
        if e.is_root and e.number.denominator % 2 and e.operands[0] not in known:
            base = brief(spell(e.operands[0]))
            yield f"The odd root of {base} is read only where that is not negative."
        if _is_plainly_nonnegative(e, known):
            known.add(e)


def _is_plainly_nonnegative(e: Expression, known: Collection[Expression]) -> bool:
    if e.kind == "constant":
        return e.number >= 0
    if e.kind == "abs" or e.is_root or (e.kind == "power" and not e.number % 2):
        return True
    return e.kind not in ("variable", "negative") and all(part in known for part in e.operands)

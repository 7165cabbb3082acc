"""Formulas: relations joined by not, and, or, implies and iff, with their classical meaning."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Literal, assert_never

from sonccert.kernel.expressions import Expression
from sonccert.kernel.relations import FALSE, Relation

Connective = Literal["not", "and", "or", "implies", "iff"]
# None is any number. An "and" of nothing is true, and an "or" of nothing is false.
ARITY: dict[Connective, int | None] = {"not": 1, "and": None, "or": None, "implies": 2, "iff": 2}


@dataclass(frozen=True, slots=True)
class Compound:
    connective: Connective
    operands: tuple["Formula", ...]
    # The number of its relations and connectives, with those that repeat counted each time.
    size: int = field(init=False, compare=False, repr=False)
    _hash: int = field(init=False, compare=False, repr=False)

    def __post_init__(self) -> None:
        if ARITY[self.connective] not in (None, len(self.operands)):
            raise ValueError(f"{self.connective} cannot join {len(self.operands)} formulas")
        sizes = (part.size if isinstance(part, Compound) else 1 for part in self.operands)
        object.__setattr__(self, "size", 1 + sum(sizes))
        object.__setattr__(self, "_hash", hash((self.connective, self.operands)))

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[type["Compound"], tuple[object, ...]]:
        """The hash of a string differs from one process to the next."""
        return Compound, (self.connective, self.operands)

    @property
    def negated(self) -> "Formula":
        return self.operands[0] if self.connective == "not" else Compound("not", (self,))

    def rewritten(self, rewrite: Callable[[Expression], Expression]) -> "Compound":
        return Compound(self.connective, tuple(part.rewritten(rewrite) for part in self.operands))


Formula = Relation | Compound


def negation(f: Formula) -> Compound:
    """The negation as it is typed. `f.negated` means the same, and is shorter where it can be."""
    return Compound("not", (f,))


def conjunction(parts: Iterable[Formula]) -> Formula:
    parts = tuple(parts)
    return parts[0] if len(parts) == 1 else Compound("and", parts)


def disjunction(parts: Iterable[Formula]) -> Formula:
    parts = tuple(parts)
    return parts[0] if len(parts) == 1 else Compound("or", parts)


def implication(premise: Formula, conclusion: Formula) -> Compound:
    return Compound("implies", (premise, conclusion))


def equivalence(left: Formula, right: Formula) -> Compound:
    return Compound("iff", (left, right))


def relations(*formulas: Formula) -> Iterator[Relation]:
    """Each relation, from left to right, as often as it stands there."""
    for f in formulas:
        if isinstance(f, Relation):
            yield f
        else:
            yield from relations(*f.operands)


def sides(*formulas: Formula) -> list[Expression]:
    return [side for r in relations(*formulas) for side in (r.left, r.right)]


def conjuncts(f: Formula) -> list[Formula]:
    """Formulas that together say the same as f, and of which none is a conjunction."""
    if isinstance(f, Relation):
        return [f]
    if f.connective == "and":
        return [part for operand in f.operands for part in conjuncts(operand)]
    if f.connective != "not":
        return [f]
    (denied,) = f.operands
    if isinstance(denied, Relation):
        return [denied.negated]
    match denied.connective:
        case "not":
            return conjuncts(denied.operands[0])
        case "or":
            return [part for operand in denied.operands for part in conjuncts(operand.negated)]
        case "implies":
            premise, conclusion = denied.operands
            return conjuncts(premise) + conjuncts(conclusion.negated)
        case "and" | "iff":
            return [f]
    assert_never(denied.connective)


def as_goal(f: Formula) -> tuple[list[Formula], Relation]:
    """What may be supposed, and the one relation that is then to be shown, for f to hold."""
    if isinstance(f, Relation):
        return [], f
    match f.connective:
        case "implies":
            supposed, goal = as_goal(f.operands[1])
            return [f.operands[0], *supposed], goal
        case "or" if f.operands:
            supposed, goal = as_goal(f.operands[-1])
            return [*(other.negated for other in f.operands[:-1]), *supposed], goal
        case "not" if isinstance(f.operands[0], Relation):
            return [], f.operands[0].negated
        case "not" | "and" | "or" | "iff":
            return [f.negated], FALSE
    assert_never(f.connective)


def truth(f: Formula, known: Callable[[Formula], bool | None]) -> bool | None:
    """Whether f holds, from what is known of it or of its parts. None if that leaves it open."""
    if (value := known(f)) is not None or isinstance(f, Relation):
        return value
    values = [truth(operand, known) for operand in f.operands]
    match f.connective:
        case "not":
            return _opposite(values[0])
        case "and":
            return _opposite(_any(list(map(_opposite, values))))
        case "or":
            return _any(values)
        case "implies":
            return _any([_opposite(values[0]), values[1]])
        case "iff":
            return None if None in values else values[0] == values[1]
    assert_never(f.connective)


def _opposite(value: bool | None) -> bool | None:
    return None if value is None else not value


def _any(values: list[bool | None]) -> bool | None:
    if True in values:
        return True
    return None if None in values else False

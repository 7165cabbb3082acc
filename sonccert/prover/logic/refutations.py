"""Reasons why some relations, the `literals`, cannot all hold beside a sequent's own facts."""

import itertools
from dataclasses import dataclass, field

from sonccert.kernel.formulas import Compound
from sonccert.kernel.relations import Relation
from sonccert.kernel.rules import Proof

_serials = itertools.count()


@dataclass(frozen=True, eq=False)
class _Refutation:
    literals: frozenset[Relation]
    # False if it rests on a `Gap`.
    is_complete: bool = field(default=True, kw_only=True)
    # Each is made after those that it rests on.
    serial: int = field(default_factory=_serials.__next__, kw_only=True)


@dataclass(frozen=True, eq=False)
class Clash(_Refutation):
    """The literals make a known formula false."""

    premise: Compound


@dataclass(frozen=True, eq=False)
class Leaf(_Refutation):
    """`proof` shows `goal` from `facts`. The goal is 0 > 0, or the negation of a literal."""

    facts: tuple[Relation, ...]
    goal: Relation
    proof: Proof


@dataclass(frozen=True, eq=False)
class Split(_Refutation):
    """One refutation where `relation` holds, and one where it fails."""

    relation: Relation
    holds: "Refutation"
    fails: "Refutation"


@dataclass(frozen=True, eq=False)
class Gap(_Refutation):
    """A case with neither a point nor a proof so far. It is set aside for the others."""

    is_complete: bool = field(default=False, kw_only=True)


Refutation = Clash | Leaf | Split | Gap


def resolved(relation: Relation, holds: Refutation, fails: Refutation) -> Split:
    literals = (holds.literals - {relation}) | (fails.literals - {relation.negated})
    is_complete = holds.is_complete and fails.is_complete
    return Split(literals, relation, holds, fails, is_complete=is_complete)

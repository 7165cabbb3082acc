"""What the checker found, rule by rule, so that a proof assistant can be told instead of searching.

Data only. Every expression here has its defined names written out: see `Definitions.resolve`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from sonccert.kernel.expansion import Reduction
from sonccert.kernel.expressions import Expression
from sonccert.kernel.relations import Relation, Signs
from sonccert.kernel.rules import Ending, Step
from sonccert.kernel.sequent import Sequent


class Match(NamedTuple):
    """An expression expands to `ratio` times the difference of `fact`, as the sequent has it."""

    fact: Relation
    ratio: Fraction


@dataclass(frozen=True)
class Reasons:
    """Why the expressions of one rule are defined, and have their signs and their expansions.

    `signs` has every part of them: the signs that its operands allow, less those that its `matches`
    rule out. `conditions` are the denominators that were cleared and the bases of roots, the inner
    ones first; each is evident. `reductions` has each atom that an expansion met, the inner ones
    first, and may have more.
    """

    signs: Mapping[Expression, Signs]
    matches: Mapping[Expression, Sequence[Match]]
    conditions: Sequence[Relation]
    reductions: Mapping[Expression, Reduction]


@dataclass(frozen=True)
class CheckedRule:
    """A rule that holds in `sequent`. It rests on `evident` relations and on `equal` expansions.

    These two are as the rule writes them, with their defined names. `proofs` has that of a lemma,
    or those of two cases.
    """

    rule: Step | Ending
    sequent: Sequent
    reasons: Reasons
    evident: tuple[Relation, ...] = ()
    equal: tuple[tuple[Expression, Expression], ...] = ()
    proofs: tuple["CheckedProof", ...] = ()


# The steps in order, and last the ending.
CheckedProof = tuple[CheckedRule, ...]

"""The rules of a proof. Data only: `checker` gives it force.

A proof works on known facts and one goal. Its steps add facts or restate the goal, and it ends in
an identity or in two cases. A sign is *evident* if it follows from how an expression is written and
from the facts: see `signs`.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from sonccert.algebra.expressions import ONE, Expression, add, negative, power
from sonccert.algebra.radicals import Number
from sonccert.algebra.statement import Relation, Statement
from sonccert.certificate.evidence import Status

# Each name that moves, and the name that takes its place.
Permutation = Mapping[str, str]


@dataclass(frozen=True)
class Lemma:
    """`proof` shows `claim`, which becomes a fact. So does its image under each of `images`.

    Each of those permutations must keep the facts.
    """

    claim: Relation
    proof: "Proof"
    images: tuple[Permutation, ...] = ()


@dataclass(frozen=True)
class Definition:
    """A new name for an expression.

    This is also how variables are changed: the new ones are defined from the old, so they reach
    every point, and an identity in them is checked in the old.
    """

    name: str
    value: Expression


@dataclass(frozen=True)
class Circuit:
    """The weighted AM-GM inequality: the fact (Σ outer)^power + inner >= 0.

    Each outer term t_j is evidently nonnegative, and |inner| <= Π (t_j/λ_j)^(power·λ_j) for the
    `weights` λ: as written, the two sides are constants times the same powers of the same factors.
    """

    outer: tuple[Expression, ...]
    inner: Expression
    weights: tuple[Fraction, ...]
    power: int = 1

    @property
    def expression(self) -> Expression:
        if self.power == 1:
            return add([*self.outer, self.inner])
        return add([power(add(self.outer), self.power), self.inner])


@dataclass(frozen=True)
class Symmetry:
    """Without loss of generality `name` is the least, or the greatest, of its cycle.

    The permutation must keep the facts and the goal.
    """

    permutation: Permutation
    name: str
    greatest: bool = False


@dataclass(frozen=True)
class Unfolding:
    """An abs, min or max evidently takes one of its values, which replaces it everywhere.

    `choice` counts the operands of a min or max. For |e|, 0 is e and 1 is -e.
    """

    expression: Expression
    choice: int

    @property
    def values(self) -> tuple[Expression, ...]:
        operands = self.expression.operands
        return (*operands, negative(*operands)) if self.expression.kind == "abs" else operands


@dataclass(frozen=True)
class Contradiction:
    """The goal becomes 0 > 0. If `suppose`, the negation of the old goal becomes a fact."""

    suppose: bool = False


@dataclass(frozen=True)
class Identity:
    """multiplier·f = total, where f is the goal's difference, and the evident signs settle f's.

    Typically the multiplier is positive, and the total adds up products of facts, circuits and
    squares, and multiples of equations.
    """

    total: Expression
    multiplier: Expression = ONE


@dataclass(frozen=True)
class Cases:
    """One proof with `relation` as a fact, and one with its negation."""

    relation: Relation
    holds: "Proof"
    fails: "Proof"


Step = Lemma | Definition | Circuit | Symmetry | Unfolding | Contradiction


@dataclass(frozen=True)
class Proof:
    steps: tuple[Step, ...]
    ending: Identity | Cases

    def preceded(self, *steps: Step) -> "Proof":
        return Proof(steps + self.steps, self.ending)

    @property
    def is_vacuous(self) -> bool:
        """Whether it shows that no point meets the facts."""
        return self.steps[:1] == (Contradiction(),)


@dataclass(frozen=True)
class Verdict:
    """A statement, with a proof for each goal if it is proved, or a point at which it fails.

    `reason` tells the reader what is missing, and `notes` how the input was read. Neither is
    evidence.
    """

    statement: Statement
    status: Status = "undecided"
    proofs: tuple[Proof, ...] = ()
    counterexample: tuple[Number, ...] | None = None
    reason: str | None = None
    notes: tuple[str, ...] = ()

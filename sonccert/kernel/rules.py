"""The rules of a proof. Data only: `checker` gives it force.

A proof works on known facts and one goal. Its steps add facts or restate the goal, and it ends in
an identity, a decomposition, a deduction or two cases. A sign is *evident* if it follows from how
an expression is written and from the facts: see `signs`.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, assert_never

from sonccert.kernel.circuits import Circuit, CircuitGraph, Domain, Square
from sonccert.kernel.expressions import ONE, ZERO, Expression, add, divide, negative, power
from sonccert.kernel.formulas import Compound, Formula
from sonccert.kernel.isolation import IsolatedPoint
from sonccert.kernel.polynomial import Polynomial
from sonccert.kernel.radicals import Number
from sonccert.kernel.relations import Comparison, Relation
from sonccert.kernel.statement import Claim

Status = Literal["proved", "disproved", "undecided"]
# Each name that moves, and the name that takes its place.
Permutation = Mapping[str, str]


@dataclass(frozen=True)
class Lemma:
    """`proof` shows `claim`, which becomes a fact. So does its image under each of `images`.

    Each of those permutations must keep the facts. A lemma with images is proved without the known
    formulas. `Sequent.showing` says what is known and to be shown for a claim with connectives.
    """

    claim: Formula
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
class MeanInequality:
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

    The permutation must keep the facts and the goal. The known formulas are forgotten.
    """

    permutation: Permutation
    name: str
    greatest: bool = False


@dataclass(frozen=True)
class Unfolding:
    """A piecewise expression evidently takes one of its values.

    That replaces it in the facts and the goal; the known formulas stay as they are. `choice` counts
    the operands of a min or max. For |e|, 0 is e and 1 is -e. For a total quotient, 0 is the plain
    quotient and 1 is zero.
    """

    expression: Expression
    choice: int

    @property
    def values(self) -> tuple[Expression, ...]:
        """Empty if the expression is not piecewise."""
        e = self.expression
        match e.kind:
            case "abs":
                return e.operands[0], negative(e.operands[0])
            case "min" | "max":
                return e.operands
            case "total_quotient":
                return divide(*e.operands), ZERO
            case "constant" | "variable" | "sum" | "negative" | "product" | "quotient" | "power":
                return ()
        assert_never(e.kind)

    @property
    def needs(self) -> tuple[Relation, ...]:
        """Where these hold, the expression has the chosen value."""
        if self.expression.kind == "total_quotient":
            return (Relation(self.expression.operands[1], "=" if self.choice else "!="),)
        others = list(self.values)
        chosen = others.pop(self.choice)
        comparison: Comparison = "<=" if self.expression.kind == "min" else ">="
        return tuple(Relation(chosen, comparison, other) for other in others)


@dataclass(frozen=True)
class Forgetting:
    """These facts are no longer used, so that a symmetry need not keep them."""

    facts: tuple[Relation, ...]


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


@dataclass(frozen=True)
class Deduction:
    """The known formula `premise` would be false if the goal were.

    This is read off its connectives. A part counts as true if it is known word for word, and as
    false if its negation is.
    """

    premise: Compound


@dataclass(frozen=True)
class Decomposition:
    """The goal's difference is g(bases) + margin, for a polynomial g that is nonnegative.

    That is shown by `circuits` that add up to g, by `squares` that add up to g(x^power), or by
    both. On the nonnegative `domain` each base must be evidently nonnegative; on the real one the
    power must be odd. `graphs` show where the squares came from. The margin is not negative, and
    is positive for a strict goal.
    """

    polynomial: Polynomial
    bases: tuple[Expression, ...]
    domain: Domain = "real"
    circuits: tuple[Circuit, ...] | None = None
    squares: tuple[Square, ...] | None = None
    power: int = 1
    graphs: tuple[CircuitGraph, ...] = ()
    margin: Fraction = Fraction(0)


Step = Lemma | Definition | MeanInequality | Symmetry | Unfolding | Forgetting | Contradiction
Ending = Identity | Decomposition | Deduction | Cases


@dataclass(frozen=True)
class Proof:
    steps: tuple[Step, ...]
    ending: Ending

    def preceded(self, *steps: Step) -> "Proof":
        return Proof(steps + self.steps, self.ending)

    @property
    def is_vacuous(self) -> bool:
        """Whether it shows that no point meets the facts, with all that its sequent supposes."""
        return self.steps[:1] == (Contradiction(),)


@dataclass(frozen=True)
class Verdict:
    """A statement, with a proof for each goal if it is proved, or a point at which it fails.

    `reason` tells the reader what is missing, and `notes` how the input was read. Neither is
    evidence.
    """

    statement: Claim
    status: Status = "undecided"
    proofs: tuple[Proof, ...] = ()
    counterexample: tuple[Number, ...] | IsolatedPoint | None = None
    reason: str | None = None
    notes: tuple[str, ...] = ()

    @property
    def is_vacuous(self) -> bool:
        """Whether it shows that no point at which the statement is defined meets the hypotheses."""
        return any(
            proof.is_vacuous and isinstance(goal, Relation)
            for goal, proof in zip(self.statement.goals, self.proofs, strict=False)
        )

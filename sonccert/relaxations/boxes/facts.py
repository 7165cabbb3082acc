"""Inequalities that are linear in monomials: found in floating point, and made exact if needed.

A search derives far more facts than its proof uses. So each fact only records how it follows from
earlier ones, with a little to spare, and `tree_proof` replays those on which the leaves rest.
"""

import itertools
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from sonccert.algebra.signomials import UNIT, Monomial, combination
from sonccert.deadline import Deadline
from sonccert.kernel.expressions import ZERO, add, constant, subtract
from sonccert.kernel.relations import Relation
from sonccert.kernel.rules import Cases, Contradiction, Identity, Proof, Step
from sonccert.relaxations.program import TRIVIAL, Constraint, SignomialProgram

Exact = tuple[Constraint, Sequence[Step]]
_serials = itertools.count()


class RoundingError(ArithmeticError):
    """What held in floating point does not hold exactly."""


@dataclass(eq=False, slots=True)
class Node:
    """A box in the tree. It is split by `relation`, or else `refutation` is negative on it."""

    depth: int = 0
    relation: Relation | None = None
    children: tuple["Node", ...] = ()
    refutation: "Fact | None" = None


@dataclass(eq=False, slots=True)
class Fact:
    """Σ coefficient·column >= 0 on the node's box, where column 0 is the constant 1.

    `make` is given the exact forms of `needs`. It returns this one's, with the steps that the node
    takes for it; with no `make`, this is the supposition f < γ. `sizes` has what went into each
    coefficient, if some cancelled.
    """

    terms: dict[int, float]
    node: Node
    make: Callable[..., Exact] | None
    needs: Sequence["Fact"] = ()
    sizes: dict[int, float] | None = None
    serial: int = field(default_factory=lambda: next(_serials))


def rounded(x: float, up: bool, unit: float = 0.0) -> float:
    """A short binary fraction beyond x: a multiple of `unit`, or one of 40 bits."""
    if not unit:
        x += abs(x) * (1e-13 if up else -1e-13)
    if not x or not math.isfinite(x):
        return x
    exponent = max(math.frexp(unit)[1] if unit else -1000, math.frexp(x)[1] - 40)
    return math.ldexp((math.ceil if up else math.floor)(math.ldexp(x, -exponent)), exponent)


def combined(node: Node, weighted: Sequence[tuple[float, Fact]]) -> Fact:
    terms: dict[int, float] = {}
    sizes: dict[int, float] = {}
    for weight, fact in weighted:
        for column, c in fact.terms.items():
            terms[column] = terms.get(column, 0) + weight * c
            sizes[column] = sizes.get(column, 0) + weight * (fact.sizes or {}).get(column, abs(c))
    weights = [weight for weight, _ in weighted]

    def make(*parts: Constraint) -> Exact:
        return _sum(zip(map(Fraction, weights), parts, strict=True)), ()

    return Fact(terms, node, make, [fact for _, fact in weighted], sizes)


def _sum(weighted: Iterable[tuple[Fraction, Constraint]]) -> Constraint:
    parts = [part.scaled(weight) for weight, part in weighted if weight]
    terms = combination((1, part.terms) for part in parts)
    return Constraint(terms, add(part.expression for part in parts if part.expression != ZERO))


def absorbed(row: Constraint, sides: Sequence[Constraint], kept: Monomial = ()) -> Constraint:
    """The row plus the multiples of bounds that cancel each monomial but the one that is kept."""
    bounds = {(m, c > 0): side for side in sides for m, c in side.terms.items() if m}
    try:
        parts = [(abs(c), bounds[m, c < 0]) for m, c in row.terms.items() if m and m != kept]
    except KeyError:
        raise RoundingError from None
    return _sum([(Fraction(1), row), *parts])


def padded(row: Constraint, constant_term: Fraction) -> Constraint:
    """The row with its constant raised to this one."""
    if (spare := constant_term - row.terms.get((), 0)) < 0:
        raise RoundingError
    return _sum([(Fraction(1), row), (spare, TRIVIAL)])


def leaves(root: Node) -> list[Node]:
    found, pending = [], [root]
    while pending:
        node = pending.pop()
        pending += node.children
        found += [] if node.children else [node]
    return found


def needed(facts: Iterable[Fact | None]) -> list[Fact]:
    """These facts and all that they rest on, the earlier ones first."""
    pending = [fact for fact in facts if fact]
    found = set(pending)
    while pending:
        fresh = set(pending.pop().needs) - found
        found |= fresh
        pending += fresh
    return sorted(found, key=lambda fact: fact.serial)


def tree_proof(
    program: SignomialProgram, root: Node, gamma: Fraction, deadline: Deadline
) -> Proof | None:
    """Suppose f < γ; then each leaf has a contradiction."""
    below = combination([(gamma, UNIT), (-1, program.objective)])
    supposition = Constraint(below, subtract(constant(gamma), program.f))
    exact: dict[Fact, Constraint] = {}
    steps: dict[Node, list[Step]] = {}

    def proof(node: Node) -> Proof:
        own = tuple(dict.fromkeys(steps.get(node, ())))
        if node.relation:
            return Proof(own, Cases(node.relation, *map(proof, node.children)))
        assert node.refutation is not None
        return Proof(own, Identity(padded(exact[node.refutation], Fraction(0)).expression))

    try:
        for fact in needed(leaf.refutation for leaf in leaves(root)):
            deadline.check()
            parts = (exact[need] for need in fact.needs)
            exact[fact], own = fact.make(*parts) if fact.make else (supposition, ())
            steps.setdefault(fact.node, []).extend(own)
        return proof(root).preceded(*program.steps, Contradiction(suppose=True))
    except RoundingError:
        return None

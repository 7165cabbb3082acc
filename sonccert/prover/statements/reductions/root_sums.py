"""Goals that compare a sum of roots, the images of one term, with something else.

The other side is shared out in proportion to a simple form and its images under the symmetries.
The form is chosen on sample points.
"""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache

import numpy as np

from sonccert.deadline import Deadline
from sonccert.kernel.expansion import atoms
from sonccert.kernel.expressions import (
    ONE,
    Expression,
    add,
    divide,
    factors,
    multiply,
    negative,
    power,
    renamer,
    rewriter,
    scaled,
    variable,
)
from sonccert.kernel.relations import Relation
from sonccert.kernel.rules import Permutation
from sonccert.kernel.sequent import Sequent
from sonccert.prover.statements.reductions.powers import index
from sonccert.prover.statements.sampling import Samples
from sonccert.prover.statements.signs import are_equal, evidence_for
from sonccert.prover.statements.symmetry import TermOrbit, orbits
from sonccert.prover.statements.writing import as_fraction, factored, flattened, summands
from sonccert.solvers.arrays import Flags, Floats

_MAX_FORMS, _MAX_VARIABLES, _MAX_INDEX = 2_000, 6, 4
# Of the terms, their shares and the other side, with the axes sample, term and form.
Test = Callable[[Floats, Floats, Floats], Flags]


@dataclass(frozen=True)
class RootSum:
    """The goal is Σ weight·root >= other, or <= if `above`, over the images of one term.

    A term that is not of that form counts as a root of index 1.
    """

    term: Expression
    weight: Expression
    base: Expression
    index: int
    above: bool
    other: Expression
    images: Sequence[Permutation]

    def bounded_by(self, bound: Expression, strict: bool) -> Relation:
        """The claim on one term that has the goal's direction."""
        if self.above:
            return Relation(self.term, "<" if strict else "<=", bound)
        return Relation(self.term, ">" if strict else ">=", bound)

    @property
    def root(self) -> Expression:
        return power(self.base, Fraction(1, self.index))

    def orbit(self, e: Expression) -> list[Expression]:
        return [e, *(renamer(image)(e) for image in self.images)]


def has_roots(sequent: Sequent) -> bool:
    return any(atom.variables for atom in atoms([sequent.goal.difference]))


@lru_cache(maxsize=4)
def _found(
    goal: Relation, facts: tuple[Relation, ...], variables: tuple[str, ...]
) -> list[RootSum]:
    return list(_root_sums(Sequent(variables, facts, goal)))


def as_root_sums(sequent: Sequent) -> list[RootSum]:
    """Several methods ask in turn, so the answer is kept."""
    if sequent.definitions.values or len(sequent.goal.difference.variables) > _MAX_VARIABLES:
        return []
    return _found(sequent.goal, sequent.facts, sequent.variables)


def _root_sums(sequent: Sequent) -> Iterator[RootSum]:
    """Its terms with roots, or else those with denominators, if they are one or two orbits.

    Two orbits make one, each of whose terms has a member of both. There are several ways to pair.
    """
    terms = summands(sequent.goal.difference)
    hard = [t for t in terms if any(e.variables for e in atoms([t]))]
    hard = hard or [t for t in terms if any(b.variables and k < 0 for b, k in factors(t))]
    if not 2 <= len(hard) <= 2 * _MAX_VARIABLES:
        return
    # One root against several, as in √a + √b + √c <= √(3(a + b + c)), belongs to the other side.
    classes = sorted(orbits(sequent, hard), key=lambda orbit: -len(orbit.members))
    first, others = classes[0], [orbit for orbit in classes[1:] if len(orbit.members) > 1]
    if len(first.members) < 2 or len(classes) > 2:
        return
    rest = [t for t in terms if not any(t in orbit.members for orbit in (first, *others))]
    if not others:
        if rest:
            yield _root_sum(sequent, first.term, first, rest)
        return
    for partner in others[0].members:
        if are_equal(add(first.images_of(partner)), add(others[0].members)):
            yield _root_sum(sequent, add([first.term, partner]), first, rest)


def _root_sum(
    sequent: Sequent, term: Expression, orbit: TermOrbit, rest: list[Expression]
) -> RootSum:
    above = term.kind == "negative"
    term = negative(term) if above else term
    parts, k = _split(term), index(term)
    if (
        parts is None
        or k > _MAX_INDEX
        or -1 in evidence_for(sequent, [term, parts[0]]).signs(parts[0])
    ):
        parts, k = (ONE, term), 1
    return RootSum(
        term=term,
        weight=simplified(sequent, parts[0]),
        base=parts[1],
        index=k,
        above=above,
        other=add(t if above else negative(t) for t in rest),
        images=orbit.permutations,
    )


def _split(term: Expression) -> tuple[Expression, Expression] | None:
    """w and b with term = w·b^(1/k), for a term with one root as a factor or as a denominator."""
    found = [atom for atom in atoms([term]) if atom.variables]
    if term.kind == "sum" or len(found) != 1 or not (root := found[0]).is_root:
        return None
    marked = rewriter({root: variable("#")})(term)
    whole, rest = divmod(sum(k for b, k in factors(marked) if b.name == "#") * root.number, 1)
    if rest.numerator != 1:
        return None
    weight, base = rewriter({root: ONE})(term), root.operands[0]
    return multiply([weight, *([power(base, whole)] if whole else [])]), base


@cache
def _coefficients(count: int, least: int) -> Floats:
    """Vectors of small whole numbers with no common divisor, the smallest first."""
    entries = range(least, least + max(2, int(_MAX_FORMS ** (1 / count))))[:12]
    vectors = [v for v in itertools.product(entries, repeat=count) if math.gcd(*v) == 1]
    return np.array(sorted(vectors, key=lambda v: sum(map(abs, v))), float)


def forms(
    sequent: Sequent, roots: RootSum, suits: Test, deadline: Deadline, signed: bool = False
) -> Iterator[Expression]:
    """Forms p for which the shares other·p/Σp pass the test at all samples.

    If `signed`, a linear form may have negative coefficients.
    """
    samples, used = Samples(sequent, deadline, 150), sequent.goal.difference.variables
    xs = [variable(name) for name in sequent.variables if name in used]
    values = samples.values([roots.other, *roots.orbit(roots.term)])[0]
    other, terms = values[:, 0], values[:, 1:]
    quadratic = [multiply(pair) for pair in itertools.combinations_with_replacement(xs, 2)]
    bases = [[ONE], xs, [*xs, ONE], *([quadratic] if len(xs) <= 4 else [])]
    for basis, factor in itertools.product(bases, dict.fromkeys([ONE, *xs, roots.weight])):
        deadline.check()
        products = [multiply([factor, e]) for e in basis]
        table = np.stack([samples.values(roots.orbit(e))[0] for e in products], axis=-1)
        vectors = _coefficients(len(basis), -1 if signed and 1 < len(basis) <= 5 else 0)
        # The first samples rule out most forms, at little cost.
        for rows in (slice(0, None, 10), slice(None)):
            parts, whole = table[rows] @ vectors.T, other[rows, None, None]
            total = parts.sum(axis=1, keepdims=True)
            passed = suits(terms[rows, :, None], whole * parts / total, whole)
            vectors = vectors[(passed | (signed & (total == 0) & total.any(0))).all(axis=(0, 1))]
        for vector in vectors[:2].astype(int).tolist():
            chosen = [scaled(c, [e]) for c, e in zip(vector, basis, strict=True) if c]
            yield multiply([factor, add(chosen)])


def simplified(sequent: Sequent, e: Expression) -> Expression:
    """In lowest terms and factored. A root of a number stays as it is."""
    found = atoms([e])
    names = [*map(variable, sequent.variables), *found]
    (size, top), (other, bottom) = (factored(p, names) for p in as_fraction(e, names))
    above, below = map(Fraction, (size / other).as_integer_ratio())
    numerator, denominator = flattened(top, above), flattened(bottom, below)
    return numerator if denominator == ONE else divide(numerator, denominator)

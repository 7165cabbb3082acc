"""Goals that compare a sum of roots, the images of one term, with something else.

The other side is shared out in proportion to a simple form and its images under the symmetries.
The form is chosen on sample points.
"""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

import numpy as np

from sonccert.deadline import Deadline
from sonccert.kernel.checker import Checker
from sonccert.kernel.expansion import atoms, expander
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
    subtract,
    variable,
)
from sonccert.kernel.faults import Fault
from sonccert.kernel.relations import NONNEGATIVE
from sonccert.kernel.rules import Permutation
from sonccert.kernel.sequent import Sequent
from sonccert.kernel.signs import Evidence
from sonccert.prover.statements.reductions.powers import index
from sonccert.prover.statements.sampling import Samples
from sonccert.prover.statements.writing import as_fraction, factored, flattened, summands
from sonccert.solvers.arrays import Flags, Floats

_MAX_FORMS = 2_000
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

    @property
    def root(self) -> Expression:
        return power(self.base, Fraction(1, self.index))

    def orbit(self, e: Expression) -> list[Expression]:
        return [e, *(renamer(image)(e) for image in self.images)]


def as_root_sum(sequent: Sequent) -> RootSum | None:
    if sequent.definitions.values:
        return None
    terms = summands(sequent.goal.difference)
    rooted = [t for t in terms if any(e.variables for e in atoms([t]))]
    # One root against several, as in √a + √b + √c <= √(3(a + b + c)), belongs to the other side.
    subtracted = [t for t in rooted if t.kind == "negative"]
    few, many = sorted([subtracted, [t for t in rooted if t not in subtracted]], key=len)
    rooted = many if len(few) == 1 else rooted
    if not 2 <= len(rooted) <= len(sequent.variables) <= 5:
        return None
    above = rooted[0].kind == "negative"
    term, k = negative(rooted[0]) if above else rooted[0], index(rooted[0])
    parts = _split(term)
    evidence = Evidence(sequent, terms)
    if parts is None or k > 4 or not evidence.signs(parts[0]) <= NONNEGATIVE:
        parts, k = (ONE, term), 1
    names, images = sequent.variables, []
    for other in rooted[1:]:
        for order in _rotations_first(names):
            image = {old: new for old, new in zip(names, order, strict=True) if old != new}
            moved = renamer(image)(rooted[0])
            if expander(names, atoms([moved, other])).is_zero(subtract(moved, other)):
                try:
                    Checker().permutation(sequent, image)
                except Fault:
                    continue
                images.append(image)
                break
        else:
            return None
    rest = [t if above else negative(t) for t in terms if t not in rooted]
    return (
        RootSum(term, simplified(sequent, parts[0]), parts[1], k, above, add(rest), images)
        if rest
        else None
    )


def _rotations_first(names: tuple[str, ...]) -> list[tuple[str, ...]]:
    return [*(names[i:] + names[:i] for i in range(len(names))), *itertools.permutations(names)]


def _split(term: Expression) -> tuple[Expression, Expression] | None:
    """w and b with term = w·b^(1/k), for a term with one root as a factor or as a denominator."""
    found = [atom for atom in atoms([term]) if atom.variables]
    if len(found) != 1 or not (root := found[0]).is_root:
        return None
    exponent = sum(k for base, k in factors(_marked(term, root)) if base.name == "#") * root.number
    whole, rest = divmod(exponent, 1)
    if rest.numerator != 1:
        return None
    weight = _marked(term, root, ONE)
    base = root.operands[0]
    return multiply([weight, *([power(base, whole)] if whole else [])]), base


def _marked(term: Expression, root: Expression, mark: Expression | None = None) -> Expression:
    return rewriter({root: mark or variable("#")})(term)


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
    samples, xs = Samples(sequent, deadline, 150), list(map(variable, sequent.variables))
    values = samples.values([roots.other, *roots.orbit(roots.term)])[0]
    other, terms = values[:, 0], values[:, 1:]
    quadratic = [multiply(pair) for pair in itertools.combinations_with_replacement(xs, 2)]
    bases = [[ONE], xs, [*xs, ONE], quadratic]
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

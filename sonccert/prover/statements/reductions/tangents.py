"""Sums of roots: each root gives way to a tangent, by AM-GM, and a rational inequality is left.

For a root T that should be about t, (k-1)·t + T^k/t^(k-1) >= k·T bounds it from above, and
k·T + t^(k+1)/T^k >= (k+1)·t from below. This is the inequality of Cauchy or of Hölder. The t share
out the other side of the goal in proportion to a simple form and its images under the symmetries,
and the form is chosen on sample points.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

import numpy as np

from sonccert.algebra.expansion import atoms, expander
from sonccert.algebra.expressions import (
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
from sonccert.algebra.statement import NONNEGATIVE, POSITIVE, Relation, Statement
from sonccert.certificate.faults import Fault
from sonccert.certificate.statements.checker import Checker
from sonccert.certificate.statements.rules import (
    Definition,
    Identity,
    Lemma,
    Permutation,
    Proof,
    Step,
)
from sonccert.certificate.statements.sequent import Sequent
from sonccert.certificate.statements.signs import Evidence
from sonccert.deadline import Deadline
from sonccert.points.counterexamples import find_counterexample
from sonccert.prover.statements.reductions.powers import index
from sonccert.prover.statements.sampling import Samples
from sonccert.prover.statements.search import Way
from sonccert.prover.statements.writing import factored, flattened, fresh_names, summands
from sonccert.solvers.arrays import Floats

_MAX_WAYS = 4
_MAX_FORMS = 2_000


@dataclass(frozen=True)
class _Sum:
    """The goal is Σ weight·root >= other, or <= if `above`, over the images of one term."""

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


def tangents(sequent: Sequent, deadline: Deadline) -> Iterator[Way]:
    if sequent.definitions.values or (roots := _as_orbit(sequent)) is None:
        return
    ways = 0
    for form in itertools.islice(_forms(sequent, roots, deadline), 4 * _MAX_WAYS):
        if (found := _way(sequent, roots, form, deadline)) is not None:
            yield found
            if (ways := ways + 1) == _MAX_WAYS:
                return


def _as_orbit(sequent: Sequent) -> _Sum | None:
    terms = summands(sequent.goal.difference)
    rooted = [t for t in terms if any(e.variables for e in atoms([t]))]
    if not 2 <= len(rooted) <= len(sequent.variables) <= 5:
        return None
    above = rooted[0].kind == "negative"
    term, k = negative(rooted[0]) if above else rooted[0], index(rooted[0])
    parts = _split(term)
    evidence = Evidence(sequent, terms)
    if parts is None or k > 4 or not evidence.signs(parts[0]) <= NONNEGATIVE:
        return None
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
        _Sum(term, _simplified(sequent, parts[0]), parts[1], k, above, add(rest), images)
        if rest
        else None
    )


def _rotations_first(names: tuple[str, ...]) -> list[tuple[str, ...]]:
    return [*(names[i:] + names[:i] for i in range(len(names))), *itertools.permutations(names)]


def _split(term: Expression) -> tuple[Expression, Expression] | None:
    """w and b with term = w·b^(1/k), for a term with one root as a factor or as a denominator."""
    found = atoms([term])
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
def _coefficients(count: int) -> Floats:
    """Vectors of small whole numbers with no common divisor, the smallest first."""
    top = max(2, int(_MAX_FORMS ** (1 / count)))
    vectors = [v for v in itertools.product(range(top), repeat=count) if math.gcd(*v) == 1]
    return np.array(sorted(vectors, key=sum), float)


def _forms(sequent: Sequent, roots: _Sum, deadline: Deadline) -> Iterator[Expression]:
    """Forms p for which the tangents at t = other·p/Σp add up to enough at all samples."""
    samples, k = Samples(sequent, deadline, 150), roots.index
    xs = list(map(variable, sequent.variables))
    values = samples.values([roots.other, *roots.orbit(roots.term)])[0]
    other, terms = values[:, 0], values[:, 1:]
    quadratic = [multiply(pair) for pair in itertools.combinations_with_replacement(xs, 2)]
    bases = [[ONE], xs, [*xs, ONE], quadratic]
    for basis, factor in itertools.product(bases, dict.fromkeys([ONE, *xs, roots.weight])):
        deadline.check()
        products = [multiply([factor, e]) for e in basis]
        table = np.stack([samples.values(roots.orbit(e))[0] for e in products], axis=-1)
        vectors = _coefficients(len(basis))
        # The first samples rule out most forms, at little cost.
        for rows in (slice(0, None, 10), slice(None)):
            shares, own = table[rows] @ vectors.T, terms[rows, :, None]
            t = other[rows, None, None] * shares / shares.sum(axis=1, keepdims=True)
            excess = own**k / t ** (k - 1) if roots.above else t ** (k + 1) / own**k
            excess = np.where((t == 0) & (own == 0), 0, np.abs(excess))
            vectors = vectors[(excess.sum(axis=1) <= other[rows, None] * (1 + 1e-9)).all(axis=0)]
        for vector in vectors[:2].astype(int).tolist():
            parts = [scaled(c, [e]) for c, e in zip(vector, basis, strict=True) if c]
            yield multiply([factor, add(parts)])


def _way(sequent: Sequent, roots: _Sum, form: Expression, deadline: Deadline) -> Way | None:
    k, root, weight, base = roots.index, roots.root, roots.weight, roots.base
    # u is what the root should be. The tangent from below is written in u/base, to have no pole.
    u = divide(multiply([roots.other, form]), multiply([add(roots.orbit(form)), weight]))
    value = _simplified(sequent, u if roots.above else divide(u, base))
    try:
        signs = Evidence(sequent, [value]).signs(value)
    except Fault:
        return None
    if not signs <= (POSITIVE if roots.above else NONNEGATIVE):
        return None
    if roots.above:
        bound = add(
            [_simplified(sequent, divide(base, power(value, k - 1))), scaled(k - 1, [value])]
        )
        bound = scaled(Fraction(1, k), [weight, bound])
        y, weights, size = divide(root, value), range(k - 1, 0, -1), value
    else:
        first = _simplified(sequent, scaled(Fraction(k + 1, k), [weight, base, value]))
        powers = [weight, power(base, k), power(value, k + 1)]
        second = _simplified(sequent, scaled(Fraction(1, k), powers))
        bound = subtract(first, second)
        y, weights, size = multiply([power(root, k - 1), value]), range(k, 0, -1), root
    claim = Relation(roots.term, "<=" if roots.above else ">=", bound)
    # y^n - n·y + n - 1 = (y - 1)² Σ (n - 1 - j)·y^j
    (name,) = fresh_names(sequent, 1, "y", "t", "w", "z")
    rest = add(scaled(c, [power(variable(name), j)] if j else []) for j, c in enumerate(weights))
    total = scaled(Fraction(1, k), [weight, size, power(subtract(variable(name), ONE), 2), rest])
    tangent = Lemma(claim, Proof((Definition(name, y),), Identity(total)), tuple(roots.images))
    bounds = add(roots.orbit(bound))
    sides = (roots.other, bounds) if roots.above else (bounds, roots.other)
    goal = Relation(sides[0], ">" if sequent.goal.signs == POSITIVE else ">=", sides[1])
    if find_counterexample(Statement(sequent.variables, (goal,), sequent.facts), deadline):
        return None
    ending = Identity(add([*roots.orbit(claim.difference), goal.difference]))

    def assemble(proof: Proof) -> Proof:
        steps: tuple[Step, ...] = (Lemma(goal, proof), tangent)
        return Proof(steps, ending)

    return Way(assemble, (sequent.showing(goal),), 300)


def _simplified(sequent: Sequent, e: Expression) -> Expression:
    """In lowest terms and factored. A root of a number stays as it is."""
    found = atoms([e])
    names = [*map(variable, sequent.variables), *found]
    keys = [str(i) for i in range(len(names))]
    rewrite = rewriter({name: variable(key) for name, key in zip(names, keys, strict=True)})
    (size, top), (other, bottom) = (factored(p, names) for p in expander(keys).fraction(rewrite(e)))
    above, below = map(Fraction, (size / other).as_integer_ratio())
    numerator, denominator = flattened(top, above), flattened(bottom, below)
    return numerator if denominator == ONE else divide(numerator, denominator)

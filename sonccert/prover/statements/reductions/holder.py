"""Sums of roots: each root gives way to a tangent, by AM-GM, and a rational inequality is left.

For a root T that should be about t, (k-1)·t + T^k/t^(k-1) >= k·T bounds it from above, and
k·T + t^(k+1)/T^k >= (k+1)·t from below. This is the inequality of Cauchy or of Hölder. The t are
shares of the other side of the goal: see `root_sums`. A quotient is the case k = 1 from below.
"""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

import numpy as np

from sonccert.deadline import Deadline
from sonccert.kernel.expansion import atoms
from sonccert.kernel.expressions import (
    ONE,
    Expression,
    add,
    divide,
    multiply,
    power,
    scaled,
    subtract,
    variable,
)
from sonccert.kernel.faults import Fault
from sonccert.kernel.relations import NONNEGATIVE, POSITIVE, Relation
from sonccert.kernel.rules import Definition, Identity, Lemma, Proof
from sonccert.kernel.sequent import Sequent
from sonccert.points.problem import LocalProblem
from sonccert.prover.statements.reductions.root_sums import RootSum, as_root_sums, forms, simplified
from sonccert.prover.statements.sampling import is_easily_refuted
from sonccert.prover.statements.search import Way, after_lemmas, by_lemma
from sonccert.prover.statements.signs import evidence_for, evident_signs
from sonccert.prover.statements.writing import fresh_names
from sonccert.solvers.arrays import Flags, Floats

_MAX_WAYS = 4


def by_holder(sequent: Sequent, deadline: Deadline) -> Iterator[Way]:
    roots = next(iter(as_root_sums(sequent)), None)
    if roots is None or (roots.index == 1 and (roots.above or not roots.term.is_rational)):
        return
    k = roots.index

    def add_up_to_enough(terms: Floats, t: Floats, other: Floats) -> Flags:
        excess = terms**k / t ** (k - 1) if roots.above else t ** (k + 1) / terms**k
        excess = np.where((t == 0) & (terms == 0), 0, np.abs(excess))
        return np.asarray(excess.sum(axis=1, keepdims=True) <= other * (1 + 1e-9))

    signs = _signs_of_variables(sequent)
    known = sequent.knowing(*signs)
    chosen = itertools.islice(forms(sequent, roots, add_up_to_enough, deadline), 4 * _MAX_WAYS)
    ways = filter(None, (_way(known, roots, form, deadline) for form in chosen))
    yield from (after_lemmas(sequent, signs, way) for way in itertools.islice(ways, _MAX_WAYS))


def _signs_of_variables(sequent: Sequent) -> list[Relation]:
    """The x > 0 that follow from a fact such as x > 1, and are not evident."""
    xs = list(map(variable, sequent.variables))
    evidence = evidence_for(sequent, xs)
    ranges = LocalProblem(sequent.variables, ONE, sequent.facts).ranges
    positive = [x for x, own in zip(xs, ranges, strict=True) if own.signs == POSITIVE]
    return [Relation(x, ">") for x in positive if evidence.signs(x) != POSITIVE]


def _way(sequent: Sequent, roots: RootSum, form: Expression, deadline: Deadline) -> Way | None:
    k, root, weight, base = roots.index, roots.root, roots.weight, roots.base
    # u is what the root should be. The tangent from below is written in u/base, to have no pole.
    u = divide(multiply([roots.other, form]), multiply([add(roots.orbit(form)), weight]))
    value = simplified(sequent, u if roots.above else divide(u, base))
    try:
        signs = evident_signs(sequent, value)
    except Fault:
        return None
    if not signs <= (POSITIVE if roots.above else NONNEGATIVE):
        return None
    if roots.above:
        bound = add(
            [simplified(sequent, divide(base, power(value, k - 1))), scaled(k - 1, [value])]
        )
        bound = scaled(Fraction(1, k), [weight, bound])
        y, weights, size = divide(root, value), range(k - 1, 0, -1), value
    else:
        first = simplified(sequent, scaled(Fraction(k + 1, k), [weight, base, value]))
        powers = [weight, power(base, k), power(value, k + 1)]
        second = simplified(sequent, scaled(Fraction(1, k), powers))
        bound = subtract(first, second)
        y = multiply([*([power(root, k - 1)] if k > 1 else []), value])
        weights, size = range(k, 0, -1), root
    claim = roots.bounded_by(bound, strict=False)
    # y^n - n·y + n - 1 = (y - 1)² Σ (n - 1 - j)·y^j
    (name,) = fresh_names(sequent, 1, "y", "t", "w", "z")
    rest = add(scaled(c, [power(variable(name), j)] if j else []) for j, c in enumerate(weights))
    total = scaled(Fraction(1, k), [weight, size, power(subtract(variable(name), ONE), 2), rest])
    tangent = Lemma(claim, Proof((Definition(name, y),), Identity(total)), tuple(roots.images))
    bounds = add(roots.orbit(bound))
    sides = (roots.other, bounds) if roots.above else (bounds, roots.other)
    goal = Relation(sides[0], ">" if sequent.goal.signs == POSITIVE else ">=", sides[1])
    if is_easily_refuted(sequent.showing(goal), deadline):
        return None
    ending = Identity(add([*roots.orbit(claim.difference), goal.difference]))
    # With a root left on the other side, there are often cheaper ways.
    effort_used = 1 if any(atom.variables for atom in atoms([roots.other])) else 0
    return replace(by_lemma(sequent, goal, Proof((tangent,), ending), 300), effort_used=effort_used)

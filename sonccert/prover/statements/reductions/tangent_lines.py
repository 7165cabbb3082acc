"""The tangent line method: each term of a sum gives way to a line, and a simpler goal is left.

A term is read as w·g(z), with a weight w >= 0 and one inner expression z, most often a variable.
The line touches g at the values that z has where the goal is tightest. That g lies above it is
then a statement in one variable, proved once for all the terms that symmetry makes alike.
"""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from sonccert.deadline import Deadline
from sonccert.kernel.expansion import atoms
from sonccert.kernel.expressions import (
    ONE,
    Expression,
    add,
    constant,
    multiply,
    negative,
    rewriter,
    subexpressions,
    variable,
)
from sonccert.kernel.relations import NONNEGATIVE, POSITIVE, Comparison, Relation
from sonccert.kernel.rules import Definition, Identity, Lemma, Proof, Step
from sonccert.kernel.sequent import Sequent
from sonccert.kernel.statement import conditions
from sonccert.prover.statements.convex.quadratics import as_quadratic, is_polynomial
from sonccert.prover.statements.reductions.hypotheses import forgetting
from sonccert.prover.statements.reductions.lines import Curve, short_bound
from sonccert.prover.statements.sampling import Samples, seems_true
from sonccert.prover.statements.search import Way
from sonccert.prover.statements.signs import evident_signs
from sonccert.prover.statements.symmetry import TermOrbit, orbits
from sonccert.prover.statements.writing import (
    fresh_names,
    product_of,
    summands,
    turned,
    typed_factors,
)
from sonccert.solvers.arrays import Floats

# The line is one in z, or else in one of these powers of z.
_POWERS = (1, 2, -1, 3)
_MAX_WAYS = 2
# Of a common denominator.
_HIGH_DEGREE = 6


@dataclass(frozen=True)
class _WeightedTerm:
    """The orbit's term is weight·g, where g is in the variable z, which stands for `inner`."""

    orbit: TermOrbit
    weight: Expression
    g: Expression
    z: Expression
    inner: Expression

    def bound(self, line: Expression) -> Expression:
        line = rewriter({self.z: self.inner})(line)
        return line if self.weight == ONE else multiply([self.weight, line])


def is_long_sum(sequent: Sequent) -> bool:
    """Whether clearing its roots or its denominators would make a large polynomial."""
    hard = [own for term in summands(sequent.goal.difference) if (own := _hard_factors(term))]
    if not sequent.goal.difference.is_rational:
        return len(hard) > 2
    bases = {base for own in hard for base, _ in own if len(base.variables) == 1}
    powers = ([e.number for e in subexpressions(base) if e.kind == "power"] for base in bases)
    return len(hard) > 1 and sum(max(own, default=1) for own in powers) > _HIGH_DEGREE


def tangent_lines(sequent: Sequent, deadline: Deadline) -> Iterator[Way]:
    f = sequent.goal.difference
    if sequent.definitions.values or not all(atom.is_root for atom in atoms([f])):
        return
    terms = _terms(f)
    (name,) = fresh_names(sequent, 1, "t", "z", "u")
    hard = [term for term in terms if _split(sequent, term, name)]
    rest = [term for term in terms if term not in hard]
    if len(hard) < 2 or any(atom.variables for atom in atoms(rest)):
        return
    # Where the scale is free, no one line will do. The shares of `termwise` are its counterpart.
    if (samples := Samples(sequent, deadline)).is_homogeneous(f):
        return
    pieces = [
        _WeightedTerm(orbit, *parts)
        for orbit in orbits(sequent, hard)
        if (parts := _split(sequent, orbit.term, name))
    ]
    tightest, room = samples.lowest(f)
    if not len(tightest) or room < 0:
        return
    curves = [_curve(piece, samples, tightest, room / len(hard)) for piece in pieces]
    choices = (own for k in _POWERS for own in zip(*(c.lines(k) for c in curves), strict=False))
    ways = (_way(samples, tightest, pieces, lines, rest) for lines in choices)
    yield from itertools.islice(filter(None, ways), _MAX_WAYS)


def _terms(f: Expression) -> list[Expression]:
    """The summands. Those in one and the same variable make one term, unless they are simple."""
    alike: dict[object, list[Expression]] = {}
    for place, term in enumerate(summands(f)):
        is_joined = len(term.variables) == 1 and not is_polynomial(as_quadratic(term))
        alike.setdefault(term.variables if is_joined else place, []).append(term)
    return list(map(add, alike.values()))


def _hard_factors(term: Expression) -> list[tuple[Expression, Fraction]]:
    """The roots and the denominators."""
    return [(b, k) for b, k in typed_factors(term) if b.variables and (k < 0 or k.denominator > 1)]


def _split(
    sequent: Sequent, term: Expression, name: str
) -> tuple[Expression, Expression, Expression, Expression] | None:
    """The weight, g, z and what z stands for."""
    if len(term.variables) == 1:
        x = variable(*term.variables)
        return None if is_polynomial(as_quadratic(term)) else (ONE, term, x, x)
    factors, hard = typed_factors(term), _hard_factors(term)
    names = frozenset[str]().union(*(base.variables for base, _ in hard))
    if len(names) == 1:
        z = inner = variable(*names)
        own = [(base, k) for base, k in factors if base.variables <= names]
    elif len(hard) == 1 and hard[0][0].is_rational:
        z, inner = variable(name), hard[0][0]
        own = [(base, k) for base, k in factors if not base.variables or base == inner]
    else:
        return None
    weight = product_of(pair for pair in factors if pair not in own)
    if not weight.is_rational or -1 in evident_signs(sequent, weight):
        return None
    return weight, product_of((z if base == inner else base, k) for base, k in own), z, inner


def _curve(piece: _WeightedTerm, samples: Samples, tightest: Floats, room: float) -> Curve:
    inners, weights = (piece.orbit.images_of(e) for e in (piece.inner, piece.weight))
    touching, sizes = (samples.values(own, tightest)[0].ravel() for own in (inners, weights))
    seen = np.concatenate([samples.values(inners)[0].ravel(), touching])
    return Curve(piece.g, piece.z, touching, sizes, seen, room)


def _way(
    samples: Samples,
    tightest: Floats,
    pieces: Sequence[_WeightedTerm],
    lines: Sequence[Expression],
    rest: Sequence[Expression],
) -> Way | None:
    sequent = samples.sequent
    bounds = [piece.bound(line) for piece, line in zip(pieces, lines, strict=True)]
    images = (piece.orbit.images_of(bound) for piece, bound in zip(pieces, bounds, strict=True))
    left = add([*itertools.chain(*images), *rest])
    if samples.values([left], tightest)[0].min() < -1e-6 or -1 in (signs := samples.signs(left)):
        return None
    # A strict goal takes its strictness from what is left, or else from the lines.
    is_strict = sequent.goal.signs == POSITIVE
    remainder = Relation(left, ">" if is_strict and signs == POSITIVE else ">=")
    comparison: Comparison = ">" if is_strict and signs != POSITIVE else ">="
    lemmas = []
    for piece, line in zip(pieces, lines, strict=True):
        if (lemma := _above_line(samples, piece, Relation(piece.g, comparison, line))) is None:
            return None
        lemmas.append(lemma)
    if not seems_true(sequent.showing(remainder), samples.deadline):
        return None
    claims = [
        turned(Relation(piece.orbit.term, comparison, bound))
        for piece, bound in zip(pieces, bounds, strict=True)
    ]
    used = (piece.orbit.images_of(c.difference) for piece, c in zip(pieces, claims, strict=True))
    ending = Identity(add([*itertools.chain(*used), left]))

    def assemble(last: Proof, *proofs: Proof) -> Proof:
        waiting, steps = iter(proofs), [Lemma(remainder, last)]
        for piece, claim, lemma in zip(pieces, claims, lemmas, strict=True):
            proof = lemma.assemble(*itertools.islice(waiting, len(lemma.premises)))
            steps.append(Lemma(claim, proof, piece.orbit.permutations))
        return Proof(tuple(steps), ending)

    premises = (premise for lemma in lemmas for premise in lemma.premises)
    return Way(assemble, (sequent.showing(remainder), *premises), 60 + 120 * len(pieces))


def _above_line(samples: Samples, piece: _WeightedTerm, claim: Relation) -> Way | None:
    """The claim for z as a variable of its own, with as few bounds on z as will do."""
    sequent, z, inner = samples.sequent, piece.z, piece.inner
    known = [fact for fact in sequent.facts if fact.difference.variables == z.variables]
    if z != inner and (signs := evident_signs(sequent, inner)) <= NONNEGATIVE:
        known.append(Relation(z, ">" if signs == POSITIVE else ">="))
    names = (*sequent.variables, *([z.name] if z != inner else []))
    facts = tuple(dict.fromkeys([*known, *conditions([piece.g])]))
    alone = replace(sequent, variables=names, facts=facts, goal=turned(claim), formulas=())
    for bounds in _bounds(samples, piece, is_strict=claim.signs == POSITIVE):
        if seems_true(alone.knowing(*bounds), samples.deadline):
            break
    else:
        return None
    written = [bound.rewritten(rewriter({z: inner})) for bound in bounds]

    def assemble(own: Proof, *proofs: Proof) -> Proof:
        own = forgetting([fact for fact in sequent.facts if fact not in facts], own)
        steps: list[Step] = list(map(Lemma, written, proofs))
        steps += [Definition(z.name, inner)] if z != inner else []
        if piece.weight == ONE:
            return own.preceded(*steps)
        total = multiply([piece.weight, alone.goal.difference])
        return Proof((*steps, Lemma(alone.goal, own)), Identity(total))

    return Way(assemble, (alone.knowing(*bounds), *map(sequent.showing, written)))


def _bounds(samples: Samples, piece: _WeightedTerm, is_strict: bool) -> Iterator[list[Relation]]:
    """None; the upper bound; the lower one; and both."""
    yield []
    found = []
    ends: tuple[tuple[int, Comparison], ...] = (
        ((-1, "<"), (1, ">")) if is_strict else ((-1, "<="), (1, ">="))
    )
    for sign, comparison in ends:
        least = samples.lowest(piece.inner if sign > 0 else negative(piece.inner))[1]
        if (end := short_bound(least)) is not None:
            found.append(Relation(piece.z, comparison, constant(sign * end)))
            yield found[-1:]
    if len(found) == 2:
        yield found

"""Convex quadratic statements: at its minimiser, f is its tangent plane plus a sum of squares.

The minimiser solves the Karush-Kuhn-Tucker equations, once it is known which facts are active
there. A quadratic fact g is first taken off f, as λ·g. Floating point may suggest the active facts
and the λ; all else is exact.
"""

import itertools
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from pkgutil import resolve_name

from sonccert.algebra.linear import diagonalise
from sonccert.algebra.rounding import primitive
from sonccert.algebra.signomials import combination, degree, single, total_degree
from sonccert.algebra.simplex import Tableau
from sonccert.deadline import Deadline
from sonccert.kernel.expressions import Expression, add, constant, power, scaled, variable
from sonccert.kernel.faults import Budget
from sonccert.kernel.polynomial import variable_order
from sonccert.kernel.relations import NONZERO, NULL
from sonccert.kernel.rules import Proof
from sonccert.kernel.sequent import Sequent
from sonccert.prover.statements.convex.linear import alternative, combined, negation
from sonccert.prover.statements.convex.quadratics import (
    Constraint,
    Point,
    Quadratic,
    as_quadratic,
    constraints,
    gradient,
    is_polynomial,
    value,
)
from sonccert.prover.statements.search import Way, finished

# Each set of active facts is tried if there are at most so many inequalities.
_FEW_INEQUALITIES = 3
# A weight, and the coefficients of a linear form.
Square = tuple[Fraction, dict[str, Fraction]]


@dataclass(frozen=True)
class Guess:
    """The places of the linear facts that are active, and a multiplier for each quadratic one."""

    active: Collection[int] = ()
    multipliers: Sequence[Fraction] = ()


@dataclass(frozen=True)
class QuadraticProgram:
    """Minimise f under the facts of degree 1 and those of degree 2."""

    sequent: Sequent
    f: Quadratic
    lines: Sequence[Constraint]
    curves: Sequence[Constraint]

    def simple_guesses(self) -> Iterator[Guess]:
        signed = [i for i, line in enumerate(self.lines) if line.signs != NULL]
        if len(signed) > _FEW_INEQUALITIES:
            return iter([Guess()])
        sizes = range(len(signed) + 1)
        return (Guess(chosen) for k in sizes for chosen in itertools.combinations(signed, k))

    def guesses(self, deadline: Deadline) -> Iterator[Guess]:
        estimate = resolve_name("sonccert.prover.statements.convex.estimates:guesses")
        yield from estimate(self, deadline)


def as_program(sequent: Sequent) -> QuadraticProgram | None:
    """None unless the goal is a polynomial of degree at most 2. Only such facts are used."""
    f = as_quadratic(sequent.definitions.resolve(sequent.goal.difference))
    if not is_polynomial(f):
        return None
    facts = [g for g in constraints(sequent) if g.signs != NONZERO and is_polynomial(g.terms)]
    lines = [fact for fact in facts if total_degree(fact.terms) <= 1]
    curves = [fact for fact in facts if total_degree(fact.terms) == 2]
    return QuadraticProgram(sequent, f, lines, curves)


def convex_quadratic(sequent: Sequent, deadline: Deadline) -> Iterator[Way]:
    """With no help from floating point."""
    if (program := as_program(sequent)) and total_degree(program.f) == 2:
        yield from _proof(program, program.simple_guesses(), deadline)


def convex_program(sequent: Sequent, deadline: Deadline) -> Iterator[Way]:
    program = as_program(sequent)
    if program and total_degree(program.f) >= (1 if program.curves else 2):
        yield from _proof(program, program.guesses(deadline), deadline)


def _proof(
    program: QuadraticProgram, guesses: Iterable[Guess], deadline: Deadline
) -> Iterator[Way]:
    for guess in guesses:
        taken = [(k, g) for k, g in zip(guess.multipliers, program.curves, strict=False) if k]
        f = combination([(1, program.f), *((-k, g.terms) for k, g in taken)])
        if (squares := as_squares(f)) is None:
            if not taken:
                return
            continue
        if (point := _minimiser(f, program.lines, guess.active, deadline)) is None:
            continue
        rest = [_shifted(square, point) for square in squares]
        # A strict fact of degree 2 can give the goal its strictness, so the linear program has it.
        plane = combination([(1, _tangent(f, point)), *((k, g.terms) for k, g in taken)])
        facts = [*program.lines, *(g for _, g in taken)]
        if isinstance(proof := combined(plane, program.sequent.goal, facts, deadline, rest), Proof):
            yield finished(proof)
            return
        if not taken:
            return


def failing_points(sequent: Sequent, deadline: Deadline) -> Iterator[tuple[Fraction, ...]]:
    """Points that meet the linear facts, and at which a linear or convex goal may fail."""
    if (program := as_program(sequent)) is None or program.curves:
        return
    f, lines = program.f, program.lines
    facts = lines if total_degree(f) == 2 else [*lines, negation(f, sequent.goal)]
    if as_squares(f) is None or (inner := alternative(facts, deadline).point) is None:
        return
    guesses = itertools.chain(program.simple_guesses(), program.guesses(deadline))
    found = (_minimiser(f, lines, guess.active, deadline) for guess in guesses)
    least = next((x for x in found if x is not None), inner) if total_degree(f) == 2 else inner
    # The minimiser may miss a strict fact. The points between it and an inner one do not.
    for share in (Fraction(0), *(Fraction(1, 10**k) for k in (1, 2, 4, 8, 16, 32, 64))):
        ends = ((least.get(x, 0), inner.get(x, 0)) for x in sequent.variables)
        yield tuple(Fraction(a + share * (b - a)) for a, b in ends)


def _minimiser(
    f: Quadratic, lines: Sequence[Constraint], active: Collection[int], deadline: Deadline
) -> Point | None:
    """An x that meets the facts, with ∇f = Σ λ·∇g over the equations and the active ones.

    There is a row for each fact, and then one for the derivative in each variable.
    """
    slopes = gradient(f)
    xs = list(dict.fromkeys([*slopes, *(x for line in lines for x in gradient(line.terms))]))
    places = {single(x): len(lines) + i for i, x in enumerate(xs)}
    coordinates: dict[object, dict[int, Fraction]] = {key: {} for key in (*places, ())}
    for row, terms in enumerate(
        [*(line.terms for line in lines), *(slopes.get(x, {}) for x in xs)]
    ):
        for monomial, coefficient in terms.items():
            coordinates[monomial][row] = coefficient
    right = {row: -offset for row, offset in coordinates.pop(()).items()}
    free, signed = list(coordinates.values()), []
    for row, line in enumerate(lines):
        multiplier = {places[m]: -c for m, c in line.terms.items() if m}
        if line.signs == NULL:
            free.append(multiplier)
        else:
            signed.append(multiplier if row in active else {row: Fraction(-1)})
    tableau = Tableau([*free, *signed], right)
    if tableau.make_nonnegative(len(free), deadline) is not None:
        return None
    return dict(zip(xs, tableau.values(), strict=False))


def _tangent(f: Quadratic, point: Point) -> Quadratic:
    slopes = {x: value(derivative, point) for x, derivative in gradient(f).items()}
    offset = value(f, point) - sum(slope * point[x] for x, slope in slopes.items())
    return combination([(1, {single(x): c for x, c in slopes.items()} | {(): offset})])


def as_squares(f: Quadratic) -> list[Square] | None:
    """The terms of degree 2 as a sum of squares; None if, and only if, f is not convex.

    Where the diagonal dominates, each square has two terms at most.
    """
    slopes = gradient({monomial: c for monomial, c in f.items() if degree(monomial) == 2})
    xs = sorted(slopes, key=variable_order)
    places = {single(x): i for i, x in enumerate(xs)}
    rows = [{places[monomial]: c / 2 for monomial, c in slopes[x].items()} for x in xs]
    if any(row.get(i, 0) <= 0 for i, row in enumerate(rows)):
        return None
    spare = [2 * row[i] - sum(map(abs, row.values())) for i, row in enumerate(rows)]
    if min(spare, default=0) >= 0:
        one = Fraction(1)
        return [(weight, {x: one}) for x, weight in zip(xs, spare, strict=True) if weight] + [
            (abs(c), {xs[i]: one, xs[j]: c / abs(c)})
            for i, row in enumerate(rows)
            for j, c in sorted(row.items())
            if i < j
        ]
    matrix = [[row.get(j, Fraction(0)) for j in range(len(xs))] for row in rows]
    parts = diagonalise(matrix, Budget("completing the squares").spend)
    if parts is None:
        return None
    return [(w, {x: c for x, c in zip(xs, vector, strict=True) if c}) for w, vector in parts]


def _shifted(square: Square, point: Point) -> Expression:
    """The square of the form minus its value at the point, with whole coefficients."""
    weight, form = square
    entries = [*form.values(), -sum((c * point[x] for x, c in form.items()), Fraction(0))]
    *slopes, offset = map(Fraction, primitive(entries))
    terms = [scaled(slope, [variable(x)]) for x, slope in zip(form, slopes, strict=True)]
    root = add([*terms, constant(offset)] if offset else terms)
    return scaled(weight * (entries[0] / slopes[0]) ** 2, [power(root, 2)])

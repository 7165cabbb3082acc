"""Exact solutions of the equations of a problem, near a point: some variables are solved for.

Each root becomes an unknown with an equation of its own, and resultants eliminate one unknown after
another. That succeeds if each is left with an equation of degree 1 or 2, or with a binomial.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

import numpy as np
from flint import fmpz

from sonccert.algebra.rings import Poly
from sonccert.algebra.rounding import shorten
from sonccert.deadline import Deadline
from sonccert.kernel import expressions, radicals
from sonccert.kernel.evaluation import Evaluator
from sonccert.kernel.expansion import atoms, expander
from sonccert.kernel.expressions import Expression, add, constant, negative, power, scaled
from sonccert.kernel.faults import Budget, TooLarge
from sonccert.kernel.radicals import Number
from sonccert.kernel.rationals import to_fraction
from sonccert.points.problem import LocalProblem
from sonccert.points.projection import chart
from sonccert.points.tape import Tape, to_float
from sonccert.solvers.arrays import Floats

# The most that the product of the sizes of two polynomials may be, for their resultant.
_MAX_RESULTANT = 20_000


class Elimination:
    """Polynomials in the variables, then the roots, and last a factor that scales the point."""

    def __init__(self, problem: LocalProblem, x: Floats, deadline: Deadline) -> None:
        self.problem, self.x, self.deadline = problem, x, deadline
        sides = [r.difference for r in problem.equations]
        names, self.guess = list(problem.variables), x.tolist()
        prefix = max(names, key=len, default="") + "'"
        replacements: dict[Expression, Expression] = {}
        for atom in atoms(sides):
            operands = list(map(expressions.rewriter(replacements), atom.operands))
            tape = Tape(problem.variables, [atom, *atom.operands])
            value, *values = tape.values(tape.run(x[None]))[0].tolist()
            if atom.is_root:
                names.append(f"{prefix}{len(names)}")
                self.guess.append(value)
                root = replacements[atom] = expressions.variable(names[-1])
                p, q = atom.number.as_integer_ratio()
                sides.append(expressions.subtract(power(root, q), power(atom.operands[0], p)))
            elif atom.kind == "abs":
                replacements[atom] = negative(*operands) if values[0] < 0 else operands[0]
            elif atom.kind == "total_quotient":
                replacements[atom] = expressions.divide(*operands) if values[1] else constant(0)
            elif atom.kind == "power":
                raise TooLarge("an equation has a power that is too large to expand")
            else:
                replacements[atom] = operands[int(np.argmin(np.abs(np.subtract(values, value))))]
        ring = expander([*names, prefix], (), Budget("expanding the equations", 2_000_000).spend)
        rewrite = expressions.rewriter(replacements)
        self.polynomials = [Poly(ring.fraction(rewrite(side))[0]) for side in sides]
        self.generators = list(map(Poly, ring.ring.gens()))
        self.guess.append(float(np.abs(x).max(initial=0)))

    def pivots(self) -> Iterator[frozenset[int]]:
        """Some sets of variables to solve for: of low degree, and far from their bounds."""
        count, rows = len(self.x), len(self.problem.equations)
        normals = chart(self.problem, self.x[None], np.ones((1, count), bool)).normals[0]
        degrees = np.array([p.degrees()[:count] for p in self.polynomials], float).max(axis=0)
        used = np.zeros(count)
        for _ in range(3):
            matrix, chosen = normals[:rows, :count].copy(), []
            for row in matrix:
                if (top := np.abs(row).max(initial=0)) > 1e-7:
                    costs = degrees + 3 * used - np.log10(np.abs(row) / top + 1e-99) / 2
                    chosen.append(i := int(costs.argmin()))
                    matrix -= np.outer(matrix[:, i] / row[i], row)
            used[chosen] += 1
            yield frozenset(chosen)

    def solve_for(self, pivots: frozenset[int], point: Sequence[Fraction]) -> tuple[Number, ...]:
        """The point with new values for the pivots. It is still to be checked."""
        known = {i: x for i, x in enumerate(point) if i not in pivots}
        solved = self._solve([p.subs(known) for p in self.polynomials])
        return tuple(solved.get(i, x) for i, x in enumerate(point))

    def along(self, direction: Sequence[Fraction]) -> tuple[Number, ...]:
        """A multiple of the direction, whose greatest coordinate is about 1."""
        scale = self.generators[-1]
        ray = [x - scale * d for x, d in zip(self.generators, direction, strict=False)]
        solved = self._solve(self.polynomials + ray)
        return tuple(solved.get(i, x) for i, x in enumerate(direction))

    def _solve(self, polynomials: list[Poly]) -> dict[int, Number]:
        """Values for the unknowns, or for none."""
        waiting, triangle = [(p, _unknowns(p)) for p in polynomials], []
        while waiting := [pair for pair in waiting if pair[1]]:
            self.deadline.check()
            uses = np.bincount([i for _, degrees in waiting for i in degrees]).tolist()
            _, _, i, row = min(
                (degree, uses[i], i, row)
                for row, (_, degrees) in enumerate(waiting)
                for i, degree in degrees.items()
            )
            p, degrees = waiting.pop(row)
            triangle.append((p, i))
            for row, (q, others) in enumerate(waiting):
                if i in others:
                    if len(p) * len(q) * (degrees[i] * others[i]) ** 2 > _MAX_RESULTANT:
                        return {}
                    waiting[row] = (q := q.resultant(p, i)), _unknowns(q)
        solved: dict[int, Number] = {}
        for p, i in reversed(triangle):
            self.deadline.check()
            for j in p.places() - solved.keys() - {i}:
                solved[j] = shorten(Fraction(self.guess[j]), 1e-6)
            if (root := _nearest_root(p, i, solved, self.guess[i])) is None:
                return {}
            solved[i] = root
        return solved


def _unknowns(p: Poly) -> dict[int, int]:
    """With their degrees."""
    return {i: degree for i, degree in enumerate(p.degrees()) if degree > 0}


def _nearest_root(p: Poly, i: int, solved: Mapping[int, Number], guess: float) -> Number | None:
    values = {str(j): solved[j] for j in p.places() if j != i}
    bases = [expressions.variable(str(j)) for j in range(len(p.degrees()))]
    numbers = [x for x in map(Evaluator(values).value, solutions(p, i, bases)) if x is not None]
    return tidied(min(numbers, key=lambda x: abs(approximate(x) - guess))) if numbers else None


def solutions(p: Poly, i: int, bases: Sequence[Expression]) -> list[Expression]:
    """Formulas in the other bases, for the zeros in base i of p's quadratic or binomial factors."""
    formulas = []
    for factor in [q for q, _ in p.factor()[1]] if 1 < p.degrees()[i] < 50 else [p]:
        terms: dict[int, list[Expression]] = {}
        for exponent, c in factor.terms():
            powers = [power(bases[j], k) for j, k in enumerate(exponent) if k and j != i]
            terms.setdefault(exponent[i], []).append(scaled(to_fraction(c), powers))
        formulas += _root_formulas({k: add(summands) for k, summands in terms.items()})
    return formulas


def _root_formulas(coefficients: Mapping[int, Expression]) -> list[Expression]:
    """Expressions among which are the real roots of a quadratic or a binomial, given by degree."""
    if not (degree := max(coefficients)):
        return []
    lead = coefficients[degree]
    last, middle = (
        negative(expressions.divide(coefficients.get(k, constant(0)), lead)) for k in (0, 1)
    )
    if degree == 1:
        return [last]
    if degree == 2:
        half = scaled(Fraction(1, 2), [middle])
        root = expressions.square_root(add([power(half, 2), last]))
        return [add([half, root]), add([half, negative(root)])]
    if not coefficients.keys() <= {0, degree}:
        return []
    root, other = (power(base, Fraction(1, degree)) for base in (last, negative(last)))
    return [root, negative(other if degree % 2 else root)]


def approximate(x: Number) -> float:
    return sum(
        to_float(c) * math.exp(min(sum(k * math.log(base) for base, k in root), 700))
        for c, root in radicals.parts(x)
    )


def tidied(x: Number) -> Number:
    """x as people write it: 2·√3 for √12, and √6 for √2·√3."""
    terms = []
    for c, root in radicals.parts(x):
        factors = [
            (int(prime), count * k)
            for base, k in root
            for prime, count in (fmpz(base).factor() if base < 2**64 else [(base, 1)])
        ]
        whole, rest = radicals.split_powers(factors)
        merged = [(math.prod(b for b, j in rest if j == k), k) for k in {k for _, k in rest}]
        terms.append(radicals.product(merged, c * whole))
    return radicals.add(terms)

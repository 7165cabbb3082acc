"""Guesses, from a numerical solution, at which terms are tight and at their exact duals."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain

import numpy as np
from flint import fmpq, fmpq_mat, fmpz_mat

from sonccert.algebra.linear import echelon, independent_columns
from sonccert.algebra.rounding import primitive, shorten
from sonccert.kernel.polynomial import dot, monomial_values
from sonccert.kernel.rationals import height, to_fmpq, to_fraction
from sonccert.limits import MAX_DEGREE
from sonccert.points.high_precision import rational_points
from sonccert.solvers.arrays import fit_slope
from sonccert.sonc.numerical.pricing import Simplices
from sonccert.sonc.numerical.primal_dual import Iterate
from sonccert.sonc.numerical.program import SplitProgram

Vector = tuple[int, ...]

_MAX_LATTICE = 45
_MAX_PIECEWISE_TERMS = 300
_MAX_DUAL_BITS = 200_000


@dataclass(frozen=True)
class Part:
    """Some outer and inner terms, by number.

    If `piecewise` lists circuits, the log duals are taken to be affine on each of them alone, as
    when they vanish at different points. Otherwise they are affine on the whole part.
    """

    outer: tuple[int, ...]
    inner: tuple[int, ...]
    piecewise: tuple[int, ...] = ()


def everything(program: SplitProgram) -> Part:
    return Part(tuple(range(len(program.outer))), tuple(range(len(program.inner))))


def tight_parts(program: SplitProgram, solution: Iterate) -> Iterator[list[Part]]:
    """Guesses at which terms are tight, the likeliest first. Parts in one list may go together."""
    flows, top = solution.flows, solution.flows.max()
    seen = set()
    for cut in ((solution.barrier + top) / 2, solution.barrier + 8, top - 6):
        if (rows := tuple(np.flatnonzero(flows >= min(cut, top)).tolist())) not in seen:
            seen.add(rows)
            yield _readings(program, _connected(solution.simplices, rows))
    yield [everything(program)]
    if program.logs.free is not None:
        return
    for part in _connected(solution.simplices, min(seen, key=len)):
        if rows := _rational_rows(program, solution, part):
            yield _readings(program, _connected(solution.simplices, rows))


def _readings(program: SplitProgram, parts: Sequence[Part]) -> list[Part]:
    """Each part with all in its span, as it stands, and as circuits with different zeros."""
    readings = ((_span(program, part), Part(part.outer, part.inner), part) for part in parts)
    return [part for part in dict.fromkeys(chain(*readings)) if len(part.piecewise) != 1]


def _rational_rows(program: SplitProgram, solution: Iterate, part: Part) -> tuple[int, ...]:
    """Where the zero is irrational, the circuits whose own terms have rational ratios there."""
    guesses = list(exact_values(program, solution, Part(part.outer, part.inner)))
    if not guesses:
        return ()
    values = [abs(to_fraction(value)) for value in guesses[-1][1]]
    terms = [*(program.outer[i] for i in part.outer), *(program.inner[i] for i in part.inner)]
    sizes = {**program.problem.outer, **program.problem.inner}
    duals = {e: value / sizes[e] for e, value in zip(terms, values, strict=True)}

    def is_rational(row: int) -> bool:
        own = duals[program.inner[solution.simplices.inner[row]]]
        ratios = (duals[program.outer[i]] / own for i in solution.simplices.members(row))
        return all(shorten(x, 1e-35) == shorten(x, 1e-45) for x in ratios)

    rows = tuple(filter(is_rational, part.piecewise))
    return rows if len(rows) < len(part.piecewise) else ()


def _connected(simplices: Simplices, rows: Sequence[int]) -> list[Part]:
    """The circuits in these rows, gathered by the terms that they share."""
    groups: list[tuple[set[int], list[int]]] = []
    for row in rows:
        terms = {*simplices.members(row), -1 - int(simplices.inner[row])}
        touching = [group for group in groups if not group[0].isdisjoint(terms)]
        if not touching:
            groups.append((terms, [row]))
            continue
        touching[0][0].update(terms)
        touching[0][1].append(row)
        for other in touching[1:]:
            groups.remove(other)
            touching[0][0].update(other[0])
            touching[0][1].extend(other[1])
    return [
        Part(
            tuple(sorted(i for i in terms if i >= 0)),
            tuple(sorted(-1 - i for i in terms if i < 0)),
            tuple(members),
        )
        for terms, members in groups
    ]


def _span(program: SplitProgram, part: Part) -> Part:
    """All terms in the part's affine hull: some may be tight too, but too small to be seen."""
    program.deadline.check()
    points = program.covers.outer[list(part.outer)]
    _, sizes, axes = np.linalg.svd(points - points[0], full_matrices=False)
    axes = axes[sizes > 1e-9 * sizes[0]]

    def inside(exponents: np.ndarray) -> tuple[int, ...]:
        steps = exponents - points[0]
        distances = np.abs(steps - steps @ axes.T @ axes).max(axis=1)
        return tuple(np.flatnonzero(distances < 1e-7).tolist())

    return Part(inside(program.covers.outer), inside(program.covers.inner))


def lattice_coordinates(points: Sequence[Sequence[int]]) -> list[Vector]:
    """Small integer coordinates in the lattice that the points generate, the first as its origin.

    If circuits with rational coefficients vanish at t, the ratios t^α / t^β of their terms are
    rational even where t is not. In these coordinates the zero is a rational point.
    In many dimensions the lattice is too costly, and the points' own coordinates must do.
    """
    steps = [[p - q for p, q in zip(point, points[0], strict=True)] for point in points]
    columns = [column for column in zip(*steps, strict=True) if any(column)]
    if not columns:
        return [()] * len(points)
    if len(columns) > _MAX_LATTICE:
        whole = fmpz_mat(columns)
        chosen = (columns[i] for i in independent_columns(fmpq_mat(whole * whole.transpose())))
        return list(zip(*map(primitive, chosen), strict=True))
    steps = [list(step) for step in zip(*columns, strict=True)]
    # The shortest steps nearly always generate the lattice, and the normal form is costly.
    order = sorted(steps, key=lambda step: sum(map(abs, step)))
    for count in (4 * len(steps[0]), len(steps)):
        basis = [row for row in fmpz_mat(order[: count + 1]).hnf().tolist() if any(row)]
        _, pivots = echelon(fmpq_mat(basis))
        square = fmpz_mat([[row[j] for row in basis] for j in pivots])
        solved = fmpq_mat(square).solve(fmpq_mat([[step[j] for step in steps] for j in pivots]))
        found, denominator = solved.numer_denom()
        if denominator == 1 and found.transpose() * fmpz_mat(basis) == fmpz_mat(steps):
            break
    return [tuple(map(int, row)) for row in found.lll().transpose().tolist()]


def _coordinates(program: SplitProgram, solution: Iterate, part: Part) -> list[Vector] | None:
    """Integer points for the part's terms, outer ones first, on which log duals are affine."""
    if not (part.outer and part.inner):
        return None
    if not part.piecewise:
        points = [program.outer[i] for i in part.outer] + [program.inner[i] for i in part.inner]
        return lattice_coordinates(points)
    if len(part.outer) + len(part.inner) > _MAX_PIECEWISE_TERMS:
        return None
    relations = []
    exact = program.exact_weights(solution.simplices[np.array(part.piecewise)])
    for row, weights in zip(part.piecewise, exact, strict=True):
        if not weights:
            return None
        relation = [weights.get(i, Fraction(0)) for i in part.outer]
        relation += [Fraction(-int(i == solution.simplices.inner[row])) for i in part.inner]
        relations.append(primitive(relation))
    kernel, size = fmpz_mat(relations).nullspace()
    return lattice_coordinates([[int(x) for x in row[:size]] for row in kernel.tolist()])


def exact_values(
    program: SplitProgram, solution: Iterate, part: Part
) -> Iterator[tuple[list[Vector], list[fmpq]]]:
    """The terms' points, and their signed values at ever longer guesses at the duals.

    A free term is at the origin, and has the value 0.
    """
    logs, problem, outer = program.logs, program.problem, list(part.outer)
    if (points := _coordinates(program, solution, part)) is None:
        return
    degrees = [max(map(abs, column)) for column in zip(*points, strict=True)]
    if not degrees or max(degrees) > MAX_DEGREE:
        return
    coefficients = [problem.outer[program.outer[i]] * (i != logs.free) for i in outer]
    coefficients += [-problem.inner[program.inner[i]] for i in part.inner]
    if logs.free is not None:
        base = points[outer.index(logs.free)]
        points = [tuple(p - q for p, q in zip(point, base, strict=True)) for point in points]
    values = (logs.outer + solution.duals)[outer]
    if not np.isfinite(values).all():
        return
    trust = np.exp(np.maximum(values - values.max(), -25) / 2)
    start = fit_slope(points[: len(outer)], solution.duals[outer], trust)
    sizes = [to_fmpq(c) for c in coefficients]
    for t in rational_points(
        points, coefficients, start, program.deadline, ratio=logs.free is None
    ):
        if dot([height(x) - 2 for x in t], degrees) > _MAX_DUAL_BITS:
            return
        yield points, [c * v for c, v in zip(sizes, monomial_values(t, points), strict=True)]

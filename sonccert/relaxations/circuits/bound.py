"""The best bound by circuits and multiples of the constraints.

Floating point suggests the circuits. Each is rounded to one that is exactly nonnegative, and a
linear program then weighs them and the multiples, exactly.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from sonccert.algebra import signomials
from sonccert.algebra.rounding import exp, log, power_of_two, shorten
from sonccert.algebra.signomials import UNIT, Monomial, Signomial, combination
from sonccert.deadline import Deadline
from sonccert.kernel.expressions import ZERO
from sonccert.kernel.radicals import compare_product
from sonccert.kernel.rationals import to_fmpq
from sonccert.kernel.rules import MeanInequality
from sonccert.relaxations.circuits.entropy import Simplex, optimal_split
from sonccert.relaxations.circuits.multipliers import Lagrangian, is_a_sign, lagrangian
from sonccert.relaxations.circuits.plain import as_polynomial, plain_bound
from sonccert.relaxations.circuits.vertex import exact_vertex
from sonccert.relaxations.program import Bound, Constraint, Progress, SignomialProgram

# Neighbours of a circuit at this distance let the linear program mend the solver's error, and
# cost about its square.
_NUDGE = 1e-4


@dataclass(frozen=True)
class _Summand:
    """`signed` has the monomials whose signs it needs."""

    constraint: Constraint
    signed: Sequence[Monomial]
    circuit: MeanInequality | None = None


def bounds_by_circuits(
    program: SignomialProgram,
    progress: Progress,
    deadline: Deadline,
    levels: Sequence[int],
    most_cones: int,
) -> Iterator[Bound]:
    """For a program with no denominator."""
    signs_only = all(len(c.terms) == 1 and is_a_sign(program, c) for c in program.constraints)
    if signs_only and (g := as_polynomial(program, squared=True)) is not None:
        progress.tell("circuits", -math.inf)
        yield from plain_bound(program, g, deadline) if 0 in levels else ()
        return
    for level in levels:
        if (found := lagrangian(program, level, deadline)) is None:
            return
        progress.tell("circuits", -math.inf)
        origin = progress.value or Fraction(0)
        target = combination([(1, program.objective), (-origin, UNIT)])
        sizes = _sizes(program, found, progress)
        split = optimal_split(program, target, found, sizes, most_cones, deadline)
        if split is not None and progress.wants(
            float(origin) + split.value + 1e-8 * abs(split.value)
        ):
            goal = float(origin) + split.value
            for fine in (False, True):
                summands = _summands(program, found, sizes)
                summands += (s for x in split.simplices for s in _circuits(program, x, fine))
                if bound := _weighed(program, summands, sizes, origin, deadline):
                    yield bound
                    if bound.value >= goal - 1e-8 * max(1, abs(goal)):
                        break
        if not found.multiples:
            return


def _sizes(
    program: SignomialProgram, found: Lagrangian, progress: Progress
) -> dict[Monomial, float]:
    """Each monomial at the best point, or at what stands for it."""
    values = program.values_at(progress.point) or [1.0] * len(program.bases)
    lower, upper = program.sides
    for i in program.used:
        low, high = (float(s[i].value) if i in s else x for s, x in ((lower, 0), (upper, math.inf)))
        values[i] = abs(values[i]) if 1e-5 < abs(values[i]) < 1e6 or low > 0 else 1
        values[i] = max(low, min(values[i], max(-low, high) or 1))
    monomials = [(), *program.objective, *(m for c, _ in found.multiples for m in c.terms)]
    monomials += (m for inner, outer in found.outer.items() for m in (inner, *outer))
    return {
        m: min(max(signomials.monomial_at(m, values), 1e-99), 1e99)
        for m in dict.fromkeys(monomials)
    }


def _summands(
    program: SignomialProgram, found: Lagrangian, sizes: Mapping[Monomial, float]
) -> list[_Summand]:
    summands = [
        _Summand(Constraint({m: Fraction(1)}, program.term(1, m)), [m])
        for m in sizes
        if program.is_nonnegative(m)
    ]
    for c, m in found.multiples:
        summands += (
            _Summand(c.scaled(Fraction(s)), [m]) for s in ((1, -1) if c.equation else (1,))
        )
    return summands


def _circuits(program: SignomialProgram, simplex: Simplex, fine: bool) -> Iterator[_Summand]:
    """With short coefficients; if `fine`, with accurate ones too, and with their neighbours."""
    if not all(0 < ratio < math.inf for ratio in simplex.ratios):
        return
    logs = list(map(math.log, simplex.ratios))
    variants = [(logs, 1e-4)]
    if fine:
        nudged = (
            [x + step * (i == j) for j, x in enumerate(logs)]
            for i in range(len(logs))
            for step in (_NUDGE, -_NUDGE)
        )
        variants += [(some, 1e-7) for some in (logs, *nudged)]
    for some, tolerance in variants:
        for terms, step in exact_circuits(program, simplex, some, tolerance):
            yield _Summand(Constraint(terms, step.expression), list(terms), step)


def exact_circuits(
    program: SignomialProgram, simplex: Simplex, logs: Sequence[float], tolerance: float
) -> Iterator[tuple[Signomial, MeanInequality]]:
    """The circuit with about these logarithms of ratios, and its mirror image if it has one."""
    weights = simplex.weights
    mean = sum(float(w) * x for w, x in zip(weights, logs, strict=True))
    ratios = [shorten(exp(x - mean), tolerance) for x in logs]
    number = exp(sum(float(w) * log(r) for w, r in zip(weights, ratios, strict=True)))
    size = shorten(number, 1e-12)
    sign = compare_product(
        list(map(to_fmpq, [size, *ratios])), list(map(to_fmpq, [Fraction(-1), *weights]))
    )
    if sign is None or sign < 0:
        size = shorten(number * Fraction(1 - 2e-11), 1e-11)
    outer = {m: w * r for m, w, r in zip(simplex.outer, weights, ratios, strict=True)}
    written = tuple(program.term(c, m) for m, c in outer.items())
    for inner in (-size,) if program.is_nonnegative(simplex.inner) else (-size, size):
        step = MeanInequality(written, program.term(inner, simplex.inner), weights)
        yield outer | {simplex.inner: inner}, step


def _weighed(
    program: SignomialProgram,
    summands: Sequence[_Summand],
    sizes: Mapping[Monomial, float],
    origin: Fraction,
    deadline: Deadline,
) -> Bound | None:
    """objective - ceiling = Σ weight·summand - shortfall, with the least shortfall."""
    units = {m: power_of_two(Fraction(size)) for m, size in sizes.items()}
    places = {m: i for i, m in enumerate(sizes)}

    def column(p: Signomial) -> tuple[dict[int, Fraction], Fraction]:
        entries = {places[m]: c * units[m] for m, c in p.items()}
        largest = power_of_two(max(map(abs, entries.values()), default=Fraction(1)))
        return {i: c / largest for i, c in entries.items()}, largest

    ceiling = origin + column(combination([(1, program.objective), (-origin, UNIT)]))[1]
    target, scale = column(combination([(1, program.objective), (-ceiling, UNIT)]))
    columns = [column(s.constraint.terms) for s in summands]
    right = [target.get(i, Fraction(0)) for i in range(len(places))]
    matrix = [*(entries for entries, _ in columns), {places[()]: Fraction(-1)}]
    if (x := exact_vertex([0.0] * len(columns) + [1e3], matrix, right, deadline)) is None:
        return None
    value = ceiling - scale * x.pop(len(columns), Fraction(0))
    used = [summands[j] for j in x]
    parts = [summands[j].constraint.scaled(x[j] * scale / columns[j][1]).expression for j in x]
    steps = [
        *program.signed(m for s in used for m in s.signed),
        *(s.circuit for s in used if s.circuit),
    ]
    return program.bound(value, [e for e in parts if e != ZERO], steps, 3e-3 * len(used))

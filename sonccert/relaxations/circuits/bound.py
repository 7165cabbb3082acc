"""The best bound by circuits and multiples of the constraints.

Floating point suggests the circuits. Each is rounded to one that is exactly nonnegative, and a
linear program then weighs them and the multiples, exactly.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

import numpy as np

from sonccert.algebra import signomials
from sonccert.algebra.rounding import power_of_two
from sonccert.algebra.signomials import UNIT, Monomial, Signomial, combination
from sonccert.deadline import Deadline
from sonccert.kernel.expressions import ZERO
from sonccert.relaxations.circuits.multipliers import Lagrangian, is_a_sign, lagrangian
from sonccert.relaxations.circuits.plain import as_polynomial, plain_bound
from sonccert.relaxations.circuits.summands import SignedTerm, exact_circuits, monomial_terms
from sonccert.relaxations.circuits.vertex import exact_vertex
from sonccert.relaxations.program import Bound, Progress, SignomialProgram
from sonccert.sos.program.entropy import MomentProgram, Simplex

# Neighbours of a circuit at this distance let the linear program mend the solver's error, and
# cost about its square.
_NUDGE = 1e-4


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
        if 0 in levels:
            yield from plain_bound(program, g, deadline)
        return
    for level in levels:
        if (found := lagrangian(program, level, deadline)) is None:
            return
        progress.tell("circuits", -math.inf)
        origin = progress.value or Fraction(0)
        target = combination([(1, program.objective), (-origin, UNIT)])
        sizes = _sizes(program, found, progress)
        value, simplices = _optimal_split(program, target, found, sizes, most_cones, deadline)
        goal = float(origin) + value
        if math.isfinite(value) and progress.wants(goal + 1e-8 * abs(value)):
            for fine in (False, True):
                summands = monomial_terms(program, sizes)
                for c, m in found.multiples:
                    summands += (SignedTerm(side, [m]) for side in c.as_inequalities())
                for simplex in simplices:
                    deadline.check()
                    summands += _circuits(program, simplex, sizes, fine)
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


def _optimal_split(
    program: SignomialProgram,
    target: Signomial,
    found: Lagrangian,
    sizes: Mapping[Monomial, float],
    most_cones: int,
    deadline: Deadline,
) -> tuple[float, list[Simplex]]:
    """The best bound up to the target's largest term, or -∞; and its circuits.

    Each monomial is scaled by its size.
    """
    places = {m: j for j, m in enumerate(sizes)}

    def scaled(p: Signomial) -> tuple[dict[int, float], float]:
        row = {places[m]: float(c) * sizes[m] for m, c in p.items()}
        largest = max(map(abs, row.values()), default=0) or 1.0
        return {j: x / largest for j, x in row.items()}, largest

    conic = MomentProgram(len(places))
    (slack,) = conic.unknowns(1)
    conic.constrain(("zero", 1), {places[()]: 1, slack: 1})
    signed = [j for m, j in places.items() if program.is_nonnegative(m)] + [slack]
    conic.constrain(("nonnegative", len(signed)), *({j: 1} for j in signed))
    for c, _ in found.multiples:
        conic.constrain(("zero" if c.equation else "nonnegative", 1), scaled(c.terms)[0])
    terms = []
    for inner, candidates in found.outer.items():
        deadline.check()
        if term := conic.add_circuits(inner, candidates, places, program.is_nonnegative(inner)):
            terms.append(term)
            if (most_cones := most_cones - len(term.outer)) < 0:
                return -math.inf, []
    objective, scale = scaled(target)
    cost = [objective.get(j, 0) for j in range(slack)] + [1]
    if (solution := conic.solve(cost, [-1], deadline)) is None:
        return -math.inf, []
    simplices = [simplex for term in terms for simplex in term.simplices(solution.dual, deadline)]
    return float(solution.dual[0]) * scale, simplices


def _circuits(
    program: SignomialProgram, simplex: Simplex, sizes: Mapping[Monomial, float], fine: bool
) -> Iterator[SignedTerm]:
    """With short coefficients; if `fine`, with accurate ones too, and with their neighbours."""
    logs = simplex.logs - np.log([sizes[m] for m in simplex.outer])
    yield from exact_circuits(program, simplex, logs, 1e-4)
    if fine:
        nudged = (logs + step * axis for axis in np.eye(len(logs)) for step in (_NUDGE, -_NUDGE))
        for near in (logs, *nudged):
            yield from exact_circuits(program, simplex, near, 1e-7)


def _weighed(
    program: SignomialProgram,
    summands: Sequence[SignedTerm],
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

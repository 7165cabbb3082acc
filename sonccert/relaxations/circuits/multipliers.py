"""Which multiples of the constraints are subtracted, and which circuits may make up the rest.

A constraint with one positive term is convex in logarithms. Shifted so that this term falls on an
inner term, it conditions that term's circuits on the constraint (Murray, Chandrasekaran and
Wierman, *Signomial and polynomial optimization via relative entropy and partial dualization*).
"""

import itertools
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from sonccert.algebra.signomials import UNIT, Monomial, combination, over, single, times
from sonccert.deadline import Deadline
from sonccert.kernel.expressions import add, constant
from sonccert.kernel.relations import NONNEGATIVE
from sonccert.relaxations.program import Constraint, SignomialProgram

_MAX_MULTIPLES = 3_000


@dataclass(frozen=True)
class Lagrangian:
    """`multiples` come with their monomial factors. `outer` has each inner term's outer ones."""

    multiples: list[tuple[Constraint, Monomial]]
    outer: dict[Monomial, list[Monomial]]


def lagrangian(program: SignomialProgram, level: int, deadline: Deadline) -> Lagrangian | None:
    """Multipliers are constants at level 0, also monomials at 1, and also constraints at 2."""
    constraints = [c for c in program.constraints if not is_a_sign(program, c)]
    constraints += _intervals(program)
    factors: list[Monomial] = [()]
    if level:
        factors = list(dict.fromkeys([(), *map(single, program.used), *program.monomials]))
    pairs = math.comb(len(constraints), 2) if level > 1 else 0
    if len(constraints) * len(factors) + pairs > _MAX_MULTIPLES:
        return None
    multiples = [(c, m) for c in constraints for m in factors if _allows(program, c, m)]
    if level > 1:
        multiples += [(a.times(b), ()) for a, b in itertools.combinations(constraints, 2)]
    multiples = [(program.monomial(m).times(c), m) for c, m in multiples]
    terms = [(m, c < 0) for m, c in program.objective.items()]
    terms += [(m, x > 0 or c.equation) for c, _ in multiples for m, x in c.terms.items()]
    common = [m for m in dict([((), True), *terms]) if program.is_nonnegative(m)]
    inner = dict.fromkeys(m for m, negative in terms if negative or not program.is_nonnegative(m))
    outer = {m: _even_neighbours(program, m) for m in [(), *inner]}
    outer |= {m: [] for near in outer.values() for m in near if m not in outer}
    convex = list(_convex(program, constraints))
    if len(outer) * (len(convex) + len(common) // 10) > 3 * _MAX_MULTIPLES:
        return None
    for monomial, own in outer.items():
        deadline.check()
        for c, lead in convex if program.is_nonnegative(monomial) else ():
            if program.is_nonnegative(m := over(monomial, lead)) and _allows(program, c, m):
                multiples.append((program.monomial(m).times(c), m))
                own += multiples[-1][0].terms
    return Lagrangian(
        multiples,
        {m: [a for a in dict.fromkeys(common + own) if a != m] for m, own in outer.items()},
    )


def is_a_sign(program: SignomialProgram, c: Constraint) -> bool:
    return not c.equation and all(x > 0 and program.is_nonnegative(m) for m, x in c.terms.items())


def _intervals(program: SignomialProgram) -> Iterator[Constraint]:
    """For a base that can be negative: (x - l)(u - x), and R² - x² for the larger end R."""
    lower, upper = program.sides
    for i in sorted(lower.keys() & upper.keys()):
        if not program.signs[i] <= NONNEGATIVE:
            sides = [program.distance(i, 0), program.distance(i, 1)]
            yield sides[0].times(sides[1])
            if spare := lower[i].value + upper[i].value:
                near = sides[spare < 0]
                terms = combination([(1, near.terms), (abs(spare), UNIT)])
                wider = Constraint(terms, add([near.expression, constant(abs(spare))]))
                yield wider.times(sides[spare > 0])


def _allows(program: SignomialProgram, c: Constraint, monomial: Monomial) -> bool:
    defined = all(k > 0 or 0 not in program.signs[i] for i, k in monomial)
    return defined and (c.equation or program.is_nonnegative(monomial))


def _even_neighbours(program: SignomialProgram, monomial: Monomial) -> list[Monomial]:
    """Two nonnegative monomials on either side of one that is not."""
    odd = {i for i, k in monomial if not program.is_nonnegative(single(i, k))}
    if not odd:
        return []
    return [times(monomial, tuple((i, step) for i in sorted(odd))) for step in (-1, 1)]


def _convex(
    program: SignomialProgram, constraints: Iterable[Constraint]
) -> Iterator[tuple[Constraint, Monomial]]:
    for c in constraints:
        for sign in (1, -1) if c.equation else (1,):
            positive = [m for m, x in c.terms.items() if sign * x > 0]
            if len(positive) == 1 and all(map(program.is_nonnegative, c.terms)):
                yield c, positive[0]

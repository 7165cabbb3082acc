"""A polynomial as a sum of nonnegative circuits: peel off what is tight, and round the rest."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import TYPE_CHECKING

from sonccert.algebra.polynomial import Polynomial, collect, term_order
from sonccert.certificate.evidence import Circuit
from sonccert.certificate.proofs import excess
from sonccert.deadline import Deadline
from sonccert.sonc.exact.forced_circuits import leaf_circuits, single_circuit
from sonccert.sonc.problem import Problem

if TYPE_CHECKING:
    from sonccert.sonc.numerical.primal_dual import Solution
    from sonccert.sonc.numerical.program import Program

# A log margin within this of 0 cannot be told from none.
TIGHT = 1e-7
# How often a peel may be taken back because the rest then failed.
_RETREATS = 6
_MANY_OUTER = 20


@dataclass(frozen=True)
class Survey:
    """What floating point makes of a problem. `solution` is None if an inner term is uncovered."""

    program: "Program"
    solution: "Solution | None"
    circuits: list[Circuit] | None = None

    @property
    def is_short(self) -> bool:
        """Whether the outer terms clearly cannot pay for the inner ones."""
        return self.solution is None or self.solution.ceiling < -TIGHT

    @property
    def is_tight(self) -> bool:
        """Whether they clearly have nothing to spare."""
        return self.solution is not None and self.solution.ceiling < TIGHT


def _lone(program: "Program") -> Survey | None:
    """The short way for one inner term; None if it settles nothing."""
    from sonccert.sonc.exact.one_inner_term import LEAST_VALUE, lone_solution
    from sonccert.sonc.exact.rounding import round_circuits
    from sonccert.sonc.exact.tight import exact_circuits
    from sonccert.sonc.exact.tight_terms import Part

    solution = lone_solution(program)
    if (found := Survey(program, solution)).is_short:
        return found
    circuits = round_circuits(program, solution) if solution.margin > TIGHT else None
    present = (program.market.outer + solution.prices > LEAST_VALUE).nonzero()[0]
    circuits = circuits or exact_circuits(program, solution, Part(tuple(present.tolist()), (0,)))
    return Survey(program, solution, circuits) if circuits else None


def survey(problem: Problem, deadline: Deadline) -> Survey:
    """Optimise the margin until it is clearly positive, and rounds; clearly negative; or stalls."""
    from sonccert.sonc.exact.rounding import round_circuits
    from sonccert.sonc.numerical.program import Program

    program = Program(problem, deadline)
    if not program.covers.covered.all():
        return Survey(program, None)
    if len(problem.inner) == 1 and len(problem.outer) > _MANY_OUTER and (found := _lone(program)):
        return found
    best, try_below = None, 1.0
    for solution in program.solutions():
        # The first guess has one circuit for each inner term, which is the fewest possible.
        if best is None or (solution.margin > TIGHT and solution.gap < try_below * solution.margin):
            if (circuits := round_circuits(program, solution)) is not None:
                return Survey(program, solution, circuits)
            try_below /= 4
        if solution.ceiling < -TIGHT and solution.gap < -solution.ceiling / 10:
            return Survey(program, solution)
        if best is None or solution.gap < best.gap or solution.ceiling < min(best.ceiling, -TIGHT):
            best = solution
        if best.gap < 1e-12:
            break
    return Survey(program, best)


def peels(found: Survey) -> Iterator[list[Circuit]]:
    """Ways to take tight circuits out of a problem. The first takes all that can be taken."""
    from sonccert.sonc.exact.rounding import round_circuits
    from sonccert.sonc.exact.tight import exact_circuits
    from sonccert.sonc.exact.tight_terms import Part, tight_parts

    program, solution = found.program, found.solution
    if solution is None or found.is_short:
        return
    solve = cache(partial(exact_circuits, program, solution))
    tried = set()
    for parts in tight_parts(program, solution):
        for first in range(len(parts)):
            taken: list[Part] = []
            outer: set[int] = set()
            inner: set[int] = set()
            for part in parts[first:] if solve(parts[first]) else ():
                if outer.isdisjoint(part.outer) and inner.isdisjoint(part.inner) and solve(part):
                    taken.append(part)
                    outer.update(part.outer)
                    inner.update(part.inner)
            if taken and tuple(taken) not in tried:
                tried.add(tuple(taken))
                yield [circuit for part in taken for circuit in solve(part) or ()]
    if solution.margin > 0 and (circuits := round_circuits(program, solution)):
        yield circuits


def decompose(
    problem: Problem, deadline: Deadline, known: "Solution | None" = None
) -> tuple[list[Circuit] | None, Survey | None]:
    """Circuits that pay for every inner term, if any are found; and the survey, if one was made.

    `known` is an optimal split of a problem with the same terms, to be tried before a survey.
    """
    if known is not None:
        from sonccert.sonc.exact.tight import exact_circuits
        from sonccert.sonc.exact.tight_terms import everything
        from sonccert.sonc.numerical.program import Program

        program = Program(problem, deadline)
        if (circuits := exact_circuits(program, known, everything(program))) is not None:
            return circuits, None
    first: Survey | None = None
    stack: list[tuple[Problem, list[Circuit], Iterator[list[Circuit]]]] = [
        (problem, [], iter([[]]))
    ]
    retreats = 0
    while stack and retreats <= _RETREATS:
        before, earlier, ways = stack[-1]
        if (peel := next(ways, None)) is None:
            stack.pop()
            retreats += 1
            continue
        rest, taken = before.after(peel), earlier + peel
        if not rest.inner:
            return taken, first
        if (circuit := single_circuit(rest)) is not None:
            if excess(circuit) in (0, 1):
                return [*taken, circuit], first
        elif rest.outer:
            found = survey(rest, deadline)
            first = first or found
            if found.circuits is not None:
                return taken + found.circuits, first
            leaves = [] if found.is_short else leaf_circuits(rest, deadline)
            stack.append((rest, taken, iter([leaves]) if leaves else peels(found)))
    return None, first


def assemble(g: Polynomial, circuits: Iterable[Circuit]) -> tuple[Circuit, ...]:
    """The circuits with g's own signs, in order, and then the terms of g that they leave."""
    signed = []
    for circuit in circuits:
        assert circuit.inner is not None
        exponent, size = circuit.inner
        signed.append(
            replace(circuit, inner=(exponent, -size)) if g.terms[exponent] > 0 else circuit
        )
    signed.sort(key=lambda k: term_order(k.inner[0] if k.inner else ()), reverse=True)
    used = collect(term for circuit in signed for term in circuit.terms.items())
    left = {e: c - used.get(e, 0) for e, c in g.terms.items() if c != used.get(e)}
    return (
        *signed,
        *(Circuit(((e, left[e]),)) for e in sorted(left, key=term_order, reverse=True)),
    )

"""A polynomial goal from products of facts and squares, with a multiplier of growing degree."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from sonccert.algebra.signomials import Monomial
from sonccert.deadline import Deadline
from sonccert.kernel.expressions import add, multiply
from sonccert.kernel.rules import Proof
from sonccert.kernel.signs import Evidence
from sonccert.kernel.spelling import spell
from sonccert.prover.statements.engines.ansatz import Ansatz, norm
from sonccert.prover.statements.engines.identity import written
from sonccert.prover.statements.equality import equality_cases
from sonccert.prover.statements.goal import Fact, Goal
from sonccert.prover.statements.search import Way, finished
from sonccert.relaxations.origin import origin_apart
from sonccert.sos.program.assembly import ExactSum, SquaresProgram
from sonccert.sos.program.faces import orbits
from sonccert.sos.program.tight import TightSolver, step_cost

# The most entries that the making of a program may hold in memory.
_MAX_COST = 20_000_000


class Attempt:
    """One degree for one goal, with what has been tried on it."""

    def __init__(self, goal: Goal, ansatz: Ansatz) -> None:
        self.goal, self.ansatz = goal, ansatz
        self.tried: set[object] = set()
        self.solvers: dict[int, TightSolver] = {}
        self.program: SquaresProgram | None = None
        self.multiples: list[tuple[Fact, Monomial]] = []

    def built(self, deadline: Deadline) -> SquaresProgram:
        if self.program is None:
            self.program, self.multiples = self.ansatz.program(deadline)
        return self.program

    def fits(self, size: float, deadline: Deadline) -> bool:
        affordable = self.ansatz.cost <= min(_MAX_COST, 500 * math.sqrt(size))
        return affordable and step_cost(self.built(deadline)) <= size

    def solve(self, gram: bool, thorough: bool, deadline: Deadline) -> ExactSum | None:
        zeros = equality_cases(self.goal, deadline, thorough)
        # More effort helps only if it has brought more zeros.
        if (key := (gram, len(zeros))) in self.tried:
            return None
        self.tried.add(key)
        if len(zeros) not in self.solvers:
            images = orbits(zeros, self.goal.group)
            self.solvers[len(zeros)] = TightSolver(self.built(deadline), images)
        solver = self.solvers[len(zeros)]
        if gram:
            return solver.by_gram_matrices(deadline)
        return solver.by_short_squares(len(self.goal.names))

    def way(self, solution: ExactSum) -> Way:
        goal = self.goal
        multiplier, terms, multiples = written(goal, solution, self.multiples)
        proof = goal.conclusion([*terms, *multiples], multiplier)
        length = len(spell(add([*multiplier, *terms]))) // min(len(goal.group), len(goal.names))
        if self.ansatz.needs_origin:
            m = multiply(multiplier)
            if 0 in Evidence(goal.sequent, [m]).signs(m):
                proof, length = _with_origin(goal, proof), length + 50
        return finished(proof, length)


@dataclass(frozen=True)
class Squares:
    """Multipliers up to `degree`, while a solver's step takes at most `size` operations.

    Without `gram`, the squares are binomials and other short ones, and a linear program picks them.
    """

    degree: int
    size: float
    gram: bool = True
    thorough: bool = True

    def __call__(self, goal: Goal, deadline: Deadline) -> Iterator[Way]:
        # The identity must reach the degree of some fact, or it could use none.
        facts = [g.polynomial.total_degree() for g in goal.inequalities + goal.equations]
        lack = max(0, int(max(facts, default=0)) - max(int(goal.f.total_degree()), 0))
        seen = set()
        for extra in range(self.degree + lack + 1):
            deadline.check()
            if (key := ("attempt", extra)) not in goal.memo:
                goal.memo[key] = Attempt(goal, Ansatz(goal, extra))
            attempt: Attempt = goal.memo[key]
            if not attempt.ansatz.is_possible or attempt.ansatz.signature in seen:
                continue
            seen.add(attempt.ansatz.signature)
            if not attempt.fits(self.size, deadline):
                return
            if solution := attempt.solve(self.gram, self.thorough, deadline):
                yield attempt.way(solution)
                return


def _with_origin(goal: Goal, proof: Proof) -> Proof:
    """The proof away from the origin, and at the origin, where the form f is 0."""
    fact, terms = norm(goal)
    assert fact.expression is not None
    parts, rest = [], goal.f
    for i, name in enumerate(goal.names):
        cofactor, rest = divmod(rest, goal.ring.gen(i))
        parts += [multiply([goal.expression(cofactor), name])] if cofactor else []
    return origin_apart(goal.names, terms, fact.expression, goal.conclusion(parts), proof)

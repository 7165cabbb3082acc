"""abs, min and max: each is replaced by the value that it takes, by cases if need be."""

from collections.abc import Iterator

from sonccert.deadline import Deadline
from sonccert.kernel.expansion import atoms
from sonccert.kernel.expressions import Expression
from sonccert.kernel.relations import Relation
from sonccert.kernel.rules import Cases, Proof, Unfolding
from sonccert.kernel.sequent import Sequent
from sonccert.kernel.signs import Evidence
from sonccert.prover.statements.search import Way, reduced


def unfold(sequent: Sequent, deadline: Deadline) -> Iterator[Way]:
    sides = [relation.difference for relation in (sequent.goal, *sequent.facts)]
    choices = [e for e in atoms(sides) if e.kind in ("abs", "min", "max")]
    if not choices:
        return
    evidence = Evidence(sequent, sides)
    open_questions = []
    for e in choices:
        for choice in range(len(Unfolding(e, 0).values)):
            if all(map(evidence.shows, _needs(e, choice))):
                step = Unfolding(e, choice)
                yield reduced([step], sequent.after(step), exclusive=True)
                return
            open_questions += [
                need for need in _needs(e, choice) if {-1, 1} <= evidence.signs(need.difference)
            ]
    # Comparisons can go round in a circle, which `no_point` then finds to be impossible.
    if open_questions:
        relation = open_questions[0]
        premises = sequent.knowing(relation), sequent.knowing(relation.negated)
        yield Way(lambda *proofs: Proof((), Cases(relation, *proofs)), premises, 60, True)


def _needs(e: Expression, choice: int) -> list[Relation]:
    if e.kind == "abs":
        return [Relation(e.operands[0], "<=" if choice else ">=")]
    return [
        Relation(e.operands[choice], "<=" if e.kind == "min" else ">=", other)
        for i, other in enumerate(e.operands)
        if i != choice
    ]

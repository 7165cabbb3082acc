"""Total quotients as plain ones, or as 0, as far as a list of relations says which they are."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from sonccert.kernel.expansion import atoms
from sonccert.kernel.expressions import OPERATIONS, Expression, factors, rewriter
from sonccert.kernel.relations import FALSE, Relation
from sonccert.kernel.rules import Unfolding
from sonccert.kernel.sequent import Sequent
from sonccert.kernel.signs import Evidence
from sonccert.kernel.workspace import Workspace


@dataclass
class Unfolded:
    """`plain` has each relation that the `steps` free of total quotients, and what it becomes.

    The others wait for the answers to `questions`, each of which states the degenerate case.
    """

    plain: dict[Relation, Relation]
    steps: list[Unfolding] = field(default_factory=list)
    questions: list[Relation] = field(default_factory=list)
    _rewriters: list[Callable[[Expression], Expression]] = field(default_factory=list)

    def rewrite(self, e: Expression) -> Expression:
        for rewrite in self._rewriters:
            e = rewrite(e)
        return e

    def take(self, step: Unfolding) -> None:
        rewrite = rewriter({step.expression: step.values[step.choice]})
        self.steps.append(step)
        self._rewriters.append(rewrite)
        self.plain = {typed: r.rewritten(rewrite) for typed, r in self.plain.items()}


def unfold(variables: tuple[str, ...], known: Sequence[Relation], workspace: Workspace) -> Unfolded:
    unfolded = Unfolded({relation: relation for relation in known})
    inside = {relation: set(_pieces([relation])) for relation in known}
    skipped: set[Expression] = set()
    for piece in _pieces(known):
        e = unfolded.rewrite(piece)
        if e.kind != piece.kind or not skipped.isdisjoint(atoms([piece])):
            continue
        facts = tuple(unfolded.plain.values())
        evidence = Evidence(Sequent(variables, facts, FALSE), [e], workspace)
        if step := _evident_step(e, evidence):
            unfolded.take(step)
            continue
        skipped.add(piece)
        for question in _questions(piece):
            plain = question.rewritten(unfolded.rewrite)
            if not evidence.shows(plain) and not evidence.shows(plain.negated):
                unfolded.questions.append(question)
    for relation, pieces in inside.items():
        if not skipped.isdisjoint(pieces) or not skipped.isdisjoint(atoms([relation.difference])):
            del unfolded.plain[relation]
    return unfolded


def steps_for(steps: Sequence[Unfolding], relations: Sequence[Relation]) -> list[Unfolding]:
    """Those of the steps that change one of the relations."""
    sides, needed = [relation.difference for relation in relations], []
    for step in steps:
        if step.expression in atoms(sides):
            needed.append(step)
            sides = list(map(rewriter({step.expression: step.values[step.choice]}), sides))
    return needed


def _pieces(known: Sequence[Relation]) -> list[Expression]:
    """The total quotients, and what is piecewise in their denominators. The inner ones are first.

    Unfolding those later could leave a plain quotient with a denominator that is 0 everywhere.
    """
    found = [e for e in atoms([r.difference for r in known]) if OPERATIONS[e.kind].piecewise]
    below = set(atoms([e.operands[1] for e in found if e.kind == "total_quotient"]))
    return [e for e in found if e.kind == "total_quotient" or e in below]


def _evident_step(e: Expression, evidence: Evidence) -> Unfolding | None:
    for choice in reversed(range(len(Unfolding(e, 0).values))):
        if all(map(evidence.shows, Unfolding(e, choice).needs)):
            is_plain_quotient = e.kind == "total_quotient" and choice == 0
            if is_plain_quotient and evidence.expander.is_zero(e.operands[1]):
                return None
            return Unfolding(e, choice)
    return None


def _questions(piece: Expression) -> Iterator[Relation]:
    if piece.kind == "total_quotient":
        yield from (Relation(base, "=") for base, _ in factors(piece.operands[1]))
        yield Relation(piece.operands[1], "=")
    else:
        for choice in range(len(Unfolding(piece, 0).values)):
            yield from (need.negated for need in Unfolding(piece, choice).needs)

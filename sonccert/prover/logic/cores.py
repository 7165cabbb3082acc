"""A proof about unfolded relations, as a leaf that lists the few typed relations that it needs.

The fewer it lists, the more cases it closes.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass

from sonccert.kernel.expressions import add, negative
from sonccert.kernel.relations import FALSE, NONZERO, NULL, Relation
from sonccert.kernel.rules import Identity, Lemma, Proof
from sonccert.prover.logic.conjunctions import Group
from sonccert.prover.logic.pieces import Unfolded, steps_for
from sonccert.prover.logic.refutations import Leaf
from sonccert.prover.statements.reductions.hypotheses import forgetting

# Whether the checker accepts a proof of a goal from some facts.
Holds = Callable[[Sequence[Relation], Relation, Proof], bool]


@dataclass(frozen=True)
class Exclusion:
    """`proof` shows that `denied` fails, from the rest of the `group`; with None, that 0 > 0."""

    group: Group
    denied: Relation | None
    proof: Proof


def as_leaf(
    exclusion: Exclusion, unfolded: Unfolded, given: Collection[Relation], holds: Holds
) -> Leaf | None:
    """What is `given` in every case is not among its literals, so it need not be weeded out."""
    for form in _forms(exclusion, unfolded, holds):
        if unfolded.steps and not form.suffices(form.facts):
            continue
        doubtful = [r for r in reversed(form.facts) if r not in given or unfolded.plain[r] != r]
        facts = _fewest(form.facts, doubtful, form.suffices)
        literals = frozenset(facts if form.goal == FALSE else [*facts, form.goal.negated])
        return Leaf(literals.difference(given), tuple(facts), form.goal, form.proof(facts))
    return None


@dataclass(frozen=True)
class _Form:
    """Typed facts and a typed goal, and the proof that follows once they are unfolded."""

    facts: list[Relation]
    goal: Relation
    ending: Proof
    group: Group
    unfolded: Unfolded
    holds: Holds

    def proof(self, facts: Sequence[Relation]) -> Proof:
        idle = [plain for r in facts if (plain := self.unfolded.plain[r]) not in self.group]
        steps = steps_for(self.unfolded.steps, [*facts, self.goal])
        return forgetting(idle, self.ending).preceded(*steps)

    def suffices(self, facts: Sequence[Relation]) -> bool:
        return self.holds(facts, self.goal, self.proof(facts))


def _forms(exclusion: Exclusion, unfolded: Unfolded, holds: Holds) -> Iterator[_Form]:
    """The denied relation can become the goal only if no unfolding needs it as a fact."""
    group, denied, proof = exclusion.group, exclusion.denied, exclusion.proof
    typed = [r for r, plain in unfolded.plain.items() if plain in group]
    # A relation outside the group may still say which value a quotient takes.
    if steps_for(unfolded.steps, typed):
        typed += [r for r in unfolded.plain if r not in typed]
    if denied is not None:
        goal = next(r for r in typed if unfolded.plain[r] == denied).negated
        others = [r for r in typed if unfolded.plain[r] != denied]
        yield _Form(others, goal, proof, group, unfolded, holds)
        proof = absurd(denied).preceded(Lemma(denied.negated, forgetting([denied], proof)))
    yield _Form(typed, FALSE, proof, group, unfolded, holds)


def _fewest(
    facts: list[Relation], doubtful: list[Relation], suffices: Callable[[list[Relation]], bool]
) -> list[Relation]:
    """The facts without the doubtful ones that are not needed, which are sought by halving."""
    if not doubtful:
        return facts
    if suffices(rest := [r for r in facts if r not in doubtful]):
        return rest
    if len(doubtful) == 1:
        return facts
    half = len(doubtful) // 2
    return _fewest(_fewest(facts, doubtful[:half], suffices), doubtful[half:], suffices)


def absurd(relation: Relation) -> Proof:
    """The proof of 0 > 0 from a relation and its negation."""
    f = relation.difference
    opposite = negative(f) if relation.signs in (NULL, NONZERO) else relation.negated.difference
    return Proof((), Identity(add([f, opposite])))

"""A place in a proof, as its writer sees it: what is known, and what the goal is called."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations

from sonccert.export.explanation.document import Display
from sonccert.export.explanation.statements.prose import Prose, Words, sides
from sonccert.export.signs import allowed_by
from sonccert.export.typesetting.expressions import Typesetter
from sonccert.export.typesetting.formula import Formula
from sonccert.kernel.explicit import Match
from sonccert.kernel.expressions import ZERO, Expression, add, negative, subtract
from sonccert.kernel.faults import Fault, TooLarge
from sonccert.kernel.formulas import Compound
from sonccert.kernel.relations import ANY, Relation, Signs
from sonccert.kernel.rules import Forgetting, Step, Unfolding
from sonccert.kernel.sequent import Sequent
from sonccert.kernel.signs import Evidence
from sonccert.kernel.spelling import spell
from sonccert.kernel.workspace import Workspace

# In characters: a difference that is no longer is written out each time.
_NAMELESS = 26
# Looking first at so many of the oldest and the newest facts keeps long proofs linear in time.
_NEAR = 32


@dataclass(frozen=True)
class Name:
    """A letter for the difference of `goal`. Its first use fills in the `sentence` that says so."""

    letter: Formula
    goal: Relation
    sentence: Words


@dataclass(frozen=True)
class Place:
    """`names` has one entry for the goal, after one for each goal that it is a lemma of."""

    sequent: Sequent
    typesetter: Typesetter
    prose: Prose
    workspace: Workspace
    brief: bool
    names: tuple[Name, ...] = ()
    # Among the facts: all, or the oldest and the newest.
    equations: tuple[Relation, ...] = ()
    # For each equation that was not stated, those that it combines.
    sources: Mapping[Relation, Sequence[Relation]] = field(default_factory=dict)

    def after(self, *steps: Step) -> "Place":
        sequent = self.sequent.after(*steps)
        typesetter = self.typesetter.folding(sequent.definitions.values)
        if any(isinstance(step, Unfolding | Forgetting) for step in steps):
            return replace(self, typesetter=typesetter).at(sequent)
        facts = sequent.facts[len(self.sequent.facts) :]
        equations = _equations(self.equations + facts)
        return replace(self, sequent=sequent, typesetter=typesetter, equations=equations)

    def at(self, sequent: Sequent) -> "Place":
        return replace(self, sequent=sequent, equations=_equations(sequent.facts))

    def knowing(self, *facts: Relation) -> "Place":
        equations = _equations(self.equations + facts)
        return replace(self, sequent=self.sequent.knowing(*facts), equations=equations)

    def showing(self, claim: Relation | Compound) -> "Place":
        """The start of a proof of the claim, which has just been stated."""
        sequent = self.sequent.showing(claim)
        place = self if isinstance(claim, Relation) else self.at(sequent)
        letter = self.typesetter.fresh("fghFGH", (name.letter for name in self.names))
        names = (*self.names, Name(letter, sequent.goal, self.prose.write()))
        return replace(place, sequent=sequent, names=names)

    def calling(self, letter: Formula) -> "Place":
        """For a goal whose difference the reader knows by this letter."""
        return replace(self, names=(*self.names[:-1], Name(letter, self.sequent.goal, [letter])))

    def turning_to(self, claim: Relation) -> "Place":
        """As `showing`, where the old goal is done with, and may give up its letter."""
        is_unnamed = not self.names[-1].sentence
        return (replace(self, names=self.names[:-1]) if is_unnamed else self).showing(claim)

    def name(self, is_multiplied: bool = False) -> Formula | None:
        """The letter for the goal's difference, unless that is short enough to go without."""
        name, t = self.names[-1], self.typesetter
        if not name.sentence:
            length = len(spell(difference(self.sequent.goal)))
            if length <= (_NAMELESS // 2 if is_multiplied else _NAMELESS):
                return None
            if self.brief or name.goal.difference in (name.goal.left, name.goal.right):
                name.sentence.extend(["Let ", name.letter, f" be {sides(name.goal)}."])
            else:
                terms = t.summands(difference(name.goal))
                name.sentence.extend(["Let ", Display(name.letter, terms), "."])
        return name.letter

    def signs(self, e: Expression) -> Signs:
        """The evident ones. They come from a few of the facts, if those exclude 0 already."""
        signs = ANY
        for facts in _widening(self.sequent.facts):
            try:
                signs = self.evidence(facts, e).signs(e)
            except (Fault, TooLarge):
                continue
            if 0 not in signs:
                break
        return signs

    def is_same(self, e: Expression, other: Expression) -> bool:
        """Whether the two are seen to expand alike."""
        gap = subtract(e, other)
        try:
            evidence = self.evidence((), gap)
            return e == other or evidence.expander.is_zero(evidence.resolve(gap))
        except (Fault, TooLarge, ZeroDivisionError):
            return False

    def clash(self, e: Expression) -> tuple[Relation, Relation] | None:
        """Two recent facts on multiples of e that contradict each other, the later one first."""
        try:
            matches = self.evidence(next(_widening(self.sequent.facts)), e).matches(e)
        except (Fault, TooLarge, ZeroDivisionError):
            return None
        signs = {match.fact: allowed_by(match) for match in matches}
        latest = sorted(signs, key=self.sequent.facts.index, reverse=True)
        return next(((p, q) for p, q in combinations(latest, 2) if not signs[p] & signs[q]), None)

    def as_sum_of_facts(self, total: Expression) -> list[Match] | None:
        """The facts, if each term of the total is a number, or a positive multiple of a fact."""

        def matches(e: Expression) -> list[Match] | None:
            if not e.variables:
                return []
            # A lemma may deny a fact, and is then no multiple of it in this sense.
            if own := [m for m in evidence.matches(e) if m.ratio > 0]:
                return own[-1:]
            parts = [matches(term) for term in e.operands] if e.kind == "sum" else [None]
            return None if None in parts else [match for part in parts for match in part or ()]

        try:
            evidence = self.evidence(next(_widening(self.sequent.facts)), total)
            return matches(total)
        except (Fault, TooLarge, ZeroDivisionError):
            return None

    def evidence(self, facts: tuple[Relation, ...], e: Expression) -> Evidence:
        return Evidence(replace(self.sequent, facts=facts), [e], self.workspace)


def _equations(facts: tuple[Relation, ...]) -> tuple[Relation, ...]:
    return next(_widening(tuple(r for r in facts if r.comparison == "=" and r.left != r.right)))


def _widening(facts: tuple[Relation, ...]) -> Iterator[tuple[Relation, ...]]:
    if len(facts) > 2 * _NEAR:
        yield facts[:_NEAR] + facts[-_NEAR:]
    yield facts


def terms_of(e: Expression) -> tuple[Expression, ...]:
    return e.operands if e.kind == "sum" else (e,) if e != ZERO else ()


def difference(relation: Relation) -> Expression:
    """The relation's difference, with no brackets around the greater side."""
    sides = relation.left, relation.right
    greater, lesser = sides[::-1] if relation.comparison[0] == "<" else sides
    return add([*terms_of(greater), *terms_of(negative(lesser))])

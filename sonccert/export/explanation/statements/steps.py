"""The words for the steps of a proof that need no proof of their own."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import islice, pairwise

from sonccert.export.explanation.document import Display, Part, listing, shown
from sonccert.export.explanation.statements.identities import definition
from sonccert.export.explanation.statements.place import Place
from sonccert.export.explanation.statements.prose import Words, joined
from sonccert.export.explanation.statements.tidying import turned
from sonccert.export.typesetting.relations import chained, grouped
from sonccert.export.typesetting.shapes import real_root
from sonccert.kernel.expressions import maximum, minimum, subexpressions, variable
from sonccert.kernel.formulas import Compound, as_goal, conjuncts, negation, sides
from sonccert.kernel.relations import FALSE, Comparison, Relation
from sonccert.kernel.rules import Contradiction, Definition, Forgetting, Symmetry, Unfolding
from sonccert.kernel.sequent import cycle

# In characters.
_LONGEST_CITED = 80


def write_symmetries(place: Place, steps: Sequence[Symmetry]) -> None:
    t = place.typesetter
    relations, pairs = [], set()
    for step in steps:
        others = cycle(step.permutation, step.name)
        pairs |= {(step.name, x) if step.greatest else (x, step.name) for x in others}
        names = [variable(x) for x in t.names if x == step.name or x in others]
        extreme = maximum(names) if step.greatest else minimum(names)
        if len(others) == 1:
            sign: Comparison = ">=" if step.greatest else "<="
            relations.append(Relation(variable(step.name), sign, variable(others[0])))
        elif others:
            relations.append(Relation(variable(step.name), "=", extreme))
    below = Counter(greater for greater, _ in pairs)
    order = sorted({x for pair in pairs for x in pair}, key=lambda x: -below[x])
    if pairs == {(x, y) for i, x in enumerate(order) for y in order[i + 1 :]}:
        relations = [Relation(variable(x), ">=", variable(y)) for x, y in pairwise(order)]
    if relations:
        place.prose.write("Without loss of generality ", *joined(chained(t, relations)), ".")


def write_definitions(place: Place, steps: Sequence[Definition]) -> None:
    """`place` comes after the steps."""
    names = place.typesetter.names
    formulas = [definition(place, names[step.name], step.value) for step in steps]
    opening = "Also put " if place.prose.latest[:1] == ["Put "] else "Put "
    place.prose.write(opening, listing(formulas), ".")


def unfolded(place: Place, steps: Sequence[Unfolding], case: Sequence[Relation] = ()) -> Words:
    """The values that are taken. In brief, the conditions of a `case` are enough to tell them."""
    t = place.typesetter
    if place.brief and case:
        steps = [step for step in steps if step.expression.kind == "total_quotient"]
    # A total quotient is written like the plain one that takes its place.
    visible = [step for step in steps if step.expression.kind != "total_quotient" or step.choice]
    equations = (
        Relation(step.expression, "=", turned(step.values[step.choice])) for step in visible
    )
    return [*joined(list(map(t.relation, equations)))]


def write_forgetting(place: Place, steps: Sequence[Forgetting]) -> None:
    facts = grouped(place.typesetter, [fact for step in steps for fact in step.facts])
    if sum(len(fact.text) for fact in facts) > _LONGEST_CITED:
        place.prose.write("What follows uses only some of the facts.")
    elif facts:
        place.prose.write("What follows does not use ", *joined(facts), ".")


def write_suppositions(place: Place, claim: Compound) -> None:
    """What is supposed to prove a claim with connectives, and what is then to be shown."""
    t, prose = place.typesetter, place.prose
    supposed, goal = as_goal(claim)
    parts = [part for formula in supposed for part in conjuncts(formula)]
    facts = grouped(t, parts)
    is_long = sum(len(fact.text) for fact in facts) > _LONGEST_CITED
    if supposed == [claim.negated] and (is_long or parts == [negation(claim)]):
        prose.write("Suppose not.")
    elif facts:
        prose.write("Suppose that ", *joined(facts), ".")
    if goal != FALSE:
        prose.write("We show that ", shown(t.relation(goal)), ".")


def write_contradiction(place: Place, step: Contradiction) -> None:
    goal = place.sequent.goal
    if step.suppose and goal != FALSE:
        negation = place.typesetter.relation(goal.negated)
        if len(negation.text) > 40:
            place.prose.write("Suppose that what is to be shown fails.")
        else:
            place.prose.write("Suppose that ", negation, ".")


def write_real_roots(place: Place) -> None:
    """Their cases speak of the two halves of each."""
    irrational = (e for e in sides(place.sequent.goal, *place.sequent.facts) if not e.is_rational)
    for e in islice(filter(real_root, subexpressions(*irrational)), 1):
        t = place.typesetter.plain
        halves = Display(t.expression(e), t.summands(*e.operands))
        place.prose.write("A real root has two halves: ", halves, ".")


def cited(place: Place, premise: Compound, numbers: Mapping[Relation | Compound, int]) -> Part:
    """A known formula: by the number of its claim, or written out if it is short."""
    if premise in numbers:
        return f"claim {numbers[premise]}"
    if premise.size <= _LONGEST_CITED:
        formula = place.typesetter.plain.formula(premise)
        if len(formula.text) <= _LONGEST_CITED:
            return formula
    return "what is known"

"""The words for the steps of a proof that need no proof of their own."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from sonccert.export.explanation.document import listing
from sonccert.export.explanation.statements.place import Place, comparison
from sonccert.export.explanation.statements.prose import Words, joined
from sonccert.export.typesetting.formula import integer, related
from sonccert.export.typesetting.relations import chained
from sonccert.kernel.expressions import ZERO, maximum, minimum, variable
from sonccert.kernel.relations import Comparison, Relation
from sonccert.kernel.rules import Definition, Symmetry, Unfolding
from sonccert.kernel.sequent import cycle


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
    t, formulas = place.typesetter, []
    for step in steps:
        formula = related(t.names[step.name], "=", t.expression(step.value))
        sign = None if step.value.is_atom else comparison(place.signs(step.value))
        formulas.append(related(formula, sign, integer(0)) if sign else formula)
    place.prose.write("Put ", listing(formulas), ".")


def unfolded(place: Place, steps: Sequence[Unfolding], case: Sequence[Relation] = ()) -> Words:
    """The values that are taken. What the `case` has just named is not repeated, if it is long."""
    t, e = place.typesetter, steps[0].expression
    is_named = e.kind == "abs" and [(r.left, r.right) for r in case] == [(e.operands[0], ZERO)]
    if is_named and not steps[1:] and len(t.expression(e).text) > 20:
        return [f"its absolute value is {'its negative' if steps[0].choice else 'itself'}"]
    equations = (Relation(step.expression, "=", step.values[step.choice]) for step in steps)
    return [*joined(list(map(t.relation, equations)))]

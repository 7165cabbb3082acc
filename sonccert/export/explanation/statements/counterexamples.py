"""The words for a point, and for what fails there."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction

from sonccert.export.explanation.document import Block, Part, coordinates, listing
from sonccert.export.explanation.statements.echo import (
    denies_hypotheses,
    part_word,
    total_quotients,
)
from sonccert.export.explanation.statements.prose import Prose, Words, joined
from sonccert.export.typesetting.decimals import about, rounded
from sonccert.export.typesetting.expressions import Typesetter
from sonccert.export.typesetting.formula import Formula, listed, number, related
from sonccert.export.typesetting.relations import grouped
from sonccert.kernel.counterexamples import evaluator, truth_at
from sonccert.kernel.evaluation import Evaluator
from sonccert.kernel.expressions import Expression, negative
from sonccert.kernel.faults import TooLarge
from sonccert.kernel.formulas import Compound, relations
from sonccert.kernel.isolation import IntervalEvaluator, IsolatedPoint
from sonccert.kernel.radicals import Number
from sonccert.kernel.relations import Relation
from sonccert.kernel.statement import Claim

AnyEvaluator = Evaluator | IntervalEvaluator

# In characters.
_LONGEST_VALUE, _LONGEST_REASON = 60, 160
_POINT_DIGITS = 12


def refuting(
    t: Typesetter, claim: Claim, values: Sequence[Number] | IsolatedPoint
) -> Iterator[Block]:
    prose = Prose("Counterexample")
    sentence = prose.write("They hold" if denies_hypotheses(claim) else "It fails")
    if claim.variables:
        sentence += [" at ", *located(t, values)]
    with suppress(OverflowError, TooLarge):
        at = evaluator(claim.variables, values)
        if not denies_hypotheses(claim):
            sentence += _failure(t, claim, at)
        denominators = dict.fromkeys(e.operands[1] for e in total_quotients(claim))
        if zeros := [e for e in denominators if e.variables and at.sign(e) == 0]:
            equations = joined(grouped(t, [Relation(e, "=") for e in zeros[:3]]))
            prose.write("There ", *equations, ", and a quotient by 0 is 0.")
    sentence.append(".")
    if isinstance(values, IsolatedPoint):
        prose.write(*existence(t, values))
    return prose.blocks()


def located(t: Typesetter, values: Sequence[Number] | IsolatedPoint) -> Words:
    """What follows "at": the exact coordinates, or those of an isolated point as decimals."""
    if not isinstance(values, IsolatedPoint):
        return [coordinates(t.names.values(), values)]

    def coordinate(name: str) -> Formula:
        x, radius = values.centre[name], values.radius
        if name not in values.unknowns:
            return related(t.names[name], "=", number(x))
        return related(t.names[name], "≈", about(x - radius, x + radius, _POINT_DIGITS))

    return [listing(list(map(coordinate, t.variables)))]


def existence(t: Typesetter, isolated: IsolatedPoint) -> Words:
    """The sentence that says which point the decimals stand for."""
    unknowns = listed([t.names[name] for name in isolated.unknowns])
    equations = [t.relation(Relation(e, "=")) for e in isolated.equations]
    return [
        *("Here ", unknowns, " is" if len(equations) == 1 else " are", " the solution of "),
        listing(equations),
        ", which the interval Newton test shows to exist, and to be the only one nearby.",
    ]


def _failure(t: Typesetter, claim: Claim, at: AnyEvaluator) -> list[Part]:
    """The end of the sentence: how the first goal that fails does so."""
    place, goal = next((i, g) for i, g in enumerate(claim.goals, 1) if truth_at(at, g) is False)
    if isinstance(goal, Compound):
        truths = {r: truth_at(at, r) for r in relations(goal)}
        facts = [r if truth else r.negated for r, truth in truths.items() if truth is not None]
        formulas = grouped(t, facts)
        is_short = 0 < sum(len(formula.text) for formula in formulas) <= _LONGEST_REASON
        return [", where ", *joined(formulas)] if is_short else []
    left, right = _value(at, goal.left), _value(at, goal.right)
    if left == right and (sign := at.sign(goal.difference)):
        gap = goal.difference if sign > 0 else negative(goal.difference)
        right += ["; they differ by ", *_value(at, gap)]
    which = f" of {part_word(claim)} {place}" if claim.goals[1:] else ""
    return [f", where the left side{which} is ", *left, " and the right side is ", *right]


def _value(at: AnyEvaluator, e: Expression) -> list[Part]:
    """Exactly if that is short, and as a decimal too unless it is a plain fraction."""
    if (enclosure := at.enclosure(e)) is None:
        raise OverflowError("the intervals are too wide")
    low, high = enclosure
    if isinstance(at, IntervalEvaluator):
        value: Number | None = Fraction(0) if at.sign(e) == 0 else low if low == high else None
        value = e.number if e.kind == "constant" else value
    else:
        value = at.value(e)
    if value is None or len((exact := number(value)).text) > _LONGEST_VALUE:
        return ["about ", about(low, high)]
    if not isinstance(value, Fraction):
        return [related(exact, "≈", about(low, high))]
    is_plain = value.denominator == 1 or len(exact.text) < 6
    return [exact if is_plain else related(exact, *rounded(value))]

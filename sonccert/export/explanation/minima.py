"""A minimum or maximum as a document: the problem as read, the answer, the point and the proof."""

import itertools
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction

from sonccert.evidence.minima.evidence import PARAMETER, Lowest, Optimum
from sonccert.evidence.walks import all_rules
from sonccert.export.explanation.document import (
    Block,
    EndOfProof,
    Paragraph,
    Part,
    coordinates,
    counted,
    listing,
    remarks,
    roughly,
    say,
)
from sonccert.export.explanation.statements.counterexamples import existence, located
from sonccert.export.explanation.statements.echo import echo_objective
from sonccert.export.explanation.statements.proofs import proof_blocks, symbols
from sonccert.export.explanation.statements.prose import Prose
from sonccert.export.typesetting.decimals import rounded, with_decimal
from sonccert.export.typesetting.expressions import Typesetter
from sonccert.export.typesetting.formula import Formula, equations, related
from sonccert.kernel.counterexamples import evaluator
from sonccert.kernel.expressions import Expression, renamer
from sonccert.kernel.isolation import IsolatedPoint
from sonccert.kernel.relations import FALSE
from sonccert.kernel.rules import Cases, Decomposition, Lemma, MeanInequality, Proof
from sonccert.kernel.sequent import opening

# A proof with more symbols than this is described, and not written out: on a screen, on paper.
ON_SCREEN, ON_PAPER = 2_000, 50_000
# By the sign of the objective: its optimum, the word after "at", and the side of a bound.
EXTREMES = {1: ("minimum", "least", "below"), -1: ("maximum", "most", "above")}
_DIGITS = 12


def explain_optimum(optimum: Optimum, brief: bool, longest: int) -> list[Block]:
    question = optimum.question
    t, statement = Typesetter(question.variables), question.statement(optimum.bound)
    blocks = echo_objective(t, question.command, question.objective, statement)
    blocks += [*_answer(t, optimum), *remarks(optimum.notes, optimum.reason)]
    if optimum.proof is None:
        return blocks
    if symbols(optimum.proof) > longest:
        words = f"It has passed the checker, and is too long to show: {_census(optimum.proof)}. "
        return [*blocks, say(words + "It is in the JSON and Rocq output.", "Proof")]
    (sequent,) = opening(statement)
    has_bound = optimum.bound is not None
    sequent = sequent if has_bound else sequent.showing(FALSE)
    return [*blocks, *proof_blocks(sequent, optimum.proof, brief, restate=has_bound), EndOfProof()]


def _answer(t: Typesetter, optimum: Optimum) -> Iterator[Block]:
    question, bound, lowest = optimum.question, optimum.bound, optimum.lowest
    name, side, end = EXTREMES[question.sign]
    if optimum.curve is not None:
        yield from _unbounded(t, optimum.curve, end)
    elif optimum.finding == "infeasible":
        words = "No point meets the constraints with all expressions defined."
        yield say(words, "Infeasible", "verdict")
    elif bound is None:
        means = " by circuits" if question.command == "bound" else ""
        words = f"No bound from {end} was found{means}, and none was ruled out."
        yield say(words, "Undecided", "verdict")
    elif lowest and lowest.exact and optimum.gap == 0:
        yield say(f"The {name} is exactly {{x}}.", "Proved", "verdict", x=_exactly(bound))
    else:
        yield say(f"The objective is at {side} {{x}}.", "Proved", "verdict", x=_exactly(bound))
    if lowest and lowest.point:
        yield from _point(t, _value_taken(optimum, lowest), lowest)
    elif not lowest and optimum.finding in ("bounded", "unknown"):
        yield say("No feasible point was found.")


def traced(curve: Sequence[Expression], taken: Collection[str]) -> tuple[Formula, list[Formula]]:
    """The parameter, by a name that is not taken; and the coordinates in it."""
    names = itertools.chain([PARAMETER, "s"], (f"s{i}" for i in itertools.count()))
    name = next(x for x in names if x not in taken)
    along, rename = Typesetter((name,)), renamer({PARAMETER: name})
    return along.names[name], [along.expression(rename(e)) for e in curve]


def _unbounded(t: Typesetter, curve: Sequence[Expression], end: str) -> Iterator[Block]:
    parameter, values = traced(curve, taken=t.variables)
    words = (
        f"There is no bound from {end}. For all large {{t}} the following point is feasible, "
        "and as {t} grows the objective passes every bound:"
    )
    yield say(words, "Unbounded", "verdict", t=parameter)
    yield listing(equations(t.names.values(), values))


def _value_taken(optimum: Optimum, lowest: Lowest) -> list[Part]:
    """The words up to "It is taken": the best value that was found, and its gap to the bound."""
    question, gap = optimum.question, optimum.gap
    if gap == 0 and lowest.exact:
        return ["It is taken"]
    words: list[Part] = [f"The {'lowest' if question.sign > 0 else 'highest'} value found is "]
    ends = evaluator(question.variables, lowest.point).enclosure(question.objective)
    if ends == (lowest.value, lowest.value) and lowest.value.denominator < 10**6:
        words.append(_exactly(lowest.value))
    else:
        words += ["about ", rounded(lowest.value, _DIGITS)[1]]
    if gap is not None:
        words += [", which leaves a gap of ", *roughly(gap, 2)]
        if question.command != "bound" and lowest.exact:
            how = "within" if optimum.finding == "optimal" else "more than"
            words.append(f", {how} the tolerance")
    return [*words, ". It is taken"]


def _point(t: Typesetter, words: Sequence[Part], lowest: Lowest) -> Iterator[Block]:
    if isinstance(lowest.point, IsolatedPoint):
        prose = Prose()
        prose.write(*words, " at ", *located(t, lowest.point), ".")
        prose.write(*existence(t, lowest.point))
        yield from prose.blocks()
    elif lowest.exact:
        yield from (Paragraph((*words, " at")), coordinates(t.names.values(), lowest.point))
    else:
        where = " at a point that is feasible only numerically, and so proves nothing:"
        pairs = zip(t.names.values(), lowest.point, strict=True)
        decimals = [related(x, *rounded(c, _DIGITS)) for x, c in pairs if isinstance(c, Fraction)]
        yield from (Paragraph((*words, where)), listing(decimals))


def _exactly(x: Fraction) -> Formula:
    sign, decimal = rounded(x, 30)
    return decimal if sign == "=" and x.denominator > 100 else with_decimal(x, _DIGITS)


def _census(proof: Proof) -> str:
    """How many cases, lemmas, circuits and symbols it has."""
    rules = list(all_rules(proof))
    kinds = Counter(map(type, rules))
    in_leaves = sum(len(rule.circuits or ()) for rule in rules if isinstance(rule, Decomposition))
    counts = {
        "case": kinds[Cases] + 1 if kinds[Cases] else 0,
        "lemma": kinds[Lemma],
        "circuit": kinds[MeanInequality] + in_leaves,
        "symbol": symbols(proof),
    }
    return ", ".join(counted(count, noun) for noun, count in counts.items() if count)

"""A minimum or maximum as a document: the problem as read, the answer, the point and the proof."""

import itertools
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import assert_never

from sonccert.evidence.minima.evidence import PARAMETER, Lowest, Optimum
from sonccert.export.explanation.document import (
    Block,
    Display,
    EndOfProof,
    Part,
    counted,
    remarks,
    say,
    shown,
)
from sonccert.export.explanation.statements.counterexamples import existence, located
from sonccert.export.explanation.statements.echo import definedness, point, scope
from sonccert.export.explanation.statements.proofs import proof_blocks
from sonccert.export.explanation.statements.prose import Prose
from sonccert.export.typesetting.decimals import rounded, with_decimal
from sonccert.export.typesetting.expressions import Typesetter
from sonccert.export.typesetting.formula import Formula, related, separated
from sonccert.kernel.counterexamples import evaluator
from sonccert.kernel.expressions import Expression, renamer
from sonccert.kernel.isolation import IsolatedPoint
from sonccert.kernel.relations import FALSE
from sonccert.kernel.rules import (
    Cases,
    Decomposition,
    Deduction,
    Identity,
    Lemma,
    MeanInequality,
    Proof,
)
from sonccert.kernel.sequent import opening

# A proof with more symbols than this is described, and not written out: on a screen, on paper.
ON_SCREEN, ON_PAPER = 2_000, 50_000
_DIGITS = 12


def explain_optimum(optimum: Optimum, brief: bool = False, longest: int = ON_SCREEN) -> list[Block]:
    question = optimum.question
    t, statement = Typesetter(question.variables), question.statement(optimum.bound)
    task = {"minimize": "Minimise", "maximize": "Maximise", "bound": "Bound from below"}
    blocks: list[Block] = [
        say(task[question.command] + ", over all {scope},", scope=scope(t, statement)),
        shown(t.expression(question.objective)),
        *definedness(t, statement),
        *_answer(t, optimum),
        *remarks(optimum.notes, optimum.reason),
    ]
    if optimum.proof is None:
        return blocks
    size, boxes, lemmas, circuits = census(optimum.proof)
    if size > longest:
        counts = [(boxes * (boxes > 1), "case"), (lemmas, "lemma"), (circuits, "circuit")]
        parts = [*(counted(*pair) for pair in counts if pair[0]), counted(size, "symbol")]
        words = f"It has passed the checker, and is too long to show: {', '.join(parts)}. "
        return [*blocks, say(words + "It is in the JSON and Rocq output.", "Proof")]
    (sequent,) = opening(statement)
    if optimum.bound is None:
        sequent = sequent.showing(FALSE)
    restate = optimum.bound is not None
    return [*blocks, *proof_blocks(sequent, optimum.proof, brief, restate=restate), EndOfProof()]


def _answer(t: Typesetter, optimum: Optimum) -> Iterator[Block]:
    question, bound, lowest = optimum.question, optimum.bound, optimum.lowest
    name, side, end = ("minimum", "least", "below")
    if question.sign < 0:
        name, side, end = ("maximum", "most", "above")
    if optimum.curve is not None:
        yield from _unbounded(t, optimum.curve, end)
    elif optimum.finding == "infeasible":
        yield say(
            "No point meets the constraints with all expressions defined.", "Infeasible", "verdict"
        )
    elif bound is None:
        means = " by circuits" if question.command == "bound" else ""
        yield say(
            f"No bound from {end} was found{means}, and none was ruled out.", "Undecided", "verdict"
        )
    elif lowest and lowest.exact and optimum.gap == 0:
        yield say(f"The {name} is exactly {{x}}.", "Proved", "verdict", x=_exactly(bound))
    else:
        yield say(f"The objective is at {side} {{x}}.", "Proved", "verdict", x=_exactly(bound))
    if lowest:
        yield from _point(t, optimum, lowest)
    elif optimum.finding in ("bounded", "unknown"):
        yield say("No feasible point was found.")


def _unbounded(t: Typesetter, curve: Sequence[Expression], end: str) -> Iterator[Block]:
    """The parameter gets a name that is no variable's."""
    names = itertools.chain([PARAMETER, "s"], (f"s{i}" for i in itertools.count()))
    name = next(x for x in names if x not in t.variables)
    along, rename = Typesetter((name,)), renamer({PARAMETER: name})
    words = (
        f"There is no bound from {end}. For all large {{t}} the following point is feasible, "
        "and as {t} grows the objective passes every bound:"
    )
    yield say(words, "Unbounded", "verdict", t=along.names[name])
    pairs = zip(t.variables, map(rename, curve), strict=True)
    coordinates = [related(t.names[x], "=", along.expression(e)) for x, e in pairs]
    yield Display(None, separated(coordinates, True))


def _point(t: Typesetter, optimum: Optimum, lowest: Lowest) -> Iterator[Block]:
    question, gap = optimum.question, optimum.gap
    words, values = "It is taken", dict[str, Part | tuple[Part, ...]]()
    if gap != 0 or not lowest.exact:
        at = evaluator(question.variables, lowest.point)
        (low, high), short = (
            at.enclosure(question.objective) or (0, 1),
            lowest.value.denominator < 10**6,
        )
        is_exact = low == high == lowest.value and short
        values["value"] = (
            _exactly(lowest.value) if is_exact else ("about ", rounded(lowest.value, _DIGITS)[1])
        )
        words = f"The {'lowest' if question.sign > 0 else 'highest'} value found is {{value}}"
        if gap is not None:
            sign, size = rounded(gap, 2)
            values["gap"] = ("about ", size) if sign == "≈" else size
            words += ", which leaves a gap of {gap}"
            if question.command != "bound" and lowest.exact:
                words += (
                    f", {'within' if optimum.finding == 'optimal' else 'more than'} the tolerance"
                )
        words += ". It is taken"
    if not lowest.point:
        return
    if isinstance(lowest.point, IsolatedPoint):
        prose = Prose()
        prose.write(
            *say(words + " at ", "", "prose", **values).parts, *located(t, lowest.point), "."
        )
        prose.write(*existence(t, lowest.point))
        yield from prose.blocks()
        return
    if lowest.exact:
        yield from (say(words + " at", "", "prose", **values), point(t, lowest.point))
        return
    words += " at a point that is feasible only numerically, and so proves nothing:"
    pairs = zip(question.variables, lowest.point, strict=True)
    decimals = [
        related(t.names[x], *rounded(c, _DIGITS)) for x, c in pairs if isinstance(c, Fraction)
    ]
    yield from (say(words, "", "prose", **values), Display(None, separated(decimals, True)))


def _exactly(x: Fraction) -> Formula:
    sign, decimal = rounded(x, 30)
    return decimal if sign == "=" and x.denominator > 100 else with_decimal(x, _DIGITS)


def census(proof: Proof) -> tuple[int, int, int, int]:
    """Its symbols, cases, lemmas and circuits."""
    size, cases, lemmas, circuits = 0, 1, 0, 0
    parts = [proof]
    for part in parts:
        inner = [step.proof for step in part.steps if isinstance(step, Lemma)]
        parts += inner
        lemmas += len(inner)
        circuits += sum(isinstance(step, MeanInequality) for step in part.steps)
        match ending := part.ending:
            case Cases():
                parts += ending.holds, ending.fails
                cases += 1
            case Identity():
                size += ending.total.size
            case Decomposition():
                size += len(ending.polynomial.terms) * (1 + len(ending.bases))
                circuits += len(ending.circuits or ())
            case Deduction():
                size += ending.premise.size
            case _:
                assert_never(ending)
    return size, cases, lemmas, circuits

"""An answer about unknown coefficients as a document: the question, the values, and both sides."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import assert_never

from sonccert.algebra.affine import AffineSpace
from sonccert.evidence.unknowns.consequences import form_of
from sonccert.evidence.unknowns.evidence import (
    AlongCurve,
    AtPoint,
    Combination,
    Consequence,
    FamilyAnswer,
    Functional,
    OtherSide,
    Proofs,
    Solution,
)
from sonccert.evidence.unknowns.family import Family
from sonccert.evidence.unknowns.linear import affine_expression
from sonccert.export.explanation.document import (
    Block,
    EndOfProof,
    counted,
    listing,
    remarks,
    say,
    shown,
)
from sonccert.export.explanation.minima import EXTREMES, traced
from sonccert.export.explanation.statements.echo import definedness, scope
from sonccert.export.explanation.statements.proofs import proof_blocks, symbols
from sonccert.export.typesetting.decimals import rounded, with_decimal
from sonccert.export.typesetting.expressions import Typesetter
from sonccert.export.typesetting.formula import Formula, equations, listed, number, related
from sonccert.export.typesetting.relations import chained, grouped
from sonccert.kernel.expressions import ONE, from_number
from sonccert.kernel.radicals import Number
from sonccert.kernel.relations import NULL, Comparison, Relation
from sonccert.kernel.sequent import opening
from sonccert.kernel.spelling import spell
from sonccert.kernel.statement import Claim

# A proof with more symbols than this is described, and not written out: on a screen, on paper.
ON_SCREEN, ON_PAPER = 400, 20_000
_DIGITS = 10
_ELSEWHERE = "It has passed the checker, and is in the JSON, Rocq and Lean output."


def explain_answer(answer: FamilyAnswer, brief: bool, longest: int) -> list[Block]:
    family, escape = answer.family, answer.escape
    blocks = [*family_question(family), *_verdict(answer), *remarks(answer.notes, answer.reason)]
    best = answer.exact or answer.solution
    if escape:
        claims = [family.with_values(c, escape.values, escape.parameter) for c in family.all_claims]
        blocks += _proofs(family, claims, escape.proofs, brief, longest)
    elif best:
        claims = [family.with_values(c, list(map(from_number, best.values))) for c in family.claims]
        blocks += _proofs(family, claims, best.proofs, brief, longest)
    if answer.other_side:
        blocks += _other_side(answer, answer.other_side, longest)
    return blocks


def family_question(family: Family) -> Iterator[Block]:
    t = Typesetter(family.unknowns)
    words, best = "Find {names}", "least" if family.sign > 0 else "greatest"
    if family.sense and family.unknowns == (family.objective.name,):
        words = f"Find the {best} {{names}}"
    elif family.sense:
        words += f" with the {best} {{objective}}"
    claims = "this claim holds" if len(family.claims) == 1 else "these claims hold"
    if family.cone != "any":
        claims += f", within the cone {family.cone.upper()}"
    names, objective = listed(list(t.names.values())), t.expression(family.objective)
    yield say(f"{words} for which {claims}.", names=names, objective=objective)
    for place, claim in enumerate(family.claims):
        t = Typesetter((*family.unknowns, *claim.variables))
        where = "For all {scope}," if claim.variables or claim.given else "It says"
        yield say(where, _title(family, place).capitalize(), scope=scope(t, claim))
        yield from (listing(chained(t, claim.goals)), *definedness(t, claim))
    if family.constraints:
        yield say("The unknowns must also meet", "Constraints")
        yield listing(grouped(t, family.constraints))


def _title(family: Family, source: int) -> str:
    if source >= len(family.claims):
        return f"constraint {source + 1 - len(family.claims)}"
    return f"claim {source + 1}" if family.claims[1:] else "claim"


def _exactly(x: Number) -> Formula:
    if not isinstance(x, Fraction):
        return number(x)
    sign, decimal = rounded(x, 30)
    return decimal if sign == "=" and x.denominator > 9 else number(x)


def _with_decimal(x: Number) -> Formula:
    if isinstance(x, Fraction) and rounded(x, 30)[0] == "≈":
        return with_decimal(x, _DIGITS)
    return _exactly(x)


def _values(family: Family, solution: Solution) -> Block:
    names = Typesetter(family.unknowns).names.values()
    return listing(equations(names, map(_exactly, solution.values)))


def _verdict(answer: FamilyAnswer) -> Iterator[Block]:
    family, solution, lead = answer.family, answer.solution, answer.finding.capitalize()
    name, side, end = EXTREMES[family.sign]
    name += f" within {family.cone.upper()}" if family.cone != "any" else ""
    numbers = {"bound": answer.bound, "value": answer.value, "optimum": answer.optimum}
    known = {key: _with_decimal(x) for key, x in numbers.items() if x is not None}
    if escape := answer.escape:
        t = Typesetter((*family.unknowns, escape.parameter))
        words = f"There is no bound from {end}. These values will do for all ${{t}} >= 0$, "
        words += "and as {t} grows the objective passes every bound:"
        yield say(words, lead, "verdict", t=t.names[escape.parameter])
        names = [t.names[x] for x in family.unknowns]
        yield listing(equations(names, map(t.expression, escape.values)))
        return
    if answer.finding == "infeasible":
        words = "No values will do."
    elif solution is None:
        words = "No values were found."
        if answer.bound is not None:
            words += f" For any that will do, the objective is at {side} {{bound}}."
    elif answer.value is None:
        words = "These values will do:"
    elif answer.optimum is not None:
        words = f"The {name} is exactly {{optimum}}. It is taken at"
    elif answer.bound is None:
        words = "The objective reaches {value} at"
    else:
        ends = "{bound} and {value}" if family.sign > 0 else "{value} and {bound}"
        words = f"The {name} lies between {ends}. The objective reaches {{value}} at"
    yield say(words, lead, "verdict", **known)
    if answer.exact and answer.value is not None and answer.optimum is not None:
        yield _values(family, answer.exact)
        yield say("With rational values the objective reaches {x}, at", x=known["value"])
    if solution:
        yield _values(family, solution)


def _proofs(
    family: Family, claims: Sequence[Claim], proofs: Proofs, brief: bool, longest: int
) -> Iterator[Block]:
    for source, (claim, own) in enumerate(zip(claims, proofs, strict=True)):
        lead = f"Proof of {_title(family, source)}" if claims[1:] else "Proof"
        if (size := symbols(*own)) > longest:
            yield say(f"With {counted(size, 'symbol')} it is too long to show. {_ELSEWHERE}", lead)
            continue
        for goal, sequent, proof in zip(claim.goals, opening(claim), own, strict=True):
            yield from proof_blocks(
                sequent, proof, brief, lead, restate=True, taken=family.unknowns, claim=goal
            )
            yield EndOfProof()


def _other_side(answer: FamilyAnswer, other_side: OtherSide, longest: int) -> Iterator[Block]:
    family, lead = answer.family, "The other side" if answer.bound is not None else "Proof"
    combinations = (*other_side.forcing, other_side.last)
    size = sum(len(spell(w)) + 8 * len(family.unknowns) for c in combinations for _, w in c)
    if size > 3 * longest:
        count = counted(len(other_side.consequences), "linear inequality", "linear inequalities")
        yield say(f"It is a weighted sum of {count} that the claims give. {_ELSEWHERE}", lead)
        return
    known, t = AffineSpace(len(family.unknowns)), Typesetter(family.unknowns)
    for combination in combinations:
        forms = [form_of(family, consequence, known) for consequence, _ in combination]
        for (consequence, _), form in zip(combination, forms, strict=True):
            fact = Relation(affine_expression(form, family.unknowns), _sign(family, consequence))
            yield _origin(family, consequence, bool(known.equations), lead)
            yield shown(t.relation(fact))
            lead = ""
        words = _weighted(combination)
        if known.equations:
            words = f"Given the equations above, {words.lower()}"
        weights = listed([t.expression(weight) for _, weight in combination])
        if combination is not other_side.last:
            yield say(words + " is 0, so each of them is an equation.", weights=weights)
            known = known.where([e.number for e in form] for form in forms)
        elif answer.bound is None and not combination:
            yield say("These equations contradict each other.", lead)
        elif answer.bound is None:
            yield say(words + " is a contradiction.", weights=weights)
        else:
            best = _exactly(answer.bound if answer.optimum is None else answer.optimum)
            sign = ">=" if family.sign > 0 else "<="
            result = related(t.expression(family.objective), sign, best)
            words = words + " gives {result}." if combination else "So {result}."
            yield say(words, lead, weights=weights, result=result)
    yield EndOfProof()


def _sign(family: Family, consequence: Consequence) -> Comparison:
    """How its form compares with 0. A strict claim stays strict only at a point."""
    signs = family.clauses[consequence.clause].goal.signs
    if signs == NULL:
        return "="
    return ">" if isinstance(consequence, AtPoint) and 0 not in signs else ">="


def _weighted(combination: Combination) -> str:
    if len(combination) == 1 and combination[0][1] == ONE:
        return "This"
    if len(combination) > 1:
        return f"The sum of these {len(combination)}, with the weights {{weights}},"
    return "This, times {weights},"


def _origin(family: Family, consequence: Consequence, has_equations: bool, lead: str) -> Block:
    clause = family.clauses[consequence.clause]
    title, names = _title(family, clause.source), Typesetter(clause.variables).names.values()
    title = "the claim" if title == "claim" else title
    match consequence:
        case AtPoint(_, ()):
            return say(f"{title.capitalize()} says", lead)
        case AtPoint(_, point):
            place = listed(equations(names, map(_exactly, point)))
            return say(f"At {{point}}, {title} says", lead, point=place)
        case AlongCurve(_, curve):
            parameter, values = traced(curve, taken=(*family.unknowns, *clause.variables))
            term = "first coefficient that may not be 0" if has_equations else "leading coefficient"
            words = f"Along {{curve}}, as {{t}} grows, the {term} in {title} gives"
            return say(words, lead, curve=listed(equations(names, values)), t=parameter)
        case Functional():
            cone = "squares" if family.cone == "sos" else "circuits"
            return say(f"A functional that is nonnegative on {cone} takes {title} to", lead)
    assert_never(consequence)

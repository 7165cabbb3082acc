"""The checker of answers about unknown coefficients."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from sonccert.algebra.affine import AffineSpace
from sonccert.evidence.guard import guarded
from sonccert.evidence.unknowns.cones import as_polynomials, shows_membership
from sonccert.evidence.unknowns.consequences import ExactForm, form_of
from sonccert.evidence.unknowns.evidence import (
    AtPoint,
    Combination,
    Escape,
    FamilyAnswer,
    OtherSide,
    Proofs,
    Solution,
)
from sonccert.evidence.unknowns.family import Clause, Family
from sonccert.evidence.unknowns.linear import coefficients, put_in
from sonccert.kernel.checker import check_proofs
from sonccert.kernel.evaluation import Evaluator
from sonccert.kernel.expansion import expander
from sonccert.kernel.expressions import (
    ZERO,
    Expression,
    add,
    constant,
    from_number,
    multiply,
    scaled,
    subtract,
)
from sonccert.kernel.faults import Budget, Fault, require
from sonccert.kernel.formulas import Formula, sides
from sonccert.kernel.radicals import Number
from sonccert.kernel.relations import NULL, POSITIVE, Relation
from sonccert.kernel.statement import Claim, conditions


@guarded("the problem")
def check_answer(answer: FamilyAnswer) -> None:
    """Return if every claim holds; raise `Fault`, with the cause, if one does not."""
    family, other_side = answer.family, answer.other_side
    require(family.clauses, "there is no claim")
    require(family.sense or family.objective == ZERO, "the objective has no sense")
    require(not conditions([family.objective]), "the objective is not defined")
    defined = map(Evaluator({}).holds, conditions(sides(*family.constraints)))
    require(all(defined), "a constraint is not defined")
    require(other_side or answer.bound is None, "the bound has no evidence")
    require(family.sense or answer.bound is None, "a bound needs an objective")
    if answer.solution:
        require(
            all(isinstance(x, Fraction) for x in answer.solution.values), "a value is irrational"
        )
    for solution in filter(None, (answer.solution, answer.exact)):
        check_solution(family, solution)
    if answer.escape:
        require(other_side is None, "an unbounded problem has no other side")
        check_escape(family, answer.escape)
    bounds: list[Number] = [] if answer.bound is None else [answer.bound]
    if answer.exact:
        if answer.optimum is None or not bounds:
            raise Fault("the exact optimum has no other side")
        bounds.append(answer.optimum)
    if other_side:
        check_other_side(family, other_side, bounds)


def check_solution(family: Family, solution: Solution) -> None:
    require(len(solution.values) == len(family.unknowns), "each unknown needs one value")
    at = Evaluator(dict(zip(family.unknowns, solution.values, strict=True)))
    require(all(map(at.holds, family.constraints)), "a constraint fails for the values")
    values = list(map(from_number, solution.values))
    _check_claims([family.with_values(claim, values) for claim in family.claims], solution.proofs)
    for (source, link), clause in cone_goals(family).items():
        plain = as_polynomials(clause)
        require(
            plain
            and shows_membership(solution.proofs[source][link], clause, plain.domain, family.cone),
            f"the proof of claim {source + 1} does not show that it is {family.cone.upper()}",
        )


def cone_goals(family: Family) -> dict[tuple[int, int], Clause]:
    """The goals that must lie in the family's cone, by the places of their claims and in them."""
    found = {}
    for clause in family.clauses if family.cone != "any" else ():
        if clause.source < len(family.claims) and as_polynomials(clause):
            goals = family.claims[clause.source].goals
            require(
                clause.goal in goals, "within a cone, give each inequality as a claim of its own"
            )
            found[clause.source, goals.index(clause.goal)] = clause
    return found


def goals_outside_cone(family: Family) -> list[Formula]:
    """Where a cone is asked for, the goals with variables that have no form to lie in it."""
    held = cone_goals(family)
    return [
        goal
        for source, claim in enumerate(family.claims if family.cone != "any" else ())
        for link, goal in enumerate(claim.goals)
        if claim.variables and (source, link) not in held
    ]


def check_escape(family: Family, escape: Escape) -> None:
    t, values = escape.parameter, escape.values
    require(len(values) == len(family.unknowns), "each unknown needs one value")
    require(all(t not in claim.variables for claim in family.claims), "the parameter is a variable")
    require(
        all(e.is_rational and e.variables <= {t} for e in values) and not conditions(values),
        "a value is not a polynomial in the parameter",
    )
    objective = put_in(family.minimised, dict(zip(family.unknowns, values, strict=True)))
    require(objective.is_rational, "the objective is not a polynomial in the parameter")
    top, _ = expander([t], (), Budget("expanding the objective").spend).fraction(objective)
    require(
        top.total_degree() > 0 and top.leading_coefficient() < 0,
        "the objective stays bounded as the parameter grows",
    )
    _check_claims(
        [family.with_values(claim, values, t) for claim in family.all_claims], escape.proofs
    )


def _check_claims(claims: Sequence[Claim], proofs: Proofs) -> None:
    require(len(proofs) == len(claims), "each claim needs its proofs")
    for claim, own in zip(claims, proofs, strict=True):
        check_proofs(claim, own)


def check_other_side(family: Family, other_side: OtherSide, bounds: Sequence[Number]) -> None:
    """No solution is better than any of the bounds. With no bounds, there is no solution."""
    require(
        bounds or not other_side.needs_cone, "a functional does not show that nothing solves it"
    )
    numbers, known = Evaluator({}, work=100_000_000), AffineSpace(len(family.unknowns))
    for combination in other_side.forcing:
        forms = _checked_forms(family, combination, known, numbers)
        total = _constant_on(known, _weighted_sum(family, combination, forms), numbers)
        require(numbers.sign(total) == 0, "consequences that should add up to 0 do not")
        known = known.where([_rational(form, numbers) for form in forms])
    forms = _checked_forms(family, other_side.last, known, numbers)
    total_form = _weighted_sum(family, other_side.last, forms)
    if not bounds:
        sign = numbers.sign(_constant_on(known, total_form, numbers))
        is_strict = has_strict(family, other_side.last)
        is_absurd = known.is_empty or sign == -1 or (sign == 0 and is_strict)
        require(is_absurd, "the consequences do not contradict each other")
    for bound in bounds:
        objective = coefficients(family.minimised, family.unknowns)
        least = _constant_on(known, tuple(map(subtract, objective, total_form)), numbers)
        follows = numbers.holds(Relation(least, ">=", scaled(family.sign, [from_number(bound)])))
        require(follows, "the bound does not follow from the consequences")


def has_strict(family: Family, combination: Combination) -> bool:
    """Whether a consequence is positive. One that is a limit may be 0 even for a strict goal."""
    at_points = (c for c, _ in combination if isinstance(c, AtPoint))
    return any(family.clauses[c.clause].goal.signs == POSITIVE for c in at_points)


def _checked_forms(
    family: Family, combination: Combination, known: AffineSpace, numbers: Evaluator
) -> list[ExactForm]:
    forms = [form_of(family, consequence, known) for consequence, _ in combination]
    for consequence, weight in combination:
        is_equation = family.clauses[consequence.clause].goal.signs == NULL
        require(
            not weight.variables and numbers.sign(weight) in ((1, -1) if is_equation else (1,)),
            "the weight of a consequence is not a positive number",
        )
    return forms


def _weighted_sum(family: Family, combination: Combination, forms: list[ExactForm]) -> ExactForm:
    pairs = list(zip(combination, forms, strict=True))
    return tuple(
        add(multiply([weight, form[i]]) for (_, weight), form in pairs if form[i] != ZERO)
        for i in range(len(family.unknowns) + 1)
    )


def _constant_on(space: AffineSpace, form: ExactForm, numbers: Evaluator) -> Expression:
    """The one value that the form takes on the space; 0 if that is empty."""
    if space.is_empty:
        return ZERO
    *slopes, value = (add(multiply([constant(x), form[i]]) for i, x in v) for v in space.entries)
    require(
        all(numbers.sign(e) == 0 for e in slopes), "the unknowns do not cancel in a combination"
    )
    return value


def _rational(form: Iterable[Expression], numbers: Evaluator) -> list[Fraction]:
    values = list(map(numbers.value, form))
    rational = [value for value in values if isinstance(value, Fraction)]
    require(len(rational) == len(values), "a forced equation is not rational")
    return rational

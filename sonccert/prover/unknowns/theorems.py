"""An answer as verdicts of the kernel, which is what proof assistants are given."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from sonccert.algebra.affine import AffineSpace
from sonccert.algebra.linear import null_space
from sonccert.deadline import Deadline
from sonccert.evidence.unknowns.consequences import form_of
from sonccert.evidence.unknowns.evidence import (
    AtPoint,
    Combination,
    Consequence,
    FamilyAnswer,
    OtherSide,
    Proofs,
)
from sonccert.evidence.unknowns.family import Family
from sonccert.evidence.unknowns.linear import affine_expression, coefficients
from sonccert.kernel.evaluation import Evaluator
from sonccert.kernel.expressions import (
    ZERO,
    Expression,
    add,
    constant,
    from_number,
    multiply,
    negative,
    rewriter,
    scaled,
    subtract,
    variable,
)
from sonccert.kernel.formulas import Formula
from sonccert.kernel.relations import FALSE, NULL, Relation
from sonccert.kernel.rules import Identity, Lemma, Proof, Verdict
from sonccert.kernel.statement import Claim, make_claim
from sonccert.prover.unknowns.proofs import holds, settle_claim

Named = tuple[str, Verdict]


def kernel_theorems(answer: FamilyAnswer, deadline: Deadline) -> Iterator[Named]:
    """The claims with the values put in; and the other side, as a claim on the unknowns."""
    family, escape = answer.family, answer.escape
    if escape:
        claims = [family.with_values(c, escape.values, escape.parameter) for c in family.all_claims]
        yield from _numbered("claim", claims, escape.proofs)
    elif answer.solution:
        values = list(map(from_number, answer.solution.values))
        claims = [family.with_values(claim, values) for claim in family.all_claims]
        yield from _numbered("claim", claims, answer.solution.proofs)
        for number, claim in enumerate(claims[len(family.claims) :], 1):
            yield f"constraint_{number}", _of_numbers(claim.goals, deadline)
    if answer.other_side:
        yield from _other_side(family, answer.other_side, answer.bound, deadline)


def _numbered(title: str, claims: Sequence[Claim], proofs: Proofs) -> Iterator[Named]:
    for number, (claim, own) in enumerate(zip(claims, proofs, strict=False), 1):
        yield f"{title}_{number}", Verdict(claim, "proved", own)


def _of_numbers(goals: Sequence[Formula], deadline: Deadline) -> Verdict:
    claim, proofs = make_claim((), goals), []
    for goal in goals:
        if (
            isinstance(goal, Relation)
            and (value := Evaluator({}).value(goal.difference)) is not None
        ):
            proofs.append(Proof((), Identity(from_number(value))))
    return (
        Verdict(claim, "proved", tuple(proofs))
        if holds(claim, proofs)
        else settle_claim(claim, deadline)
    )


def _other_side(
    family: Family, other_side: OtherSide, bound: Fraction | None, deadline: Deadline
) -> Iterator[Named]:
    writer = _Writer(family)
    for combination in other_side.forcing:
        writer.force(combination)
    goal = FALSE
    if bound is not None:
        goal = Relation(family.objective, ">=" if family.sign > 0 else "<=", constant(bound))
    proof = writer.conclusion(goal, other_side.last, deadline)
    points = dict.fromkeys(c for c in other_side.consequences if isinstance(c, AtPoint))
    for number, point in enumerate(points, 1):
        if given := [_at(family, point, fact) for fact in family.clauses[point.clause].given]:
            yield f"point_{number}", _of_numbers(given, deadline)
    claim = make_claim(family.unknowns, [goal], dict.fromkeys(writer.facts))
    yield (
        "other_side",
        Verdict(claim, "proved", (proof,))
        if holds(claim, [proof])
        else settle_claim(claim, deadline),
    )


def _at(family: Family, point: AtPoint, formula: Formula) -> Formula:
    names = map(variable, family.clauses[point.clause].variables)
    return formula.rewritten(rewriter(dict(zip(names, map(from_number, point.point), strict=True))))


class _Writer:
    """The `facts` are what the consequences say. The lemmas show that some are equations."""

    def __init__(self, family: Family) -> None:
        self.family, self.space = family, AffineSpace(len(family.unknowns))
        self.facts: list[Relation] = []
        self.lemmas: list[Lemma] = []

    def _fact(self, consequence: Consequence) -> Expression:
        goal = self.family.clauses[consequence.clause].goal
        fact: Formula = (
            _at(self.family, consequence, goal) if isinstance(consequence, AtPoint) else FALSE
        )
        if fact is FALSE or not isinstance(fact, Relation):
            form = affine_expression(
                form_of(self.family, consequence, self.space), self.family.unknowns
            )
            fact = Relation(form, "=" if goal.signs == NULL else ">=")
        self.facts.append(fact)
        return fact.difference

    def _rest(self, e: Expression) -> tuple[list[Expression], Expression]:
        """What is constant where the lemmas hold, as their multiples and a number."""
        *slopes, _ = map(Evaluator({}).value, coefficients(e, self.family.unknowns))
        multiples = []
        if self.lemmas and all(isinstance(x, Fraction) for x in slopes):
            columns = [*self.space.equations, [x for x in slopes if isinstance(x, Fraction)]]
            *amounts, _ = null_space(list(zip(*columns, strict=False)), len(columns))[-1]
            sides = (lemma.claim.left for lemma in self.lemmas if isinstance(lemma.claim, Relation))
            multiples = [scaled(-x, [side]) for x, side in zip(amounts, sides, strict=True) if x]
        rest = coefficients(subtract(e, add(multiples)), self.family.unknowns)[-1]
        return multiples, rest if (value := Evaluator({}).value(rest)) is None else from_number(
            value
        )

    def force(self, combination: Combination) -> None:
        """Each term is not negative, and is minus the sum of the others."""
        facts = [self._fact(consequence) for consequence, _ in combination]
        terms = [
            multiply([weight, fact]) for (_, weight), fact in zip(combination, facts, strict=True)
        ]
        multiples, _ = self._rest(add(terms))
        for place, ((_, weight), fact) in enumerate(zip(combination, facts, strict=True)):
            others = map(negative, terms[:place] + terms[place + 1 :])
            self.lemmas.append(
                Lemma(Relation(fact, "="), Proof((), Identity(add([*multiples, *others]), weight)))
            )
        forms = (form_of(self.family, consequence, self.space) for consequence, _ in combination)
        self.space = self.space.where([e.number for e in form] for form in forms)

    def conclusion(self, goal: Relation, last: Combination, deadline: Deadline) -> Proof:
        terms = [multiply([weight, self._fact(consequence)]) for consequence, weight in last]
        multiples, rest = self._rest(subtract(goal.difference, add(terms)))
        signs: list[Lemma] = []
        for e in (rest, *(weight for _, weight in last)):
            if e.kind != "constant":
                positive = Relation(e, ">")
                signs += (
                    Lemma(positive, proof) for proof in _of_numbers([positive], deadline).proofs
                )
        total = add(e for e in (*terms, *multiples, rest) if e != ZERO)
        return Proof((*self.lemmas, *signs), Identity(total))

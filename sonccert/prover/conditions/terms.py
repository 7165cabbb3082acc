"""A polynomial's terms, with factored coefficients, and proofs of the signs of their factors."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any

from sonccert import shares
from sonccert.deadline import Deadline, OutOfTime
from sonccert.errors import InputError
from sonccert.evidence.conditions.evidence import Family, Term
from sonccert.evidence.conditions.monomials import factored
from sonccert.kernel.checker import Checker
from sonccert.kernel.expansion import Expander, expander
from sonccert.kernel.expressions import (
    Expression,
    divide,
    from_polynomial,
    negative,
    power,
    scaled,
    subexpressions,
)
from sonccert.kernel.faults import Budget, Fault
from sonccert.kernel.polynomial import Exponent, Polynomial, term_order
from sonccert.kernel.rationals import to_fraction
from sonccert.kernel.relations import ANY, Comparison, Relation
from sonccert.kernel.rules import Identity, Lemma, Proof
from sonccert.kernel.sequent import Sequent
from sonccert.kernel.signs import Evidence
from sonccert.kernel.spelling import spell, spell_relation
from sonccert.kernel.statement import Statement, conditions
from sonccert.points.counterexamples import find_counterexample
from sonccert.prover.statements.strategy import find_proof

MAX_TERMS = 400
# A longer coefficient is not factored, since nothing could interrupt that.
_MAX_FACTORED_TERMS, _MAX_FACTORED_DEGREE = 300, 60


def _require_polynomial(family: Family) -> None:
    f, variables = family.polynomial, set(family.variables)
    if not f.is_rational:
        raise InputError(
            "conditions takes a polynomial, with no roots, abs, min, max or vast powers"
        )
    for condition in conditions([f]):
        if inside := condition.left.variables & variables:
            raise InputError(
                f"the variable {min(inside)} is in a denominator: multiply it out, or list it "
                "among the parameters"
            )
    for r in family.given:
        if r.difference.variables & variables and not family.is_sign(r):
            raise InputError(
                f"of a variable, a hypothesis may say only that it is >= 0 or > 0, and not "
                f"{spell_relation(r)[:80]}; the others must be on the parameters alone"
            )


def expand(family: Family, deadline: Deadline) -> tuple[Term, ...]:
    """The terms, in the order in which they are printed."""
    _require_polynomial(family)
    budget, count = Budget("expanding the polynomial", 20_000_000), len(family.parameters)

    def spend(operations: int, bits: int) -> None:
        deadline.check()
        budget.spend(operations, bits)

    ring = expander(family.parameters + family.variables, (), spend)
    if (zero := family.vanishing_denominator(spend)) is not None:
        raise InputError(f"the denominator {spell(zero)[:80]} is 0 whatever the parameters are")
    top, bottom = ring.fraction(family.polynomial)
    groups: dict[Exponent, dict[Exponent, Any]] = {}
    for exponent, c in top.terms():
        own = tuple(map(int, exponent[count:][: len(family.variables)]))
        groups.setdefault(own, {})[(*exponent[:count], *[0] * len(exponent[count:]))] = c
    if len(groups) > MAX_TERMS:
        raise InputError(f"conditions takes at most {MAX_TERMS} terms, not {len(groups):,}")
    typed = _typed_factors(family, ring)
    terms = []
    for exponent in sorted(groups, key=term_order, reverse=True):
        deadline.check()
        above = ring.ring.from_dict(groups[exponent])
        common = above.gcd(bottom)
        coefficient = _quotient(above / common, bottom / common, family.parameters, typed)
        terms.append(Term(exponent, coefficient))
    return tuple(terms)


def _typed_factors(family: Family, ring: Expander) -> dict[str, tuple[Expression, Any]]:
    """The user's sums in the parameters, as typed and expanded, by their monic expansions."""
    sides = (side for r in family.given for side in (r.left, r.right))
    sums = (
        e for e in subexpressions(family.polynomial, *sides) if e.kind == "sum" and e.is_rational
    )
    plain = (e for e in sums if e.variables.isdisjoint(family.variables) and not conditions([e]))
    pairs = [(e, ring.fraction(e)[0]) for e in plain]
    return {str(p / p.leading_coefficient()): (e, p) for e, p in reversed(pairs) if p}


def _written(p: Any, names: Sequence[str]) -> Expression:
    terms = {tuple(map(int, e[: len(names)])): to_fraction(c) for e, c in p.terms()}
    return from_polynomial(Polynomial(tuple(names), terms))


def _quotient(
    top: Any, bottom: Any, names: Sequence[str], typed: Mapping[str, tuple[Expression, Any]]
) -> Expression:
    """In factors, each written as it was `typed`, if it was."""

    def factors(p: Any) -> tuple[Fraction, list[Expression]]:
        monomial = p.term_content()
        rest = p / monomial
        is_small = len(rest) <= _MAX_FACTORED_TERMS and rest.total_degree() <= _MAX_FACTORED_DEGREE
        number, pairs = (
            rest.factor() if is_small else (rest.leading_coefficient() ** 0, [(rest, 1)])
        )
        scale, variables = factored(_written(monomial, names))
        powers = list(variables.items())
        for q, k in pairs:
            base, own = typed.get(str(q / q.leading_coefficient())) or (_written(q, names), q)
            number *= (q.leading_coefficient() / own.leading_coefficient()) ** k
            powers.append((base, int(k)))
        return scale * to_fraction(number), [power(base, k) for base, k in powers]

    (c, above), (d, below) = factors(top), factors(bottom)
    size = scaled(abs(c / d), above)
    whole = divide(size, scaled(1, below)) if below else size
    return negative(whole) if c / d < 0 else whole


def sign_lemmas(family: Family, terms: Sequence[Term], deadline: Deadline) -> tuple[Lemma, ...]:
    """That no factor of a denominator is 0; and each sign of a factor that is soon proved."""
    powers = [pair for term in terms for pair in factored(term.coefficient)[1].items()]
    sequent, lemmas = family.sequent, []
    for base in dict.fromkeys(base for base, k in powers if k < 0):
        if 0 in Evidence(sequent, [base]).signs(base):
            lemmas.append(_divides_a_denominator(sequent, base))
            sequent = sequent.after(lemmas[-1])
    bases = list(dict.fromkeys(base for base, _ in powers))
    for done, base in enumerate(bases):
        with suppress(OutOfTime):
            share = shares.EACH_COEFFICIENT.of(deadline, waiting=len(bases) - done)
            for lemma in _sign(sequent, base, share):
                lemmas.append(lemma)
                sequent = sequent.after(lemma)
    return tuple(lemmas)


def _divides_a_denominator(sequent: Sequent, base: Expression) -> Lemma:
    ring: Expander = expander(sequent.variables)
    factor = ring.fraction(base)[0]
    for fact in sequent.facts:
        if 0 not in fact.signs and fact.difference.is_rational:
            top, bottom = ring.fraction(fact.difference)
            if top and not top % factor:
                multiplier = _quotient(top / factor, bottom, sequent.variables, {})
                lemma = Lemma(
                    Relation(base, "!="), Proof((), Identity(fact.difference, multiplier))
                )
                with suppress(Fault):
                    Checker(second_opinion=False).step(sequent, lemma)
                    return lemma
    raise InputError(f"add the hypothesis {spell(base)} != 0, for a denominator")


def _sign(sequent: Sequent, base: Expression, deadline: Deadline) -> Iterator[Lemma]:
    """The strongest sign that is proved, unless it is evident."""
    evident = Evidence(sequent, [base]).signs(base)
    is_free = not any(base.variables & fact.difference.variables for fact in sequent.facts)
    comparisons: tuple[Comparison, ...] = (">", "<", ">=", "<=")
    for claim in (Relation(base, comparison) for comparison in comparisons):
        if evident <= claim.signs or (is_free and base.kind == "variable"):
            return
        if evident != ANY and not evident & claim.signs - {0}:
            continue
        statement = Statement(sequent.variables, (claim,), sequent.facts)
        if find_counterexample(statement, deadline) is None and (
            proof := find_proof(sequent.showing(claim), shares.EACH_SIGN.of(deadline), 2)
        ):
            yield Lemma(claim, proof)
            return

"""A claim f >= 0 as terms whose coefficients have radicals."""

from collections import defaultdict

from sonccert.errors import InputError
from sonccert.evidence.polynomials.radical_circuit import MAX_TERMS, RadicalCircuit, radical_circuit
from sonccert.kernel.circuits import Domain
from sonccert.kernel.evaluation import Evaluator
from sonccert.kernel.expansion import expander
from sonccert.kernel.expressions import (
    Expression,
    add,
    divide,
    monomial,
    rewriter,
    subexpressions,
    variable,
)
from sonccert.kernel.faults import Fault
from sonccert.kernel.polynomial import Exponent
from sonccert.kernel.radicals import Number
from sonccert.kernel.rationals import to_fraction
from sonccert.kernel.relations import NONNEGATIVE
from sonccert.kernel.statement import Claim, Statement

_ADVICE = "`prove` takes any radicals"


def as_radical_circuit(claim: Claim) -> RadicalCircuit | None:
    """None unless the claim is one polynomial with radicals, on all of space or on the orthant."""
    if not isinstance(claim, Statement) or len(claim.goals) != 1:
        return None
    names, f = claim.variables, claim.goals[0].difference
    parts = list(subexpressions(f))
    roots = [e for e in parts if e.is_root and not e.variables]
    if not roots or any(_is_no_polynomial(e) for e in parts):
        return None
    if claim.goals[0].signs != NONNEGATIVE or (domain := _domain(claim)) is None:
        raise InputError(
            "classify takes a polynomial or an inequality with >=, on real or on nonnegative "
            "variables; only prove takes others"
        )
    try:
        return radical_circuit(names, domain, _terms(f, names, roots))
    except Fault as fault:
        raise InputError(
            f"classify takes radicals only as coefficients of one circuit, but {fault}; {_ADVICE}"
        ) from None


def _is_no_polynomial(e: Expression) -> bool:
    return bool(e.variables and (e.is_atom or (e.divides and e.operands[-1].variables)))


def _domain(statement: Statement) -> Domain | None:
    given = {(relation.difference, relation.signs) for relation in statement.given}
    if given == {(variable(name), NONNEGATIVE) for name in statement.variables} and given:
        return "nonnegative"
    return None if given else "real"


def _terms(
    f: Expression, names: tuple[str, ...], roots: list[Expression]
) -> dict[Exponent, Number]:
    """Multiply out with a variable for each root, and put the roots back in the coefficients."""
    # No name that is read has a space.
    letters = [f"root {i}" for i in range(len(roots))]
    rational = rewriter(dict(zip(roots, map(variable, letters), strict=True)))(f)
    if not rational.is_rational:
        raise Fault("a coefficient is no sum of products of roots")
    top, bottom = expander([*names, *letters]).fraction(rational)
    if len(top) > MAX_TERMS**2:
        raise Fault("it has too many terms")
    count, parts = len(names), defaultdict(list)
    for exponent, c in top.terms():
        powers = tuple(map(int, exponent))
        parts[powers[:count]].append(monomial(to_fraction(c), powers[count:], roots))
    divisor = add(
        monomial(to_fraction(c), tuple(map(int, e[count:])), roots) for e, c in bottom.terms()
    )
    constants, terms = Evaluator({}), {}
    for exponent, summands in parts.items():
        try:
            value = constants.value(divide(add(summands), divisor))
        except OverflowError:
            raise Fault("a coefficient has too many digits") from None
        if value is None:
            raise Fault("a coefficient has a sum of roots under a root, or in a denominator")
        terms[exponent] = value
    return terms

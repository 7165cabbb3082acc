"""The checker of conditions: the terms are those of f, and no cover spends a term twice.

What the covers and faces then say is worked out by `formulas`.
"""

from collections import defaultdict
from fractions import Fraction

from sonccert.evidence.conditions.evidence import Conditions, Cover, Family, Mixture
from sonccert.evidence.conditions.formulas import Formulas
from sonccert.evidence.conditions.monomials import factored
from sonccert.evidence.guard import guarded
from sonccert.kernel import circuits as plain
from sonccert.kernel.checker import Checker
from sonccert.kernel.decomposition import check_graph
from sonccert.kernel.expansion import atoms, expander
from sonccert.kernel.expressions import add, rewriter, scaled, subtract, variable
from sonccert.kernel.faults import Budget, Fault, require
from sonccert.kernel.radicals import compare_product
from sonccert.kernel.rationals import height, to_fmpq
from sonccert.kernel.statement import conditions


@guarded("the condition")
def check_conditions(evidence: Conditions) -> Formulas:
    """The formulas, which hold; or `Fault`, with the cause."""
    return _checked(evidence, Budget("checking the conditions"), Checker())


def _checked(evidence: Conditions, budget: Budget, checker: Checker) -> Formulas:
    _check_terms(evidence, budget)
    sequent = evidence.family.sequent
    for lemma in evidence.lemmas:
        checker.step(sequent, lemma)
        sequent = sequent.after(lemma)
    formulas = Formulas(evidence)
    # Each circuit number is brought over a coprime base.
    bits = max((height(c.positive.number) for c in formulas.coefficients), default=0)
    digits = 1 + bits // 50
    size = len(evidence.terms) * (10 + len(evidence.family.variables))
    budget.spend((len(evidence.covers) + len(evidence.faces)) * size)
    for cover in evidence.covers:
        budget.spend(sum(100 * (digits * len(part.shares)) ** 2 for part in cover))
        _check_cover(cover, formulas)
    if evidence.graph is not None:
        _check_graph(evidence, formulas)
    for mixture in evidence.mixtures:
        _check_mixture(evidence.family, mixture, budget, checker)
    # Working these out checks the faces.
    _ = formulas.necessary, formulas.sufficient
    return formulas


def _check_terms(evidence: Conditions, budget: Budget) -> None:
    family, terms = evidence.family, evidence.terms
    names, parameters = family.variables + family.parameters, set(family.parameters)
    require(len(set(names)) == len(names), "a name is listed twice")
    require(
        all(fact.difference.variables <= parameters for fact in family.sequent.facts),
        "a hypothesis or a denominator has a variable in it",
    )
    require(
        family.polynomial.is_rational and family.polynomial.variables <= set(names),
        "f is not a polynomial in the variables",
    )
    require(len({term.exponent for term in terms}) == len(terms), "two terms have one exponent")
    require(
        all(
            c.is_rational and c.variables <= parameters and min(e, default=0) >= 0 for e, c in terms
        ),
        "a term is not a monomial times a quotient in the parameters",
    )
    total = add(scaled(1, [term.coefficient, *family.powers(term.exponent)]) for term in terms)
    ring = expander(names, (), budget.spend)
    if family.vanishing_denominator(budget.spend) is not None:
        raise Fault("a denominator is 0 whatever the parameters are, so nothing is defined")
    require(ring.is_zero(subtract(family.polynomial, total)), "the terms do not add up to f")
    require(all(factored(term.coefficient)[0] for term in terms), "a coefficient is 0")


def _check_mixture(family: Family, mixture: Mixture, budget: Budget, checker: Checker) -> None:
    pieces, rest = mixture
    names = [piece.name for piece in pieces]
    require(
        rest.family == family.with_names(names, rest.family.polynomial),
        "a mixture has other names or hypotheses than the family",
    )
    # A condition of the mixture may rest on its denominators, which must then be no new ones.
    require(
        set(rest.family.definedness) <= set(family.definedness),
        "a mixture has a denominator that f has not",
    )
    _checked(rest, budget, checker)
    for piece in pieces:
        e = piece.polynomial
        require(
            e.is_rational and e.variables <= set(family.variables) and not conditions([e]),
            "a piece of a mixture is not a polynomial in the variables",
        )
        checker.proof(family.claiming(e), piece.proof)
    whole = rewriter({variable(x): e for x, e, _ in pieces})(rest.family.polynomial)
    gap = subtract(family.polynomial, whole)
    ring = expander(family.variables + family.parameters, atoms([gap]), budget.spend)
    require(ring.is_zero(gap), "a mixture does not add up to f")


def _check_cover(cover: Cover, formulas: Formulas) -> None:
    # By outer term, and then by the proportional inner term that spends it; or None for the others.
    spent: defaultdict[int, defaultdict[int | None, Fraction]] = defaultdict(
        lambda: defaultdict(Fraction)
    )
    for circuit, shares, weight, proportional in cover:
        weights = formulas.weights(circuit)
        require(
            len(shares) == len(weights) and min(shares) > 0 and weight > 0,
            "a circuit needs a positive weight, and a positive share of each outer term",
        )
        exponents = [*map(to_fmpq, weights), to_fmpq(-1)]
        sign = compare_product([*map(to_fmpq, shares), to_fmpq(weight)], exponents)
        require(sign in (0, 1), "the weight of a circuit is more than its shares give")
        for term, share in zip(circuit.outer, shares, strict=True):
            spent[term][circuit.inner if proportional else None] += share
    require(
        all(own.pop(None, 0) + max(own.values(), default=0) <= 1 for own in spent.values()),
        "a cover takes more than the whole of a term",
    )
    kinds = {(part.circuit.inner, part.proportional) for part in cover}
    require(len(kinds) == len(dict(kinds)), "an inner term is proportional in some circuits only")
    require(spent.keys().isdisjoint(dict(kinds)), "a term is both inner and outer in one cover")


def _check_graph(evidence: Conditions, formulas: Formulas) -> None:
    assert evidence.graph is not None
    require(list(map(len, evidence.covers)) == [1], "a graph needs one cover, of one circuit")
    circuit = evidence.covers[0][0].circuit
    inner, *outer = (
        (evidence.family.on_all_space(evidence.terms[i].exponent), Fraction(1))
        for i in (circuit.inner, *circuit.outer)
    )
    shape = plain.Circuit(tuple(outer), inner, tuple(formulas.weights(circuit)))
    check_graph(evidence.graph, [shape], 1)

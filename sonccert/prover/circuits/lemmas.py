"""One step of AM-GM as a lemma that ends in a decomposition, with its graph and its squares."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from sonccert import shares
from sonccert.deadline import OutOfTime
from sonccert.evidence.polynomials.certificate import square_power
from sonccert.kernel.checker import Checker
from sonccert.kernel.expressions import (
    ONE,
    Expression,
    add,
    monomial,
    multiply,
    negative,
    power,
    scaled,
)
from sonccert.kernel.faults import Fault, TooLarge
from sonccert.kernel.relations import Relation
from sonccert.kernel.rules import Decomposition, Identity, Lemma, MeanInequality, Proof
from sonccert.kernel.sequent import Sequent
from sonccert.kernel.signs import Evidence
from sonccert.prover.circuits.bases import OnBases, on_own_factors, on_roots_of_terms
from sonccert.prover.polynomials.search import Request
from sonccert.prover.statements.reductions.powers import by_equal_powers, index
from sonccert.sonc.decompose import assemble, decompose
from sonccert.sonc.problem import as_problem
from sonccert.sos.mediated.circuits import circuit_squares
from sonccert.sos.mediated.lift import lifted_squares

# The lemma, from its leaf.
Builder = Callable[[Decomposition], Lemma]

NO_GRAPH = "A circuit has no mediated graph, and so no binomial squares. --lift gives it some."
NO_TIME = "No mediated graph was found for a circuit within the time limit."
NO_POLYNOMIAL = (
    "A step by AM-GM is no circuit polynomial that can be written out, so it has no graph."
)


def circuit_lemma(
    sequent: Sequent, step: MeanInequality, request: Request
) -> tuple[Lemma | MeanInequality, str | None]:
    """A step that gives the same fact and has passed the checker, and what it lacks if anything."""
    with suppress(TooLarge):
        for form, build in _guesses(sequent, step):
            circuits, _ = decompose(as_problem(form.polynomial, form.domain), request.deadline)
            if circuits is None:
                continue
            leaf = Decomposition(
                form.polynomial, form.bases, form.domain, assemble(form.polynomial, circuits)
            )
            with suppress(Fault):
                Checker(second_opinion=False).step(sequent, build(leaf))
                leaf, caveat = _with_squares(leaf, request)
                return build(leaf), caveat
    return step, NO_POLYNOMIAL


def _guesses(sequent: Sequent, step: MeanInequality) -> Iterator[tuple[OnBases, Builder]]:
    if step.power == 1:
        for form in on_own_factors(step, Evidence(sequent, [step.expression]).signs):
            yield form, partial(_by_multiplying, step, form.multiplier)
            if not step.inner.is_rational:
                yield form, partial(_by_splitting_a_root, sequent, step, form.multiplier)
    elif all((step.power * weight).denominator == 1 for weight in step.weights):
        yield on_roots_of_terms(step), partial(_by_raising, sequent, step)


def _with_squares(leaf: Decomposition, request: Request) -> tuple[Decomposition, str | None]:
    circuits, base, deadline = leaf.circuits or (), square_power(leaf.domain), request.deadline
    found, lack = None, NO_TIME
    with suppress(OutOfTime):
        unlifted = shares.SQUARES_BEFORE_LIFT.of(deadline) if request.lift else deadline
        found, lack = circuit_squares(circuits, base, request.style, unlifted), NO_GRAPH
    if found is None and request.lift:
        found = lifted_squares(circuits, base, request.style, deadline)
    if found is None:
        return leaf, lack
    leaf = replace(leaf, squares=found.squares, power=found.power, graphs=found.graphs)
    return leaf, found.caveat


def _claim(step: MeanInequality) -> Relation:
    return Relation(power(add(step.outer), step.power), ">=", negative(step.inner))


def _sides(leaf: Decomposition) -> tuple[Expression, Expression]:
    """The terms of the leaf with a plus, and those with a minus."""
    terms = leaf.polynomial.terms.items()
    greater = add(monomial(c, exponent, leaf.bases) for exponent, c in terms if c > 0)
    return greater, add(monomial(-c, exponent, leaf.bases) for exponent, c in terms if c < 0)


def _by_multiplying(step: MeanInequality, multiplier: Expression, leaf: Decomposition) -> Lemma:
    """The leaf is the step times the multiplier, which clears its denominators."""
    if multiplier == ONE:
        return Lemma(_claim(step), Proof((), leaf))
    greater, lesser = _sides(leaf)
    cleared = Relation(greater, ">=", lesser)
    ending = Identity(cleared.difference, multiplier)
    return Lemma(_claim(step), Proof((Lemma(cleared, Proof((), leaf)),), ending))


def _by_splitting_a_root(
    sequent: Sequent, step: MeanInequality, multiplier: Expression, leaf: Decomposition
) -> Lemma:
    """The same where the inner term has sqrt(x*y), and the leaf sqrt(x)*sqrt(y); or |x*y|.

    The checker takes those for unrelated numbers, until their powers are compared.
    """
    greater, split = _sides(leaf)
    whole = scaled(1, [multiplier, negative(step.inner)])
    k = max(math.lcm(index(split), index(whole)), 2)
    law, cleared = Relation(split, ">=", whole), Relation(greater, ">=", split)
    lemmas = by_equal_powers(sequent, split, whole, k), Lemma(cleared, Proof((), leaf))
    ending = Identity(add([cleared.difference, law.difference]), multiplier)
    return Lemma(_claim(step), Proof(lemmas, ending))


def _by_raising(sequent: Sequent, step: MeanInequality, leaf: Decomposition) -> Lemma:
    """The leaf says that the sum S is at least the mean M, and S - M divides S^k - M^k."""
    total, (_, mean), k = add(step.outer), _sides(leaf), step.power
    first = Relation(total, ">=", mean)
    series = (scaled(1, [_raised(total, k - 1 - i), _raised(mean, i)]) for i in range(k))
    summands = [multiply([first.difference, add(series)])]
    # What the inner term leaves of M^k is a constant part of it.
    expander = Evidence(sequent, [power(mean, k), step.inner]).expander
    whole, taken = (
        expander.shape(sequent.definitions.resolve(e))[1] for e in (power(mean, k), step.inner)
    )
    if spare := 1 + taken / whole:
        summands.append(scaled(spare, [power(mean, k)]))
    return Lemma(_claim(step), Proof((Lemma(first, Proof((), leaf)),), Identity(add(summands))))


def _raised(e: Expression, exponent: int) -> Expression:
    return power(e, exponent) if exponent else ONE

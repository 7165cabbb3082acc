"""Relations that may hold in every case of a disjunction.

Learning can only join relations that are there already. To add up a dozen steps that are each 1 or
2, it needs a new one for each step: that it is at least 1.
"""

from collections.abc import Iterator
from dataclasses import replace

from sonccert.deadline import Deadline
from sonccert.kernel.expressions import Expression, add, multiply
from sonccert.kernel.formulas import Compound, Formula, conjuncts
from sonccert.kernel.relations import NONZERO, NULL, Relation
from sonccert.kernel.rules import Lemma
from sonccert.kernel.sequent import Sequent, opening
from sonccert.kernel.statement import Claim
from sonccert.prover.logic.cases import CaseSearch
from sonccert.prover.logic.conjunctions import names
from sonccert.prover.logic.decider import Effort
from sonccert.prover.logic.linear import term, terms_of
from sonccert.prover.statements.reductions.hypotheses import forgetting

_MOST_RELATIONS = 8


def summaries(sequent: Sequent, deadline: Deadline) -> Iterator[Lemma]:
    """Each guess that the cheapest search proves from its formula alone."""
    for formula in sequent.formulas:
        for guess in _guesses(formula):
            claim = Claim(sequent.variables, (guess,), (formula,))
            search = CaseSearch(claim, guess, opening(claim)[0])
            search.run(Effort(1), deadline)
            if search.proof is not None:
                idle = [r for r in sequent.facts if r not in claim.conditions]
                yield Lemma(guess, forgetting(idle, search.proof))


def _guesses(formula: Compound) -> list[Relation]:
    """A relation of one case, the sum of those of one case, and the product of all."""
    parts = [conjuncts(denied.negated) for denied in conjuncts(formula.negated)]
    cases = [[r for r in case if _is_usable(r) and isinstance(r, Relation)] for case in parts]
    if len(cases) < 2 or not all(cases) or sum(map(len, cases)) > _MOST_RELATIONS:
        return []
    guesses = [half for case in cases for relation in case for half in _halves(relation)]
    shared = frozenset.intersection(*map(names, cases))
    for case in cases:
        if len(case) > 1:
            guesses += _halves(Relation(_expanded(add(r.difference for r in case)), "="))
    if all(len(case) == 1 for case in cases):
        product = multiply(case[0].difference for case in cases)
        if all(case[0].signs == NULL for case in cases):
            guesses.append(Relation(product, "="))
        elif len(cases) == 2:
            guesses.append(Relation(product, "<="))
    # A case says nothing about a variable that it lacks.
    return [r for r in dict.fromkeys(guesses) if r.difference.variables <= shared]


def _is_usable(f: Formula) -> bool:
    return isinstance(f, Relation) and f.signs != NONZERO and f.difference.is_rational


def _halves(relation: Relation) -> Iterator[Relation]:
    if relation.signs == NULL:
        yield from (replace(relation, comparison=">="), replace(relation, comparison="<="))
    else:
        yield relation


def _expanded(e: Expression) -> Expression:
    """So that the variables which cancel are gone."""
    terms = terms_of(e)
    return add(term(c, powers) for powers, c in terms.items()) if terms else e

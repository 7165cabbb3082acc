"""A presolve: facts are put more simply, and those that the goal can do without are set aside."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from sonccert.deadline import Deadline
from sonccert.evidence.walks import all_rules
from sonccert.kernel.expansion import atoms
from sonccert.kernel.expressions import OPERATIONS, Expression, add, factors, negative
from sonccert.kernel.faults import Fault
from sonccert.kernel.relations import FALSE, NONNEGATIVE, NULL, Relation
from sonccert.kernel.rules import Contradiction, Forgetting, Identity, Lemma, Proof, Symmetry
from sonccert.kernel.sequent import Sequent
from sonccert.kernel.statement import conditions
from sonccert.prover.statements.sampling import seems_true
from sonccert.prover.statements.search import Way
from sonccert.prover.statements.signs import evidence_for
from sonccert.prover.statements.writing import summands

# With more facts than this, finding out which are needed costs more than it saves.
_FEW_FACTS = 12


def linked(variable_sets: Iterable[frozenset[str]]) -> list[set[str]]:
    """The classes of variables that the sets join."""
    classes: dict[str, set[str]] = {}
    for names in variable_sets:
        joined = max((classes.get(x, set()) for x in names), key=len, default=set())
        for x in names - joined:
            for member in (others := classes.get(x, {x})):
                classes[member] = joined
            joined |= others
    return list({id(members): members for members in classes.values()}.values())


def forgetting(facts: Sequence[Relation], proof: Proof) -> Proof:
    """A proof that was found without these facts. Only a symmetry would mind them."""
    if facts and any(
        isinstance(rule, Symmetry) or (isinstance(rule, Lemma) and rule.images)
        for rule in all_rules(proof)
    ):
        return proof.preceded(Forgetting(tuple(dict.fromkeys(facts))))
    return proof


def without_facts(sequent: Sequent, facts: Sequence[Relation], lemmas: Sequence[Lemma] = ()) -> Way:
    """The facts are set aside, once the lemmas have been drawn from them."""
    premise = sequent.after(*lemmas, Forgetting(tuple(facts)))
    length = 25 if lemmas else 0
    return Way(lambda proof: forgetting(facts, proof).preceded(*lemmas), (premise,), length)


def unrelated_facts(sequent: Sequent, deadline: Deadline) -> Iterator[Way]:
    """Facts that no chain of shared variables joins to the goal."""
    resolve = sequent.definitions.resolve
    own = resolve(sequent.goal.difference).variables
    if not own or len(own) == len(sequent.variables):
        return
    names = [resolve(fact.difference).variables for fact in sequent.facts]
    related = next(members for members in linked([own, *names]) if own <= members)
    if idle := [fact for fact, xs in zip(sequent.facts, names, strict=True) if not xs <= related]:
        yield replace(without_facts(sequent, idle), exclusive=True)


def evident_facts(sequent: Sequent, deadline: Deadline) -> Iterator[Way]:
    """A fact such as max(x, 0) >= 0 would bring in cases for nothing, unless the goal has them."""
    own = set(atoms([sequent.goal.difference]))
    others = [
        fact for fact in sequent.facts if not own.issuperset(piecewise_parts(fact.difference))
    ]
    if others:
        evidence = evidence_for(
            sequent.after(Forgetting(tuple(others))), (r.difference for r in others)
        )
        with suppress(Fault):
            if idle := list(filter(evidence.shows, others)):
                yield replace(without_facts(sequent, idle), exclusive=True)


def needless_roots(sequent: Sequent, deadline: Deadline) -> Iterator[Way]:
    """As `needless_facts`, for those that would bring in new variables or cases."""
    own = set(atoms([sequent.goal.difference]))
    others = (fact for fact in sequent.facts if fact.left not in own)
    facts = [fact for fact in others if not own.issuperset(atoms([fact.difference]))]
    return _needless(sequent, facts, deadline) if facts else iter(())


def needless_facts(sequent: Sequent, deadline: Deadline) -> Iterator[Way]:
    """Facts without which the goal still seems true, the longest first. Signs are kept."""
    return _needless(sequent, sequent.facts, deadline)


def _needless(sequent: Sequent, facts: Sequence[Relation], deadline: Deadline) -> Iterator[Way]:
    resolve = sequent.definitions.resolve
    sides = [resolve(relation.difference) for relation in (sequent.goal, *sequent.facts)]
    kept = {condition.difference for condition in conditions(sides)}
    candidates = [
        fact for fact in facts if resolve(fact.difference) not in kept and not fact.difference.name
    ]
    if sequent.goal == FALSE or len(candidates) > _FEW_FACTS:
        return
    idle: list[Relation] = []
    for fact in sorted(candidates, key=lambda fact: -fact.difference.size):
        if seems_true(sequent.after(Forgetting((*idle, fact))), deadline):
            idle.append(fact)
    if idle:
        yield without_facts(sequent, idle)


def vanishing_terms(sequent: Sequent, deadline: Deadline) -> Iterator[Way]:
    """z² = 0 says that z = 0, and so does x² + z² <= 0."""
    lemmas: list[Lemma] = []
    used = []
    for fact in sequent.facts:
        if fact.signs not in (NULL, NONNEGATIVE):
            continue
        total = fact.difference if fact.signs == NULL else negative(fact.difference)
        terms = summands(total)
        if not terms or not all(map(_is_power, terms)):
            continue
        evidence = evidence_for(sequent.after(Forgetting((fact,))), terms)
        is_single = len(terms) == 1 and fact.signs == NULL
        if not is_single and not all(evidence.signs(term) <= NONNEGATIVE for term in terms):
            continue
        bases = [[b for b, k in factors(term) if 0 in evidence.signs(b)] for term in terms]
        if all(len(set(own)) == 1 for own in bases):
            # If a base were not 0, the sum of the terms would not be.
            gap = Identity(add([*terms, negative(total)]))
            refutation = Proof((Contradiction(suppose=True),), gap)
            lemmas += [Lemma(Relation(own[0], "="), refutation) for own in bases]
            used.append(fact)
    if lemmas:
        yield without_facts(sequent, used, lemmas)


def _is_power(term: Expression) -> bool:
    """Whether it is more than a multiple of one variable or sum."""
    bases = [(base, k) for base, k in factors(term) if base.variables]
    if term.kind == "negative" or not bases:
        return False
    return term.kind == "abs" or len(bases) > 1 or bases[0][1] != 1


def piecewise_parts(e: Expression) -> list[Expression]:
    """Each abs, min and max in it."""
    return [atom for atom in atoms([e]) if OPERATIONS[atom.kind].piecewise]

"""abs, min and max: each is replaced by the value that it takes, by cases if need be."""

from collections.abc import Iterator

from sonccert.deadline import Deadline
from sonccert.kernel.expansion import atoms
from sonccert.kernel.expressions import Expression, add
from sonccert.kernel.relations import Relation
from sonccert.kernel.rules import Cases, Forgetting, Lemma, Proof, Step, Unfolding
from sonccert.kernel.sequent import Sequent
from sonccert.kernel.signs import Evidence
from sonccert.prover.statements.convex.linear import linear_combination
from sonccert.prover.statements.reductions.hypotheses import forgetting, piecewise_parts
from sonccert.prover.statements.sampling import Samples
from sonccert.prover.statements.search import Way, reduced
from sonccert.prover.statements.signs import evidence_for
from sonccert.prover.statements.symmetry import orbits, orderings


def _piecewise(sequent: Sequent) -> list[Expression]:
    """The inner ones first."""
    sides = [relation.difference for relation in (sequent.goal, *sequent.facts)]
    return [e for e in atoms(sides) if e.kind in ("abs", "min", "max")]


def _unfoldings(e: Expression) -> list[Unfolding]:
    return [Unfolding(e, choice) for choice in range(len(Unfolding(e, 0).values))]


def known_values(sequent: Sequent, deadline: Deadline) -> Iterator[Way]:
    """Each one whose value is evident, or follows from a linear combination of the facts."""
    steps: list[Step] = []
    while pending := _piecewise(sequent):
        deadline.check()
        evidence = evidence_for(sequent, pending)
        found = (
            _steps_to(sequent, step, evidence, deadline) for e in pending for step in _unfoldings(e)
        )
        if (more := next(filter(None, found), None)) is None:
            break
        steps += more
        sequent = sequent.after(*more)
    if steps:
        yield reduced(steps, sequent, exclusive=True)


def _steps_to(
    sequent: Sequent, step: Unfolding, evidence: Evidence, deadline: Deadline
) -> list[Step] | None:
    lemmas: list[Step] = []
    for need in step.needs:
        if not evidence.shows(need):
            ways = linear_combination(sequent.showing(need), deadline)
            if (way := next(ways, None)) is None or way.premises:
                return None
            lemmas.append(Lemma(need, way.assemble()))
    return [*lemmas, step]


def by_symmetry(sequent: Sequent, deadline: Deadline) -> Iterator[Way]:
    """An order of the variables may be supposed, and that settles most comparisons."""
    pending = _piecewise(sequent)
    if not any(len(e.variables) > 1 for e in pending) or sequent.definitions.values:
        return
    choices = [steps for greatest in (False, True) if (steps := orderings(sequent, greatest))]
    counts = [_values_taken(sequent.after(*steps), pending, deadline) for steps in choices]
    if counts and min(counts) < _values_taken(sequent, pending, deadline):
        steps = choices[counts.index(min(counts))]
        yield reduced(steps, sequent.after(*steps))


def _values_taken(sequent: Sequent, pending: list[Expression], deadline: Deadline) -> int:
    """How many of their values are clearly the ones taken, at some sample."""
    samples, count = Samples(sequent, deadline), 0
    for step in (step for e in pending for step in _unfoldings(e)):
        values, errors = samples.values([need.difference for need in step.needs])
        count += bool((values > 1e5 * errors + 1e-4).all(axis=1).any())
    return count


def _likely(sequent: Sequent, pending: list[Expression], deadline: Deadline) -> list[Unfolding]:
    """The values that are taken at all the samples."""
    samples = Samples(sequent, deadline)
    if not len(samples.points):
        return []
    return [
        step
        for e in pending
        for step in _unfoldings(e)
        if not any(-1 in samples.signs(need.difference) for need in step.needs)
    ]


def likely_values(sequent: Sequent, deadline: Deadline) -> Iterator[Way]:
    """That one value seems always to be taken is a lemma, which saves the other cases."""
    pending = [e for e in _piecewise(sequent) if not piecewise_parts(add(e.operands))]
    if not pending:
        return
    # The lemmas do without the facts that have cases, or they would come round to themselves.
    idle = [fact for fact in sequent.facts if piecewise_parts(fact.difference)]
    plain = sequent.after(Forgetting(tuple(idle)))
    steps = {step.expression: step for step in reversed(_likely(plain, pending, deadline))}
    evidence = evidence_for(sequent, steps)
    needs = [need for step in steps.values() for need in step.needs if not evidence.shows(need)]
    by_difference = {need.difference: need for need in reversed(needs)}
    if sequent.definitions.values or not (classes := list(orbits(sequent, list(by_difference)))):
        return
    claims = [by_difference[orbit.term] for orbit in classes]

    def assemble(*proofs: Proof) -> Proof:
        # Each was found without the lemmas before it.
        own = (forgetting([*idle, *needs], proof) for proof in proofs)
        lemmas = map(Lemma, claims, own, (orbit.permutations for orbit in classes))
        return proofs[-1].preceded(*lemmas)

    yield Way(assemble, (*map(plain.showing, claims), sequent.knowing(*needs)), 40 * len(claims))


def by_cases(sequent: Sequent, deadline: Deadline) -> Iterator[Way]:
    """The operands play a tournament: the best so far is compared with the next."""
    if not (pending := _piecewise(sequent)):
        return
    evidence = evidence_for(sequent, pending)
    for step in _unfoldings(pending[0]):
        signs = [evidence.signs(need.difference) for need in step.needs]
        undecided = [need for need, own in zip(step.needs, signs, strict=True) if -1 in own]
        if undecided and all(1 in own or -1 not in own for own in signs):
            yield _cases(sequent, undecided[0])
            return


def _cases(sequent: Sequent, relation: Relation) -> Way:
    premises = sequent.knowing(relation), sequent.knowing(relation.negated)
    return Way(lambda *proofs: Proof((), Cases(relation, *proofs)), premises, 60, exclusive=True)

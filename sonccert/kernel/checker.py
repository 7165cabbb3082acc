"""The checker of proofs. `rules` says what each rule claims, and `sequent` what it changes.

A proof of a sequent shows this: at each point where its facts and formulas hold, its goal holds
if it is defined there. Only what is evidently defined has signs, so an expression is never used at
a point where it has no value, even if the condition that it came with has been forgotten.

Each step leaves a sequent whose truth gives that of the one before.

- A lemma or AM-GM adds a fact that holds at each of those points, and forgetting only adds points.
- A definition changes no point, and an unfolding no value.
- A symmetry takes each point to one that is in order, where the goal has the same value.
- A contradiction shows that there is no point, or none at which the goal fails.

Each rule has one method here, which states its `_Demands`; `_meet` checks them all.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import assert_never

from sonccert.kernel.counterexamples import check_counterexample
from sonccert.kernel.decomposition import check_decomposition
from sonccert.kernel.expansion import SympyExpander
from sonccert.kernel.explicit import CheckedProof, CheckedRule
from sonccert.kernel.expressions import (
    Expression,
    add,
    constant,
    from_polynomial,
    multiply,
    renamer,
    subtract,
    variable,
)
from sonccert.kernel.faults import Budget, Fault, TooLarge, require
from sonccert.kernel.formulas import Formula, relations, sides, truth
from sonccert.kernel.means import check_mean_inequality
from sonccert.kernel.relations import FALSE, NONNEGATIVE, POSITIVE, Relation
from sonccert.kernel.rules import (
    Cases,
    Contradiction,
    Decomposition,
    Deduction,
    Definition,
    Ending,
    Forgetting,
    Identity,
    Lemma,
    MeanInequality,
    Permutation,
    Proof,
    Step,
    Symmetry,
    Unfolding,
    Verdict,
)
from sonccert.kernel.sequent import Sequent, opening
from sonccert.kernel.signs import Evidence
from sonccert.kernel.statement import Claim
from sonccert.kernel.workspace import Workspace

# SymPy expands a proof's identities again, until they have taken this many operations.
_SYMPY_WORK = 2_000_000
# Definitions can double the size of an expression, one after another.
_MAX_DEFINITION = 100_000
_DIFFERENT_SIDES = "the two sides of an identity differ"


def check_verdict(verdict: Verdict) -> None:
    """Return if the verdict holds; raise `Fault`, with the cause, if it does not."""
    proved, disproved = verdict.status == "proved", verdict.status == "disproved"
    require(proved == bool(verdict.proofs), "the status and the proof do not agree")
    point = verdict.counterexample
    require(disproved == (point is not None), "the status and the counterexample do not agree")
    if proved:
        check_proofs(verdict.statement, verdict.proofs)
    if point is not None:
        check_counterexample(verdict.statement, point)


def check_proofs(
    claim: Claim, proofs: Sequence[Proof], second_opinion: bool = True
) -> tuple[CheckedProof, ...]:
    """Why the proof of each goal holds; or `Fault`, with the cause, if one does not."""
    require(len(proofs) == len(claim.goals) > 0, "each goal needs one proof")
    checker = Checker(second_opinion)
    try:
        used = {name for side in sides(*claim.goals, *claim.given) for name in side.variables}
        require(used <= set(claim.variables), "the statement has a variable that it does not list")
        return tuple(map(checker.proof, opening(claim), proofs))
    except ZeroDivisionError:
        raise Fault("a denominator is 0 everywhere") from None
    except RecursionError:
        raise TooLarge("the proof is nested too deeply to check") from None


@dataclass
class _Demands:
    """What a rule needs of its sequent. Each relation and each equal pair comes with its fault."""

    defined: list[Expression] = field(default_factory=list)
    evident: list[tuple[Relation, str]] = field(default_factory=list)
    equal: list[tuple[Expression, Expression, str]] = field(default_factory=list)


class Checker:
    """A search may try its steps on one of these, without SymPy's `second_opinion`."""

    def __init__(self, second_opinion: bool = True) -> None:
        self.workspace = Workspace()
        self.sympy = Budget("expanding in SymPy", _SYMPY_WORK if second_opinion else -1)

    def proof(self, sequent: Sequent, proof: Proof) -> CheckedProof:
        checked = []
        for step in proof.steps:
            checked.append(self.step(sequent, step))
            sequent = sequent.after(step)
        return (*checked, self._ending(sequent, proof.ending))

    def step(self, sequent: Sequent, step: Step) -> CheckedRule:
        match step:
            case Lemma():
                return self._lemma(sequent, step)
            case Definition():
                return self._meet(sequent, step, _of_definition(sequent, step))
            case MeanInequality():
                check_mean_inequality(step, self.workspace.budget)
                fault = "a circuit has an outer term that can be negative"
                signed = [(Relation(term, ">="), fault) for term in step.outer]
                return self._meet(sequent, step, _Demands([step.inner], signed))
            case Symmetry():
                return self._meet(sequent, step, _of_symmetry(sequent, step))
            case Unfolding():
                return self._meet(sequent, step, _of_unfolding(step))
            case Forgetting() | Contradiction():
                return self._meet(sequent, step, _Demands())
        assert_never(step)

    def permutation(self, sequent: Sequent, permutation: Permutation) -> None:
        """Return if it takes each point that meets the facts to another."""
        self._evidence(sequent, _of_permutations(sequent, [permutation]))

    def _ending(self, sequent: Sequent, ending: Ending) -> CheckedRule:
        match ending:
            case Identity():
                return self._identity(sequent, ending)
            case Decomposition():
                check_decomposition(ending)
                return self._meet(sequent, ending, _of_decomposition(sequent, ending))
            case Deduction():
                self.workspace.budget.spend(len(sequent.formulas) + ending.premise.size)
                _check_deduction(sequent, ending)
                return self._meet(sequent, ending, _Demands())
            case Cases(relation, holds, fails):
                checked = self._meet(sequent, ending, _Demands([relation.difference]))
                if_holds = self.proof(sequent.knowing(relation), holds)
                if_fails = self.proof(sequent.knowing(relation.negated), fails)
                return replace(checked, proofs=(if_holds, if_fails))
        assert_never(ending)

    def _lemma(self, sequent: Sequent, lemma: Lemma) -> CheckedRule:
        demands = _of_permutations(sequent, lemma.images)
        demands.defined += [relation.difference for relation in relations(lemma.claim)]
        checked = self._meet(sequent, lemma, demands)
        return replace(checked, proofs=(self.proof(sequent.opening(lemma), lemma.proof),))

    def _identity(self, sequent: Sequent, identity: Identity) -> CheckedRule:
        f, multiplier, total = sequent.goal.difference, identity.multiplier, identity.total
        demands = _Demands(
            [f, multiplier], [], [(multiply([multiplier, f]), total, _DIFFERENT_SIDES)]
        )
        evidence = self._evidence(sequent, demands)
        possible = {
            sign
            for sign in evidence.signs(f)
            if any(m * sign in evidence.signs(total) for m in evidence.signs(multiplier))
        }
        require(possible <= sequent.goal.signs, "the signs in an identity do not give its goal")
        return _checked(identity, sequent, demands, evidence)

    def _meet(self, sequent: Sequent, rule: Step | Ending, demands: _Demands) -> CheckedRule:
        return _checked(rule, sequent, demands, self._evidence(sequent, demands))

    def _evidence(self, sequent: Sequent, demands: _Demands) -> Evidence:
        """The signs that meet the demands; `Fault` if they do not."""
        expressions = [*demands.defined, *(relation.difference for relation, _ in demands.evident)]
        expressions += [side for left, right, _ in demands.equal for side in (left, right)]
        evidence = Evidence(sequent, expressions, self.workspace)
        for e in expressions:
            # Only what is evidently defined has signs.
            evidence.signs(e)
        for left, right, fault in demands.equal:
            gap = evidence.resolve(subtract(left, right))
            require(evidence.expander.is_zero(gap) and self._sympy_agrees(evidence, gap), fault)
        for relation, fault in demands.evident:
            require(evidence.shows(relation), fault)
        return evidence

    def _sympy_agrees(self, evidence: Evidence, gap: Expression) -> bool:
        """A second opinion, from other arithmetic. It is skipped where it would take too long."""
        if self.sympy.left < 0:
            return True
        try:
            return SympyExpander(evidence.expander, self.sympy.spend).is_zero(gap)
        except TooLarge:
            return True


def _checked(
    rule: Step | Ending, sequent: Sequent, demands: _Demands, evidence: Evidence
) -> CheckedRule:
    evident = tuple(relation for relation, _ in demands.evident)
    equal = tuple((left, right) for left, right, _ in demands.equal)
    return CheckedRule(rule, sequent, evidence.reasons, evident, equal)


def _of_definition(sequent: Sequent, definition: Definition) -> _Demands:
    name = definition.name
    taken = name in sequent.variables or name in sequent.definitions.values
    require(not taken, f"the name {name!r} is taken")
    if sequent.definitions.resolve(definition.value).size > _MAX_DEFINITION:
        raise TooLarge(f"the definition of {name!r} is too long when written out")
    return _Demands([definition.value])


def _of_permutations(sequent: Sequent, permutations: Sequence[Permutation]) -> _Demands:
    """Each takes each point that meets the facts to another."""
    demands, defined = _Demands(), sequent.definitions.values
    for permutation in permutations:
        require(
            sorted(permutation) == sorted(permutation.values())
            and set(permutation) <= {*sequent.variables, *defined}
            and all((old in defined) == (new in defined) for old, new in permutation.items()),
            "a symmetry is not a permutation of the variables",
        )
        rename = renamer(permutation)
        demands.equal += [
            (rename(value), rename(variable(name)), "the symmetry does not keep the definitions")
            for name, value in defined.items()
        ]
        demands.evident += [
            (fact.rewritten(rename), "the symmetry does not keep the hypotheses")
            for fact in sequent.facts
        ]
    return demands


def _of_symmetry(sequent: Sequent, symmetry: Symmetry) -> _Demands:
    require(symmetry.name in symmetry.permutation, "the symmetry does not move its variable")
    demands, f = _of_permutations(sequent, [symmetry.permutation]), sequent.goal.difference
    image = renamer(symmetry.permutation)(f)
    demands.equal.append((f, image, "the symmetry does not keep the goal"))
    return demands


def _of_unfolding(unfolding: Unfolding) -> _Demands:
    require(
        0 <= unfolding.choice < len(unfolding.values),
        "only abs, min, max and total quotients unfold, each to one of its values",
    )
    fault = f"it is not evident which value {unfolding.expression.kind} takes"
    return _Demands([unfolding.values[unfolding.choice]], [(r, fault) for r in unfolding.needs])


def _of_decomposition(sequent: Sequent, leaf: Decomposition) -> _Demands:
    require(len(leaf.bases) == len(leaf.polynomial.variables), "each variable needs one base")
    shown = POSITIVE if leaf.margin > 0 else NONNEGATIVE
    require(
        leaf.margin >= 0 and shown <= sequent.goal.signs,
        "the sign of a decomposition does not give its goal",
    )
    total = from_polynomial(leaf.polynomial, leaf.bases)
    if leaf.margin:
        total = add([total, constant(leaf.margin)])
    signed = leaf.bases if leaf.domain == "nonnegative" else ()
    return _Demands(
        defined=list(leaf.bases),
        evident=[(Relation(base, ">="), "a base can be negative") for base in signed],
        equal=[(sequent.goal.difference, total, _DIFFERENT_SIDES)],
    )


def _check_deduction(sequent: Sequent, deduction: Deduction) -> None:
    formulas = set(sequent.formulas)
    require(deduction.premise in formulas, "a deduction is from a formula that is not known")
    formulas.remove(deduction.premise)
    supposed: set[Formula] = {*formulas, *sequent.facts, sequent.goal.negated, FALSE.negated}

    def known(part: Formula) -> bool | None:
        return False if part.negated in supposed else True if part in supposed else None

    require(
        truth(deduction.premise, known) is False, "a deduction does not follow from its formula"
    )

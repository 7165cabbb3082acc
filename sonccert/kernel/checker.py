"""The checker of statements. Each rule has one function here; `rules` says what each claims.

A sequent speaks of the points where its facts and its goal are defined, and its facts hold. A
statement's conditions are among its facts, and each expression that a proof brings in must be
evidently defined.
"""

from collections import defaultdict
from fractions import Fraction

from sonccert.kernel.counterexamples import check_counterexample
from sonccert.kernel.expansion import SympyExpander
from sonccert.kernel.expressions import Expression, factors, multiply, renamer, subtract, variable
from sonccert.kernel.faults import Budget, Fault, TooLarge, require
from sonccert.kernel.radicals import compare_product
from sonccert.kernel.rationals import height, to_fmpq
from sonccert.kernel.relations import NONNEGATIVE, Relation
from sonccert.kernel.rules import (
    Cases,
    Contradiction,
    Definition,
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
from sonccert.kernel.statement import Statement
from sonccert.kernel.workspace import Workspace

# SymPy expands a proof's identities again, until they have taken this many operations.
_SYMPY_WORK = 2_000_000
# Definitions can double the size of an expression, one after another.
_MAX_DEFINITION = 100_000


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


def check_proofs(statement: Statement, proofs: tuple[Proof, ...]) -> None:
    """Return if each goal has a proof that holds; raise `Fault`, with the cause, if not."""
    require(len(proofs) == len(statement.goals) > 0, "each goal needs one proof")
    used = {name for r in statement.goals + statement.given for name in r.difference.variables}
    require(used <= set(statement.variables), "the statement has a variable that it does not list")
    checker = Checker()
    try:
        for sequent, proof in zip(opening(statement), proofs, strict=True):
            checker.proof(sequent, proof)
    except ZeroDivisionError:
        raise Fault("a denominator is 0 everywhere") from None
    except RecursionError:
        raise TooLarge("the proof is nested too deeply to check") from None


class Checker:
    """A search may try its steps on one of these, without SymPy's `second_opinion`."""

    def __init__(self, second_opinion: bool = True) -> None:
        self.workspace = Workspace()
        self.sympy = Budget("expanding in SymPy", _SYMPY_WORK if second_opinion else -1)

    def evidence(self, sequent: Sequent, *expressions: Expression) -> Evidence:
        """The signs of the expressions, each of which must be defined."""
        evidence = Evidence(sequent, expressions, self.workspace)
        for e in expressions:
            evidence.signs(e)
        return evidence

    def proof(self, sequent: Sequent, proof: Proof) -> None:
        for step in proof.steps:
            self.step(sequent, step)
            sequent = sequent.after(step)
        match proof.ending:
            case Cases(relation, holds, fails):
                self.evidence(sequent, relation.difference)
                self.proof(sequent.knowing(relation), holds)
                self.proof(sequent.knowing(relation.negated), fails)
            case identity:
                self.identity(sequent, identity)

    def step(self, sequent: Sequent, step: Step) -> None:
        match step:
            case Lemma(claim, proof, images):
                self.evidence(sequent, claim.difference)
                self.proof(sequent.showing(claim), proof)
                for image in images:
                    self.permutation(sequent, image)
            case Definition(name, value):
                taken = name in sequent.variables or name in sequent.definitions.values
                require(not taken, f"the name {name!r} is taken")
                if sequent.definitions.resolve(value).size > _MAX_DEFINITION:
                    raise TooLarge(f"the definition of {name!r} is too long when written out")
                self.evidence(sequent, value)
            case MeanInequality():
                self.circuit(sequent, step)
            case Symmetry(permutation):
                require(step.name in permutation, "the symmetry does not move its variable")
                self.permutation(sequent, permutation)
                f = sequent.goal.difference
                same = self.equal(sequent, f, renamer(permutation)(f))
                require(same, "the symmetry does not keep the goal")
            case Unfolding():
                self.unfolding(sequent, step)
            case Contradiction():
                pass

    def identity(self, sequent: Sequent, identity: Identity) -> None:
        f, multiplier, total = sequent.goal.difference, identity.multiplier, identity.total
        evidence = self.evidence(sequent, f, multiplier, total)
        gap = evidence.resolve(subtract(multiply([multiplier, f]), total))
        require(
            evidence.expander.is_zero(gap) and self.sympy_agrees(evidence, gap),
            "the two sides of an identity differ",
        )
        possible = {
            sign
            for sign in evidence.signs(f)
            if any(m * sign in evidence.signs(total) for m in evidence.signs(multiplier))
        }
        require(possible <= sequent.goal.signs, "the signs in an identity do not give its goal")

    def sympy_agrees(self, evidence: Evidence, gap: Expression) -> bool:
        """A second opinion, from other arithmetic. It is skipped where it would take too long."""
        if self.sympy.left < 0:
            return True
        try:
            return SympyExpander(evidence.expander, self.sympy.spend).is_zero(gap)
        except TooLarge:
            return True

    def equal(self, sequent: Sequent, left: Expression, right: Expression) -> bool:
        evidence = self.evidence(sequent, left, right)
        return evidence.expander.is_zero(evidence.resolve(subtract(left, right)))

    def permutation(self, sequent: Sequent, permutation: Permutation) -> None:
        """It takes each point that meets the facts to another."""
        defined = sequent.definitions.values
        require(
            sorted(permutation) == sorted(permutation.values())
            and set(permutation) <= {*sequent.variables, *defined}
            and all((old in defined) == (new in defined) for old, new in permutation.items()),
            "a symmetry is not a permutation of the variables",
        )
        rename = renamer(permutation)
        for name, value in defined.items():
            same = self.equal(sequent, rename(value), rename(variable(name)))
            require(same, "the symmetry does not keep the definitions")
        images = [fact.rewritten(rename) for fact in sequent.facts]
        evidence = self.evidence(sequent, *(image.difference for image in images))
        require(all(map(evidence.shows, images)), "the symmetry does not keep the hypotheses")

    def unfolding(self, sequent: Sequent, step: Unfolding) -> None:
        kind = step.expression.kind
        require(
            kind in ("abs", "min", "max") and 0 <= step.choice < len(step.values),
            "only abs, min and max unfold, each to one of its values",
        )
        chosen = step.values[step.choice]
        needs = [
            Relation(chosen, "<=" if kind == "min" else ">=", other)
            for choice, other in enumerate(step.values)
            if choice != step.choice
        ]
        evidence = self.evidence(sequent, chosen, *(need.difference for need in needs))
        require(all(map(evidence.shows, needs)), f"it is not evident which value {kind} takes")

    def circuit(self, sequent: Sequent, circuit: MeanInequality) -> None:
        weights = circuit.weights
        require(
            len(weights) == len(circuit.outer) and sum(weights) == 1 and min(weights) > 0,
            "a circuit needs a positive weight for each outer term, and their sum must be 1",
        )
        require(circuit.power > 0, "the power of a circuit must be positive")
        evidence = self.evidence(sequent, *circuit.outer, circuit.inner)
        require(
            all(evidence.signs(term) <= NONNEGATIVE for term in circuit.outer),
            "a circuit has an outer term that can be negative",
        )
        # Π (t_j/λ_j)^(power·λ_j) / |inner|, which must be a number, and at least 1.
        numbers: defaultdict[Fraction, Fraction] = defaultdict(Fraction)
        others: defaultdict[Expression, Fraction] = defaultdict(Fraction)
        powers = factors(circuit.inner, Fraction(-1))
        for term, weight in zip(circuit.outer, weights, strict=True):
            powers += factors(term, circuit.power * weight)
            numbers[weight] -= circuit.power * weight
        for base, exponent in powers:
            if base.kind == "constant":
                numbers[abs(base.number)] += exponent
            else:
                others[base] += exponent
        require(
            not any(others.values()) and 0 not in numbers,
            "the inner term of a circuit is not the weighted mean of its outer terms",
        )
        self.workspace.budget.spend((len(numbers) + sum(map(height, numbers)) // 400) ** 2)
        sign = compare_product(list(map(to_fmpq, numbers)), list(map(to_fmpq, numbers.values())))
        if sign is None:
            raise TooLarge("it takes too many digits to compare a circuit with its circuit number")
        require(sign >= 0, "the inner term of a circuit is not within its circuit number")

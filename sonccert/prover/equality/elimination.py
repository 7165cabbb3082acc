"""Refuting a system of equations: Buchberger's algorithm, with a branch for each factor and "or".

Each step is a lemma for the kernel. Signs cut branches off: a factor that cannot be 0 gets none,
and a sum of nonnegative terms is 0 only term by term.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import chain

from sonccert.algebra.rings import Poly
from sonccert.deadline import Deadline
from sonccert.kernel.expressions import (
    ZERO,
    Expression,
    add,
    constant,
    multiply,
    power,
    scaled,
    subtract,
)
from sonccert.kernel.formulas import Compound, Formula, conjuncts, negation
from sonccert.kernel.rationals import to_fraction
from sonccert.kernel.relations import ANY, NONNEGATIVE, NULL, POSITIVE, Relation
from sonccert.kernel.rules import Cases, Contradiction, Deduction, Identity, Proof
from sonccert.prover.equality.branch import Branch, Vanishing
from sonccert.prover.equality.real_roots import completed_squares, equal_roots, solved_by_radicals
from sonccert.prover.statements.writing import COMPARISONS

# Equations are taken up in this order. The known "or"s come after the simple ones.
_SIMPLE, _LONG, _WITH_INVERSE = range(3)


@dataclass(frozen=True)
class Elimination:
    """`shortcut` may refute a branch at any time; `last_resort` is for one that is left open."""

    shortcut: Callable[[Branch], Proof | None]
    last_resort: Callable[[Branch], Proof | None]
    deadline: Deadline

    def refute(self, branch: Branch) -> Proof | None:
        """A proof of FALSE. Where there is none, every branch has still been visited."""
        is_reviewed = False
        while True:
            self.deadline.check()
            equation = min(branch.waiting, key=lambda e: _rank(branch, e), default=None)
            is_urgent = equation is not None and _rank(branch, equation)[0] == _SIMPLE
            if not is_urgent and not is_reviewed:
                is_reviewed = True
                if proof := _review_inequalities(branch) or self.shortcut(branch):
                    return proof
                continue
            if not is_urgent and (choice := _next_choice(branch)) is not None:
                return self._choose(branch, choice)
            if equation is not None:
                branch.waiting.remove(equation)
                equation = branch.reduced(*equation)
            elif (
                equation := next(chain(equal_roots(branch), solved_by_radicals(branch)), None)
            ) is None:
                return self.last_resort(branch)
            if not equation.polynomial:
                continue
            is_reviewed = False
            product, factors = _factored(branch, equation.polynomial)
            absurd = Identity(subtract(product, equation.expression))
            if len(factors) != 1:
                return self._split(branch, factors, absurd)
            zero = Relation(branch.generators.expression(factors[0]), "=")
            branch.prove(zero, Proof((Contradiction(suppose=True),), absurd))
            _take_up(branch, Vanishing(factors[0], zero.difference))

    def _split(self, branch: Branch, factors: Sequence[Poly], absurd: Identity) -> Proof | None:
        """One of the factors is 0, since `absurd` ends the case in which none is."""
        if not factors:
            return branch.ended(absurd)
        zero = Relation(branch.generators.expression(factors[0]), "=")
        holds = self.refute(branch.fork(zero))
        fails = self._split(branch.fork(zero.negated), factors[1:], absurd)
        return holds and fails and branch.ended(Cases(zero, holds, fails))

    def _choose(self, branch: Branch, choice: Compound) -> Proof | None:
        branch.choices.remove(choice)
        is_refuted = True
        for option in choice.operands:
            fork = branch.fork(option)
            parts = [part for part in conjuncts(option) if isinstance(part, Relation)]
            fork.supposed += [part for part in parts if part.signs != NULL]
            if (proof := self.refute(fork)) is None:
                is_refuted = False
            elif isinstance(option, Relation):
                branch.prove(negation(option), proof.preceded(Contradiction(suppose=True)))
                branch.note(option.negated)
            else:
                branch.prove(negation(option), proof)
        return branch.ended(Deduction(choice)) if is_refuted else None


def _rank(branch: Branch, equation: Vanishing) -> tuple[int, int, int]:
    p = equation.polynomial
    stage = _SIMPLE if p.total_degree() < 2 or len(p) < 3 else _LONG
    return _WITH_INVERSE if branch.generators.has_inverse(p) else stage, p.total_degree(), len(p)


def _factored(branch: Branch, p: Poly) -> tuple[Expression, list[Poly]]:
    """p as a product, and those of its factors that can be 0."""
    size, powers = p.factor()
    written = [branch.generators.expression(factor) for factor, _ in powers]
    pairs = list(zip(written, powers, strict=True))
    product = multiply([constant(to_fraction(size)), *(power(e, k) for e, (_, k) in pairs)])
    return product, [factor for e, (factor, _) in pairs if 0 in branch.signs(e)]


def _take_up(branch: Branch, equation: Vanishing) -> None:
    """An irreducible equation goes into the basis, unless it comes apart into its terms."""
    p, e = equation
    signs = frozenset[int]().union(*map(branch.signs, e.operands)) if len(p) > 1 else ANY
    terms = list(e.operands) if signs <= NONNEGATIVE or signs <= ANY - POSITIVE else []
    if not terms and (squares := completed_squares(p, branch.generators)):
        total = add(scaled(weight, [power(base, 2)]) for weight, base in squares)
        branch.prove_by(Relation(total, "="), e)
        e, terms = total, [base for _, base in squares]
    if terms:
        for term in terms:
            by_sum = Proof((Contradiction(suppose=True),), Identity(ZERO, multiplier=e))
            branch.prove(Relation(term, "="), by_sum)
            branch.note(Relation(term, "="))
    elif branch.remainder(p) != p:
        branch.waiting.append(equation)
    else:
        branch.insert(equation)


def _review_inequalities(branch: Branch) -> Proof | None:
    """Reduce each inequality by the basis. It may turn out false, or to be an equation."""
    for place, fact in enumerate(branch.inequalities):
        p = branch.polynomial(fact)
        if branch.remainder(p) != p:
            remainder, total = branch.reduced(p, fact.difference)
            fact = Relation(branch.generators.expression(remainder), COMPARISONS[fact.signs])
            branch.prove_by(fact, total)
            branch.inequalities[place], p = fact, remainder
        signs = branch.signs(fact.difference)
        if not signs:
            return branch.ended(Identity(ZERO, multiplier=fact.difference))
        if signs == NULL and p:
            branch.waiting.append(Vanishing(p, fact.difference))
    return None


def is_met(branch: Branch, formula: Formula) -> bool:
    """Whether the basis or the evident signs give each relation of a conjunction."""
    for part in conjuncts(formula):
        if isinstance(part, Compound):
            if part.connective != "or" or not any(is_met(branch, x) for x in part.operands):
                return False
        elif part.signs == NULL:
            if branch.remainder(branch.polynomial(part)):
                return False
        elif not branch.signs(part.difference) <= part.signs:
            return False
    return True


def _next_choice(branch: Branch) -> Compound | None:
    """The smallest "or" that is not met already."""
    for choice in sorted(branch.choices, key=lambda choice: len(choice.operands)):
        if not is_met(branch, choice):
            return choice
        branch.choices.remove(choice)
    return None

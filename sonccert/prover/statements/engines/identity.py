"""A solved program as the identity that a reader sees: factored, with like squares together."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from flint import fmpq_mpoly

from sonccert.algebra.expressions import Expression, add, multiply, rewriter, scaled
from sonccert.algebra.polynomial import Exponent
from sonccert.algebra.rationals import primitive as whole
from sonccert.algebra.rationals import to_fmpq
from sonccert.prover.statements.engines.ansatz import Label
from sonccert.prover.statements.goal import Fact, Goal, Places, content, permuted, primitive
from sonccert.prover.statements.writing import factored, flattened
from sonccert.sos.weighted.program import Solution, Term


@dataclass
class _Side:
    """For each square of more than one term, the products by which it is multiplied."""

    goal: Goal
    roots: dict[str, fmpq_mpoly] = field(default_factory=dict)
    weights: dict[str, dict[Expression, Fraction]] = field(default_factory=dict)

    def include(self, term: Term, places: Places) -> None:
        goal, root = self.goal, permuted(term.root, places)
        monomial = root.term_content()
        root = root / monomial
        size = content(root) * (1 if root.leading_coefficient() > 0 else -1)
        root = root / to_fmpq(size)
        coefficient, factors = factored(monomial, goal.names, 2)
        for fact in term.block.label.facts:
            ratio, e = self._image(fact, places)
            coefficient *= ratio
            factors.append(e)
        weights = self.weights.setdefault(key := str(root), {})
        self.roots[key] = root
        product = flattened(sorted(factors, key=self._place))
        weights[product] = (
            weights.get(product, Fraction(0)) + coefficient * term.coefficient * size**2
        )

    def _place(self, e: Expression) -> int:
        return next((i for i, fact in enumerate(self.goal.facts) if fact.expression == e), -1)

    def _image(self, fact: Fact, places: Places) -> tuple[Fraction, Expression]:
        """The permuted fact as a multiple of one of the goal's."""
        assert fact.expression is not None
        image = permuted(fact.polynomial, places)
        if image == fact.polynomial:
            return Fraction(1), fact.expression
        for other in self.goal.facts:
            if (
                other.expression
                and other.signs == fact.signs
                and primitive(other.polynomial) == primitive(image)
            ):
                return content(image) / content(other.polynomial), other.expression
        names = self.goal.names
        return Fraction(1), rewriter({x: names[i] for x, i in zip(names, places, strict=True)})(
            fact.expression
        )

    def coefficients(self) -> list[Fraction]:
        return [c for weights in self.weights.values() for c in weights.values()]

    def terms(self, unit: Fraction) -> list[Expression]:
        found = []
        for key in sorted(self.roots, key=lambda key: self.roots[key].is_constant()):
            size, square = factored(self.roots[key], self.goal.names, 2)
            weights = {e: c * unit * size for e, c in self.weights[key].items()}
            if len(weights) == 1 or not square:
                found += [flattened([*_factors(e), *square], c) for e, c in weights.items()]
                continue
            sizes = whole(weights.values())
            cofactor = add(
                flattened(_factors(e), Fraction(k)) for e, k in zip(weights, sizes, strict=True)
            )
            found.append(scaled(next(iter(weights.values())) / sizes[0], [cofactor, *square]))
        return found


def _factors(e: Expression) -> tuple[Expression, ...]:
    return e.operands if e.kind == "product" else (e,)


def written(
    goal: Goal, solution: Solution, multiples: Sequence[tuple[Fact, Exponent]]
) -> tuple[list[Expression], list[Expression], list[Expression]]:
    """The factors of m, the terms of m·f, and those of them that are multiples of equations."""
    left, right = _Side(goal), _Side(goal)
    for term in solution.terms:
        label: Label = term.block.label
        if term.root:
            for places in goal.group:
                (left if label.in_multiplier else right).include(term, places)
    # The multiplier gets whole coefficients; and the right side too, if they stay short.
    sizes = left.coefficients() or right.coefficients()
    unit = whole(sizes)[0] / sizes[0]
    every = [*sizes, *right.coefficients()]
    if max(whole(every)) < 1000 and (goal.multiplier or len(sizes) > 1):
        unit = whole(every)[0] / every[0]
    elif max(whole(sizes)) > 10**6:
        unit = 1 / max(sizes)
    multiplier = left.terms(unit)
    factors = _factors(multiplier[0]) if len(multiplier) == 1 else _bracket(multiplier, goal)
    return list(factors), right.terms(unit), _multiples(goal, solution, multiples, unit)


def _bracket(terms: list[Expression], goal: Goal) -> list[Expression]:
    return [add(terms)] if goal.f else []


def _multiples(
    goal: Goal, solution: Solution, multiples: Sequence[tuple[Fact, Exponent]], unit: Fraction
) -> list[Expression]:
    cofactors = [goal.f * 0 for _ in goal.equations]
    equations = [h.polynomial / h.polynomial.leading_coefficient() for h in goal.equations]
    for h in goal.equations:
        terms = {
            e: to_fmpq(x * unit)
            for (fact, e), x in zip(multiples, solution.numbers, strict=True)
            if x and fact is h
        }
        for places in goal.group if terms else ():
            image = permuted(h.polynomial, places)
            i = equations.index(image / image.leading_coefficient())
            ratio = image.leading_coefficient() / goal.equations[i].polynomial.leading_coefficient()
            cofactors[i] += permuted(goal.ring.from_dict(terms), places) * ratio
    return [
        multiply([goal.expression(q), h.expression])
        for q, h in zip(cofactors, goal.equations, strict=True)
        if q and h.expression is not None
    ]

"""A solved program as the identity that a reader sees: factored, with like squares together."""

from collections.abc import Sequence
from fractions import Fraction

from sonccert.algebra.rings import Poly
from sonccert.algebra.rounding import primitive as whole
from sonccert.algebra.signomials import Monomial
from sonccert.kernel.expressions import Expression, add, constant, multiply, rewriter
from sonccert.kernel.rationals import to_fmpq
from sonccert.kernel.relations import POSITIVE
from sonccert.kernel.signs import Evidence
from sonccert.kernel.spelling import spell
from sonccert.prover.statements.goal import Fact, Goal, Places, content, primitive
from sonccert.prover.statements.writing import factored, flattened
from sonccert.sos.program.assembly import ExactSum, Term, dense_exponent

Factors = tuple[Expression, ...]


def _root(goal: Goal, term: Term) -> Poly:
    return goal.ring.from_dict(term.dense_root(len(goal.names)))


class _Side:
    """For each square of more than one term, the products by which it is multiplied."""

    def __init__(self, goal: Goal) -> None:
        self.goal = goal
        self.roots: dict[str, Poly] = {}
        self.weights: dict[str, dict[Factors, Fraction]] = {}
        self.images: dict[tuple[int, Places], tuple[int, Fraction, Expression]] = {}
        self.facts = {
            (str(primitive(fact.polynomial)), fact.signs): (place, fact)
            for place, fact in enumerate(goal.facts)
            if fact.expression is not None
        }

    def include(self, term: Term, root: Poly, places: Places) -> None:
        root = root.permuted(places)
        monomial = root.term_content()
        root = root / monomial
        size = content(root) * (1 if root.leading_coefficient() > 0 else -1)
        root = root / to_fmpq(size)
        coefficient, factors = factored(monomial, self.goal.names, 2)
        for fact in term.block.label.facts:
            if (id(fact), places) not in self.images:
                self.images[id(fact), places] = self._image(fact, places)
        images = [self.images[id(fact), places] for fact in term.block.label.facts]
        for _, ratio, e in sorted(images, key=lambda image: image[0]):
            coefficient *= ratio
            factors.append(e)
        self.roots[key := str(root)] = root
        weights, product = self.weights.setdefault(key, {}), tuple(factors)
        weights[product] = weights.get(product, 0) + coefficient * term.coefficient * size**2

    def _image(self, fact: Fact, places: Places) -> tuple[int, Fraction, Expression]:
        """The permuted fact as a multiple of one of the goal's, with that one's place."""
        image, names = fact.polynomial.permuted(places), self.goal.names
        place, known = self.facts.get((str(primitive(image)), fact.signs), (-1, fact))
        assert known.expression is not None
        if place >= 0 or image == fact.polynomial:
            return place, content(image) / content(known.polynomial), known.expression
        rewrite = rewriter({name: names[i] for name, i in zip(names, places, strict=True)})
        return place, Fraction(1), rewrite(known.expression)

    def coefficients(self) -> list[Fraction]:
        return [c for weights in self.weights.values() for c in weights.values()]

    def terms(self, unit: Fraction) -> list[Factors]:
        """Each term as its factors, of which the first is a number."""
        found: list[Factors] = []
        for key in sorted(self.roots, key=lambda key: self.roots[key].is_constant()):
            size, square = factored(self.roots[key], self.goal.names, 2)
            weights = {factors: c * unit * size for factors, c in self.weights[key].items()}
            if len(weights) == 1 or not square:
                found += [(constant(c), *factors, *square) for factors, c in weights.items()]
            else:
                sizes = list(map(Fraction, whole(weights.values())))
                cofactor = add(map(flattened, weights, sizes))
                found.append((constant(next(iter(weights.values())) / sizes[0]), cofactor, *square))
        return found


def written(
    goal: Goal, solution: ExactSum, multiples: Sequence[tuple[Fact, Monomial]]
) -> tuple[Factors, list[Expression], list[Expression]]:
    """The factors of m; and the terms of m·f, with the multiples of equations apart."""
    left, right = _Side(goal), _Side(goal)
    for term in solution.terms:
        root = _root(goal, term)
        for places in goal.group if root else ():
            (left if term.block.label.in_multiplier else right).include(term, root, places)
    # The multiplier gets whole coefficients, and the right side too, if they stay short.
    sizes = left.coefficients() or right.coefficients()
    unit, every = whole(sizes)[0] / sizes[0], [*sizes, *right.coefficients()]
    if max(whole(every)) < 1000 and (goal.multiplier or len(sizes) > 1):
        unit = whole(every)[0] / every[0]
    elif max(whole(sizes)) > 10**6:
        unit = 1 / max(sizes)
    summed = left.terms(unit)
    multiplier = summed[0] if len(summed) == 1 else (add(map(flattened, summed)),)
    if len(summed) > 1:
        multiplier = _collected(goal, solution, unit, multiplier[0])
    terms = list(map(flattened, right.terms(unit)))
    return multiplier if goal.f else (), terms, _multiples(goal, solution, multiples, unit)


def _collected(goal: Goal, solution: ExactSum, unit: Fraction, m: Expression) -> Factors:
    """The multiplier multiplied out, if that is shorter and evidently positive."""
    own = [term for term in solution.terms if term.block.label.in_multiplier]
    parts = (t.block.label.weight * _root(goal, t) ** 2 * to_fmpq(t.coefficient) for t in own)
    total = sum(parts, goal.f * 0)
    p = sum((total.permuted(places) for places in goal.group), goal.f * 0)
    other = goal.expression(p / -goal.f * to_fmpq(unit))
    if len(spell(other)) < len(spell(m)):
        evidence = Evidence(goal.sequent, [other])
        if evidence.signs(other) == POSITIVE:
            return (other,)
    return (m,)


def _multiples(
    goal: Goal, solution: ExactSum, multiples: Sequence[tuple[Fact, Monomial]], unit: Fraction
) -> list[Expression]:
    cofactors = [goal.f * 0 for _ in goal.equations]
    equations = [h.polynomial / h.polynomial.leading_coefficient() for h in goal.equations]
    for h in goal.equations:
        terms = {
            dense_exponent(m, len(goal.names)): x * unit
            for (fact, m), x in zip(multiples, solution.numbers, strict=True)
            if x and fact is h
        }
        for places in goal.group if terms else ():
            image = h.polynomial.permuted(places)
            i = equations.index(image / image.leading_coefficient())
            ratio = image.leading_coefficient() / goal.equations[i].polynomial.leading_coefficient()
            cofactors[i] += goal.ring.from_dict(terms).permuted(places) * ratio
    return [
        multiply([goal.expression(q), h.expression])
        for q, h in zip(cofactors, goal.equations, strict=True)
        if q and h.expression is not None
    ]

"""The paper's Theorem 3 with symbolic coefficients. `sos.mediated.binomial` has it with numbers."""

from fractions import Fraction

from sonccert.algebra.linear import barycentric
from sonccert.evidence.conditions.formulas import Formulas
from sonccert.evidence.conditions.monomials import weighted_product
from sonccert.kernel.expressions import ONE, Expression, add, divide, negative, power, scaled
from sonccert.kernel.polynomial import Exponent


def squares(formulas: Formulas, theta: Expression) -> list[Expression]:
    """Summands of f, for evidence with a graph. `theta` stands for the circuit number, if not 0."""
    family, terms, graph = formulas.family, formulas.terms, formulas.evidence.graph
    assert graph is not None
    circuit = formulas.evidence.covers[0][0].circuit
    anchors = [family.on_all_space(terms[j].exponent) for j in circuit.outer]
    outer = [formulas.coefficients[j].size for j in circuit.outer]
    steps = family.on_all_space((1,) * len(family.variables))

    def side(point: Exponent) -> Expression:
        """√W(γ) x^(γ/2)."""
        halves = [mu / 2 for mu in barycentric(anchors, point) or ()]
        root = weighted_product(outer, formulas.weights(circuit), halves).expression
        exponent = tuple(Fraction(k, 2 * step) for k, step in zip(point, steps, strict=True))
        return scaled(1, [*_factors(root), *family.powers(exponent)])

    def square(row: tuple[Exponent, ...], sign: int) -> Expression:
        return power(add([side(row[2]), scaled(sign, [side(row[1])])]), 2)

    rows = zip(graph.children, graph.weights, strict=True)
    summands = [scaled(weight, [square(row, -1)]) for row, weight in rows]
    exponent, c = terms[circuit.inner]
    if formulas.squares[circuit.inner]:
        summands.append(scaled(1, [add([theta, c]), *family.powers(exponent)]))
    else:
        below = scaled(2 / graph.weights[0], [theta])
        summands[:1] = (
            scaled(1, [divide(add([theta, own]), below), square(graph.children[0], sign)])
            for sign, own in ((-1, negative(c)), (1, c))
        )
    others = (term for i, term in enumerate(terms) if i not in (circuit.inner, *circuit.outer))
    return summands + [scaled(1, [*_factors(c), *family.powers(e)]) for e, c in others]


def _factors(e: Expression) -> tuple[Expression, ...]:
    return e.operands if e.kind == "product" else () if e == ONE else (e,)

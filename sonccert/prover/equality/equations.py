"""The equations of a branch as a person writes them: a = b = 1, 2*a = c, a + b = 1."""

from collections.abc import Sequence
from itertools import pairwise

from sonccert.algebra.rings import Poly
from sonccert.kernel.expressions import Expression
from sonccert.kernel.relations import Relation
from sonccert.prover.equality.branch import Branch
from sonccert.prover.statements.goal import primitive


def equations_of(branch: Branch) -> tuple[Relation, ...]:
    """What the basis says of the variables."""
    generators = branch.generators
    basis = [p for p, _ in branch.basis if generators.is_in_variables(p)]
    values: dict[Poly, list[Poly]] = {}
    others = []
    for p in sorted(basis, key=lambda p: p.monomial(0), reverse=True):
        if sum(p.monomial(0)) == 1:
            unknown = generators.ring.term(1, p.monomial(0))
            values.setdefault(unknown - p / p.leading_coefficient(), []).append(unknown)
        else:
            others.append(p)
    relations = []
    for value, unknowns in values.items():
        written = [(generators.expression(x), generators.expression(value)) for x in unknowns]
        relations += chained(written)
        is_whole_multiple = len(value) == 1 and value.leading_coefficient().denominator == 1
        if generators.is_in_variables(value) and not is_whole_multiple:
            relations[-1] = _balanced(unknowns[-1] - value, branch)
    return (*relations, *(_balanced(p, branch) for p in others))


def _balanced(p: Poly, branch: Branch) -> Relation:
    """With whole coefficients, and each term on the side where it is positive."""
    p = primitive(p / p.leading_coefficient())
    left = p.context().from_dict({exponent: c for exponent, c in p.terms() if c > 0})
    return Relation(branch.generators.expression(left), "=", branch.generators.expression(left - p))


def chained(solved: Sequence[tuple[Expression, Expression]]) -> list[Relation]:
    """Variables with one value are equated in a row: a = b, b = 1."""
    alike: dict[Expression, list[Expression]] = {}
    for unknown, value in solved:
        alike.setdefault(value, []).append(unknown)
    return [
        Relation(left, "=", right)
        for value, unknowns in alike.items()
        for left, right in pairwise([*unknowns, value])
    ]

"""The bound that shows in how f is written: a constant plus evidently nonnegative terms."""

from collections.abc import Iterator
from fractions import Fraction

from sonccert.deadline import Deadline
from sonccert.kernel.expressions import Expression, add, constant, negative
from sonccert.kernel.relations import NONNEGATIVE
from sonccert.kernel.rules import Identity, Proof
from sonccert.kernel.sequent import Sequent
from sonccert.kernel.signs import Evidence
from sonccert.kernel.workspace import Workspace
from sonccert.relaxations.program import Bound


def evident_bound(sequent: Sequent, f: Expression, deadline: Deadline) -> Iterator[Bound]:
    value, terms, workspace = Fraction(0), [], Workspace()
    for term in _terms(f):
        deadline.check()
        if term.kind == "constant":
            value += term.number
        elif Evidence(sequent, [term], workspace).signs(term) <= NONNEGATIVE:
            terms.append(term)
        else:
            return

    def prove(gamma: Fraction, deadline: Deadline) -> Proof:
        spare = [constant(value - gamma)] if value > gamma else []
        return Proof((), Identity(add(terms + spare)))

    yield Bound(value, prove, 1e-3 * len(terms))


def _terms(e: Expression) -> list[Expression]:
    if e.kind == "negative":
        return list(map(negative, _terms(e.operands[0])))
    return [part for term in e.operands for part in _terms(term)] if e.kind == "sum" else [e]

"""Evident signs for the search, which asks often and must not wait long for any one answer."""

from collections.abc import Iterable

from sonccert.kernel.expansion import atoms, expander
from sonccert.kernel.expressions import Expression, subtract
from sonccert.kernel.faults import Budget
from sonccert.kernel.relations import Signs
from sonccert.kernel.sequent import Sequent
from sonccert.kernel.signs import Evidence
from sonccert.kernel.workspace import Workspace

# In operations on terms. Past this, no engine could use the expansion.
_MAX_WORK = 20_000_000


def small_workspace() -> Workspace:
    return Workspace(Budget("expanding a goal", _MAX_WORK))


def evidence_for(sequent: Sequent, expressions: Iterable[Expression]) -> Evidence:
    return Evidence(sequent, expressions, small_workspace())


def evident_signs(sequent: Sequent, e: Expression) -> Signs:
    return evidence_for(sequent, [e]).signs(e)


def are_equal(left: Expression, right: Expression) -> bool:
    """Whether they have one expansion."""
    if left == right:
        return True
    gap = subtract(left, right)
    return expander(sorted(gap.variables), atoms([gap])).is_zero(gap)

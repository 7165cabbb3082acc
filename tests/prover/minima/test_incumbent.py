"""When the search for a minimum may stop."""

from fractions import Fraction

import pytest

from sonccert.deadline import Deadline
from sonccert.kernel.expressions import variable
from sonccert.points.problem import LocalProblem
from sonccert.prover.minima.incumbent import Incumbent


@pytest.mark.parametrize(("gap", "is_closed"), [(0, True), (80, True), (91, False), (200, False)])
def test_a_gap_is_closed_while_there_is_room_to_shorten_the_bound(gap, is_closed):
    incumbent = Incumbent(LocalProblem(("x",), variable("x"), ()), Fraction(1, 100), Deadline())
    incumbent.set_ceiling(Fraction(10_000))
    incumbent.raise_bound(Fraction(10_000 - gap))
    assert incumbent.is_closed == is_closed

from fractions import Fraction

import numpy as np
import pytest

from sonccert.algebra.signomials import single
from sonccert.deadline import Deadline
from sonccert.sos.program.entropy import MomentProgram

MOMENTS = {(): 0, single(0): 1, single(0, 4): 2}


@pytest.mark.parametrize("sign", [1, -1])
def test_the_least_value_of_a_circuit_comes_with_that_circuit(sign):
    """x^4 ± 4x is at least -3, since 3 + x^4 >= 4|x| with the weights 3/4 and 1/4."""
    program = MomentProgram(len(MOMENTS))
    program.constrain(("zero", 1), {0: 1})
    term = program.add_circuits(single(0), [(), single(0, 4)], MOMENTS, is_nonnegative=False)
    found = program.solve([0, 4 * sign, 1], [-1], Deadline())
    (simplex,) = term.simplices(found.dual, Deadline(), noise=1e-4)
    assert found.dual[0] == pytest.approx(-3)
    assert simplex.weights == (Fraction(3, 4), Fraction(1, 4))
    assert simplex.size == pytest.approx(4 * sign, rel=1e-4)
    assert simplex.logs == pytest.approx(np.zeros(2), abs=1e-4)


def test_a_term_outside_the_hull_has_no_circuits():
    program = MomentProgram(len(MOMENTS))
    assert program.add_circuits(single(0, 4), [(), single(0)], MOMENTS, is_nonnegative=True) is None

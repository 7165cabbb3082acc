from fractions import Fraction

import pytest

from sonccert.kernel import radicals
from sonccert.kernel.counterexamples import check_counterexample
from sonccert.kernel.faults import Fault, TooLarge
from tests.kernel.samples import statement

ROOT_2 = radicals.product([(2, Fraction(1, 2))])


def test_the_failing_link_of_a_chain_is_named():
    claim = statement("x > 1; x > sqrt(2)", "x**2 == 2")
    assert check_counterexample(claim, [ROOT_2]) == claim.goals[1]


@pytest.mark.parametrize(
    ("goals", "given", "point", "cause"),
    [
        ("x >= sqrt(2)", "", [ROOT_2], "goal holds"),
        ("x < 1", "x**2 == 2", [Fraction(2**0.5)], "hypothesis fails"),
        ("x > 1", "x > 0", [Fraction(0)], "hypothesis fails"),
        ("x/x > 0", "", [Fraction(0)], "not defined"),
        ("x > 0; sqrt(x) >= 0", "", [Fraction(-1)], "not defined"),
        ("x > y", "", [Fraction(0)], "one value for each"),
    ],
)
def test_a_point_that_refutes_nothing_is_a_fault(goals, given, point, cause):
    with pytest.raises(Fault, match=cause):
        check_counterexample(statement(goals, given), point)


def test_an_enormous_value_concludes_nothing():
    with pytest.raises(TooLarge):
        check_counterexample(statement("x**1000000000000 < 0"), [Fraction(3)])

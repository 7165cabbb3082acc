"""What sonccert prints of a statement, it reads again as the same claim."""

import random
import re
from fractions import Fraction

import pytest

from sonccert import prove
from sonccert.kernel.evaluation import Evaluator
from sonccert.parsing import read_problem

CLAIMS = [
    "1/(a - 1)^2 + 1/(b - 1)^2 > 0, a, b > 0",
    "a^2 + b^2 + c^2 >= 1/3 for a >= b >= c with a + b + c = 1",
    "|x| + max(x, y, 1) >= min(x, -y) for 0 <= x < 1/2",
    "x^2 + x^(-2) >= 2",
    "x^2 + 1 > 1/2 >= -x^2 for x + 1 != 0, x - 1 != 0, 2*x < 7",
    "x^(2/3) + sqrt(2*x)^3 >= 0, y != x",
    "x^3 + 2 >= 3x, x >= 0",
    "x^4*y^2 + x^2*y^4 + 1 >= 3*x^2*y^2",
]


def truths(statement):
    """At each of some points: whether it meets the hypotheses, and if so the signs of the goals."""
    generator, found = random.Random(0), []
    for _ in range(30):
        values = [Fraction(generator.randint(-1, 4), 3) for _ in statement.variables]
        at = Evaluator(dict(zip(statement.variables, values, strict=True)))
        meets = all(map(at.holds, statement.facts))
        found.append(meets and [(at.enclosure(g.difference, 20), g.signs) for g in statement.goals])
    return [row and [(round(float(low), 4), signs) for (low, _), signs in row] for row in found]


@pytest.mark.parametrize("claim", CLAIMS)
def test_the_printed_verdict_is_read_as_its_claim(claim):
    printed = str(prove(claim, time_limit=30))
    assert truths(read_problem(printed).statement) == truths(read_problem(claim).statement)


@pytest.mark.parametrize("claim", CLAIMS)
def test_the_rocq_theorem_is_read_as_its_claim_wherever_its_lines_break(claim):
    exported = prove(claim, time_limit=30).to_rocq()
    theorem = re.findall(r"(?s)\nTheorem .*?\.\n", exported)[-1].replace(" ", "\n  ")
    read = read_problem(f"{theorem}Proof.\n  intros.\nQed.\n")
    assert truths(read.statement) == truths(read_problem(claim).statement)

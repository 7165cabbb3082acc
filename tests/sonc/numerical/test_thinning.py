import numpy as np

from sonccert import lower_bound
from sonccert.deadline import Deadline
from sonccert.sonc.numerical import thinning
from sonccert.sonc.numerical.program import SplitProgram
from sonccert.sonc.problem import as_problem
from tests.families import tight


def test_few_circuits_of_a_tight_split_still_prove_it(monkeypatch):
    monkeypatch.setattr(thinning, "_MANY_CIRCUITS", 0)
    f = tight(1, 4, 30, 90, degree=14)
    program = SplitProgram(as_problem(f, "nonnegative"), Deadline())
    solution = next(s for s in program.solutions() if s.gap < 1e-9)
    rows = thinning.thinned(solution, np.flatnonzero(solution.split > 1e-6), Deadline())
    assert len(rows) <= 1.2 * len(f.terms) < len(solution.split) / 2
    assert lower_bound(f).bound == 0

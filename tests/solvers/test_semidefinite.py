import math
import os
import subprocess
import sys

import numpy as np
import pytest
from scipy import sparse

from sonccert.deadline import Deadline, OutOfTime
from sonccert.solvers import semidefinite
from sonccert.solvers.semidefinite import SemidefiniteProgram, triangle


@pytest.fixture(params=[(0, 1), (1, 0)], ids=["Clarabel", "QICS"])
def solver(request, monkeypatch):
    monkeypatch.setattr(semidefinite, "_seconds", lambda *_: request.param)


def least_eigenvalue(matrix, deadline):
    """Maximise a + b, both free, with matrix = (a + b + s) I + X and s >= 0."""
    i, j = triangle(len(matrix))
    columns = sparse.csc_array(np.column_stack([i == j, i == j, i == j, np.eye(len(i))]))
    program = SemidefiniteProgram([1, 1], columns, matrix[i, j], [1, 0, len(matrix)], 1e-10)
    return program.solve(deadline)


def test_both_solvers_find_the_least_eigenvalue_of_a_path(solver):
    path = 2 * np.eye(4) - np.eye(4, k=1) - np.eye(4, k=-1)
    found = least_eigenvalue(path, Deadline())
    least = 2 - 2 * math.cos(math.pi / 5)
    assert found.numbers.sum() == pytest.approx(least, abs=1e-7)
    assert found.matrices[2] == pytest.approx(path - least * np.eye(4), abs=1e-6)
    assert found.functional @ path[triangle(4)] == pytest.approx(least, abs=1e-7)


def test_an_infeasible_program_has_no_solution(solver):
    program = SemidefiniteProgram([], sparse.eye_array(1), np.array([-1.0]), [1], 1e-10)
    assert program.solve(Deadline()) is None


def test_no_work_begins_after_the_deadline(solver):
    with pytest.raises(OutOfTime):
        least_eigenvalue(np.eye(2), Deadline(0))


def test_qics_needs_no_folder_to_write_to_and_leaves_the_callers_process_alone():
    script = """
import multiprocessing, numpy, scipy.sparse, sys
from sonccert.deadline import Deadline
from sonccert.solvers import semidefinite as s
s._seconds = lambda *_: (1, 0)
program = s.SemidefiniteProgram([], scipy.sparse.eye_array(1), numpy.array([1.5]), [1], 1e-10)
(found,) = program.solve(Deadline()).matrices
print(found[0].round(6), "numba" in sys.modules, multiprocessing.get_start_method(True))
"""
    # This leaves numba no place for its cache, also where the tests may write anywhere.
    nowhere = {"NUMBA_CACHE_LOCATOR_CLASSES": "UserProvidedCacheLocator", "NUMBA_CACHE_DIR": ""}
    command = [sys.executable, "-c", script]
    output = subprocess.check_output(command, env=os.environ | nowhere, text=True)
    assert output == "[1.5] False None\n"

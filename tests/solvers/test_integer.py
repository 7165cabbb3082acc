"""python-mip's process, with small stand-ins for a solver that misbehaves."""

import multiprocessing
import os
import signal
import subprocess
import sys

import pytest

from sonccert.deadline import Deadline
from sonccert.errors import SolverError
from sonccert.solvers.integer import WORKER, IntegerProgram, ProgramTooLarge, solve
from sonccert.solvers.memory import limited_to
from sonccert.solvers.processes import shared_workers

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and fork")


def end_workers():
    shared_workers(WORKER).end()


def knapsack(whole=True):
    """Items of sizes 3, 4, 5 and values 4, 5, 6 in a sack of 8: the first and the last."""
    program = IntegerProgram()
    items = [program.column(cost=-value, whole=whole) for value in (4, 5, 6)]
    program.row(dict(zip(items, (3, 4, 5), strict=True)), "<", 8)
    return program


def best_value(_=None):
    return solve(knapsack(), None, Deadline()).bound


@pytest.fixture
def stand_in(tmp_path, monkeypatch):
    def install(source):
        (tmp_path / "mip.py").write_text(source)
        monkeypatch.syspath_prepend(tmp_path)

    end_workers()
    yield install
    end_workers()


def test_one_quiet_process_solves_one_program_after_another(capfd):
    solution = solve(knapsack(), None, Deadline())
    assert (solution.status, [round(x) for x in solution.values]) == ("optimal", [1, 0, 1])
    workers = set(shared_workers(WORKER).alive)
    assert solve(knapsack(whole=False), None, Deadline()).bound == pytest.approx(-10.2)
    program = knapsack()
    program.row({0: 1, 1: 1, 2: 1}, "=", 3)
    assert solve(program, None, Deadline.after(60)).status == "infeasible"
    assert shared_workers(WORKER).alive == workers
    assert capfd.readouterr() == ("", "")


@posix
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_daemonic_forked_worker_gets_a_solver_of_its_own():
    best_value()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.map(best_value, [0]) == [-10]
    assert best_value() == -10


def test_a_solver_that_ignores_its_limit_is_ended(stand_in):
    stand_in("import time; time.sleep(3600)")
    assert solve(knapsack(), None, Deadline.after(0.3)).status == "stopped"
    assert not shared_workers(WORKER).alive


@pytest.mark.parametrize(
    ("source", "cause"),
    [("raise OSError('no libCbc')", "no libCbc"), ("import os; os._exit(7)", "status 7")],
)
def test_a_solver_that_cannot_load_or_dies_is_named(stand_in, source, cause):
    stand_in(source)
    with pytest.raises(SolverError, match=f"CBC.*{cause}.*search"):
        best_value()


def test_a_solver_that_takes_too_much_memory_is_ended(stand_in):
    stand_in("import time; time.sleep(3600)")
    with limited_to("1MB"), pytest.raises(ProgramTooLarge, match="memory"):
        best_value()


@posix
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_the_solver_ends_with_its_parent(name, tmp_path):
    os.mkfifo(pipe := tmp_path / "alive")
    (tmp_path / "mip.py").write_text(
        f"import time; alive = open({str(pipe)!r}, 'w')\n"
        "time.sleep(60); print('late', file=alive, flush=True)"
    )
    (script := tmp_path / "unguarded.py").write_text(
        "from sonccert.graphs import maximal_graph\n"
        "maximal_graph('0 4', method='mip', time_limit=None)\n"
    )
    with subprocess.Popen([sys.executable, script], stderr=subprocess.PIPE, text=True) as parent:
        with open(pipe) as alive:
            parent.send_signal(getattr(signal, name))
            assert alive.read() == ""
        assert ("KeyboardInterrupt" in parent.stderr.read()) == (name == "SIGINT")

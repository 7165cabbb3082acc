"""What runs in python-mip's process; `integer` is the other end."""

import math
import os
import threading
import time
from typing import Any

import psutil

from sonccert.solvers import memory
from sonccert.solvers.integer import OUT_OF_MEMORY, IntegerProgram, IntegerSolution


def _watch_memory(chosen: int | None, done: threading.Event) -> None:
    """The limit is taken anew each time, so solvers that run side by side share what is free."""
    while not done.wait(0.05):
        if (held := psutil.Process().memory_info().rss) > memory.limit(chosen, held):
            os._exit(OUT_OF_MEMORY)


def _model(program: IntegerProgram, solver: str) -> tuple[Any, list[Any]]:
    import mip

    model = mip.Model(solver_name=solver)
    model.verbose = 0
    model.threads = 1
    model.max_mip_gap = 0.0
    columns = zip(program.lows, program.highs, program.costs, program.whole, strict=True)
    variables = [
        model.add_var(lb=low, ub=high, obj=cost, var_type=mip.INTEGER if whole else mip.CONTINUOUS)
        for low, high, cost, whole in columns
    ]
    first = 0
    for end, sense, right in zip(program.ends, program.senses, program.rights, strict=True):
        sides = [variables[i] for i in program.indices[first:end]], list(program.values[first:end])
        model.add_constr(mip.LinExpr(*sides, const=-right, sense=sense))
        first = end
    if program.start:
        model.start = [(variables[i], 1.0) for i in program.start]
    return model, variables


def _solve(
    program: IntegerProgram, solver: str, seconds: float, preprocess: bool
) -> IntegerSolution:
    end = time.monotonic() + seconds
    model, variables = _model(program, solver)
    if not preprocess:
        model.preprocess = 0
    begun = time.monotonic()
    # Stopping early leaves time to hand back the best solution before this process is killed.
    allowed = max(0.05, 0.85 * (end - begun) - 0.1)
    status = model.optimize(**{"max_seconds": allowed} if allowed < 1e8 else {}).name
    # CBC also says this when its time runs out in preprocessing.
    if status in ("INFEASIBLE", "INT_INFEASIBLE") and time.monotonic() - begun < allowed:
        return IntegerSolution("infeasible", None, math.inf)
    if status not in ("OPTIMAL", "FEASIBLE") or None in (values := [v.x for v in variables]):
        return IntegerSolution("stopped")
    if status == "OPTIMAL":
        return IntegerSolution("optimal", values, model.objective_value)
    bound = model.objective_bound
    return IntegerSolution("stopped", values, -math.inf if bound is None else bound)


def answer(job: tuple[IntegerProgram, str, float, bool]) -> IntegerSolution | str:
    """The solution, or the text of what went wrong."""
    done = threading.Event()
    threading.Thread(target=_watch_memory, args=(job[0].memory_limit, done), daemon=True).start()
    try:
        return _solve(*job)
    except MemoryError:
        os._exit(OUT_OF_MEMORY)
    except Exception as error:
        return f"{type(error).__name__}: {error}"
    finally:
        done.set()

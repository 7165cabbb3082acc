"""What runs in python-mip's process; `integer` is the other end. Plain data goes in and out."""

import functools
import math
import os
import threading
import time
from typing import Any

import psutil

from sonccert.solvers.integer import OUT_OF_MEMORY

MAX_MEMORY = 700 * 2**20


@functools.cache
def _watch_memory() -> None:
    def watch() -> None:
        while psutil.Process().memory_info().rss < MAX_MEMORY:
            time.sleep(0.05)
        os._exit(OUT_OF_MEMORY)

    threading.Thread(target=watch, daemon=True).start()


def _solve(job: dict[str, Any]) -> tuple[str, list[float] | None, float]:
    import mip

    begun = time.monotonic()
    model = mip.Model(solver_name=job["solver"])
    model.verbose = 0
    model.threads = 1
    model.max_mip_gap = 0.0
    variables = [
        model.add_var(lb=low, ub=high, obj=cost, var_type=mip.INTEGER if whole else mip.CONTINUOUS)
        for low, high, cost, whole in job["columns"]
    ]
    for terms, sense, right in job["rows"]:
        sides = [variables[i] for i in terms], list(terms.values())
        model.add_constr(mip.LinExpr(*sides, const=-right, sense=sense))
    if job["start"]:
        model.start = [(variables[i], 1.0) for i in job["start"]]
    seconds = job["seconds"] - (time.monotonic() - begun)
    # Stopping early leaves time to hand back the best solution before this process is killed.
    limit = {"max_seconds": max(0.05, 0.85 * seconds - 0.1)} if seconds < 1e8 else {}
    status = model.optimize(**limit).name
    if status in ("INFEASIBLE", "INT_INFEASIBLE"):
        # CBC also says this when its time runs out in preprocessing.
        in_time = time.monotonic() - begun < job["seconds"] - seconds + limit.get(
            "max_seconds", 1e8
        )
        return ("infeasible", None, math.inf) if in_time else ("stopped", None, -math.inf)
    if status not in ("OPTIMAL", "FEASIBLE"):
        return "stopped", None, -math.inf
    values = [variable.x for variable in variables]
    if None in values:
        return "stopped", None, -math.inf
    if status == "OPTIMAL":
        return "optimal", values, model.objective_value
    bound = model.objective_bound
    return "stopped", values, -math.inf if bound is None else bound


def answer(job: dict[str, Any]) -> object:
    """The solution's fields, or the text of what went wrong."""
    _watch_memory()
    try:
        return _solve(job)
    except Exception as error:
        return f"{type(error).__name__}: {error}"

"""The child process that runs python-mip; `sonccert.solvers.integer` is the other end.

It is run as a script, and reads and writes pickles of plain data.
"""

import math
import os
import pickle
import queue
import sys
import threading
import time
from typing import Any, BinaryIO

MAX_MEMORY = 700 * 2**20
OUT_OF_MEMORY = 86


def _listen(stream: BinaryIO, jobs: "queue.Queue[dict[str, Any]]") -> None:
    """The stream ends when the parent does, however that happens, and takes this process along."""
    try:
        while True:
            jobs.put(pickle.load(stream))
    finally:
        os._exit(0)


def _resident() -> int:
    # Not getrusage: on Linux its peak starts from that of the parent.
    with open("/proc/self/statm", encoding="ascii") as status:
        return int(status.read().split()[1]) * os.sysconf("SC_PAGE_SIZE")


def _watch_memory() -> None:
    while _resident() < MAX_MEMORY:
        time.sleep(0.05)
    os._exit(OUT_OF_MEMORY)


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


def main() -> None:
    # Solvers print whatever they are told, so the answers go out by a descriptor of their own.
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    jobs: queue.Queue[dict[str, Any]] = queue.Queue()
    threading.Thread(target=_listen, args=(requests, jobs), daemon=True).start()
    if sys.platform == "linux":
        threading.Thread(target=_watch_memory, daemon=True).start()
    while True:
        try:
            answer: object = _solve(jobs.get())
        except Exception as error:
            answer = f"{type(error).__name__}: {error}"
        pickle.dump(answer, answers)
        answers.flush()


if __name__ == "__main__":
    main()

"""Cases of equality for the true reference statements: python -m tests.benchmarks.equality

A statement counts as tight unless it is proved that equality never holds. Proof and cases share one
time limit, and `verify` reads each result.
"""

import statistics
from collections import Counter
from functools import partial

import sonccert
from tests.benchmarks.inequalities import LIMIT, rows, warm_up
from tests.benchmarks.timing import timed


def outcome(result):
    if result.equality is None:
        return "no proof, or a chain"
    assert sonccert.verify(result)
    if not result.equality.complete:
        return "tight, incomplete"
    return "tight, complete" if result.equality.cases else "never equal"


def main():
    warm_up(peer=False)
    outcomes, times = Counter(), []
    for row in rows("inequalities.jsonl", every=1):
        if row["holds"]:
            options = {"given": row["given"], "equality": True, "time_limit": LIMIT}
            seconds, found, _ = timed(
                partial(sonccert.prove, row["goal"], **options), 3 * LIMIT, outcome
            )
            print(f"{row['id']} {found} {seconds:.2f}", flush=True)
            outcomes[found] += 1
            times.append(seconds)
    print(f"{dict(outcomes)}; median {statistics.median(times):.2f} s")


if __name__ == "__main__":
    main()

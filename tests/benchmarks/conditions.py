"""Conditions for the hexagon of dual phosphorylation: python -m tests.benchmarks.conditions [DRAWS]

The samples are drawn as CRNHexagon draws them, and about a ninth are kept. Times are CPU seconds.
"""

import sys
import time

import sonccert
from examples.phosphorylation_covers import HEXAGON, PARAMS, QUESTION, draw

if __name__ == "__main__":
    samples = draw(int(sys.argv[1]) if sys.argv[1:] else 10_000_000)
    count = len(samples["K1"])
    # The first call loads the solvers.
    sonccert.conditions("x^4 + a*x^2 + x + 1", "a")
    for covers in ("pure", "best"):
        start = time.process_time()
        found = sonccert.conditions(HEXAGON, PARAMS, **QUESTION, covers=covers)
        middle = time.process_time()
        met = found.holds(samples).sum()
        print(
            f"{len(found.covers)} {covers} covers, found in {middle - start:.2f} s, certify",
            f"{met:,} of {count:,} samples ({met / count:.3%}), evaluated in",
            f"{time.process_time() - middle:.2f} s; the best one {found.rank(samples)[0][1]:.3%}",
        )

"""The paper's experiment on maximal graphs: the method auto beside its integer program.

Both times include listing the lattice points and checking the graph. A run that ends for want of
time or memory counts with the time that it took, so a speed-up marked ">" is a lower bound.
"""

import random
from statistics import mean

from sonccert.graphs import maximal_graph
from tests.benchmarks.simplices import CLASSES, memory_line, options, random_simplex, timed


def main():
    given = options(__doc__, instances=40, time_limit=6.0)
    settings = {"solver": given.solver, "time_limit": given.time_limit}
    print(f"Time limit {given.time_limit:g} s. Vertices and times are means.\n")
    print(
        "| dimension | degree | simplices | vertices | auto, ms | mip, ms "
        "| mip time-outs | mip out of memory | speed-up |"
    )
    print("|" + " ---: |" * 9)
    for dimension, degrees in CLASSES.items():
        for degree in degrees:
            chance = random.Random(f"{given.seed} {dimension} {degree}")
            count = given.instances if degree < 100 else 1 + given.instances // 6
            cases = [random_simplex(chance, dimension, degree) for _ in range(count)]
            auto, mip = (
                [timed(maximal_graph, anchors, method=method, **settings) for anchors in cases]
                for method in ("auto", "mip")
            )
            assert all(a and m in (a, None) for (_, a), (_, m) in zip(auto, mip, strict=True))
            fast, slow = (mean(seconds for seconds, _ in runs) for runs in (auto, mip))
            unsolved = [seconds for seconds, size in mip if size is None]
            # The solver is asked to stop a little before the limit.
            late = sum(seconds > 0.8 * given.time_limit for seconds in unsolved)
            print(
                f"| {dimension} | {degree} | {count} | {mean(size for _, size in auto):.0f} "
                f"| {fast * 1e3:.2f} | {slow * 1e3:.1f} | {late} | {len(unsolved) - late} "
                f"| {'>' * bool(unsolved)}{slow / fast:.1f} |",
                flush=True,
            )
    print(f"\n{memory_line()}")


if __name__ == "__main__":
    main()

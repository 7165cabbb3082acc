"""The paper's experiment on minimal graphs: the method auto beside its integer programs.

Each simplex gets 1, 3 and 5 random lattice points as targets, in all three domains. They are drawn
from its maximal mediated set, so that there is a graph to find. A run that proves no optimum is a
time-out, and counts as the time limit for either method.
"""

import random
from collections import defaultdict
from statistics import geometric_mean

from sonccert.graphs import maximal_graph, minimal_graph
from tests.benchmarks.simplices import (
    CLASSES,
    memory_line,
    options,
    random_simplex,
    timed,
)


def instances(given):
    for dimension, degrees in CLASSES.items():
        chance = random.Random(f"{given.seed} {dimension}")
        for count in [1, 3, 5] * given.instances:
            points = []
            while len(points) < count:
                anchors = random_simplex(chance, dimension, chance.choice(degrees))
                points = maximal_graph(anchors).vertices[len(anchors) :]
            yield dimension, anchors, chance.sample(points, count)


def row(label, pairs):
    auto, mip = (geometric_mean([pair[i][0] for pair in pairs]) for i in (0, 1))
    late = [sum(pair[i][1] is None for pair in pairs) for i in (0, 1)]
    return (
        f"| {label} | {len(pairs)} | {auto * 1e3:.2f} | {mip * 1e3:.1f} "
        f"| {late[0]} | {late[1]} | {mip / auto:.1f} |"
    )


def main():
    given = options(__doc__, instances=2, time_limit=2.0)
    settings = {"solver": given.solver, "time_limit": given.time_limit}
    groups = defaultdict(list)
    for dimension, anchors, targets in instances(given):
        for domain in ("even", "integer", "real"):
            pair = [
                timed(minimal_graph, anchors, targets, domain=domain, method=method, **settings)
                for method in ("auto", "mip")
            ]
            sizes = {size for _, size in pair}
            assert len(sizes - {None}) <= 1, (anchors, targets, domain, sizes)
            pair = [(seconds if size else given.time_limit, size) for seconds, size in pair]
            labels = [f"dimension {dimension}", f"domain {domain}", f"targets: {len(targets)}"]
            for label in [*labels, "total", *["total, solved by both"] * (None not in sizes)]:
                groups[label].append(pair)
    print(f"Time limit {given.time_limit:g} s. Times and speed-ups are geometric means.\n")
    print("| class | runs | auto, ms | mip, ms | auto time-outs | mip time-outs | speed-up |")
    print("| --- | ---: | ---: | ---: | ---: | ---: | ---: |")
    for label in sorted(groups):
        print(row(label, groups[label]))
    print(f"\n{memory_line()}")


if __name__ == "__main__":
    main()

"""Minimal graphs on the triangles of planar-graphs.jsonl in SONCCERT_DATA, with 2 s for each."""

import json
import os
import time
from pathlib import Path

from sonccert.graphs import minimal_graph

TIME_LIMIT = 2.0


def main():
    lines = (Path(os.environ["SONCCERT_DATA"]) / "planar-graphs.jsonl").read_text().splitlines()
    print("| triangle | best known | vertices | lower bound | seconds |")
    print("| --- |" + " ---: |" * 4)
    proved = larger = 0
    for row in map(json.loads, lines):
        start = time.perf_counter()
        question = row["anchors"], row["targets"]
        graph = minimal_graph(*question, domain=row["domain"], time_limit=TIME_LIMIT)
        seconds, size = time.perf_counter() - start, len(graph.vertices)
        assert graph.lower_bound <= row["best"] and (size >= row["best"] or not row["proved"])
        proved += graph.optimal
        larger += size > row["best"]
        print(f"| {row['id']} | {row['best']} | {size} | {graph.lower_bound} | {seconds:.2f} |")
    print(f"\n{proved} of {len(lines)} proved minimal; {larger} larger than the best known")


if __name__ == "__main__":
    main()

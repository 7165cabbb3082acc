"""Test Reznick's conjecture that every even triangle is an H-simplex or an M-simplex.

The maximal mediated set of an H-simplex holds all its lattice points; that of an M-simplex holds
only its vertices and their midpoints. Lattice maps preserve the kind, and take every even triangle
to twice (0, 0), (a, 0), (b, c) with 0 <= b < c, so those are all that need testing.

    python simplex_census.py [N]    tests every even triangle of area at most 2N
"""

import sys
from collections import Counter

from sonccert import batch

largest = int(sys.argv[1]) if len(sys.argv) > 1 else 30
triangles = (
    f"0,0 {2 * a},0 {2 * b},{2 * c}"
    for a in range(1, largest + 1)
    for c in range(1, largest // a + 1)
    for b in range(c)
)
jobs = ({"id": anchors, "command": "graph max", "anchors": anchors} for anchors in triangles)

kinds = Counter()
for result in batch.results(jobs):
    if result["status"] != "found":
        sys.exit(f"no answer for {result['id']}: {result}")
    kind = result["graphs"][0]["kind"] or "neither"
    kinds[kind] += 1
    if kind == "neither":
        print("A counterexample:", result["id"])

print(f"{kinds.total()} even triangles of area at most {2 * largest}:")
print(f"{kinds['H']} H-simplices, {kinds['M']} M-simplices, {kinds['neither']} of neither kind")

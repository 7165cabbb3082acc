"""Slow, plain versions of what `sonccert.graphs` computes, straight from the definitions."""

from fractions import Fraction
from functools import cache
from itertools import combinations, product

from flint import fmpq_mat, fmpz_mat
from hypothesis import strategies as st

from sonccert.algebra.linear import barycentric


@st.composite
def anchor_sets(draw, step=1, dimensions=(1, 2, 2, 2, 3), spare=2):
    """Any few points: simplices, flat sets, sets with inner points."""
    dimension = draw(st.sampled_from(dimensions))
    reach = {1: 9, 2: 4, 3: 2}.get(dimension, 1)
    point = st.tuples(*[st.integers(-1, reach).map(lambda x: step * x)] * dimension)
    most = dimension + 1 + spare
    return draw(st.lists(point, min_size=max(2, dimension), max_size=most, unique=True))


def hull_points(anchors):
    """Carathéodory's theorem on every point of the bounding box."""
    box = product(*(range(min(column), max(column) + 1) for column in zip(*anchors, strict=True)))
    simplices = [s for k in range(1, len(anchors[0]) + 2) for s in combinations(anchors, k)]
    return [p for p in box if any(min(barycentric(s, p) or [-1]) >= 0 for s in simplices)]


def pairs(vertex, points, domain):
    usable = {p for p in points if domain != "even" or not any(x % 2 for x in p)}
    mirrored = {a: tuple(2 * v - x for v, x in zip(vertex, a, strict=True)) for a in usable}
    return [(a, b) for a, b in mirrored.items() if a < b and b in usable]


def maximal_set(anchors, domain):
    points, before = set(hull_points(anchors)), None
    while points != before:
        before, points = points, {p for p in points if p in anchors or pairs(p, points, domain)}
    return points


def minimal_arc_sets(anchors, targets, domain):
    """Give each vertex every pair of children in turn, under a growing limit on the size."""
    points = maximal_set(anchors, domain)
    options = {p: pairs(p, points, domain) for p in points}

    def complete(vertices, rows, limit):
        if len(vertices) <= limit:
            bare = vertices.difference(anchors, (row[0] for row in rows))
            if not bare:
                yield rows
                return
            for pair in options[vertex := min(bare)]:
                yield from complete(vertices.union(pair), rows | {(vertex, *pair)}, limit)

    for limit in range(len(points) + 1):
        if found := set(complete({*anchors, *targets}, frozenset(), limit)):
            return found
    raise AssertionError("the targets lie in the maximal set")


@cache
def real_graphs(corners, size):
    """Every graph on a standard simplex with `size` other vertices, from every choice of arcs."""
    anchors = [tuple(int(i == j) for j in range(corners)) for i in range(corners)]
    numbers = range(size + corners)
    graphs = set()
    for ends in product(*[list(combinations(set(numbers) - {v}, 2)) for v in range(size)]):
        inner = fmpz_mat(
            [[2 * (v == w) - (w in ends[v]) for w in range(size)] for v in range(size)]
        )
        if inner.det():
            outer = fmpq_mat([[int(w in pair) for w in numbers[size:]] for pair in ends])
            solved = fmpq_mat(inner).solve(outer).tolist()
            points = [tuple(Fraction(int(x.p), int(x.q)) for x in row) for row in solved] + anchors
            if len(set(points)) == len(points):
                rows = [(points[v], *sorted(points[w] for w in ends[v])) for v in range(size)]
                graphs.add(frozenset(rows))
    return anchors, graphs


def arc_sets(graphs):
    return {frozenset(graph.children) for graph in graphs}


def standard_simplex(*degrees):
    axes = [tuple(d * (i == j) for j in range(len(degrees))) for i, d in enumerate(degrees)]
    return [(0,) * len(degrees), *axes]

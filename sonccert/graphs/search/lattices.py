"""The few lattices on which a small mediated graph can lie.

Take the vertices modulo the lattice that some of them generate. They form a group whose relations
include the Laplacian's rows for the other n vertices, so it has at most 2**n elements. A graph
therefore refines the lattice of its anchors and targets, the base, by a bounded index. That makes
the real domain finite, and leaves only a part of the points in the other domains.

A lattice is named by its forms: the integer matrix that takes coordinates in the base to
coordinates in the lattice. Its index is the determinant.
"""

from collections.abc import Iterator
from itertools import islice, product

from flint import fmpq_mat, fmpz, fmpz_mat, nmod_mat

from sonccert.graphs.geometry.lattice import chart
from sonccert.graphs.geometry.polytope import integer_rows
from sonccert.graphs.problem import GraphProblem
from sonccert.graphs.search.effort import Effort

# More lattices than this overlap so much that the domain's own lattice is quicker to search.
MAX_SUBLATTICES = 100
# The index of the domain's lattice is factored only up to this size.
MAX_FACTORED = 2**64


def greatest_index(problem: GraphProblem, size: int) -> int:
    """By how much a graph with `size` vertices besides the anchors can refine the base.

    An odd target is nobody's child, so the vertices without it are a graph too.
    """
    children = size - sum(1 for target in problem.given.targets if target & problem.region.odd)
    return int(min(2 ** (size - len(problem.wanted)), 2**children // problem.base_index))


def real_lattices(problem: GraphProblem, size: int, effort: Effort) -> Iterator[fmpz_mat]:
    """Lattices, one of which holds any real graph of at most this size."""
    most = greatest_index(problem, size)
    primes = [p for p in range(2, most + 1) if fmpz(p).is_prime()]
    return _maximal(fmpz_mat(problem.dimension, problem.dimension), primes, most, effort)


def sublattices(problem: GraphProblem, size: int, effort: Effort) -> list[fmpz_mat]:
    """Lattices within the domain's, one of which holds the children of any such graph."""
    step, most = problem.region.step, greatest_index(problem, size)
    steps = [tuple(x // step for x in vector) for vector in problem.base]
    domain = fmpz_mat(chart([(0,) * len(steps[0]), *steps]).points[1:]).transpose()
    index = abs(domain.det())
    if index <= most or index > MAX_FACTORED:
        return [domain]
    primes = [int(p) for p, _ in index.factor()]
    found = list(islice(_maximal(domain, primes, most, effort), MAX_SUBLATTICES + 1))
    return found if len(found) <= MAX_SUBLATTICES else [domain]


def _maximal(domain: fmpz_mat, primes: list[int], most: int, effort: Effort) -> Iterator[fmpz_mat]:
    """The maximal lattices of index at most `most` within the domain, whose forms are 0 if real."""
    size = domain.nrows()
    base = fmpz_mat([[int(i == j) for j in range(size)] for i in range(size)])
    waiting = [(base, 1)] if most else []
    seen: set[tuple[fmpz, ...]] = set()
    while waiting:
        forms, index = waiting.pop()
        is_maximal = True
        for prime in (p for p in primes if index * p <= most):
            for finer in _refinements(forms, prime, domain):
                effort.spend(size**2)
                is_maximal = False
                if (name := tuple(finer.entries())) not in seen:
                    seen.add(name)
                    waiting.append((finer, index * prime))
        if is_maximal:
            yield forms


def _refinements(forms: fmpz_mat, prime: int, domain: fmpz_mat) -> Iterator[fmpz_mat]:
    """In Hermite form, each lattice within the domain that adds one point c / prime."""
    to_domain = (fmpq_mat(domain) * fmpq_mat(forms).inv()).numer_denom()[0]
    kernel, count = nmod_mat(to_domain, prime).nullspace()
    directions = [list(map(int, row)) for row in kernel.transpose().tolist()[:count]]
    rows = integer_rows(forms)
    # Multiples of c give the same lattice, so the first direction in it has the factor 1.
    for first in range(count):
        for factors in product(range(prime), repeat=count - first - 1):
            sums = fmpz_mat([(1, *factors)]) * fmpz_mat(directions[first:])
            c = [int(x) % prime for x in sums.entries()]
            pivot = next(i for i, x in enumerate(c) if x)
            inverse = pow(c[pivot], -1, prime)
            # These forms are whole on c / prime, and generate all that are.
            finer = [
                [x - entry * inverse * y for x, y in zip(row, rows[pivot], strict=True)]
                for entry, row in zip(c, rows, strict=True)
            ]
            finer[pivot] = [prime * x for x in rows[pivot]]
            yield fmpz_mat(finer).hnf()

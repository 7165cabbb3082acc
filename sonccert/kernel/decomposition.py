"""The check of a decomposition: circuits, squares, and the graphs behind the squares."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import product
from typing import Any

from flint import fmpq

from sonccert.kernel import radicals
from sonccert.kernel.circuits import Circuit, CircuitGraph, Domain, Square, is_outer
from sonccert.kernel.faults import Budget, TooLarge, require
from sonccert.kernel.polynomial import Exponent, Polynomial, collect, dilate, is_even, is_mean
from sonccert.kernel.radicals import Number, Root
from sonccert.kernel.rationals import height, to_fmpq
from sonccert.kernel.rules import Decomposition
from sonccert.limits import MAX_ENTRIES


def check_decomposition(leaf: Decomposition) -> None:
    """The leaf's polynomial is nonnegative on its domain, and all of its evidence is right."""
    g = leaf.polynomial
    require(leaf.circuits is not None or leaf.squares is not None, "a decomposition is empty")
    require(
        all(len(e) == len(g.variables) and min(e, default=0) >= 0 for e in g.terms),
        "the polynomial has a negative exponent",
    )
    # Every point of the domain is then the power of a real one.
    require(
        leaf.power >= 1 and (leaf.power % 2 or leaf.domain == "nonnegative"),
        "the power must be positive, and odd over the reals",
    )
    if leaf.circuits is not None:
        check_circuits(g, leaf.circuits, leaf.domain)
    if leaf.squares is not None:
        check_squares(dilate(g, leaf.power), leaf.squares)
    require(len({k.circuit for k in leaf.graphs}) == len(leaf.graphs), "a circuit has two graphs")
    for graph in leaf.graphs:
        check_graph(graph, leaf.circuits or (), leaf.power)


def excess(circuit: Circuit) -> int | None:
    """The sign of Θ - |c|: the circuit number against the inner coefficient.

    Θ = Π (c_j / λ_j)^λ_j. None if they differ by too little to tell which is greater.
    """
    assert circuit.inner is not None
    factors, powers = [abs(to_fmpq(circuit.inner[1]))], [fmpq(-1)]
    for (_, c), weight in zip(circuit.outer, circuit.weights, strict=True):
        powers.append(power := fmpq(*weight.as_integer_ratio()))
        factors.append(fmpq(*c.as_integer_ratio()) / power)
    return radicals.compare_product(factors, powers)


def _require_nonnegative(sign: int | None, fault: str) -> None:
    if sign is None:
        raise TooLarge(f"it takes too many digits to tell whether {fault}")
    require(sign >= 0, fault)


def _coprime_work(sizes: Collection[int]) -> int:
    """A coprime base for numbers of these bits takes the common divisor of each pair."""
    return (len(sizes) + sum(sizes) // 400) ** 2 // 2


def _base_sizes(roots: Iterable[Root]) -> list[int]:
    return [base.bit_length() for base in {base for root in roots for base, _ in root}]


def check_circuits(g: Polynomial, circuits: Sequence[Circuit], domain: Domain) -> None:
    """Each circuit is nonnegative by the weighted AM-GM inequality, and together they are g."""
    terms = [term for circuit in circuits for term in circuit.outer]
    for number, circuit in enumerate(circuits, 1):
        name = f"circuit {number}"
        require(
            all(is_outer(e, c, domain) for e, c in circuit.outer),
            f"{name} has an outer term that can be negative",
        )
        if circuit.inner is None:
            require(len(circuit.outer) == 1 and not circuit.weights, f"{name} is not a circuit")
            continue
        terms.append(circuit.inner)
        anchors, sizes = zip(*circuit.outer, strict=True) if circuit.outer else ((), ())
        weights, (target, size) = circuit.weights, circuit.inner
        require(
            len(weights) == len(anchors) == len(set(anchors)) > 0
            and min([weight.numerator for weight in weights]) > 0
            and size,
            f"{name} has no inner term in the interior of a simplex of outer terms",
        )
        Budget(name).spend(_coprime_work([*map(height, (*sizes, size, *weights))]))
        require(is_mean(target, anchors, weights), f"{name} has wrong barycentric coordinates")
        if not is_outer(target, size, domain):
            _require_nonnegative(
                excess(circuit), f"the inner coefficient of {name} is not within its circuit number"
            )
    require(collect(terms) == g.terms, "the circuits do not add up to the polynomial")
    require(all(min(e, default=0) >= 0 for e in dict(terms)), "a circuit has a negative exponent")


def check_squares(g: Polynomial, squares: Sequence[Square]) -> None:
    """No weight is negative, and SymPy expands the squares to g."""
    check_expansion(g.terms, len(g.variables), squares)


def check_expansion(
    target: Mapping[Exponent, Number], variables: int, squares: Sequence[Square]
) -> None:
    """The same for terms in so many variables, whose coefficients may have radicals.

    Each root that occurs multiplies a polynomial of its own with rational coefficients, so SymPy
    never has to recognise that two radicals are equal.
    """
    from sympy import QQ
    from sympy.polys.rings import PolyRing

    ring = PolyRing([f"x{i}" for i in range(variables)], QQ)
    expansion: defaultdict[Root, dict[Exponent, Any]] = defaultdict(dict)

    def rational(x: Fraction) -> Any:
        return QQ(x.numerator, x.denominator)

    def accumulate(total: dict[Exponent, Any], terms: dict[Exponent, Any], scale: Fraction) -> None:
        factor = rational(scale)
        for exponent, coefficient in terms.items():
            total[exponent] = total.get(exponent, QQ.zero) + factor * coefficient

    budget = Budget("expanding the squares", 30_000_000)
    for square in squares:
        _charge(square, variables, budget)
    # How many terms may be held at once: a fixed memory, and a few for each term that was given.
    given = len(target) + sum(len(square.terms) for square in squares)
    room = MAX_ENTRIES // (variables + 50) + 3 * given
    for exponent, coefficient in target.items():
        for scale, root in radicals.parts(coefficient):
            accumulate(expansion[root], {exponent: QQ.one}, -scale)
    for number, square in enumerate(squares, 1):
        _require_nonnegative(
            radicals.sign(square.weight), f"the weight of square {number} is negative"
        )
        pieces: defaultdict[Root, dict[Exponent, Any]] = defaultdict(dict)
        for exponent, coefficient in square.terms:
            require(min(exponent, default=0) >= 0, f"square {number} has a negative exponent")
            for scale, root in radicals.parts(coefficient):
                accumulate(pieces[root], {exponent: QQ.one}, scale)
        factors = [(root, ring.from_dict(terms)) for root, terms in pieces.items()]
        for (left_root, left), (right_root, right) in product(factors, repeat=2):
            if len(left) * len(right) > 2 * room:
                raise TooLarge(f"square {number} has too many terms to expand")
            expanded = left * right
            for scale, root in radicals.parts(square.weight):
                whole, rest = radicals.split_powers(root + left_root + right_root)
                room += len(expansion[rest])
                accumulate(expansion[rest], expanded, scale * whole)
                if (room := room - len(expansion[rest])) < 0:
                    raise TooLarge("the squares expand to too many terms")

    left_over = [root for root, terms in expansion.items() if any(terms.values())]
    budget.spend(_coprime_work(_base_sizes(left_over)))
    remainder: defaultdict[Root, dict[Exponent, Any]] = defaultdict(dict)
    for root, (whole, rest) in radicals.common_forms(left_over).items():
        accumulate(remainder[rest], expansion[root], whole)
    require(
        not any(any(terms.values()) for terms in remainder.values()),
        "the squares do not expand to the polynomial",
    )


def _charge(square: Square, variables: int, budget: Budget) -> None:
    weight = radicals.parts(square.weight)
    parts = [part for _, c in square.terms for part in radicals.parts(c)]
    bits = max(
        (
            height(c) + sum(b.bit_length() + height(e) for b, e in root)
            for c, root in (*weight, *parts)
        ),
        default=0,
    )
    products = len(weight) * len(parts) ** 2
    budget.spend(products, bits)
    budget.spend(products * variables // 16)
    if length := max((len(root) for _, root in (*weight, *parts)), default=0):
        pairs = len(weight) * len({root for _, root in parts}) ** 2
        budget.spend(30 * pairs * length, bits // length)
        budget.spend(_coprime_work(_base_sizes(root for _, root in weight)))


def check_graph(graph: CircuitGraph, circuits: Sequence[Circuit], power: int) -> None:
    """The graph is mediated for its circuit, and its weights solve the Laplacian's equations.

    The proof does not rest on this. It is checked because a reader is shown it.
    """
    require(0 <= graph.circuit < len(circuits), "a graph belongs to no circuit")
    name = f"the graph of circuit {graph.circuit + 1}"
    circuit = circuits[graph.circuit]
    anchors = {tuple(power * p for p in exponent) for exponent, _ in circuit.outer}
    # The row of weights times the Laplacian, which must be 1 at the target and 0 elsewhere.
    balance = {vertex: Fraction(0) for vertex, _, _ in graph.children}
    require(
        len(balance) == len(graph.children) == len(graph.weights) > 0
        and anchors.isdisjoint(balance),
        f"{name} does not have one row and one weight for each vertex",
    )
    target = graph.children[0][0]
    require(
        circuit.inner and target == tuple(power * p for p in circuit.inner[0]),
        f"{name} does not start at the inner exponent",
    )
    for (vertex, left, right), weight in zip(graph.children, graph.weights, strict=True):
        require(
            left != right
            and all(2 * v == a + b for v, a, b in zip(vertex, left, right, strict=True)),
            f"a vertex of {name} is not the midpoint of its children",
        )
        balance[vertex] += 2 * weight
        for child in (left, right):
            require(is_even(child), f"a child in {name} is not even")
            if child not in anchors:
                require(child in balance, f"a child in {name} is not a vertex")
                balance[child] -= weight
    require(
        all(value == (vertex == target) for vertex, value in balance.items()),
        f"the weights of {name} are not a row of its Laplacian's inverse",
    )

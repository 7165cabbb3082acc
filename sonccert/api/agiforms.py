"""The squares that a given graph yields for one of its vertices β: Theorem 3, where W is 1.

With c_βγ from the Laplacian, Σ c_βγ (x^(γ'/2) - x^(γ''/2))² = Σ λ_α x^α - x^β, for weights λ that
make β the mean of the anchors α. Reznick calls this polynomial an agiform. On a simplex it is a
circuit with circuit number 1.
"""

from fractions import Fraction

from sonccert.algebra.linear import is_simplex
from sonccert.export.explanation.decomposition import by_squares, from_graphs
from sonccert.export.explanation.document import Block, Picture, say
from sonccert.export.explanation.named import NamedPolynomial
from sonccert.export.typesetting.formula import written
from sonccert.export.typesetting.notation import Notation
from sonccert.graphs import MediatedGraph
from sonccert.graphs.geometry.points import Point
from sonccert.graphs.laplacian import laplacian_row
from sonccert.kernel.circuits import CircuitGraph, Domain
from sonccert.kernel.decomposition import check_decomposition
from sonccert.kernel.polynomial import Exponent, Polynomial, collect
from sonccert.kernel.rules import Decomposition
from sonccert.sos.squares import half, rational_square

_ONE = Fraction(1)


def explain_agiform(graph: MediatedGraph, target: Point) -> list[Block]:
    """For a graph on the lattice points of the first quadrant. The checker sees the squares."""
    weights = laplacian_row(graph, target)
    children = {row[0]: row for row in graph.children}
    rows = tuple(
        (_whole(v), _whole(a), _whole(b)) for v, a, b in map(children.__getitem__, weights)
    )
    weighted = list(zip(rows, weights.values(), strict=True))
    terms = collect(t for (v, a, b), c in weighted for t in ((v, -2 * c), (a, c), (b, c)))
    f = Polynomial(("x", "y"), terms)
    # Odd children need square roots of the variables.
    domain: Domain = "real" if graph.domain == "even" else "nonnegative"
    power, root = (1, half) if domain == "real" else (2, _whole)
    squares = tuple(
        rational_square(c, {root(a): _ONE, root(b): -_ONE}) for (_, a, b), c in weighted
    )
    check_decomposition(Decomposition(f, (), domain, squares=squares, power=power))
    notation = Notation.of(f.variables)
    named = NamedPolynomial(f, domain, Fraction(0), notation, written("f"))
    is_circuit = is_simplex([exponent for exponent, c in terms.items() if c > 0])
    opening = say(
        "For $β = {beta}$, this "
        + ("circuit has circuit number 1" if is_circuit else "is a mean of circuits")
        + (":" if domain == "real" else ", on $x, y >= 0$:"),
        "Circuit" if is_circuit else "Polynomial",
        beta=notation.exponent(rows[0][0]),
    )
    table = from_graphs(notation, named.f, [CircuitGraph(0, rows, tuple(weights.values()))])
    return [
        opening,
        named.definition(),
        *by_squares(named, squares, power, "Theorem 3"),
        *(block for block in table if not isinstance(block, Picture)),
    ]


def _whole(point: Point) -> Exponent:
    return tuple(map(int, point))

"""The methods in their order, and the effort at which each is first tried."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

from sonccert.deadline import Deadline
from sonccert.kernel.sequent import Sequent
from sonccert.prover.statements.convex import linear, quadratic
from sonccert.prover.statements.engines import circuits, evident, means, mixed, products
from sonccert.prover.statements.engines.squares import Squares
from sonccert.prover.statements.reductions import (
    absolute,
    contradiction,
    coordinates,
    denominators,
    equations,
    exponents,
    factors,
    geometric_mean,
    groups,
    holder,
    hypotheses,
    monomial_roots,
    operands,
    orderings,
    powers,
    scaling,
    slack,
    tangent_lines,
    termwise,
)
from sonccert.prover.statements.reductions.monomial_roots import (
    has_many_plain_roots,
    has_no_other_roots,
)
from sonccert.prover.statements.reductions.root_sums import has_roots
from sonccert.prover.statements.search import Method, Way

# These bound the terms of a sum one by one. To do so twice over is seldom worth its time.
_TERMWISE = frozenset({"tangent lines", "each term against its share", "geometric mean", "Hölder"})


class _Pair(NamedTuple):
    early: Method
    late: Method


def _early_and_late(
    name: str,
    function: Callable[[Sequent, Deadline], Iterable[Way]],
    is_likely: Callable[[Sequent], bool],
) -> _Pair:
    """Before the polynomial goal where it is likely to succeed, and else a side road after it."""
    # Lines are for a sum as it was given. The others may also take what one of them has left.
    before = _TERMWISE if name == "tangent lines" else _TERMWISE & {name, "tangent lines"}
    early = Method(name, function, when=is_likely, not_after=before)
    late = Method(
        name,
        function,
        effort=2,
        when=lambda sequent: not is_likely(sequent),
        not_after=_TERMWISE | {"polynomial goal"},
        side_road=True,
    )
    return _Pair(early, late)


_SUMS = _early_and_late("sum of groups", groups.sum_of_groups, groups.is_large)
_PRODUCTS = _early_and_late("product of groups", groups.product_of_groups, groups.is_large)
_LINES = _early_and_late("tangent lines", tangent_lines.tangent_lines, tangent_lines.is_long_sum)
_SHARES = _early_and_late("each term against its share", termwise.term_by_share, has_roots)
_MEAN = _early_and_late("geometric mean", geometric_mean.geometric_mean, has_roots)
_HOLDER = _early_and_late("Hölder", holder.by_holder, has_roots)
_BOUNDS = "sonccert.prover.minima.statements"

FOR_SEQUENTS = [
    Method("no point", contradiction.no_point),
    Method("as written", evident.as_written),
    Method("AM-GM as typed", means.typed_mean),
    Method("AM-GM with a product", products.mean_of_a_product),
    Method("linear combination", linear.linear_combination),
    Method("completing the squares", quadratic.convex_quadratic),
    Method("bounded terms", "sonccert.prover.logic.magnitudes:bounded_terms", effort=2),
    Method("unrelated facts", hypotheses.unrelated_facts),
    Method("evident facts", hypotheses.evident_facts),
    Method("vanishing terms", hypotheses.vanishing_terms),
    Method("known values", absolute.known_values),
    Method("needless roots", hypotheses.needless_roots, deepest=2),
    Method("bounds on each operand", operands.bounds_on_each),
    Method("values by symmetry", absolute.by_symmetry),
    Method("likely values", absolute.likely_values),
    Method("squares of bars", powers.square_bars),
    Method("values by cases", absolute.by_cases),
    Method("high roots", f"{_BOUNDS}:cheap_bounds", when=powers.has_high_roots),
    _SUMS.early,
    _PRODUCTS.early,
    Method(
        "roots of numbers",
        monomial_roots.roots_of_numbers,
        not_after=frozenset({"roots of numbers"}),
    ),
    _LINES.early,
    Method(
        "powers of both sides",
        powers.raise_sides,
        when=lambda sequent: not has_many_plain_roots(sequent),
    ),
    Method("roots of monomials", monomial_roots.monomial_roots, when=has_no_other_roots),
    _SHARES.early,
    _MEAN.early,
    _HOLDER.early,
    Method(
        "roots of monomials",
        monomial_roots.monomial_roots,
        when=lambda sequent: not has_no_other_roots(sequent),
    ),
    Method("polynomial goal", denominators.polynomial_goal),
    Method("powers of both sides", powers.raise_sides, when=has_many_plain_roots),
    Method("pairs of roots", powers.square_pairs),
    Method("squares at the minimiser", quadratic.convex_program),
    *(pair.late for pair in (_LINES, _SHARES, _MEAN, _HOLDER, _SUMS, _PRODUCTS)),
    Method("needless facts", hypotheses.needless_facts, effort=2, deepest=2, side_road=True),
    Method("suppose not", contradiction.suppose_not, effort=2),
    Method("bounds", f"{_BOUNDS}:cheap_bounds", effort=2),
    Method("bounds", f"{_BOUNDS}:dear_bounds", effort=5),
]
FOR_POLYNOMIALS = [
    Method("false fact", evident.false_fact),
    Method("term by term", evident.term_by_term),
    Method("rescale", scaling.rescale),
    Method("common factors", factors.common_factors),
    Method("solve for roots", partial(equations.solve_directly, for_roots=True)),
    Method("factors of equations", factors.factors_of_equations),
    Method("linear factors of facts", factors.linear_factors_of_facts),
    Method("homogenise", equations.homogenise),
    Method("solve", equations.solve_directly),
    Method("short squares", Squares(degree=0, size=3e5, gram=False, thorough=False)),
    Method("powers as variables", exponents.powers_as_variables),
    Method("coordinates", coordinates.facts_as_variables),
    Method("short squares", Squares(degree=2, size=1e6, gram=False, thorough=False)),
    Method("circuits", circuits.sum_of_circuits),
    Method("squares", Squares(degree=1, size=3e5, thorough=False)),
    Method("squares", Squares(degree=2, size=1e7), effort=2),
    Method("powers of the slack", slack.powers_of_slack),
    Method("squares", Squares(degree=4, size=2e8), effort=3),
    Method("squares", Squares(degree=6, size=1e9), effort=4),
    Method("squares", Squares(degree=12, size=5e9), effort=5),
    Method("without loss of generality", orderings.without_loss),
    Method("solve with a denominator", equations.solve_with_denominator, effort=2),
    Method("circuits and squares", mixed.circuits_and_squares, effort=2),
]

"""Proofs, expressions and numbers for SymPy."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, assert_never

from sonccert.errors import SonccertError
from sonccert.evidence.leaves import leaves
from sonccert.evidence.polynomials.certificate import Certificate
from sonccert.kernel.expressions import Expression, from_number
from sonccert.kernel.polynomial import Exponent
from sonccert.kernel.radicals import Number
from sonccert.kernel.relations import FALSE, Relation
from sonccert.kernel.rules import Cases, Decomposition, Deduction, Identity, Proof, Verdict
from sonccert.kernel.sequent import Sequent, opening

__all__ = ["expression_sympy", "number_sympy", "proof_sympy", "relation_sympy"]


def proof_sympy(found: Certificate | Verdict, symbols: Sequence[Any] | None = None) -> Any:
    """The right-hand side of the proof, in `symbols` (one for each variable, in their order).

    For a polynomial that is the sum of squares, unexpanded, which expands to f(x^power) - bound; or
    without squares the sum of the circuits, each kept apart, which expands to f - bound.

    For a statement it is the greater side of the goal minus the lesser, as the proof writes it.
    Cases make a `Piecewise`, which holds under the order assumed without loss of generality. A
    chain gives a `Tuple`.
    """
    import sympy

    names = (found.polynomial if isinstance(found, Certificate) else found.statement).variables
    variables = dict(zip(names, symbols or map(sympy.Symbol, names), strict=True))
    if isinstance(found, Certificate) and (parts := leaves(found)):
        bases = list(variables.values())
        sums = [_sum(leaf, bases, by_squares=leaf.squares is not None) for leaf in parts]
        return sympy.Add(*sums, evaluate=False) if sums[1:] else sums[0]
    if isinstance(found, Certificate) or not found.proofs:
        raise SonccertError(f"there is no proof to give to SymPy: the result is {found.status}")
    if not all(isinstance(goal, Relation) for goal in found.statement.goals):
        raise SonccertError("a goal with connectives has no identity to give to SymPy")
    links = zip(opening(found.statement), found.proofs, strict=True)
    values = [_difference(sequent, proof, variables) for sequent, proof in links]
    if any(link is None for link in values):
        raise SonccertError(
            "a proof by contradiction or by logic alone has no identity to give to SymPy"
        )
    return sympy.Tuple(*values) if values[1:] else values[0]


def _difference(sequent: Sequent, proof: Proof, variables: Mapping[str, Any]) -> Any:
    """None where the proof has no identity for it."""
    import sympy

    sequent = sequent.after(*proof.steps)
    if sequent.goal == FALSE:
        return None

    def converted(e: Expression) -> Any:
        return expression_sympy(sequent.definitions.resolve(e), variables)

    match ending := proof.ending:
        case Identity(total, multiplier):
            return converted(total) / converted(multiplier)
        case Decomposition():
            bases = list(map(converted, ending.bases))
            by_squares = ending.squares is not None and (ending.power == 1 or not ending.circuits)
            bases = lifted_bases(ending, bases) if by_squares else bases
            return _sum(ending, bases, by_squares) + number_sympy(ending.margin)
        case Deduction():
            return None
        case Cases(relation):
            holds = _difference(sequent, ending.holds, variables)
            fails = _difference(sequent, ending.fails, variables)
            if holds is None or fails is None:
                return fails if holds is None else holds
            condition = relation_sympy(relation.rewritten(sequent.definitions.resolve), variables)
            return sympy.Piecewise((holds, condition), (fails, True), evaluate=False)
    assert_never(ending)


def lifted_bases(leaf: Decomposition, bases: Sequence[Any]) -> list[Any]:
    """The roots of the bases, at which the leaf's squares add up to its polynomial."""
    from sympy import Abs, root, sign

    if leaf.power > 1 and leaf.domain == "real":
        return [sign(base) * root(Abs(base), leaf.power) for base in bases]
    return [root(base, leaf.power) for base in bases]


def _sum(leaf: Decomposition, bases: Sequence[Any], by_squares: bool) -> Any:
    from sympy import Add, Mul

    if by_squares:
        return Add(
            *(number_sympy(s.weight) * terms_sympy(s.terms, bases) ** 2 for s in leaf.squares or ())
        )
    circuits = [terms_sympy(circuit.terms.items(), bases) for circuit in leaf.circuits or ()]
    if len(circuits) < 2:
        return Add(*circuits)
    # `expand` would not merge bare unevaluated sums. The factor 1 gives it work to do.
    return Add(*(Mul(1, circuit, evaluate=False) for circuit in circuits), evaluate=False)


def terms_sympy(terms: Iterable[tuple[Exponent, Number]], bases: Sequence[Any]) -> Any:
    from sympy import Add, Mul

    return Add(
        *(
            Mul(number_sympy(c), *(x**k for x, k in zip(bases, exponent, strict=True) if k))
            for exponent, c in terms
        )
    )


def number_sympy(x: Number) -> Any:
    return expression_sympy(from_number(x), {})


def relation_sympy(r: Relation, variables: Mapping[str, Any]) -> Any:
    from sympy import Rel

    sign = "==" if r.comparison == "=" else r.comparison
    return Rel(expression_sympy(r.left, variables), expression_sympy(r.right, variables), sign)


def expression_sympy(e: Expression, variables: Mapping[str, Any]) -> Any:
    from sympy import Abs, Add, Eq, Max, Min, Mul, Piecewise, Rational

    operands = [expression_sympy(operand, variables) for operand in e.operands]
    match e.kind:
        case "constant":
            return Rational(*e.number.as_integer_ratio())
        case "variable":
            return variables[e.name]
        case "negative":
            return -operands[0]
        case "quotient":
            return operands[0] / operands[1]
        case "total_quotient":
            return Piecewise((0, Eq(operands[1], 0)), (operands[0] / operands[1], True))
        case "power":
            return operands[0] ** Rational(*e.number.as_integer_ratio())
        case "sum" | "product" | "abs" | "min" | "max":
            return {"sum": Add, "product": Mul, "abs": Abs, "min": Min, "max": Max}[e.kind](
                *operands
            )
    assert_never(e.kind)

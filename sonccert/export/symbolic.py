"""A proof as a SymPy expression."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from sonccert.errors import SonccertError
from sonccert.evidence.polynomials.certificate import Certificate
from sonccert.kernel.expressions import Expression
from sonccert.kernel.polynomial import Exponent
from sonccert.kernel.radicals import Number, parts
from sonccert.kernel.relations import FALSE, Relation
from sonccert.kernel.rules import Cases, Proof, Verdict
from sonccert.kernel.sequent import Sequent, opening

__all__ = ["certificate_sympy", "verdict_sympy"]


def certificate_sympy(certificate: Certificate, symbols: Sequence[Any] | None = None) -> Any:
    """The right-hand side of the proof, in `symbols` (one for each variable, in their order).

    That is the sum of squares, unexpanded, which expands to f(x^power) - bound. Where there are no
    squares it is the sum of the circuits, each kept apart, which expands to f - bound.
    """
    from sympy import Add, Integer, Mul, Pow, Rational, Symbol

    variables = symbols or [Symbol(name) for name in certificate.polynomial.variables]

    def rational(x: Fraction) -> Any:
        return Rational(x.numerator, x.denominator)

    def number(x: Number) -> Any:
        return Add(
            *(
                Mul(rational(c), *(Pow(Integer(base), rational(e)) for base, e in root))
                for c, root in parts(x)
            )
        )

    def polynomial(terms: Iterable[tuple[Exponent, Number]]) -> Any:
        return Add(
            *(
                Mul(number(c), *(x**p for x, p in zip(variables, exponent, strict=True) if p))
                for exponent, c in terms
            )
        )

    if certificate.squares is not None:
        return Add(*(number(s.weight) * polynomial(s.terms) ** 2 for s in certificate.squares))
    if certificate.circuits is not None:
        circuits = [polynomial(circuit.terms.items()) for circuit in certificate.circuits]
        if len(circuits) < 2:
            return Add(*circuits)
        # `expand` would not merge bare unevaluated sums. The factor 1 gives it work to do.
        return Add(*(Mul(1, circuit, evaluate=False) for circuit in circuits), evaluate=False)
    raise SonccertError(f"there is no proof to give to SymPy: the result is {certificate.status}")


def verdict_sympy(verdict: Verdict, symbols: Sequence[Any] | None = None) -> Any:
    """The greater side of the goal minus the lesser, written as the proof writes it.

    That is the last identity's total, unexpanded, over its multiplier. Cases make a `Piecewise`,
    which holds under the order assumed without loss of generality. A chain gives a `Tuple`.
    """
    import sympy

    if not verdict.proofs:
        raise SonccertError(f"there is no proof to give to SymPy: the result is {verdict.status}")
    names = verdict.statement.variables
    variables = dict(zip(names, symbols or map(sympy.Symbol, names), strict=True))

    def value(sequent: Sequent, proof: Proof) -> Any:
        """None where the proof is by contradiction."""
        sequent = sequent.after(*proof.steps)
        resolve, ending = sequent.definitions.resolve, proof.ending
        if sequent.goal == FALSE:
            return None
        if isinstance(ending, Cases):
            holds, fails = value(sequent, ending.holds), value(sequent, ending.fails)
            if holds is None or fails is None:
                return fails if holds is None else holds
            condition = relation_sympy(ending.relation.rewritten(resolve), variables)
            return sympy.Piecewise((holds, condition), (fails, True), evaluate=False)
        total = expression_sympy(resolve(ending.total), variables)
        return total / expression_sympy(resolve(ending.multiplier), variables)

    values = list(map(value, opening(verdict.statement), verdict.proofs))
    if any(link is None for link in values):
        raise SonccertError(
            "a proof by contradiction has no identity for the goal to give to SymPy"
        )
    return sympy.Tuple(*values) if values[1:] else values[0]


def relation_sympy(r: Relation, variables: Mapping[str, Any]) -> Any:
    from sympy import Rel

    sign = "==" if r.comparison == "=" else r.comparison
    return Rel(expression_sympy(r.left, variables), expression_sympy(r.right, variables), sign)


def expression_sympy(e: Expression, variables: Mapping[str, Any]) -> Any:
    from sympy import Abs, Add, Max, Min, Mul, Rational

    operands = [expression_sympy(operand, variables) for operand in e.operands]
    number = Rational(e.number.numerator, e.number.denominator)
    match e.kind:
        case "constant":
            return number
        case "variable":
            return variables[e.name]
        case "negative":
            return -operands[0]
        case "quotient":
            return operands[0] / operands[1]
        case "power":
            return operands[0] ** number
    return {"sum": Add, "product": Mul, "abs": Abs, "min": Min, "max": Max}[e.kind](*operands)

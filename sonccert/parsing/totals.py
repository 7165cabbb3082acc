"""Quotients and roots that have a value everywhere, spelt with `total_quotient` and `max`.

A claim speaks only of points where all of it is defined. So an operation that is total in its
source is given its plain form only where the hypotheses make it evident that this is defined.
"""

from collections.abc import Iterable
from fractions import Fraction

from sonccert.kernel import expressions
from sonccert.kernel.expressions import ONE, ZERO, Expression, constant, negative, power
from sonccert.kernel.faults import Budget, Fault, TooLarge
from sonccert.kernel.formulas import Formula, conjuncts, sides
from sonccert.kernel.relations import FALSE, Comparison, Relation
from sonccert.kernel.sequent import Sequent
from sonccert.kernel.signs import Evidence
from sonccert.kernel.statement import conditions
from sonccert.kernel.workspace import Workspace
from sonccert.parsing.terms import MAX_WRITTEN_OUT, Refusal, past_limit
from sonccert.parsing.trees import variables_of

# The work that all questions about the signs of one claim may take.
_WORK = 2_000_000


def _half_root(n: int) -> Expression:
    return expressions.divide(expressions.square_root(constant(n)), constant(2))


# |cos(πy)| by the denominator of y.
_COSINES = {3: constant(Fraction(1, 2)), 4: _half_root(2), 6: _half_root(3)}


def checked_size(e: Expression) -> Expression:
    """A total form repeats its operand, so nested ones double."""
    if e.size > MAX_WRITTEN_OUT:
        raise past_limit("the length of the roots written out", MAX_WRITTEN_OUT)
    return e


def positive_part(e: Expression) -> Expression:
    return expressions.maximum([e, ZERO])


def unconditional_facts(given: Iterable[Formula]) -> list[Relation]:
    """The comparisons that the hypotheses assert, and that are defined everywhere."""
    parts = (part for hypothesis in given for part in conjuncts(hypothesis))
    return [part for part in parts if isinstance(part, Relation) and not conditions(sides(part))]


class Totals:
    """Builds total operations under some facts. `used` names those whose total form was needed."""

    def __init__(self, facts: Iterable[Relation] = ()) -> None:
        self.facts = tuple(facts)
        self.names = variables_of(sides(*self.facts))
        self.workspace = Workspace(Budget("finding evident signs", _WORK))
        self.used: set[str] = set()

    def is_evident(self, e: Expression, comparison: Comparison) -> bool:
        """Whether the kernel sees at once that e compares so with 0."""
        sequent = Sequent(tuple(sorted(self.names | e.variables)), self.facts, FALSE)
        try:
            return Evidence(sequent, [e], self.workspace).shows(Relation(e, comparison))
        except (Fault, TooLarge, OverflowError):
            return False

    def quotient(self, top: Expression, bottom: Expression) -> Expression:
        if bottom.number if bottom.kind == "constant" else self.is_evident(bottom, "!="):
            return expressions.divide(top, bottom)
        self.used.add("quotient")
        return expressions.total_quotient(top, bottom)

    def power(self, base: Expression, exponent: Fraction) -> Expression:
        """It is 0 where a root is taken of a negative number, or a negative power of 0."""
        if exponent.denominator > 1 and not self.is_evident(base, ">="):
            self.used.add("root")
            base = positive_part(base)
        if exponent >= 0 or self.is_evident(base, "!="):
            return power(base, exponent)
        return self.quotient(ONE, power(base, -exponent))

    def lean_power(self, base: Expression, exponent: Fraction) -> Expression:
        """Mathlib's `Real.rpow`: for x < 0 it is |x|^y cos(πy)."""
        if exponent.denominator <= 2 or self.is_evident(base, ">="):
            return self.power(base, exponent)
        if exponent.denominator not in _COSINES:
            raise Refusal(
                "in Lean this power of a negative number holds a cosine, which is not read: "
                "add the hypothesis that its base is not negative"
            )
        self.used.add("rpow")
        above, below = (self.power(positive_part(e), exponent) for e in (base, negative(base)))
        term = expressions.multiply([_COSINES[exponent.denominator], below])
        cosine_is_negative = 1 < 2 * (exponent % 2) < 3
        return checked_size(
            expressions.add([above, negative(term) if cosine_is_negative else term])
        )

    def rocq_power(self, base: Expression, exponent: Fraction) -> Expression:
        """`Rpower x y` is exp(y ln x), and so 1 for x <= 0, where Rocq's logarithm is 0."""
        if self.is_evident(base, ">") or not exponent:
            return power(base, exponent)
        self.used.add("Rpower")
        above = positive_part(base)
        is_positive = expressions.total_quotient(above, above)
        return checked_size(
            expressions.add([self.power(above, exponent), ONE, negative(is_positive)])
        )

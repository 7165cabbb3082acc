"""A decomposition as an identity: by its circuits, or its squares, radical and lifted ones too."""

import math
from collections.abc import Sequence
from fractions import Fraction

from sonccert.export.formal.script import Apply, Introduce, by_identity, call
from sonccert.export.formal.steps.arithmetic import Arithmetic
from sonccert.export.formal.steps.atoms import root_law
from sonccert.export.formal.steps.circuits import prove_circuit
from sonccert.export.formal.steps.derivation import Derivation, reductions_only
from sonccert.kernel import radicals
from sonccert.kernel.circuits import Square, is_outer
from sonccert.kernel.expressions import (
    ONE,
    Expression,
    absolute,
    add,
    constant,
    monomial,
    multiply,
    power,
    scaled,
    variable,
)
from sonccert.kernel.polynomial import Exponent
from sonccert.kernel.radicals import Number
from sonccert.kernel.relations import NONNEGATIVE, Relation
from sonccert.kernel.rules import Decomposition, MeanInequality

# Past either of these, the circuits themselves compile faster.
_SQUARES_PER_CIRCUIT = 20
_ROOT_DEGREE = 2000


def prove_decomposition(derivation: Derivation, leaf: Decomposition, goal: Relation) -> None:
    derivation.define(*leaf.bases)
    if leaf.circuits is None or _squares_serve(leaf, derivation.scope.dialect.has_roots):
        _by_squares(derivation, leaf, goal)
    else:
        _by_circuits(derivation, leaf, goal)


def _numbers(squares: Sequence[Square]) -> list[Number]:
    return [x for square in squares for x in (square.weight, *(c for _, c in square.terms))]


def _squares_serve(leaf: Decomposition, has_roots: bool) -> bool:
    if leaf.squares is None or len(leaf.squares) > _SQUARES_PER_CIRCUIT * len(leaf.circuits or ()):
        return False
    roots = {root for x in _numbers(leaf.squares) for _, root in radicals.parts(x)}
    degree = math.lcm(leaf.power, *(k.denominator for root in roots for _, k in root))
    return degree <= (_ROOT_DEGREE if has_roots else 1)


def _by_circuits(derivation: Derivation, leaf: Decomposition, goal: Relation) -> None:
    summands, means = [constant(leaf.margin)] if leaf.margin else [], []
    for circuit in leaf.circuits or ():
        outer = tuple(monomial(c, exponent, leaf.bases) for exponent, c in circuit.outer)
        if circuit.inner is None:
            summands += outer
            continue
        inner = monomial(circuit.inner[1], circuit.inner[0], leaf.bases)
        if is_outer(*circuit.inner, leaf.domain):
            summands += [*outer, inner]
        else:
            prove_circuit(derivation, mean := MeanInequality(outer, inner, circuit.weights))
            summands.append(mean.expression)
            means.append(mean.expression)
    total = add(summands)
    if means:
        # The goal may be written in these very sums, of which the checker knew no sign.
        derivation = derivation.reconsidering(total, *means)
    derivation.scope.say(derivation.identity(goal, ONE, total))


def _by_squares(derivation: Derivation, leaf: Decomposition, goal: Relation) -> None:
    scope, squares, bases = derivation.scope, leaf.squares or (), leaf.bases
    lifts: tuple[str, ...] = ()
    if leaf.power > 1 and bases:
        bases, lifts = zip(*(_lift(derivation, leaf, base) for base in bases), strict=True)
    arithmetic = Arithmetic(scope, _numbers(squares))

    def term(coefficient: Number, exponent: Exponent) -> Expression:
        if isinstance(coefficient, Fraction):
            return monomial(coefficient, exponent, bases)
        return multiply([arithmetic.written(coefficient), monomial(Fraction(1), exponent, bases)])

    summands = [constant(leaf.margin)] if leaf.margin else []
    for square in squares:
        squared = power(add(term(c, exponent) for exponent, c in square.terms), 2)
        if isinstance(square.weight, Fraction):
            summands.append(scaled(square.weight, [squared]))
            continue
        weight = arithmetic.written(square.weight)
        if len(radicals.parts(square.weight)) > 1:
            arithmetic.show(Relation(weight, ">="))
        summands.append(multiply([weight, squared]))
    total = add(summands)
    # The roots of integers are new to the checker, and so are the lifted variables.
    anew = Derivation(scope, reductions_only(scope, [goal.difference, total, *leaf.bases]))
    facts = anew.support(total, NONNEGATIVE & goal.signs)
    rules = [*lifts, *anew.elimination(goal.difference, total, *leaf.bases).names]
    argument = scope.notation.argument
    scope.say(by_identity(argument(ONE), argument(total), facts, rules))


def _lift(derivation: Derivation, leaf: Decomposition, base: Expression) -> tuple[Expression, str]:
    """A new variable t, and the hypothesis that t^power is the base."""
    scope, is_signed = derivation.scope, leaf.domain == "real"
    root = power(absolute(base) if is_signed else base, Fraction(1, leaf.power))
    law = root_law(root, derivation.show)
    degree = scope.notation.exponent(leaf.power)
    scope.say(Apply(call("odd_root" if is_signed else "some_root", degree, law, "rfl")))
    t = variable(scope.dialect.identifiers.fresh_variable("t"))
    equation = scope.assume(Relation(power(t, leaf.power), "=", base))
    scope.say(Introduce((scope.notation.name(t.name), equation)))
    return t, equation

"""Identities that show the sign of an expression in constants, as a polynomial in its atoms."""

import itertools
import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from flint import fmpq_mpoly_ctx

from sonccert.algebra.rounding import simplest_between
from sonccert.export.formal.notation import FormalNotation, operands
from sonccert.export.formal.steps.elimination import Rule
from sonccert.kernel.evaluation import Evaluator
from sonccert.kernel.expressions import Expression, add, constant, negative, power, scaled
from sonccert.kernel.rationals import to_fmpq, to_fraction
from sonccert.kernel.relations import Relation


class _Ring:
    """Polynomials in some atoms and one more generator. Atoms that are `replaced` give way."""

    def __init__(
        self,
        notation: FormalNotation,
        atoms: Sequence[Expression],
        replaced: Mapping[str, Expression],
    ) -> None:
        self.notation, self.replaced = notation, replaced
        self.places = {notation.text(atom): i for i, atom in enumerate(atoms)}
        self.context = fmpq_mpoly_ctx.get(("x", len(atoms) + 1), "lex")

    def of(self, e: Expression) -> Any:
        if self.notation.is_atom(e):
            value = self.replaced.get(text := self.notation.text(e))
            return self.context.gen(self.places[text]) if value is None else self.of(value)
        if e.kind == "constant":
            return self.context.constant(to_fmpq(e.number))
        first, *rest = map(self.of, operands(e))
        if e.kind == "power":
            return first ** int(e.number) if e.number >= 0 else first**0 / first
        if e.kind == "negative":
            return -first
        return sum(rest, first) if e.kind == "sum" else math.prod(rest, start=first)


class _Interval(NamedTuple):
    low: Fraction
    high: Fraction

    def worst_for(self, coefficient: Fraction) -> Fraction:
        """The end at which a term with this coefficient is least."""
        return self.high if coefficient < 0 else self.low


def evident_form(
    notation: FormalNotation, e: Expression, replaced: Mapping[str, Expression], at: Evaluator
) -> tuple[Expression, list[tuple[Expression, Relation]]]:
    """An expression equal to e whose sign is evident from bounds on atoms, and those bounds.

    Each monomial is its value at a corner of the atoms' box, plus products that move it from there
    one factor at a time. The box shrinks until those values together have the sign of e.
    """
    side = at.sign(e) or 1

    def inside(atom: Expression) -> list[Expression]:
        return [replaced[text]] if (text := notation.text(atom)) in replaced else []

    atoms = [x for x in notation.atoms([e], inside) if not inside(x)]
    signs = [at.sign(atom) or 1 for atom in atoms]
    # The terms of side·e as coefficients and places, in the sizes of the atoms.
    terms = []
    for exponents, coefficient in _Ring(notation, atoms, replaced).of(e).terms():
        places = [i for i, k in enumerate(exponents) for _ in range(k)]
        terms.append(
            (side * to_fraction(coefficient) * math.prod(signs[i] for i in places), places)
        )
    for bits in (8 << doublings for doublings in itertools.count()):
        box = [_around(at, atom, bits) for atom in atoms]
        least = sum(c * math.prod(box[i].worst_for(c) for i in places) for c, places in terms)
        if least > 0:
            break
    sizes = [atom if sign > 0 else negative(atom) for atom, sign in zip(atoms, signs, strict=True)]
    summands, bounds = [constant(least)], []
    for c, places in terms:
        for turn, i in enumerate(places):
            pair = atoms[i], constant(signs[i] * box[i].worst_for(c))
            greater, lesser = pair if c * signs[i] > 0 else pair[::-1]
            bounds.append((atoms[i], bound := Relation(greater, ">", lesser)))
            weight = abs(c) * math.prod(box[j].worst_for(c) for j in places[turn + 1 :])
            summands.append(scaled(weight, [*(sizes[j] for j in places[:turn]), bound.difference]))
    return add(summands) if side > 0 else negative(add(summands)), list(dict.fromkeys(bounds))


def _around(at: Evaluator, atom: Expression, bits: int) -> _Interval:
    """Short positive fractions strictly below and above the size of an atom that is not 0."""
    low, high = sorted(map(abs, at.enclosure(atom, bits) or ()))
    step = low / 2**bits
    below = simplest_between(low - 2 * step, low - step)
    return _Interval(below, simplest_between(high + step, high + 2 * step))


def annihilator(notation: FormalNotation, e: Expression, rules: Sequence[Rule]) -> Expression:
    """For an e that is 0, a multiplier that is not, whose product with e vanishes by the rules.

    The rules hold for the conjugates of e as well. Resultants give the polynomial that has them all
    as zeros, and the multiplier is its value at e, without the factor e.
    """
    atoms = list(notation.atoms([e, *(rule.null for rule in rules)]))
    ring = _Ring(notation, atoms, {})
    unknown = ring.context.gen(len(atoms))
    polynomial = unknown - ring.of(e)
    for rule in rules:
        place = ring.places[notation.text(rule.atom)]
        if polynomial.degrees()[place]:
            polynomial = polynomial.resultant(ring.of(rule.null), place)
            polynomial = math.prod(factor for factor, _ in polynomial.factor_squarefree()[1])
    return add(
        scaled(to_fraction(coefficient), [power(e, int(exponents[-1]))])
        for exponents, coefficient in (polynomial / unknown).terms()
    )

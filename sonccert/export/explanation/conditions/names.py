"""The names that a text on conditions brings in, each unlike any name of the user's."""

from collections.abc import Sequence
from dataclasses import replace

from sonccert.evidence.conditions.evidence import Cover
from sonccert.evidence.conditions.formulas import Formulas
from sonccert.export.typesetting.expressions import Typesetter
from sonccert.export.typesetting.relations import mirrored
from sonccert.kernel.expressions import ZERO, Expression, add, negative, rewriter, scaled, variable
from sonccert.kernel.relations import Relation
from sonccert.kernel.spelling import spell

# In characters: a longer factor, or what an inner term takes, gets a name.
_LONGEST_FACTOR, _LONGEST_TAKING = 20, 16


class Names:
    """For the circuit `numbers` of some covers, and for what their inner terms take.

    If the covers or the circuits are several, long `factors` of the coefficients have names too.
    """

    def __init__(self, formulas: Formulas, covers: Sequence[Cover]) -> None:
        family = formulas.family
        self._own = family.parameters + family.variables
        self.theta = self._stem("ΘΦΨ", stands_alone=True)
        circuits = sorted({part.circuit for cover in covers for part in cover})
        self.numbers = {k: f"{self.theta}{i}" for i, k in enumerate(circuits, 1)}
        count = max((len(k.outer) for k in circuits), default=0)
        self.weights = [f"{self._stem('λμν')}{j}" for j in range(1, count + 1)]
        self.coefficients = [f"{self._stem('cqu')}{j}" for j in range(1, count + 1)]

        long = _long_factors(formulas) if covers[1:] or circuits[2:] else {}
        names = [f"{self._stem('ABCD')}{i}" for i in range(1, len(long) + 1)]
        # Each has the sign with which its coefficient is positive.
        self.factors: dict[str, Expression] = {}
        values: dict[Expression, Expression] = {}
        for name, (base, sign) in zip(names, long.items(), strict=True):
            self.factors[name] = base if sign > 0 else _opposite(base)
            values[base] = variable(name) if sign > 0 else negative(variable(name))
        self._with_names = rewriter(values)

        inner = sorted({circuit.inner for circuit in circuits})
        self.takings = {
            term: self._stem("mtw", stands_alone=True) + (str(place) if inner[1:] else "")
            for place, term in enumerate(inner, 1)
            if len(spell(self.abridged(formulas.taken(term)))) > _LONGEST_TAKING
        }
        defined = [*self.numbers.values(), *self.takings.values(), *self.factors]
        defined += [self.theta, *self.weights, *self.coefficients]
        self.typesetter = Typesetter(self._own, defined)
        self.f = self.typesetter.fresh("fgh")

    def _stem(self, letters: str, stands_alone: bool = False) -> str:
        """The first of the letters that could be followed by any digits; or else a longer stem."""
        numbered = {name.rstrip("0123456789_") for name in self._own if name[-1].isdigit()}
        taken = numbered.union(self._own) if stands_alone else numbered
        longest = max(map(len, self._own), default=0)
        return next(x for x in (*letters, letters[0] * (longest + 1)) if x not in taken)

    def abridged(self, e: Expression) -> Expression:
        """In the names of the factors."""
        return _with_signs_in_front(self._with_names(e)) if self.factors else e

    def relation(self, r: Relation) -> Relation:
        """In the names of the factors, and with no minus before a bare sign condition."""
        r = r.rewritten(self.abridged)
        if r.left.kind == "negative" and r.right == ZERO:
            return mirrored(Relation(ZERO, r.comparison, negative(r.left)))
        return r


def _long_factors(formulas: Formulas) -> dict[Expression, int]:
    """Each with the sign of the first coefficient that it alone decides, or else with 1."""
    signs: dict[Expression, int] = {}
    for c in formulas.coefficients:
        for base in (*c.unknown.powers, *c.weak.powers, *c.positive.powers):
            if base.kind == "sum" and len(spell(base)) > _LONGEST_FACTOR:
                signs.setdefault(base, c.sign if list(c.unknown.powers) == [base] else 1)
    return signs


def _with_signs_in_front(e: Expression) -> Expression:
    """So -2*(-A) is 2*A."""
    operands = list(map(_with_signs_in_front, e.operands))
    if e.kind == "negative":
        return negative(operands[0])
    if e.kind != "product":
        return replace(e, operands=tuple(operands))
    sign = (-1) ** sum(factor.kind == "negative" for factor in operands)
    return scaled(sign, (negative(x) if x.kind == "negative" else x for x in operands))


def _opposite(total: Expression) -> Expression:
    terms = map(negative, total.operands)
    return add(sorted(terms, key=lambda term: term.kind == "negative"))

"""Variables that stand for what no expression can say: an `ite` on reals, and x/0.

Each comes with formulas that some value of it always meets, so a script has a model just if its
assertions and those formulas have one.
"""

import itertools
from collections.abc import Collection, Sequence
from contextlib import suppress

from sonccert.errors import InputError
from sonccert.kernel.evaluation import Evaluator
from sonccert.kernel.expansion import atoms
from sonccert.kernel.expressions import (
    ZERO,
    Expression,
    add,
    divide,
    rewriter,
    total_quotient,
    variable,
)
from sonccert.kernel.faults import Fault, TooLarge
from sonccert.kernel.formulas import Formula, conjunction, conjuncts, implication, sides
from sonccert.kernel.relations import Relation
from sonccert.parsing.smtlib.operators import choice
from sonccert.parsing.totals import Totals
from sonccert.parsing.trees import variables_of

# Each pair of them takes a formula.
MAX_OPEN_QUOTIENTS = 60


class Helpers:
    """`taken` has the names that the script uses itself."""

    def __init__(self, taken: Collection[str]) -> None:
        self._ite_names = (x for i in itertools.count(1) if (x := f"ite{i}") not in taken)
        self._zero_names = (x for i in itertools.count(1) if (x := f"div{i}") not in taken)
        self._choices: dict[tuple[Formula, Expression, Expression], Expression] = {}

    def ite(self, condition: Formula, holds: Expression, fails: Expression) -> Expression:
        if (key := (condition, holds, fails)) not in self._choices:
            self._choices[key] = variable(next(self._ite_names))
        return self._choices[key]

    def with_choices(self, formulas: Sequence[Formula]) -> tuple[list[Formula], list[str]]:
        """The formulas after those that define each `ite` in them, and the names of those."""
        used, names = set(variables_of(sides(*formulas))), []
        definitions: list[Formula] = []
        for (condition, holds, fails), x in reversed(self._choices.items()):
            if x.name in used:
                names.append(x.name)
                cases = Relation(x, "=", holds), Relation(x, "=", fails)
                definitions.append(choice(condition, *cases))
                used |= variables_of(sides(definitions[-1]))
        return [*reversed(definitions), *formulas], names[::-1]

    def with_quotients(
        self, formulas: Sequence[Formula], asserted: Sequence[Formula]
    ) -> tuple[list[Formula], list[str]]:
        """SMT-LIB leaves x/0 open, but as a function of x.

        A quotient is plain if what is `asserted` evidently keeps its denominator from 0. Otherwise
        it is the total quotient plus a new variable, which is 0 wherever the denominator is not.
        """
        quotients = [e for e in atoms(sides(*formulas)) if e.kind == "total_quotient"]
        if not quotients:
            return list(formulas), []
        parts = (part for f in asserted for part in conjuncts(f))
        facts = tuple(r for r in parts if isinstance(r, Relation) and r.difference.is_rational)
        totals = Totals(facts)
        meanings: dict[Expression, Expression] = {}
        opened: list[tuple[Expression, Expression, Expression]] = []
        for e in quotients:
            top, bottom = map(rewriter(meanings), e.operands)
            if _is_never_zero(bottom, totals):
                meanings[e] = divide(top, bottom)
                continue
            if len(opened) == MAX_OPEN_QUOTIENTS:
                raise InputError(f"more than {len(opened)} quotients may have a denominator of 0")
            opened.append((top, bottom, variable(next(self._zero_names))))
            meanings[e] = add([total_quotient(top, bottom), opened[-1][2]])
        laws: list[Formula] = [
            implication(Relation(b, "!="), Relation(x, "=")) for _, b, x in opened if b != ZERO
        ]
        for (a, b, x), (c, d, y) in itertools.combinations(opened, 2):
            pairs = dict.fromkeys([(b, ZERO), (d, ZERO), (a, c)])
            alike = [Relation(left, "=", right) for left, right in pairs if left != right]
            laws.append(implication(conjunction(alike), Relation(x, "=", y)))
        rewrite = rewriter(meanings)
        return [*laws, *(f.rewritten(rewrite) for f in formulas)], [x.name for *_, x in opened]


def _is_never_zero(e: Expression, totals: Totals) -> bool:
    with suppress(ArithmeticError, Fault, TooLarge):
        return totals.is_evident(e, "!=") if e.variables else bool(Evaluator({}).sign(e))
    return False

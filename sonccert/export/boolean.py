"""A condition on parameters as a Boolean expression of SymPy."""

from collections.abc import Mapping, Sequence
from typing import Any

from sonccert.evidence.conditions.formulas import Clause
from sonccert.export.symbolic import relation_sympy
from sonccert.formats.conditions import fold


def clauses_sympy(clauses: Sequence[Clause], names: Sequence[str], own: Mapping[str, Any]) -> Any:
    """The union of the clauses, in the caller's `own` symbols where there are any."""
    import sympy

    symbols = {name: own.get(name, sympy.Symbol(name)) for name in names}
    joins = {"And": sympy.And, "Or": sympy.Or}
    return fold(
        clauses, lambda r: relation_sympy(r, symbols), lambda how, parts: joins[how](*parts)
    )

"""Formulas joined by not, and, or, -> and iff."""

from collections.abc import Sequence

from sonccert.export.typesetting.formula import Formula, bracketed, chain, linked, prefixed
from sonccert.kernel.formulas import Compound, Connective
from sonccert.kernel.relations import Relation

_NOT = Formula("not ", r"\text{not }", 1.9)
_BETWEEN: dict[Connective, Formula] = {
    "and": Formula(" and ", r"\;\text{ and }\;", 3),
    "or": Formula(" or ", r"\;\text{ or }\;", 2.2),
    "implies": Formula(" -> ", r"\;\Rightarrow\; ", 2.2),
    "iff": Formula(" iff ", r"\;\Leftrightarrow\; ", 2.2),
}
_TRUE, _FALSE = Formula("true", r"\text{true}", 2), Formula("false", r"\text{false}", 2.2)


def connected(connective: Connective, parts: Sequence[Formula]) -> Formula:
    """The parts have their brackets already."""
    if connective == "not":
        return prefixed(_NOT, parts[0])
    if not parts:
        return _TRUE if connective == "and" else _FALSE
    return chain(linked(_BETWEEN[connective], parts))


def as_operand(outer: Connective, part: Relation | Compound, typeset: Formula) -> Formula:
    """In brackets wherever a reader would have to know which connective binds more tightly."""
    if outer == "not":
        return bracketed(typeset)
    if isinstance(part, Relation) or not part.operands:
        return typeset
    is_plain = part.connective in ("and", "or") and outer in ("implies", "iff")
    return typeset if is_plain else bracketed(typeset)

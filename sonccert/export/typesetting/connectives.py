"""Formulas joined by not, and, or, -> and iff."""

from collections.abc import Sequence
from typing import assert_never

from sonccert.export.typesetting.formula import Formula, bracketed, chain, prefixed
from sonccert.kernel.formulas import Compound, Connective
from sonccert.kernel.relations import Relation

_NOT = Formula("not ", r"\text{not }", 1.9)
_AND = Formula(" and ", r"\;\text{ and }\;", 3)
_OR = Formula(" or ", r"\;\text{ or }\;", 2.2)
_IMPLIES = Formula(" -> ", r"\;\Rightarrow\; ", 2.2)
_IFF = Formula(" iff ", r"\;\Leftrightarrow\; ", 2.2)
_TRUE, _FALSE = Formula("true", r"\text{true}", 2), Formula("false", r"\text{false}", 2.2)


def connected(connective: Connective, parts: Sequence[Formula]) -> Formula:
    """The parts have their brackets already."""
    match connective:
        case "not":
            return prefixed(_NOT, parts[0])
        case "and":
            return _joined(_AND, parts) if parts else _TRUE
        case "or":
            return _joined(_OR, parts) if parts else _FALSE
        case "implies":
            return _joined(_IMPLIES, parts)
        case "iff":
            return _joined(_IFF, parts)
    assert_never(connective)


def _joined(sign: Formula, parts: Sequence[Formula]) -> Formula:
    return chain([parts[0], *(prefixed(sign, part) for part in parts[1:])])


def as_operand(outer: Connective, part: Relation | Compound, typeset: Formula) -> Formula:
    """In brackets wherever a reader would have to know which connective binds more tightly."""
    if outer == "not":
        return bracketed(typeset)
    if isinstance(part, Relation) or not part.operands:
        return typeset
    is_plain = part.connective in ("and", "or") and outer in ("implies", "iff")
    return typeset if is_plain else bracketed(typeset)

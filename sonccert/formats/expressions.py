"""Expressions, formulas and points as JSON, and back."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

from sonccert.errors import InputError
from sonccert.formats.fields import Field
from sonccert.kernel.expressions import Expression, subexpressions
from sonccert.kernel.formulas import Compound, Formula, sides
from sonccert.kernel.isolation import IsolatedPoint
from sonccert.kernel.radicals import Number, number_text
from sonccert.kernel.relations import Relation
from sonccert.kernel.spelling import read_expression, read_formula, read_relation, spell

_T = TypeVar("_T")
Witness = tuple[Number, ...] | IsolatedPoint


def version_of(*parts: Expression | Formula) -> int:
    """The first version of the format that can hold them."""
    if any(isinstance(part, Compound) for part in parts):
        return 3
    expressions = [part for part in parts if isinstance(part, Expression)]
    expressions += sides(*(part for part in parts if isinstance(part, Relation)))
    inside = subexpressions(*(e for e in expressions if not e.is_rational))
    return 3 if any(e.kind == "total_quotient" for e in inside) else 2


def expression(field: Field) -> Expression:
    return _spelt(field, read_expression)


def relation(field: Field) -> Relation:
    return _spelt(field, read_relation)


def formula(field: Field) -> Formula:
    return _spelt(field, read_formula)


def _spelt(field: Field, read: Callable[[str], _T]) -> _T:
    if not (spelling := field.text()).isprintable():
        field.refuse("must be printable")
    try:
        return read(spelling)
    except InputError as error:
        field.refuse(str(error))
    except RecursionError:
        field.refuse("is nested too deeply")


def point_data(variables: Iterable[str], point: Iterable[Number]) -> dict[str, str]:
    return dict(zip(variables, map(number_text, point), strict=True))


def curve_data(variables: Iterable[str], curve: Iterable[Expression]) -> dict[str, str]:
    return dict(zip(variables, map(spell, curve), strict=True))


def witness_data(key: str, variables: Sequence[str], point: Witness) -> dict[str, Any]:
    """A point under this key; or an isolated one under the key with "isolated_" in front."""
    if not isinstance(point, IsolatedPoint):
        return {key: point_data(variables, point)}
    isolated = {
        "centre": point_data(point.centre, point.centre.values()),
        "unknowns": point.unknowns,
        "equations": list(map(spell, point.equations)),
        "radius": number_text(point.radius),
    }
    return {f"isolated_{key}": isolated}


def read_witness(field: Field, key: str, variables: Sequence[str]) -> Witness:
    if (isolated := field.get(f"isolated_{key}")) is None:
        return field[key].by_name(variables, Field.number)
    if field.get(key):
        isolated.refuse(f"cannot stand beside another {key}")
    centre = isolated["centre"]
    return IsolatedPoint(
        centre={name: centre[name].rational() for name in centre.of(dict)},
        unknowns=isolated["unknowns"].each(Field.text),
        equations=isolated["equations"].each(expression),
        radius=isolated["radius"].rational(),
    )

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


def version_of(*parts: Expression | Formula) -> int:
    """The first version of the format that can hold them."""
    if any(isinstance(part, Compound) for part in parts):
        return 3
    expressions = [part for part in parts if isinstance(part, Expression)]
    expressions += sides(*(part for part in parts if isinstance(part, Relation)))
    inside = subexpressions(*(e for e in expressions if not e.is_rational))
    return 3 if any(e.kind == "total_quotient" for e in inside) else 2


def text(field: Field) -> str:
    return field.of(str)


def expression(field: Field) -> Expression:
    return _spelt(field, read_expression)


def relation(field: Field) -> Relation:
    return _spelt(field, read_relation)


def formula(field: Field) -> Formula:
    return _spelt(field, read_formula)


def _spelt(field: Field, read: Callable[[str], _T]) -> _T:
    if not (spelling := text(field)).isprintable():
        field.refuse("must be printable")
    try:
        return read(spelling)
    except InputError as error:
        field.refuse(str(error))
    except RecursionError:
        field.refuse("is nested too deeply")


def point_data(variables: Sequence[str], point: Iterable[Number]) -> dict[str, str]:
    return dict(zip(variables, map(number_text, point), strict=True))


def read_point(field: Field, variables: Sequence[str]) -> tuple[Number, ...]:
    if set(field.of(dict)) != set(variables):
        field.refuse("must have one value for each variable")
    return tuple(field[name].number() for name in variables)


def isolated_data(point: IsolatedPoint) -> dict[str, Any]:
    return {
        "centre": point_data(list(point.centre), point.centre.values()),
        "unknowns": list(point.unknowns),
        "equations": list(map(spell, point.equations)),
        "radius": number_text(point.radius),
    }


def read_isolated(field: Field) -> IsolatedPoint:
    centre = field["centre"]
    return IsolatedPoint(
        centre={name: centre[name].rational() for name in centre.of(dict)},
        unknowns=field["unknowns"].each(text),
        equations=field["equations"].each(expression),
        radius=field["radius"].rational(),
    )

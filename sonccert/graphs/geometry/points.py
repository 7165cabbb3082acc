"""Points with exact coordinates: reading them as users write them, and writing them back."""

import math
import re
from collections.abc import Iterable, Mapping
from fractions import Fraction

from sonccert.algebra.numerals import check_denominators, read_number
from sonccert.errors import InputError
from sonccert.kernel.rationals import rational_text

Point = tuple[int | Fraction, ...]
LatticePoint = tuple[int, ...]

_INNERMOST_BRACKETS = re.compile(r"\(([^][()]*)\)|\[([^][()]*)\]")


def _split(text: str, role: str) -> list[list[str]]:
    if groups := _INNERMOST_BRACKETS.findall(text):
        if _INNERMOST_BRACKETS.sub("", text).strip("[](){},; \t\r\n"):
            raise InputError(f"the {role}s must be written all with brackets or all without")
        return [re.split(r"\s*,\s*|\s+", (a or b).strip().removesuffix(",")) for a, b in groups]
    words = re.sub(r"\s*,\s*", ",", text).replace(";", " ").split()
    return [word.split(",") for word in words]


def read_points(value: object, role: str, dimension: int | None = None) -> tuple[Point, ...]:
    """Distinct points, in the order given. If `dimension` is known, one point may stand alone.

    >>> read_points("0,0 7,0 1/2,0.5", "anchor")
    ((0, 0), (7, 0), (Fraction(1, 2), Fraction(1, 2)))
    >>> read_points([0, 7], "anchor"), read_points((1, 1), "target", 2)
    (((0,), (7,)), ((1, 1),))
    """
    if isinstance(value, str):
        value = _split(value, role)
    if isinstance(value, Mapping | bytes):
        raise InputError(f"the {role}s must be a list of points, not a {type(value).__name__}")
    items = list(value) if isinstance(value, Iterable) else [value]
    rows = [
        x.split(",") if isinstance(x, str) else list(x) if isinstance(x, Iterable) else x
        for x in items
    ]
    if not rows:
        raise InputError(f"there must be at least one {role}")
    if len(rows) == dimension and not any(isinstance(row, list) for row in rows):
        rows = [rows]
    points = [
        tuple(read_number(x, "coordinate") for x in (row if isinstance(row, list) else [row]))
        for row in rows
    ]
    dimension = dimension or len(points[0])
    for point in points:
        if not point:
            raise InputError(f"every {role} needs at least one coordinate")
        if len(point) != dimension:
            raise InputError(
                f"the {role} {point_text(point)} has dimension {len(point)}, "
                f"but the first anchor has dimension {dimension}"
            )
    check_denominators((x for point in points for x in point), role)
    return tuple(dict.fromkeys(points))


def point_text(point: Point) -> str:
    return f"({', '.join(map(rational_text, point))})"


def common_denominator(points: Iterable[Point]) -> int:
    return math.lcm(*{x.denominator for point in points for x in point})


def scaled(points: Iterable[Point], factor: int = 1) -> list[LatticePoint]:
    """The points times a factor that clears their denominators."""
    return [tuple([x.numerator * factor // x.denominator for x in point]) for point in points]

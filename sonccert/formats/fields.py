"""Typed access to untrusted JSON: each value knows its place, so that an error can name it."""

import json
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NoReturn, TypeVar

from sonccert.algebra.numerals import read_numeral
from sonccert.errors import InputError
from sonccert.kernel import radicals
from sonccert.limits import MAX_PROOF_CHARACTERS, MAX_PROOF_DIGITS

_T = TypeVar("_T")
_RATIONAL = re.compile(r"[-+]?[0-9]+(?:/[0-9]+)?")
_FACTOR = re.compile(r"([0-9]+)(?: *\*\* *\( *(-?[0-9]+(?:/[0-9]+)?) *\))?")
_OPERATOR = re.compile(r" *(\+ *-|[-+*/]) *")
_MAX_FACTORS = 5_000
_MAX_POWER_BITS = 10_000
# A short value such as [] takes twenty times its length in memory.
_MAX_VALUES = 20_000_000
_KINDS = {dict: "an object", list: "a list", str: "a string", int: "an integer", bool: "a boolean"}


def load(text: str) -> dict[str, Any]:
    """The JSON object in the text. A key given twice is refused: readers disagree on it."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(members := dict(pairs)) != len(pairs):
            raise InputError("not a saved result: an object has the same key twice")
        return members

    if len(text) > MAX_PROOF_CHARACTERS:
        raise InputError(f"a saved result may have at most {MAX_PROOF_CHARACTERS:,} characters")
    if sum(map(text.count, ",[{")) > _MAX_VALUES:
        raise InputError(f"a saved result may have at most {_MAX_VALUES:,} values")
    try:
        document = json.loads(text.removeprefix("\ufeff"), object_pairs_hook=unique)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(
            f"not a saved result: the JSON is broken at line {error.lineno}, column {error.colno} "
            f"({error.msg}); save results with --format json"
        ) from None
    except RecursionError:
        raise InputError("not a saved result: the JSON is nested too deeply") from None
    except ValueError:
        raise InputError("not a saved result: an integer in it has too many digits") from None
    return Field(document).of(dict)


@dataclass(frozen=True, slots=True)
class Field:
    value: Any
    place: str = "the file"

    def refuse(self, cause: str) -> NoReturn:
        raise InputError(f"not a saved result: {self.place} {cause}")

    def of(self, kind: type[_T]) -> _T:
        if type(self.value) is not kind:
            self.refuse(f"must be {_KINDS[kind]}")
        return self.value

    def text(self) -> str:
        return self.of(str)

    def integer(self) -> int:
        return self.of(int)

    def flag(self) -> bool:
        return self.of(bool)

    def get(self, key: str) -> "Field | None":
        """The member, unless it is absent or null."""
        value = self.of(dict).get(key)
        prefix = "" if self.place == "the file" else f"{self.place}."
        return None if value is None else Field(value, prefix + key)

    def __getitem__(self, key: str) -> "Field":
        return self.get(key) or self.refuse(f"has no {key!r}")

    def items(self, count: int | None = None) -> Iterator["Field"]:
        values = self.of(list)
        if count is not None and len(values) != count:
            self.refuse(f"must have {count} entries")
        return (Field(value, f"{self.place}[{i}]") for i, value in enumerate(values))

    def integers(self, count: int | None = None) -> tuple[int, ...]:
        return tuple(entry.of(int) for entry in self.items(count))

    def optional(self, key: str, read: Callable[["Field"], _T]) -> _T | None:
        return None if (field := self.get(key)) is None else read(field)

    def each(self, read: Callable[["Field"], _T]) -> tuple[_T, ...]:
        return tuple(map(read, self.items()))

    def listed(self, key: str, read: Callable[["Field"], _T]) -> tuple[_T, ...]:
        """Each entry of a list that may be absent."""
        return () if (field := self.get(key)) is None else field.each(read)

    def by_name(self, names: Sequence[str], read: Callable[["Field"], _T]) -> tuple[_T, ...]:
        if self.of(dict).keys() != set(names):
            self.refuse("must have one value for each variable, and no other")
        return tuple(read(self[name]) for name in names)

    def choice(self, choices: Sequence[_T]) -> _T:
        if self.value not in choices:
            self.refuse(f"must be one of {', '.join(map(str, choices))}")
        return choices[choices.index(self.value)]

    def rational(self) -> Fraction:
        if not _RATIONAL.fullmatch(self.of(str)):
            self.refuse('must be a rational, written as "p/q"')
        try:
            return Fraction(read_numeral(self.value, MAX_PROOF_DIGITS))
        except OverflowError:
            self.refuse(f"has more than {MAX_PROOF_DIGITS:,} digits")
        except ZeroDivisionError:
            self.refuse("has the denominator 0")

    def number(self) -> radicals.Number:
        """A rational, or a sum of products such as "3/2*2**(1/3) - 1"."""
        text = self.of(str).strip()
        if _RATIONAL.fullmatch(text):
            return Field(text, self.place).rational()
        if len(text) > 4 * MAX_PROOF_DIGITS or sum(map(text.count, "+-*/")) > 6 * _MAX_FACTORS:
            self.refuse("is too long")
        text = text if text.startswith(("-", "+")) else "+" + text
        products: list[tuple[Fraction, list[tuple[int, Fraction]]]] = []
        position = bits = 0
        while position < len(text):
            operator = _OPERATOR.match(text, position)
            factor = operator and _FACTOR.match(text, operator.end())
            if not operator or not factor:
                self.refuse('must be a number such as "-5/7" or "3/2*2**(1/3) - 1"')
            position = factor.end()
            if operator[1] not in ("*", "/"):
                products.append((Fraction(-1 if "-" in operator[1] else 1), []))
            base = Field(factor[1], self.place).rational()
            side = -1 if operator[1] == "/" else 1
            if base == 0 and (factor[2] or side < 0):
                self.refuse("has a power of zero, or the denominator 0")
            if not factor[2]:
                scale, powers = products.pop()
                products.append((scale * base**side, powers))
                continue
            exponent = side * Field(factor[2], self.place).rational()
            bits += abs(exponent) // 1 * base.numerator.bit_length()
            if bits > _MAX_POWER_BITS:
                self.refuse("has a power with too many digits")
            products[-1][1].append((base.numerator, exponent))
        return radicals.add(radicals.product(powers, scale) for scale, powers in products)

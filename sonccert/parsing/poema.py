"""Problems in the JSON format of POEMA's database (PolynomialMomentOptimization/data).

A term is `[c]`, `[c, exponents]` with an exponent for each variable, or `[c, exponents, places]`
with the variables counted from 1. Decimals are exact as they are written.
"""

import json
import re
from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from sonccert import limits
from sonccert.algebra.numerals import exact
from sonccert.deadline import Deadline
from sonccert.errors import InputError
from sonccert.kernel import expressions
from sonccert.kernel.expressions import Expression
from sonccert.kernel.relations import Comparison, Relation
from sonccert.parsing.lexical.source import Source, brief
from sonccert.parsing.matrices import read_number
from sonccert.parsing.reading import Reading, Sense
from sonccert.parsing.terms import Number, check_shape, checked, decimal
from sonccert.parsing.text import as_written, distinct

_OPENING = re.compile(r"[\s\ufeff]*+(?:```\w*\s*+)?(?:\[\s*+)?\{\s*+[\"“']")
_SETS: dict[str, Comparison] = {">=0": ">=", "<=0": "<=", "=0": "=", ">0": ">", "<0": "<"}
_SENSES: dict[str, Sense] = {"inf": "minimize", "sup": "maximize"}
_SENSES |= {"min": "minimize", "max": "maximize"}


def is_poema(source: object) -> bool:
    """No formula begins as JSON does, and no table of terms has words for keys."""
    if isinstance(source, str):
        return _OPENING.match(source) is not None
    return isinstance(source, Mapping) and ("objective" in source or "nvar" in source)


def read_poema(source: Any, deadline: Deadline) -> Reading:
    """The objective as a goal, the constraints, and the variables in the file's order."""
    data = _loaded(source) if isinstance(source, str) else source
    if not isinstance(data, Mapping) or not {"variables", "nvar"} & data.keys():
        raise InputError("this JSON is no problem in POEMA's format: it lists no variables")
    if (kind := data.get("type", "polynomial")) != "polynomial":
        raise InputError(f"only POEMA's type 'polynomial' is read, not {brief(repr(kind))}")
    for key in data.keys() - {"constraints", "objective"}:
        if re.match("constr|obj", str(key).strip(), re.IGNORECASE):
            raise InputError(f"the key {brief(repr(key))} should be 'constraints' or 'objective'")
    _check_real(data)
    names = _variables(data)
    reader, reading = _Polynomials(names, deadline), Reading(order=names)
    if (objective := data.get("objective")) is None:
        reading.goals, reading.sense = [Relation(expressions.ZERO, ">=")], None
        reading.notes.append("The file has no objective, so 0 is taken: is any point feasible?")
    else:
        reading.goals = [Relation(reader.polynomial(objective, "the objective"), ">=")]
        if not isinstance(sense := objective.get("set"), str) or sense not in _SENSES:
            raise InputError("the 'set' of the objective must be 'inf' or 'sup'")
        reading.sense = _SENSES[sense]
    if not isinstance(constraints := data.get("constraints", []), list):
        raise InputError("'constraints' must be a list")
    for k, constraint in enumerate(constraints, 1):
        reading.given += reader.constraint(constraint, f"constraint {k}")
    return reading


def _check_real(data: Mapping[str, Any]) -> None:
    """No field that restricts the variables is passed over."""
    for key, value in data.items():
        if re.fullmatch(r"var(?:iable)?_?(?:types?|bounds|domains?)|domain|bounds", str(key)):
            entries = value if isinstance(value, list) else [value]
            if other := [x for x in entries if str(x).lower() not in ("real", "continuous")]:
                raise InputError(
                    f"'{key}' says {brief(str(other[0]))}: variables range over the real numbers, "
                    "and only 'constraints' can restrict them"
                )


def _loaded(text: str) -> Any:
    text = text.lstrip("\ufeff")
    if text.lstrip().startswith("```"):
        text = re.sub(r"(?m)^```\w*", "", text)
    try:
        return json.loads(
            text,
            parse_float=lambda numeral: exact(decimal(numeral)),
            parse_int=decimal,
            parse_constant=decimal,
            object_pairs_hook=_object,
            strict=False,
        )
    except json.JSONDecodeError as error:
        raise Source(text).error(error.pos, f"this is not valid JSON: {error.msg}") from None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(fields := dict(pairs)) < len(pairs):
        ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"the key {brief(repr(key))} is given twice")
    return fields


def _variables(data: Mapping[str, Any]) -> list[str]:
    count, written = data.get("nvar"), data.get("variables")
    if count is not None and (type(count) is not int or count < 0):
        raise InputError("'nvar' must be a whole number")
    check_shape(0, count or 0)
    if written is None:
        written = [f"x{k + 1}" for k in range(count or 0)]
    if not isinstance(written, list) or not all(isinstance(x, str) and x for x in written):
        raise InputError("'variables' must be a list of names")
    if count not in (None, len(written)):
        raise InputError(f"'nvar' is {count}, but {len(written)} variables are listed")
    check_shape(0, len(written))
    for name in written:
        if "\ufffd" in name:
            raise InputError("a variable's name is in an unknown encoding: save the file as UTF-8")
        if len(name) > limits.MAX_NAME or not name.isprintable():
            raise InputError(f"{brief(repr(name))} is too long for a name, or cannot be printed")
    return distinct(list(map(as_written, written)))


class _Polynomials:
    def __init__(self, names: list[str], deadline: Deadline) -> None:
        self.variables, self.deadline = list(map(expressions.variable, names)), deadline
        self.powers: dict[tuple[int, Number], Expression] = {}

    def constraint(self, entry: Any, role: str) -> list[Relation]:
        e, where = self.polynomial(entry, role), entry.get("set")
        if isinstance(where, str) and (sign := _SETS.get(where.replace(" ", ""))):
            return [Relation(e, sign)]
        if isinstance(where, list) and len(where) == 2:
            low, high = (expressions.constant(_number(end, role)) for end in where)
            return [Relation(low, "<=", e), Relation(e, "<=", high)]
        raise InputError(f"the 'set' of {role} must be '>=0', '<=0', '=0' or an interval [a, b]")

    def polynomial(self, entry: Any, role: str) -> Expression:
        polynomial = entry.get("polynomial") if isinstance(entry, Mapping) else None
        if not isinstance(polynomial, Mapping) or not isinstance(polynomial.get("terms"), list):
            raise InputError(f"{role} must have a 'polynomial' with a list of 'terms'")
        # A number is the characteristic of a finite field.
        if re.search(r"(?i)complex|mod|gf|^[1-9]", kind := str(polynomial.get("coeftype"))):
            raise InputError(f"the coefficients of {role} must be real, not {brief(kind)}")
        check_shape(len(polynomial["terms"]), 0)
        terms = enumerate(polynomial["terms"], 1)
        return expressions.add(self.term(term, f"term {k} of {role}") for k, term in terms)

    def term(self, term: Any, role: str) -> Expression:
        self.deadline.check()
        lists = isinstance(term, list) and all(isinstance(part, list) for part in term[1:])
        if not lists or not 1 <= len(term) <= 3:
            raise InputError(f"{role} must be [c], [c, exponents] or [c, exponents, variables]")
        n = len(self.variables)
        exponents = term[1] if len(term) > 1 else []
        places = term[2] if len(term) > 2 else range(1, n + 1) if exponents else []
        if len(exponents) != len(places):
            raise InputError(f"{role} has {len(exponents)} exponents for {len(places)} variables")
        factors = []
        for place, exponent in zip(places, exponents, strict=True):
            if type(place) is not int or not 1 <= place <= n:
                raise InputError(f"{role} must count its variables from 1 to {n}")
            if k := _number(exponent, role):
                if (place, k) not in self.powers:
                    self.powers[place, k] = expressions.power(self.variables[place - 1], k)
                factors.append(self.powers[place, k])
        return expressions.scaled(_number(term[0], role), factors)


def _number(value: Any, role: str) -> Number:
    if type(value) is int or type(value) is Fraction:
        return checked(value)
    if isinstance(value, Mapping) and value.keys() == {"num", "den"}:
        if not (denominator := _number(value["den"], role)):
            raise InputError(f"{role} divides by zero")
        return checked(Fraction(_number(value["num"], role), denominator))
    try:
        return read_number(value)
    except InputError as error:
        raise InputError(f"{role}: {error}") from None

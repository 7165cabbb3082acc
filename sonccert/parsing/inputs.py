"""Whatever a caller passes for a claim, hypotheses and variables, handed to the right reader."""

import numbers
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from sonccert.deadline import Deadline
from sonccert.errors import InputError
from sonccert.kernel.expressions import from_polynomial, renamer
from sonccert.kernel.polynomial import Polynomial
from sonccert.kernel.relations import Relation
from sonccert.parsing.assistants.recognition import recognize
from sonccert.parsing.lexical.source import Source
from sonccert.parsing.matrices import read_matrix, read_number, read_terms
from sonccert.parsing.poema import is_poema, read_poema
from sonccert.parsing.reading import Reading
from sonccert.parsing.symbolic import Translator, is_sympy, symbol_name, sympy
from sonccert.parsing.terms import (
    Sum,
    as_polynomial,
    check_characters,
    check_shape,
    constant,
)
from sonccert.parsing.text import Setting, as_written, distinct, read_name, read_texts, split_names


def read_numbers(source: object, listed: Sequence[str] | None) -> tuple[Sum, Sequence[str]] | None:
    """The terms and variables of a polynomial that is held as numbers; None for text and SymPy."""
    if isinstance(source, str) or is_sympy(source) or is_poema(source):
        return None
    if isinstance(source, Polynomial):
        if not isinstance(source.terms, Mapping) or isinstance(source.variables, str):
            raise InputError("a Polynomial takes a tuple of names and a dict of terms")
        return read_terms(list(source.terms.items()), distinct(source.variables))
    if isinstance(source, bool):
        raise InputError(f"this comparison is already {source}: pass it as text")
    if isinstance(source, numbers.Real | Decimal):
        return constant(read_number(source)), ()
    if isinstance(source, Mapping):
        return read_terms(list(source.items()), listed)
    if isinstance(source, tuple | list) and len(source) == 2:
        return read_matrix(source[0], source[1], listed)
    raise InputError(
        "a polynomial is text, a SymPy object, or a pair of an exponent matrix and coefficients, "
        f"not this {type(source).__name__}"
    )


def hypotheses(given: object, assumptions_hold: bool) -> list[Any]:
    """One hypothesis or many, as a list of texts and SymPy objects."""
    if given is None:
        return []
    if isinstance(given, str | bytes | Mapping) or not isinstance(given, Iterable):
        given = [given]
    entries = []
    for entry in sorted(given, key=str) if isinstance(given, set | frozenset) else given:
        if isinstance(entry, bool):
            cause = "pass it as text, or write an equation as sympy.Eq and != as sympy.Ne"
            raise InputError(f"a hypothesis is already {entry}: {cause}")
        if not (isinstance(entry, str) or is_sympy(entry)):
            kind = type(entry).__name__
            raise InputError(f"a hypothesis is text or a SymPy relation, not this {kind}")
        # SymPy makes True of p > 0 if p is positive, which the symbol then says itself.
        if isinstance(entry, str) or not (assumptions_hold and entry is sympy.true):
            entries.append(entry)
    return entries


def read_all(
    source: object, given: list[Any], translator: Translator, setting: Setting
) -> list[Reading]:
    """A reading of each question in the source, with the hypotheses that were passed beside it."""
    readings = _read_alone(source, translator, setting)
    if readings is None:
        assert isinstance(source, str)
        return [_with_hypotheses(Reading(), source, given, translator, setting)]
    return [
        reading if reading.error else _with_hypotheses(reading, None, given, translator, setting)
        for reading in readings
    ]


def _read_alone(source: object, translator: Translator, setting: Setting) -> list[Reading] | None:
    """None for plain text, which is read together with its hypotheses."""
    if isinstance(source, str):
        check_characters(len(source))
    if is_poema(source):
        return [read_poema(source, setting.deadline)]
    if held := read_numbers(source, setting.listed):
        goal = Relation(from_polynomial(as_polynomial(*held, setting.deadline)), ">=")
        return [Reading([goal], order=held[1])]
    if not isinstance(source, str):
        goals, supposed = translator.claim(source)
        return [Reading(goals, supposed, names=set(translator.symbols))]
    if source.lstrip("\ufeff \t\r\n")[:1] in "(;`":
        from sonccert.parsing import smtlib

        if smtlib.is_script(source):
            return smtlib.read_script(source)
    return _read_theorems(source, setting.deadline)


def _read_theorems(text: str, deadline: Deadline) -> list[Reading] | None:
    if (recognized := recognize(text)) is None:
        return None
    from sonccert.parsing.assistants import dialects, files, fragments

    language, is_file = recognized
    dialect = dialects.LEAN if language == "lean" else dialects.ROCQ
    read = files.read_file if is_file else fragments.read_fragment
    return read(Source(text), dialect, deadline)


def _with_hypotheses(
    reading: Reading, claim: str | None, given: list[Any], translator: Translator, setting: Setting
) -> Reading:
    for entry in given:
        if not isinstance(entry, str):
            reading.given += translator.relations(entry)
    reading.names.update(reading.order, *(side.variables for side in reading.sides))
    texts = [entry for entry in given if isinstance(entry, str)]
    if claim is None and not texts:
        return reading
    own = {as_written(name): name for name in (*sorted(reading.names), *(setting.listed or ()))}
    listed = setting.listed and list(map(as_written, setting.listed))
    known = [*map(as_written, sorted(reading.names))]
    if len(set(known)) < len(known):
        raise InputError("two symbols have names that text cannot tell apart: rename one")
    known += map(as_written, setting.known)
    written = read_texts(claim, texts, replace(setting, listed=listed, known=known))
    if renamed := {name: own[name] for name in written.names if own.get(name, name) != name}:
        written.rewrite(renamer(renamed))
    first, second = (reading, written) if claim is None else (written, reading)
    first.names = reading.names | {own.get(name, name) for name in written.names}
    first.given += second.given
    first.notes += second.notes
    first.unread += second.unread
    first.has_radicals = written.has_radicals
    first.source, first.places = written.source, written.places
    return first


def listed_names(variables: object, symbols: dict[str, Any], written: bool) -> list[str] | None:
    """The names in a list of variables. Beside text they are spelled as the parser spells them."""
    if variables is None:
        return None
    if isinstance(variables, str):
        variables = split_names(variables)
    elif is_sympy(variables) and not isinstance(variables, Iterable):
        variables = [variables]
    if not isinstance(variables, Iterable) or isinstance(variables, bytes | Mapping):
        raise InputError("the variables must be a list of names or symbols")
    entries = sorted(variables, key=str) if isinstance(variables, set) else list(variables)
    check_shape(0, len(entries))
    names = []
    for entry in entries:
        name = entry
        if is_sympy(entry):
            name = symbol_name(entry)
        if isinstance(name, str) and (written or name.endswith("]")):
            name = read_name(name)
        if is_sympy(entry):
            symbols[name] = entry
        names.append(name)
    return distinct(names)

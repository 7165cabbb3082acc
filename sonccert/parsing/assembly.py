"""Readings to questions: the variables and the domain are fixed, and what is plain is expanded."""

from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeVar

from sonccert.deadline import Deadline
from sonccert.errors import InputError
from sonccert.kernel.expressions import from_polynomial, variable
from sonccert.kernel.formulas import Formula
from sonccert.kernel.polynomial import Polynomial, variable_order
from sonccert.kernel.relations import NONNEGATIVE, POSITIVE, Comparison, Relation
from sonccert.kernel.statement import Claim, make_claim
from sonccert.parsing import trees
from sonccert.parsing.expansion import Expansion
from sonccert.parsing.inputs import hypotheses, listed_names, read_all, read_numbers
from sonccert.parsing.lexical.source import brief
from sonccert.parsing.questions import Plain, Question
from sonccert.parsing.radicals import odd_roots, settle_radicals
from sonccert.parsing.reading import (
    Reading,
    TypedDecimals,
    constants_read_as_variables,
    idle_hypotheses,
)
from sonccert.parsing.shortcut import read_plain
from sonccert.parsing.symbolic import Translator, assumed, is_sympy, sympy
from sonccert.parsing.terms import Refusal, as_polynomial, check_shape
from sonccert.parsing.text import Setting

_Q = TypeVar("_Q", bound=Question)
_DOMAINS: dict[str, Comparison | None] = {"real": None, "nonnegative": ">=", "positive": ">"}


@dataclass(frozen=True)
class Options:
    """What a caller passes beside the source. `free` names are outside the domain."""

    given: object
    variables: object
    domain: str | None
    assuming: Collection[str] | None = None
    parameters: Collection[str] = ()
    free: Collection[str] = ()


class Assembly:
    def __init__(
        self, source: object, options: Options, objective: bool, deadline: Deadline
    ) -> None:
        domain = options.domain
        if domain is not None and (not isinstance(domain, str) or domain not in _DOMAINS):
            raise InputError(f"domain must be one of {', '.join(_DOMAINS)}, not {domain!r}")
        self.source, self.options, self.deadline = source, options, deadline
        self.given = hypotheses(options.given, assumptions_hold=domain is None)
        self.symbols: dict[str, Any] = {}
        listed = listed_names(options.variables, self.symbols, written=isinstance(source, str))
        restricted = domain not in (None, "real")
        self.setting = Setting(listed, options.parameters, objective, restricted, deadline)
        self.has_sympy = is_sympy(source) or not all(isinstance(h, str) for h in self.given)

    def questions(self, kind: type[_Q]) -> tuple[_Q, ...]:
        if f := self.short_cut():
            return (self.question(kind, Reading(order=f.variables), f),)
        readings = self.readings(self.deadline, ordered=False)
        questions = []
        for reading in readings:
            try:
                questions.append(self.question(kind, reading))
            except InputError as error:
                if len(readings) == 1:
                    raise
                questions.append(_unreadable(kind, reading, error))
        return tuple(questions)

    def readings(self, deadline: Deadline, ordered: bool) -> list[Reading]:
        translator = Translator(self.symbols, deadline, ordered)
        setting = replace(self.setting, deadline=deadline)
        return read_all(self.source, self.given, translator, setting)

    def variables(self, names: Iterable[str], order: Sequence[str] = ()) -> tuple[str, ...]:
        if (listed := self.setting.listed) is None:
            return (*order, *sorted(set(names).difference(order), key=variable_order))
        if missing := set(names).difference(listed):
            raise InputError(f"{brief(min(missing))} is not among the variables listed")
        return tuple(listed)

    def short_cut(self) -> Polynomial | None:
        """A polynomial that is held as numbers or printed term by term needs no tree."""
        listed, deadline = self.setting.listed, self.deadline
        if self.given or self.options.domain == "positive":
            return None
        if isinstance(self.source, str):
            printed = read_plain(self.source, listed, deadline)
            return printed and as_polynomial(printed[0], self.variables(printed[1]), deadline)
        held = read_numbers(self.source, listed)
        return held and as_polynomial(held[0], self.variables(held[1], held[1]), deadline)

    def question(self, kind: type[_Q], reading: Reading, f: Polynomial | None = None) -> _Q:
        if reading.error:
            raise reading.error
        names = self.variables(reading.names, reading.order)
        check_shape(0, len(names))
        if self.setting.objective and not reading.unknowns:
            _check_objective(reading)
        notes: list[str] = []
        signs, stated = self.assumptions(names, notes, reading.unread), self.domain(names, reading)
        if reading.language == "plain":
            notes += odd_roots(reading, [*signs, *stated, *reading.given])
        settle_radicals(reading, signs + stated)
        notes[:0] = reading.notes
        if reading.source and reading.language == "plain" and self.setting.listed is None:
            notes += constants_read_as_variables(set(names) - self.symbols.keys())
        strict = any(isinstance(g, Relation) and g.signs == POSITIVE for g in reading.goals)
        plain = loose = refusal = None
        try:
            domain = self.plain_domain(reading, names, stated=stated, signs=signs)
            loose = Plain(f or self.polynomial(reading.goals[0], names), strict, domain)
        except Refusal as cause:
            refusal = reading.located(cause)
        if loose and (not signs or (loose.domain == "nonnegative" and _only_signs(signs))):
            plain, loose = loose, None
        elif loose:
            refusal = InputError(
                "the signs of these symbols are hypotheses, which are not read here: "
                'pass domain="real" or domain="nonnegative"'
            )
        elif reading.language != "smtlib":
            try:
                trees.check(reading.sides, self.deadline)
            except Refusal as cause:
                raise reading.located(cause) from None
        if reading.language == "plain":
            notes += idle_hypotheses(reading)
        expanded = plain or loose

        def build() -> Claim:
            typed = reading
            if f or (self.has_sympy and reading.language == "plain"):
                with suppress(InputError, RecursionError):
                    (typed,) = self.readings(Deadline(), ordered=True)
                    settle_radicals(typed, signs + stated)
            goals = typed.goals
            if expanded and (not goals or trees.is_too_deep(typed.sides)):
                goals = [Relation(from_polynomial(expanded.polynomial), ">" if strict else ">=")]
            supposed = [*signs, *stated, *typed.given]
            # The binders of a theorem count its hypotheses, so there each keeps its place.
            return make_claim(names, goals, supposed if theorem else dict.fromkeys(supposed))

        # With hypotheses from outside, the claim is no longer the theorem as it stands.
        theorem = None if signs or stated or self.given else reading.theorem
        return kind(
            variables=names,
            build=build,
            plain=plain,
            refusal=refusal,
            loose=loose,
            symbols=self.own_symbols(names),
            notes=tuple(dict.fromkeys(notes)),
            sense=reading.sense,
            strict=strict,
            name=reading.name,
            language=reading.language,
            theorem=theorem,
            unread=tuple(reading.unread),
            rational=reading.rational,
            asks_equality=reading.asks_equality,
            decimals=TypedDecimals([self.source, *self.given]),
            unknowns=reading.unknowns,
        )

    def own_symbols(self, names: Sequence[str]) -> tuple[Any, ...] | None:
        if not self.symbols:
            return None
        return tuple(self.symbols[x] if x in self.symbols else sympy.Symbol(x) for x in names)

    def assumptions(
        self, names: Sequence[str], notes: list[str], unread: list[str]
    ) -> list[Relation]:
        """The signs of SymPy's symbols, unless a domain stands in their place."""
        assuming = names if self.options.assuming is None else self.options.assuming
        counted = {x: self.symbols[x] for x in names if x in self.symbols and x in assuming}
        return list(assumed(counted, notes, unread)) if self.options.domain is None else []

    def domain(self, names: Sequence[str], reading: Reading) -> list[Relation]:
        sign = _DOMAINS[self.options.domain or "real"]
        free = {*self.options.free, *reading.unknowns}
        return [Relation(variable(x), sign) for x in names if x not in free] if sign else []

    def plain_domain(
        self, reading: Reading, names: Sequence[str], stated: list[Relation], signs: list[Relation]
    ) -> Literal["real", "nonnegative"]:
        """The orthant if all is nonnegative, and else all of space; or a Refusal."""
        if len(reading.goals) > 1:
            raise Refusal("a chain of inequalities is not read here: give them one at a time")
        given = [*stated, *reading.given]
        orthant = _only_signs(given) and _nonnegative([*given, *signs]) == set(names)
        if given and not orthant:
            raise Refusal("the only hypothesis that is read here is that all variables are >= 0")
        orthant = orthant if names else self.options.domain == "nonnegative"
        return "nonnegative" if orthant else "real"

    def polynomial(self, goal: Formula, names: Sequence[str]) -> Polynomial:
        if not (isinstance(goal, Relation) and _is_inequality(goal)):
            raise Refusal("only an inequality is read here: no equation, 'or', 'not' or 'iff'")
        terms = trees.expand(goal.difference, Expansion(self.deadline))
        return as_polynomial(terms, names, self.deadline)


def _check_objective(reading: Reading) -> None:
    if len(reading.goals) > 1 or not all(map(_is_inequality, reading.goals)):
        raise InputError("an objective is one formula or inequality: no equation, chain or 'or'")
    if reading.unread:
        raise InputError(
            f"'{reading.unread[0]}' is not understood, and may restrict the variables: "
            "leave it out, or write it as a constraint"
        )


def _is_inequality(f: Formula) -> bool:
    return isinstance(f, Relation) and f.comparison not in ("=", "!=")


def _unreadable(kind: type[_Q], reading: Reading, error: InputError) -> _Q:
    def build() -> Claim:
        raise error

    return kind((), build, refusal=error, name=reading.name, language=reading.language, error=error)


def _nonnegative(given: Iterable[Formula]) -> set[str]:
    facts = (r for r in given if isinstance(r, Relation))
    return {r.difference.name for r in facts if r.signs <= NONNEGATIVE} - {""}


def _only_signs(given: Iterable[Formula]) -> bool:
    return all(
        isinstance(r, Relation) and r.signs == NONNEGATIVE and r.difference.name for r in given
    )

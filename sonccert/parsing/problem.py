"""The readers of questions: they fix the variables and the domain, and expand what is plain."""

import time
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeVar

from sonccert.deadline import Deadline, OutOfTime
from sonccert.errors import InputError
from sonccert.kernel.expressions import from_polynomial, variable
from sonccert.kernel.polynomial import Polynomial, variable_order
from sonccert.kernel.relations import NONNEGATIVE, POSITIVE, Comparison, Relation
from sonccert.kernel.statement import Claim, make_claim
from sonccert.parsing import trees
from sonccert.parsing.expansion import Expansion
from sonccert.parsing.inputs import hypotheses, listed_names, read_all, read_numbers
from sonccert.parsing.lexical.source import brief
from sonccert.parsing.questions import Objective, Plain, Problem, Question
from sonccert.parsing.reading import (
    Reading,
    constants_read_as_variables,
    idle_hypotheses,
    odd_roots,
)
from sonccert.parsing.shortcut import read_plain
from sonccert.parsing.symbolic import Translator, assumed, is_sympy, sympy
from sonccert.parsing.terms import Refusal, as_polynomial, check_shape
from sonccert.parsing.text import Setting

_Q = TypeVar("_Q", bound=Question)
_DOMAINS: dict[str, Comparison | None] = {"real": None, "nonnegative": ">=", "positive": ">"}
_NO_LIMIT = Deadline()
# Seconds that reading always gets: with no time left a result still names its claim.
_GRACE = 1.0


def read_problem(
    source: object,
    *,
    given: object = (),
    variables: str | Iterable[Any] | None = None,
    domain: str | None = None,
    deadline: Deadline = _NO_LIMIT,
) -> Problem:
    """Read a claim: text, a SymPy object, a Polynomial, or exponents with their coefficients.

    `given` is a text, a SymPy relation or And, or a list of those. `variables` fixes the variables
    and their order, and settles how `xy` is read. SymPy's assumptions count unless `domain` is set.

    >>> read_problem("x^3 + 2 >= 3x for x >= 0").plain.domain
    'nonnegative'
    >>> len(read_problem("a/b + b/a >= 2", given="a, b > 0").statement.given)
    2
    """
    problem = _read(Problem, source, given, variables, domain, deadline)
    if problem.sense:
        raise InputError(f"this is a problem for `{problem.sense}`, not a claim")
    return problem


def read_problems(
    source: object,
    *,
    given: object = (),
    variables: str | Iterable[Any] | None = None,
    domain: str | None = None,
    deadline: Deadline = _NO_LIMIT,
) -> tuple[Problem, ...]:
    """One problem for each theorem of a file; for any other source, that of `read_problem`."""
    return (
        read_problem(source, given=given, variables=variables, domain=domain, deadline=deadline),
    )


def read_objective(
    source: object,
    *,
    given: object = (),
    variables: str | Iterable[Any] | None = None,
    domain: str | None = None,
    assuming: Collection[str] | None = None,
    deadline: Deadline = _NO_LIMIT,
) -> Objective:
    """Read a function with hypotheses, as `read_problem` does, or a problem in POEMA's JSON.

    If `assuming` lists names, SymPy's assumptions count for those alone.

    >>> read_objective("max x*y s.t. x^2 + y^2 <= 1").sense
    'maximize'
    """
    return _read(Objective, source, given, variables, domain, deadline, assuming)


def _read(
    kind: type[_Q],
    source: object,
    given: object,
    names: object,
    domain: Any,
    deadline: Deadline,
    assuming: Collection[str] | None = None,
) -> _Q:
    if domain is not None and (not isinstance(domain, str) or domain not in _DOMAINS):
        raise InputError(f"domain must be one of {', '.join(_DOMAINS)}, not {domain!r}")
    deadline = Deadline(max(deadline.end, time.monotonic() + _GRACE))
    try:
        reader = _Reader(source, given, names, domain, kind is Objective, deadline)
        return reader.question(kind, assuming)
    except Refusal as refusal:
        raise InputError(str(refusal)) from None
    except RecursionError:
        raise InputError("the nesting of the expression is too deep") from None
    except OutOfTime:
        raise OutOfTime("the time limit was reached while the input was read") from None


class _Reader:
    def __init__(
        self,
        source: object,
        given: object,
        names: object,
        domain: str | None,
        objective: bool,
        deadline: Deadline,
    ) -> None:
        self.source, self.domain = source, domain
        self.given = hypotheses(given, assumptions_hold=domain is None)
        self.symbols: dict[str, Any] = {}
        listed = listed_names(names, self.symbols, written=isinstance(source, str))
        restricted = domain not in (None, "real")
        self.setting = Setting(listed, (), objective, restricted, deadline)
        self.has_sympy = is_sympy(source) or not all(isinstance(h, str) for h in self.given)

    def reading(self, deadline: Deadline, ordered: bool) -> tuple[Reading, Sequence[str] | None]:
        translator = Translator(self.symbols, deadline, ordered)
        return read_all(
            self.source, self.given, translator, replace(self.setting, deadline=deadline)
        )

    def variables(self, names: Iterable[str], order: Sequence[str] | None) -> tuple[str, ...]:
        if (listed := self.setting.listed) is None:
            return (*(order or ()), *sorted(set(names).difference(order or ()), key=variable_order))
        if missing := set(names).difference(listed):
            raise InputError(f"{brief(min(missing))} is not among the variables listed")
        return tuple(listed)

    def short_cut(self) -> Polynomial | None:
        """A polynomial that is held as numbers or printed term by term needs no tree."""
        listed, deadline = self.setting.listed, self.setting.deadline
        if self.given or self.domain == "positive":
            return None
        if isinstance(self.source, str):
            printed = read_plain(self.source, listed, deadline)
            return printed and as_polynomial(printed[0], self.variables(printed[1], None), deadline)
        held = read_numbers(self.source, listed)
        return held and as_polynomial(held[0], self.variables(held[1], held[1]), deadline)

    def question(self, kind: type[_Q], assuming: Collection[str] | None) -> _Q:
        deadline = self.setting.deadline
        f = self.short_cut()
        reading, order = (Reading(), f.variables) if f else self.reading(deadline, ordered=False)
        names = f.variables if f else self.variables(reading.names, order)
        check_shape(0, len(names))
        if self.setting.objective and len(reading.goals) > 1:
            raise InputError("an objective is one formula or inequality, not a chain or several")
        notes = list(reading.notes)
        if reading.source and self.setting.listed is None:
            notes += constants_read_as_variables(set(names) - self.symbols.keys())
        sign = _DOMAINS[self.domain or "real"]
        stated = [Relation(variable(x), sign) for x in names] if sign else []
        own = {x: self.symbols[x] for x in names if x in self.symbols}
        counted = {x: own[x] for x in own if assuming is None or x in assuming}
        signs = list(assumed(counted, notes)) if self.domain is None else []
        given = signs + stated + reading.given
        strict = any(goal.signs == POSITIVE for goal in reading.goals)
        plain = loose = refusal = None
        try:
            loose = self.plain(reading, f, names, stated + reading.given, signs, strict)
        except Refusal as cause:
            refusal = reading.located(cause)
        if loose and _nonnegative(given) == (set(names) if given else set()) and _only_signs(given):
            plain, loose = loose, None
        elif loose:
            refusal = InputError(
                "the signs of these symbols are hypotheses, which are not read here: "
                'pass domain="real" or domain="nonnegative"'
            )
        else:
            try:
                trees.check(reading.sides, deadline)
            except Refusal as cause:
                raise reading.located(cause) from None
            notes += odd_roots(reading, given)
        notes += idle_hypotheses(reading)
        expanded = plain or loose

        def build() -> Claim:
            typed = reading
            if f or self.has_sympy:
                with suppress(InputError, RecursionError):
                    typed = self.reading(_NO_LIMIT, ordered=True)[0]
            goals = typed.goals
            if expanded and (not goals or trees.is_too_deep(typed.sides)):
                goals = [Relation(from_polynomial(expanded.polynomial), ">" if strict else ">=")]
            return make_claim(names, goals, dict.fromkeys(signs + stated + typed.given))

        symbols = (
            tuple(own[x] if x in own else sympy.Symbol(x) for x in names) if self.symbols else None
        )
        said = tuple(dict.fromkeys(notes))
        return kind(names, build, plain, refusal, loose, symbols, said, reading.sense, strict)

    def plain(
        self,
        reading: Reading,
        f: Polynomial | None,
        names: tuple[str, ...],
        given: list[Relation],
        signs: list[Relation],
        strict: bool,
    ) -> Plain:
        """The polynomial, on the orthant if all is nonnegative and else on all of space."""
        if len(reading.goals) > 1:
            raise Refusal("a chain of inequalities is not read here: give them one at a time")
        orthant = _nonnegative(given + signs) == set(names)
        if given and not (orthant and _only_signs(given)):
            raise Refusal("the only hypothesis that is read here is that all variables are >= 0")
        if f is None:
            arithmetic = Expansion(self.setting.deadline)
            terms = trees.expand(reading.goals[0].difference, arithmetic)
            f = as_polynomial(terms, names, self.setting.deadline)
        orthant = orthant if names else self.domain == "nonnegative"
        return Plain(f, strict, "nonnegative" if orthant else "real")


def _nonnegative(given: list[Relation]) -> set[str]:
    return {r.difference.name for r in given if r.signs <= NONNEGATIVE} - {""}


def _only_signs(given: list[Relation]) -> bool:
    return all(r.difference.name and r.signs == NONNEGATIVE for r in given)

"""The readers of questions: a claim, a file of them, an objective, and a claim with unknowns."""

import time
from collections.abc import Collection, Iterable, Sequence
from typing import Any, TypeVar

from sonccert.deadline import Deadline, OutOfTime
from sonccert.errors import InputError
from sonccert.parsing.assembly import Assembly, Options
from sonccert.parsing.questions import Objective, Plain, Problem, Question
from sonccert.parsing.terms import Refusal

_Q = TypeVar("_Q", bound=Question)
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
    return _only(
        read_problems(source, given=given, variables=variables, domain=domain, deadline=deadline)
    )


def read_problems(
    source: object,
    *,
    given: object = (),
    variables: str | Iterable[Any] | None = None,
    domain: str | None = None,
    deadline: Deadline = _NO_LIMIT,
) -> tuple[Problem, ...]:
    """One problem for each theorem of a file or `check-sat` of a script; else just one.

    Among several, a theorem that cannot be read is a problem with an `error`.
    """
    problems = _read(Problem, source, Options(given, variables, domain), deadline)
    for problem in problems:
        _refuse_objective(problem)
    _refuse_unknowns(problems[0])
    return problems


def read_statement(source: object, variables: str | Iterable[Any] | None = None) -> Plain:
    """Read one polynomial inequality on all of space, as `read_problem` does, and refuse any other.

    >>> read_statement("x^2 + y^2 > 2xy").polynomial.terms[1, 1]
    Fraction(-2, 1)
    """
    plain = read_problem(source, variables=variables, domain="real").require_plain()
    if plain.domain != "real":
        raise InputError("no hypothesis is read here: give the polynomial alone")
    return plain


def read_objective(
    source: object,
    *,
    given: object = (),
    variables: str | Iterable[Any] | None = None,
    domain: str | None = None,
    assuming: Collection[str] | None = None,
    parameters: Collection[str] = (),
    deadline: Deadline = _NO_LIMIT,
) -> Objective:
    """Read a function with hypotheses, as `read_problem` does, or a problem in POEMA's JSON.

    If `assuming` lists names, SymPy's assumptions count for those alone. `parameters` are known
    to be names, which settles how `kt` is read.

    >>> read_objective("max x*y s.t. x^2 + y^2 <= 1").sense
    'maximize'
    """
    options = Options(given, variables, domain, assuming, parameters)
    objective = _only(_read(Objective, source, options, deadline))
    _refuse_unknowns(objective)
    return objective


def read_with_unknowns(
    source: object,
    *,
    unknowns: Collection[str] = (),
    given: object = (),
    variables: str | Iterable[Any] | None = None,
    domain: str | None = None,
    deadline: Deadline = _NO_LIMIT,
) -> Problem:
    """A claim for `find`. Its text may itself ask for a constant: see `Question.unknowns`.

    `unknowns` are known to be names, and `domain` says nothing of them.
    """
    options = Options(given, variables, domain, parameters=unknowns, free=unknowns)
    problem = _only(_read(Problem, source, options, deadline))
    _refuse_objective(problem)
    return problem


def _refuse_objective(problem: Problem) -> None:
    if problem.sense and not problem.unknowns:
        raise InputError(f"this is a problem for `{problem.sense}`, not a claim")


def _refuse_unknowns(question: Question) -> None:
    if question.unknowns:
        raise InputError(f"this asks for the best {question.unknowns[0]}: a problem for `find`")


def _only(questions: Sequence[_Q]) -> _Q:
    if len(questions) > 1:
        raise InputError(f"this text asks {len(questions)} questions, and only one is read here")
    return questions[0]


def _read(kind: type[_Q], source: object, options: Options, deadline: Deadline) -> tuple[_Q, ...]:
    deadline = Deadline(max(deadline.end, time.monotonic() + _GRACE))
    try:
        return Assembly(source, options, kind is Objective, deadline).questions(kind)
    except Refusal as refusal:
        raise InputError(str(refusal)) from None
    except RecursionError:
        raise InputError("the nesting of the expression is too deep") from None
    except OutOfTime:
        raise OutOfTime("the time limit was reached while the input was read") from None

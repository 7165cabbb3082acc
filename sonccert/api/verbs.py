"""`prove`, `classify` and `lower_bound`: read the input, and hand it to the prover."""

from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, Literal, get_args

from sonccert.api.answers import answer
from sonccert.api.as_read import AsRead
from sonccert.api.calls import verb
from sonccert.api.options import Domain, Variables, check_choice
from sonccert.api.result import Result
from sonccert.deadline import DEFAULT_TIME_LIMIT, Deadline
from sonccert.errors import InputError
from sonccert.evidence.polynomials.certificate import Command
from sonccert.graphs.request import check_options
from sonccert.parsing import Problem, read_objective, read_problem
from sonccert.parsing.problem import read_problems
from sonccert.parsing.questions import Question
from sonccert.prover.polynomials.search import Request
from sonccert.prover.polynomials.strategy import settle
from sonccert.sos.mediated.circuits import Style

if TYPE_CHECKING:
    from sonccert.api.extremum import Extremum

Form = Literal["rational", "radical"]
Method = Literal["auto", "mip", "search"]
# Up to this many terms, circuits and squares take no time.
_MANY_TERMS = 100


@verb
def prove(
    f: object,
    *,
    given: object = (),
    equality: bool = False,
    domain: Domain | None = None,
    form: Form = "rational",
    method: Method = "auto",
    minimal: bool = False,
    lift: bool = False,
    solver: str | None = None,
    vars: Variables = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
) -> Result:
    """Prove an inequality, or f >= 0; or find an exact point where it fails.

    f is text, a SymPy expression, `Poly` or inequality, a `Polynomial`, or a pair of an exponent
    matrix and coefficients. A text with several theorems gets an answer for each. `given` is a
    hypothesis or a list of them, and `equality` asks when the two sides are equal. `domain` gives
    all variables a sign; without it they are real, or as SymPy's symbols assume. `form="radical"`
    writes the paper's Theorem 3 as it stands. `minimal` uses proven minimal graphs, found by
    `method` with python-mip's `solver`. `lift` finds binomial squares for f(x^k) where f has none.
    `vars` names and orders the variables. `time_limit` is in seconds, None for no limit.

    >>> prove("x^4 + y^4 + 1 >= 2*x*y")
    <Result proved: bound=0, is_sonc=True, is_sos=True>
    >>> prove("x^2 + y^2 >= 3*x*y").counterexample
    {'x': Fraction(1, 1), 'y': Fraction(1, 1)}
    >>> prove("x + 1/x >= 2", given="x > 0").status
    'proved'
    """
    request = _request(Style(form, minimal, method, solver), lift, True, time_limit)
    deadline = request.deadline
    problems = read_problems(f, given=given, variables=vars, domain=domain, deadline=deadline)
    if len(problems) == 1:
        is_compact = _is_compact(f, problems[0])
        return answer(problems[0], request, is_compact=is_compact, equality=equality)
    from sonccert.api.theorems import answer_each

    def answer_one(problem: Problem, share: Deadline) -> Result:
        own = replace(request, deadline=share)
        return answer(problem, own, is_compact=False, equality=equality)

    return answer_each(problems, answer_one, deadline)


@verb
def classify(
    f: object,
    *,
    domain: Domain | None = None,
    form: Form = "rational",
    method: Method = "auto",
    minimal: bool = False,
    lift: bool = False,
    solver: str | None = None,
    vars: Variables = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
) -> Result:
    """Decide whether f is SONC and whether it is SOS, with evidence for each yes and each no.

    f is one polynomial, on all of space or on the orthant. If it is one circuit, its coefficients
    may have radicals. If it is in neither cone, `is_sos_plus_sonc` says whether it was found in
    their sum. The rest is as for `prove`.

    >>> classify("x^4*y^2 + x^2*y^4 + 1 - 3*x^2*y^2")
    <Result proved: bound=0, is_sonc=True, is_sos=False>
    """
    request = _request(Style(form, minimal, method, solver), lift, True, time_limit)
    problem = read_problem(f, variables=vars, domain=domain, deadline=request.deadline)
    if problem.plain is None and problem.loose is None:
        from sonccert.api.radical_circuit import classify_with_radicals

        if (result := classify_with_radicals(problem, request)) is not None:
            return result
    return _about_polynomial("classify", problem, request)


@verb
def lower_bound(
    f: object,
    *,
    given: object = (),
    domain: Domain | None = None,
    squares: bool = False,
    form: Form = "rational",
    method: Method = "auto",
    minimal: bool = False,
    lift: bool = False,
    solver: str | None = None,
    vars: Variables = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
) -> "Result | Extremum":
    """The greatest γ for which f - γ is SONC: exact if it is a simple fraction, else just below.

    The proof is the circuits; `squares` asks for squares too. With constraints, fractions or roots,
    it has multiples of the constraints too, and comes as an `Extremum` in place of a `Result`.
    The rest is as for `prove`.

    >>> lower_bound("1 + x^4 + y^4 - x*y").bound
    Fraction(7, 8)
    """
    style = Style(form, minimal, method, solver)
    request = _request(style, lift, squares or style != Style(), time_limit)
    deadline = request.deadline
    objective = read_objective(f, given=given, variables=vars, domain=domain, deadline=deadline)
    if (objective.plain or objective.loose or objective.strict) and objective.sense != "maximize":
        return _about_polynomial("bound", objective, request)
    from sonccert.api.minima import extremum

    if request.squares or lift:
        idle = "Options on squares and graphs have no effect with constraints, fractions or roots."
        objective = replace(objective, notes=(*objective.notes, idle))
    return extremum("bound", objective, Fraction(1, 10**8), deadline)


def _request(style: Style, lift: bool, squares: bool, time_limit: float | None) -> Request:
    check_choice("form", style.form, get_args(Form))
    check_options("even", ["even"], style.method, style.solver)
    return Request(style, lift, squares, Deadline.after(time_limit))


def _is_compact(source: object, problem: Problem) -> bool:
    """Whether a polynomial was given in far less room than its terms take."""
    terms = len(problem.plain.polynomial.terms) if problem.plain else 0
    size = (
        len(source) // 5 if isinstance(source, str) else len(getattr(source, "args", ())) or terms
    )
    return terms > _MANY_TERMS and size < terms // 2


def _about_polynomial(command: Command, question: Question, request: Request) -> Result:
    plain = question.loose or question.require_plain()
    if plain.strict:
        raise InputError(
            f"{command} takes a polynomial or an inequality with >=; only prove takes a strict one"
        )
    notes = question.notes
    if question.loose:
        notes += (f"This is about all {plain.domain} points, more than the symbols allow.",)
    certificate = settle(plain.polynomial, command, plain.domain, False, request)
    return Result(certificate, _as_read=replace(AsRead.of(question), notes=notes))

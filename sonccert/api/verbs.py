"""`prove`, `classify` and `lower_bound`: read the input, and hand it to the prover."""

from collections.abc import Sequence
from typing import Any, Literal, get_args

from sonccert.api.result import Result
from sonccert.certificate.evidence import Command, Domain
from sonccert.deadline import DEFAULT_TIME_LIMIT, Deadline
from sonccert.errors import InputError
from sonccert.graphs.request import check_options
from sonccert.parsing import read_statement
from sonccert.prover.polynomials.search import Request
from sonccert.prover.polynomials.strategy import settle
from sonccert.solvers.guest import guest
from sonccert.sos.mediated.circuits import Style

Form = Literal["rational", "radical"]
Method = Literal["auto", "mip", "search"]
Variables = str | Sequence[Any] | None


@guest()
def prove(
    f: object,
    *,
    domain: Domain = "real",
    form: Form = "rational",
    method: Method = "auto",
    minimal: bool = False,
    lift: bool = False,
    solver: str | None = None,
    vars: Variables = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
) -> Result:
    """Prove f >= 0 by circuits and squares, or find a rational point where it fails.

    f is text, a SymPy expression, `Poly` or inequality, a `Polynomial`, or a pair of an exponent
    matrix and coefficients. `domain` is all real points or the nonnegative ones. `form="radical"`
    writes the paper's Theorem 3 as it stands. `minimal` uses proven minimal graphs, found by
    `method` with python-mip's `solver`. `lift` finds binomial squares for f(x^k) where f has none.
    `vars` names and orders the variables. `time_limit` is in seconds, None for no limit.

    >>> prove("x^4 + y^4 + 1 >= 2*x*y")
    <Result proved: bound=0, is_sonc=True, is_sos=True>
    >>> prove("x^2 + y^2 >= 3*x*y").counterexample
    {'x': Fraction(1, 1), 'y': Fraction(1, 1)}
    """
    request = Request(Style(form, minimal, method, solver), lift, True, Deadline.after(time_limit))
    return _answer("prove", f, domain, vars, request)


@guest()
def classify(
    f: object,
    *,
    domain: Domain = "real",
    form: Form = "rational",
    method: Method = "auto",
    minimal: bool = False,
    lift: bool = False,
    solver: str | None = None,
    vars: Variables = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
) -> Result:
    """Decide whether f is SONC and whether it is SOS, with evidence for each yes and each no.

    The arguments are those of `prove`.

    >>> classify("x^4*y^2 + x^2*y^4 + 1 - 3*x^2*y^2")
    <Result proved: bound=0, is_sonc=True, is_sos=False>
    """
    request = Request(Style(form, minimal, method, solver), lift, True, Deadline.after(time_limit))
    return _answer("classify", f, domain, vars, request)


@guest()
def lower_bound(
    f: object,
    *,
    domain: Domain = "real",
    squares: bool = False,
    form: Form = "rational",
    method: Method = "auto",
    minimal: bool = False,
    lift: bool = False,
    solver: str | None = None,
    vars: Variables = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
) -> Result:
    """The greatest γ for which f - γ is SONC: exact if it is a simple fraction, else just below.

    The proof is the circuits; `squares` asks for squares too. The rest is as for `prove`.

    >>> lower_bound("1 + x^4 + y^4 - x*y").bound
    Fraction(7, 8)
    """
    style = Style(form, minimal, method, solver)
    request = Request(style, lift, squares or style != Style(), Deadline.after(time_limit))
    return _answer("bound", f, domain, vars, request)


def _answer(
    command: Command, source: object, domain: Domain, variables: Variables, request: Request
) -> Result:
    for name, value, kind in (("domain", domain, Domain), ("form", request.style.form, Form)):
        if value not in get_args(kind):
            raise InputError(f"{name} must be one of {', '.join(get_args(kind))}, not {value!r}")
    check_options("even", ["even"], request.style.method, request.style.solver)
    statement = read_statement(source, variables)
    if statement.strict and command != "prove":
        raise InputError(
            f"{command} takes a polynomial or an inequality with >=; only prove takes a strict one"
        )
    certificate = settle(statement.polynomial, command, domain, statement.strict, request)
    return Result(certificate, statement.symbols)

"""Proofs that need no search: the input is short, whatever it expands to."""

from contextlib import suppress
from itertools import chain

from sonccert.deadline import Deadline
from sonccert.kernel.checker import check_verdict
from sonccert.kernel.faults import Fault, TooLarge
from sonccert.kernel.rules import Verdict
from sonccert.kernel.sequent import opening
from sonccert.kernel.statement import Statement
from sonccert.prover.statements.convex.quadratic import convex_quadratic
from sonccert.prover.statements.engines.evident import as_written
from sonccert.prover.statements.engines.means import typed_mean


def typed_verdict(statement: Statement, deadline: Deadline) -> Verdict | None:
    """The checked verdict, if the one goal is evident, AM-GM or a convex quadratic."""
    (sequent,) = opening(statement)
    with suppress(Fault, TooLarge):
        methods = (as_written, typed_mean, convex_quadratic)
        for way in chain.from_iterable(method(sequent, deadline) for method in methods):
            verdict = Verdict(statement, "proved", (way.assemble(),))
            check_verdict(verdict)
            return verdict
    return None

"""Proofs that need no expansion, and so no search: the input is short, whatever it expands to."""

from contextlib import suppress
from itertools import chain

from sonccert.deadline import Deadline
from sonccert.kernel.checker import check_verdict
from sonccert.kernel.faults import Fault, TooLarge
from sonccert.kernel.rules import Verdict
from sonccert.kernel.sequent import opening
from sonccert.kernel.statement import Statement
from sonccert.prover.statements.engines.evident import as_written
from sonccert.prover.statements.engines.means import typed_mean


def typed_verdict(statement: Statement, deadline: Deadline) -> Verdict | None:
    """The checked verdict, if the one goal is evident or is the AM-GM inequality."""
    (sequent,) = opening(statement)
    with suppress(Fault, TooLarge):
        for way in chain(as_written(sequent, deadline), typed_mean(sequent, deadline)):
            verdict = Verdict(statement, "proved", (way.assemble(),))
            check_verdict(verdict)
            return verdict
    return None

"""A polynomial's circuits as a proof by rules, which Rocq takes without squares or the lift."""

from collections.abc import Sequence

from sonccert.evidence.polynomials.certificate import Certificate
from sonccert.export.rocq.statements.theorems import statement_rocq
from sonccert.kernel.circuits import Circuit
from sonccert.kernel.expressions import ZERO, add, constant, from_polynomial, variable
from sonccert.kernel.polynomial import Polynomial
from sonccert.kernel.relations import Relation
from sonccert.kernel.rules import Identity, MeanInequality, Proof
from sonccert.kernel.statement import Statement


def circuits_rocq(certificate: Certificate, circuits: Sequence[Circuit]) -> str:
    f, bound = certificate.polynomial, constant(certificate.bound or 0)
    steps, summands = [], [bound] if certificate.strict else []
    for circuit in circuits:
        terms = [from_polynomial(Polynomial(f.variables, {e: c})) for e, c in circuit.terms.items()]
        if circuit.inner is None:
            summands += terms
        else:
            steps.append(MeanInequality(tuple(terms[:-1]), terms[-1], circuit.weights))
            summands.append(steps[-1].expression)
    side = from_polynomial(f)
    goal = Relation(side, ">") if certificate.strict else Relation(side, ">=", bound)
    signed = f.variables if certificate.domain == "nonnegative" else ()
    given = tuple(Relation(ZERO, "<=", variable(name)) for name in signed)
    proof = Proof(tuple(steps), Identity(add(summands)))
    return statement_rocq(Statement(f.variables, (goal,), given), [proof])

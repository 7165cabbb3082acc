"""A proof that ends in circuits alone, for a goal whose usual proof is by squares."""

from sonccert.deadline import Deadline
from sonccert.kernel.rules import Proof
from sonccert.kernel.sequent import Sequent
from sonccert.prover.statements.methods import FOR_POLYNOMIALS, FOR_SEQUENTS
from sonccert.prover.statements.strategy import find_proof


def proof_by_circuits(sequent: Sequent, deadline: Deadline) -> Proof | None:
    """One that the checker accepts, from every reduction and no method that writes squares."""
    for_sequents, for_polynomials = (
        [method for method in methods if "squares" not in method.name]
        for methods in (FOR_SEQUENTS, FOR_POLYNOMIALS)
    )
    return find_proof(sequent, deadline, 2, for_sequents, for_polynomials)

"""A proof that ends in circuits alone, for a goal whose usual proof is by squares."""

from contextlib import suppress

from sonccert.deadline import Deadline, OutOfTime
from sonccert.kernel.rules import Proof
from sonccert.kernel.sequent import Sequent
from sonccert.prover.statements.pruning import pruned
from sonccert.prover.statements.search import Node, Search, holds
from sonccert.prover.statements.strategy import FOR_POLYNOMIALS, FOR_SEQUENTS

_EFFORTS = (1, 2)


def proof_by_circuits(sequent: Sequent, deadline: Deadline) -> Proof | None:
    """One that the checker accepts, from every reduction and no program of squares."""
    methods = [method for method in FOR_POLYNOMIALS if "squares" not in method.name]
    search, root = Search(FOR_SEQUENTS, methods), Node(sequent)
    with suppress(OutOfTime):
        any(search.prove(root, effort, deadline) for effort in _EFFORTS)
    proofs = (pruned(root.proof, sequent.facts), root.proof) if root.proof else ()
    return next((proof for proof in proofs if holds(sequent, proof)), None)

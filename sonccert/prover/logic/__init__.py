"""Claims with connectives, equations as goals and total quotients, by cases that are learnt from.

To prove a goal is to refute its negation. `cases` splits on relations, and only where a point that
meets the cases so far does not yet refute the claim. `trail` propagates and learns, and `writing`
turns the refutation into the kernel's rules. `decider` settles one case: `conjunctions` and `cells`
look for a point, and `leaves` for a proof, by `linear`, AM-GM, `magnitudes`, `boxes` or the whole
prover.
"""

from sonccert.kernel.relations import FALSE
from sonccert.kernel.statement import Claim, Statement


def needs_logic(claim: Claim) -> bool:
    """Whether it is anything but inequalities to be shown from relations."""
    if not isinstance(claim, Statement):
        return True
    return any(goal == FALSE or goal.comparison in ("=", "!=") for goal in claim.goals)

"""How a time limit is shared out. No other module works out a part of it.

A search that must leave time to what follows runs on `share.of(deadline)`. Each such share is named
below. The steps of a strategy have theirs on their own lines, which `prover/steps.py` applies.
"""

import math
import time
from dataclasses import dataclass

from sonccert.deadline import Deadline


@dataclass(frozen=True)
class Share:
    """A `fraction` of the time that is left, and `at_most` so many seconds.

    Where several tasks wait, each takes no more than so many `equal_parts` of what is left. More
    than one part suits tasks of which most need far less, since what they leave goes to the others.

    >>> round(Share(0.5, at_most=20).of(Deadline.after(60)).remaining)
    20
    >>> round(Share(0.9, equal_parts=2).of(Deadline.after(60), waiting=4).remaining)
    30
    """

    fraction: float = 1.0
    at_most: float = math.inf
    equal_parts: float = 1.0

    def of(self, deadline: Deadline, waiting: int = 1) -> Deadline:
        """The earlier deadline of the first of so many tasks."""
        fraction = min(self.fraction, self.equal_parts / max(waiting, 1))
        return Deadline(time.monotonic() + min(fraction * deadline.remaining, self.at_most))


ALL = Share()

# Minimal graphs. The search is nearly always faster than the solver, so it gets most of the time.
GRAPH_SEARCH = Share(0.75, at_most=900)
START_FOR_SOLVER = Share(0.1)
SOLVER_BEFORE_LISTING = Share(0.75)
LISTING_BY_SOLVER = Share(0.5)

# Local search, which leaves time to make its points exact.
DESCENT = Share(0.6)
DESCENT_FROM_A_HINT = Share(0.3)
PENALTY_ROUND = Share(0.8)

# The bound by circuits.
NUMERICAL_BOUND = Share(0.6)
EXACT_BOUND = Share(0.5)
GUESSED_BOUND = Share(0.8)

# Squares of circuits. The first three can be done without.
FACETS = Share(0.1, at_most=2)
GRAPH_ON_A_SUBLATTICE = Share(0.1, at_most=2)
GRAPH_FOR_A_SMALL_LIFT = Share(at_most=2, equal_parts=4)
SMALL_LIFT = Share(0.25, at_most=10)
SQUARES_BEFORE_LIFT = Share(0.5)
EACH_MINIMAL_GRAPH = Share(0.8, equal_parts=0.8)
EACH_CIRCUIT = Share(0.9, equal_parts=2)
PROOF_WITH_CIRCUITS = Share(0.5, at_most=5)

# Statements.
EACH_THEOREM = Share()
EACH_METHOD = Share(0.5)

# One case of a claim with connectives. A script has no goal, and is as likely to have a model as
# not. A goal mostly needs all of a few hypotheses, so a smaller part of those is not sought long.
POINT_OF_A_CASE = Share(0.4)
MODEL_OF_A_SCRIPT = Share(0.7)
NARROWING = Share(0.4)
NARROWING_FEW_HYPOTHESES = Share(0.05)
CASE_THAT_CAN_SPLIT = Share(0.2)
CASE_THAT_CANNOT_SPLIT = Share(0.9)
ATTEMPT_BEFORE_THE_LAST = Share(0.7)

# Cases of equality.
EACH_PROOF_FOR_EQUALITY = Share(0.9, equal_parts=0.9)
OPEN_BRANCH = Share(0.15, at_most=2)
SUFFICIENCY = Share(0.3)
SUFFICIENCY_BY_SEARCH = Share(0.3, at_most=1)
EQUALITY_ON_THE_PAGE = Share(at_most=10)

# Minima.
EACH_CASE_OF_A_MINIMUM = Share(0.9, equal_parts=2)
EACH_MULTIPLIER = Share(0.6)

# Unknown coefficients.
INFEASIBILITY = Share(0.3)
EACH_GUESS = Share(0.5)

# Conditions on parameters.
CONTRADICTORY_HYPOTHESES = Share(0.05, at_most=0.5)
SIGNS_OF_COEFFICIENTS = Share(0.3)
EACH_COEFFICIENT = Share(at_most=3, equal_parts=3)
EACH_SIGN = Share(0.5)
FACES = Share(0.4)
COVERS = Share(0.7)
MIXTURES = Share(0.8)
SIGN_OF_A_PIECE = Share(0.2, at_most=2)
OPTIMUM_OF_A_PIECE = Share(0.4, at_most=5)
PROOF_OF_A_PIECE = Share(0.5, at_most=5)
GRAPH_OF_A_CONDITION = Share(0.5, at_most=3)

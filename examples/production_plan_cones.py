"""A Cobb-Douglas production plan in CVXPY, with fewer second-order cones than CVXPY's own atoms.

Output is labour^(13/20) * capital^(4/20) * energy^(3/20). The plan must keep to a budget, and stay
near last year's in the 7/3-norm. Needs the extra `cvxpy`.
"""

import warnings
from fractions import Fraction

import cvxpy as cp
import numpy as np

from sonccert.cones import geo_mean_constraints, pnorm_constraints

# CVXPY advises its power cones, which many solvers do not have.
warnings.filterwarnings("ignore", message=".*approximat.*")

weights, p = [13, 4, 3], Fraction(7, 3)
prices, last_year = np.array([3.0, 2.0, 1.0]), np.array([10.0, 20.0, 20.0])
plan, output = cp.Variable(3), cp.Variable()

formulations = {
    "sonccert": geo_mean_constraints(plan, output, weights)
    + pnorm_constraints(plan - last_year, 8, p),
    "CVXPY": [output <= cp.geo_mean(plan, weights), cp.pnorm(plan - last_year, p) <= 8],
}
for name, constraints in formulations.items():
    problem = cp.Problem(cp.Maximize(output), [prices @ plan <= 100, *constraints])
    problem.solve(solver=cp.CLARABEL)
    cones = len(problem.get_problem_data(cp.CLARABEL)[0]["dims"].soc)
    print(f"{name:8}  {cones} cones  output {problem.value:.3f}  plan {plan.value.round(2)}")

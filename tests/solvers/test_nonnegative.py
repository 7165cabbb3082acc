import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy.optimize import lsq_linear

from sonccert.solvers.nonnegative import nearest_combination

entries = st.integers(-4, 4).map(float)


@given(arrays(float, (4, 6), elements=entries), arrays(float, 4, elements=entries))
def test_a_small_system_comes_as_near_as_with_scipy(matrix, right):
    x = nearest_combination(matrix, right)
    best = lsq_linear(matrix, right, bounds=(0, np.inf), tol=1e-12).x
    assert x.min() >= 0
    assert np.linalg.norm(matrix @ x - right) <= np.linalg.norm(matrix @ best - right) + 1e-9

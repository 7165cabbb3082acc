import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sonccert.algebra.rounding import primitive
from sonccert.cones.weights import read_weights
from sonccert.errors import InputError


@pytest.mark.parametrize(
    "text",
    [
        "[1, 2, 3]",
        "[1,2,3]",
        "(1,2, 3,)",
        "{1, 2, 3}",
        "[1 2 3]",
        "[1; 2; 3]",
        '["1/6", "1/3", "1/2"]',
    ],
)
def test_a_list_may_stand_in_brackets(text):
    assert read_weights(text) == (1, 2, 3)


@pytest.mark.parametrize(
    "text", ["[1, 2", "[1, 2)", "[[1, 2], [3]]", "[1,5; 2,5]", "[1,5 2,5]", "[]"]
)
def test_a_doubtful_list_is_refused(text):
    with pytest.raises(InputError):
        read_weights(text)


@given(st.lists(st.integers(0, 10_000), min_size=1, max_size=30).filter(any), st.floats(1e-9, 1e9))
def test_normalised_floats_keep_the_proportion_that_they_came_from(whole, scale):
    weights = np.array(whole) * scale
    assert read_weights(weights / weights.sum()) == primitive(whole)


def test_narrow_floats_do_too():
    weights = np.array([0.9, 0.8, 0.7], np.float32)
    assert read_weights(weights / weights.sum()) == (9, 8, 7)


def test_weights_that_were_not_rounded_stay_as_they_are():
    assert read_weights([0.3333333333, 1.0]) == (3333333333, 10**10)
    assert read_weights(["0.3333333333333333", 1]) == (3333333333333333, 10**16)
    assert read_weights([1e-20, 1 / 3]) == (3, 10**20)

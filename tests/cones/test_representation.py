import math
import random
import shutil
import subprocess
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sonccert import verify
from sonccert.cones import cone_representation, power_cone
from sonccert.errors import InputError
from sonccert.export.cones import cone_latex, cone_text


def largest_mean(representation, x):
    """The greatest solution of the cones, by iterating them from above."""
    w = [*x, *[max(x)] * representation.count]
    cones = representation.cones
    for _ in range(500):
        for v, a, b in cones:
            w[v] = math.sqrt(w[a] * w[b])
    return w[representation.mean]


def test_no_row_of_wangs_table_takes_more_cones_than_its_minimum(data):
    lines = (data / "cone-sizes.tsv").read_text("utf-8").splitlines()[1:]
    for weights, fewest, _ in map(str.split, lines):
        cones = cone_representation(weights)
        assert (cones.count, cones.optimal) == (int(fewest), True)


@given(st.integers(1, 50_000), st.integers(1, 50_000))
def test_two_weights_take_the_logarithm_of_their_sum(a, b):
    cones = cone_representation([a, b])
    assert (cones.count, cones.optimal) == (math.ceil(math.log2((a + b) / math.gcd(a, b))), True)


@given(st.lists(st.integers(0, 300), min_size=1, max_size=8).filter(any))
def test_the_cones_allow_exactly_the_geometric_mean(weights):
    x = [1.5 + i * i for i in range(len(weights))]
    expected = math.prod(value ** (w / sum(weights)) for value, w in zip(x, weights, strict=True))
    assert largest_mean(cone_representation(weights, time_limit=0.02), x) == pytest.approx(expected)


@pytest.mark.parametrize("method", ["auto", "search", "mip"])
def test_every_method_finds_three_cones_for_three_equal_weights(method):
    cones = cone_representation([1, 1, 1], method=method)
    assert (cones.count, cones.lower_bound, cones.optimal) == (3, 3, True)


@pytest.mark.parametrize(
    "weights",
    ["8 6 4", ["4/9", "1/3", "2/9"], ["0.4", 0.3, Fraction(1, 5)], [4 / 9, 3 / 9, 2 / 9]],
)
def test_only_the_proportion_matters(weights):
    assert cone_representation(weights).weights == (4, 3, 2)


def test_zero_weights_keep_their_place_and_cost_nothing():
    assert cone_representation([0, 1, 0, 1]).cones == [(4, 3, 1)]
    alone = cone_representation([0, 7])
    assert (alone.count, alone.mean, alone.optimal) == (0, 1, True)
    assert "t <= x2\n" in cone_text(alone)


@pytest.mark.parametrize(("count", "most"), [(4, 10**30), (30, 1000), (300, 3)])
def test_large_weights_get_no_more_cones_than_their_binary_digits(count, most):
    chance = random.Random(count)
    cones = cone_representation([chance.randint(1, most) for _ in range(count)], time_limit=0.3)
    total = sum(cones.weights)
    padding = 2 ** total.bit_length() - total
    assert math.log2(total) <= cones.lower_bound < cones.count
    assert cones.count < sum(w.bit_count() for w in (*cones.weights, padding))
    assert "not proved minimal" in cone_text(cones)
    assert verify(cones)


@pytest.mark.parametrize(
    ("weights", "cause"),
    [
        ([1, -2], "-2 is negative"),
        ([0, 0], "positive"),
        ([], "positive"),
        (["1", "two"], "'two'"),
        ([1, math.inf], "inf"),
        (5, "list"),
        ({1, 2}, "list"),
        ([Fraction(1, 10**900 + k) for k in range(20)], "common denominator"),
        ([1] * 2001, "more than"),
    ],
)
def test_bad_weights_are_refused(weights, cause):
    with pytest.raises(InputError, match=cause):
        cone_representation(weights)


def test_the_power_cone_has_the_papers_number_of_cones_and_uses_every_variable():
    cone = power_cone(5, "7/2", [4, 3, 2])
    norm, mean = (len(part.graph.vertices) for part in (cone.norm, cone.mean))
    assert len(cone.cones) == cone.count == 5 * (norm - 2) + mean - 3 == 5 * 3 + 4
    assert {number for row in cone.cones for number in row} == set(range(cone.variables))


@pytest.mark.parametrize(("size", "p"), [(0, 2), (2.5, 2), (3, "1/2"), (3, -1), (3, "p")])
def test_bad_power_cones_are_refused(size, p):
    with pytest.raises(InputError):
        power_cone(size, p, [1, 1])


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize("weights", [[1], [4, 0, 3, 2], [1] * 200])
def test_the_latex_compiles_and_fits_the_page(weights, tmp_path):
    cones = cone_representation(weights, time_limit=0.1)
    (tmp_path / "cones.tex").write_text(cone_latex(cones, standalone=True))
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "cones.tex"]
    assert "Overfull" not in subprocess.check_output(command, cwd=tmp_path, text=True)


@pytest.mark.parametrize("weights", ["1,5 2,5", "1,000 3"])
def test_a_comma_that_may_be_a_decimal_sign_is_refused(weights):
    with pytest.raises(InputError, match="two readings"):
        cone_representation(weights)

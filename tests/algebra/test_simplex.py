from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from sonccert.algebra.simplex import Tableau
from sonccert.deadline import Deadline

vectors = st.lists(st.integers(-3, 3).map(Fraction), min_size=3, max_size=3)


def dot(u, v):
    return sum(a * b for a, b in zip(u, v, strict=True))


@given(st.lists(vectors, min_size=1, max_size=7), vectors, st.integers(0, 1))
def test_each_system_gets_one_side_of_farkas_lemma(columns, right, free):
    tableau = Tableau([dict(enumerate(column)) for column in columns], dict(enumerate(right)))
    if (column := tableau.make_nonnegative(free, Deadline())) is None:
        x = tableau.values()
        assert [dot(row, x) for row in zip(*columns, strict=True)] == right
        assert all(weight >= 0 for weight in x[free:])
    else:
        u = tableau.farkas_vector(column)
        assert dot(u, right) < 0
        assert all(dot(u, own) >= 0 for own in columns)
        assert all(dot(u, own) == 0 for own in columns[:free])

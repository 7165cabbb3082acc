import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sonccert.export.typesetting.names import typeset_names

ALIKE = [
    ("a", "\u0430"),
    ("A", "\u0391", "\u0410"),
    ("\u00b5", "\u03bc", "mu"),
    ("\u00e9", "e\u0301"),
    ("K", "\u212a"),
    ("ab", "a\u200db", "ab\ufe00", "ab\u3164"),
    ("a b", "a\u00a0b"),
    ("a**b", "a^b"),
    ("x1", "x_1", "x\u2081"),
    ("x'", "x\u2019", "x\u2032"),
]


@pytest.mark.parametrize("names", ALIKE, ids=ascii)
def test_names_that_look_alike_are_told_apart_in_ascii(names):
    typeset = typeset_names(names)
    assert len({x.text for x in typeset}) == len({x.latex for x in typeset}) == len(names)
    assert all(x.text.isascii() for x in typeset)


def test_other_foreign_names_stay_as_they_are():
    names = ["\u0430", "\u0431", "\u00e9", "e", "\u03b1"]
    assert [x.text for x in typeset_names(names)] == names


@given(st.sets(st.text("ax1_'\" \\\u00b5\u03bc\u00e1\u0301\u03f5\u03b5", min_size=1, max_size=3)))
def test_different_names_never_print_alike(names):
    typeset = typeset_names(list(names))
    assert len({unicodedata.normalize("NFKC", x.text) for x in typeset}) == len(names)
    assert len({x.latex.replace(" ", "") for x in typeset}) == len(names)

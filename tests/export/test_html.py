from xml.etree import ElementTree

import pytest

import sonccert
from sonccert.api.explained import document
from sonccert.export.explanation.document import Paragraph
from sonccert.export.html import blocks_html
from sonccert.export.typesetting.formula import written
from sonccert.export.typesetting.mathml import mathml
from sonccert.export.typesetting.names import typeset_name

SVG = "{http://www.w3.org/2000/svg}"


def parsed(html):
    return ElementTree.fromstring(f"<body>{html.replace('<wbr>', '')}</body>")


def seen(html):
    return "".join("".join(parsed(html).itertext()).split())


def test_the_page_has_the_words_and_formulas_of_the_text():
    page = blocks_html(document(sonccert.prove("x + 1/x >= 2", given="x > 0")))
    assert seen(page).startswith("Proved.Forallx>0,x+1x≥2.")
    assert parsed(page).find(".//mfrac") is not None


def test_a_graph_is_drawn_with_its_table():
    page = parsed(blocks_html(document(sonccert.prove("x^4 + y^4 + 1 >= 2*x*y"))))
    assert "(2,2)" in [label.text for label in page.iter(f"{SVG}text")]
    assert ["(2,2)", "(0,4)", "(4,0)", "1/4"] in [
        ["".join(cell.itertext()) for cell in row] for row in page.iter("tr")
    ]


def test_a_table_may_have_empty_cells():
    page = parsed(blocks_html(document(sonccert.classify("(x + y + 1)^2"))))
    rows = [["".join(cell.itertext()) for cell in row] for row in page.iter("tr")]
    assert rows[0] == ["term", "v", "t"]
    # Only the three inner terms have a point t.
    assert sorted(bool(t) for _, _, t in rows[1:]) == [False] * 3 + [True] * 3


@pytest.mark.parametrize("text", ["<script>alert(1)</script>", "a&b", '"><img src=x>', "&#x3C;b>"])
def test_what_a_user_typed_stays_text(text):
    page = parsed(blocks_html([Paragraph((text, typeset_name(text)), text)]))
    assert {e.tag for e in page.iter()} <= {"body", "p", "em", "math", "mrow", "mi", "mn", "mo"}
    assert page.find("p/em").text == f"{text}."


def test_a_long_formula_comes_in_pieces_that_lose_nothing():
    f = " + ".join(f"{k}*x^{2 * k}" for k in range(30, 1, -1))
    page = blocks_html(document(sonccert.prove(f), brief=True)[1:2])
    assert page.count("<math") > 5
    assert seen(page) == "f=" + f.translate({ord(c): None for c in " *^"}) + "."


def test_a_minus_after_a_relation_is_set_as_a_sign():
    assert mathml(written("x >= -1")).count('lspace="0"') == 1
    assert 'lspace="0"' not in mathml(written("x - 1"))

import pytest

from sonccert import minimal_graph
from sonccert.api.agiforms import explain_agiform
from sonccert.export.text import blocks_text


def explained(anchors, target, domain):
    return blocks_text(explain_agiform(minimal_graph(anchors, [target], domain=domain), target))


@pytest.mark.parametrize(
    ("anchors", "domain", "polynomial"),
    [
        ("0,0 4,0 0,4", "even", "1/4*x^4 + 1/4*y^4 - x*y + 1/2"),
        ("0,0 7,0 0,7", "integer", "1/7*x^7 + 1/7*y^7 - x*y + 5/7"),
    ],
)
def test_the_circuit_has_the_barycentric_coordinates_as_coefficients(anchors, domain, polynomial):
    assert f"f = {polynomial}" in explained(anchors, (1, 1), domain)


def test_the_weights_of_the_squares_are_the_row_of_the_inverse_laplacian():
    text = explained("0,0 4,0 0,4", (1, 1), "even")
    assert "1/2*(x*y - 1)^2" in text and "1/4*(x^2 - y^2)^2" in text

"""Saved results for the tests: written by hand, and of each kind that the product writes."""

import json
from pathlib import Path

import sonccert

SAVED = Path(__file__).parents[1] / "formats" / "saved"
MOTZKIN = "x^4*y^2 + x^2*y^4 + 1 - 3*x^2*y^2"
ROBINSON = "x^6 + y^6 + 1 - x^4*y^2 - x^2*y^4 - x^4 - y^4 - x^2 - y^2 + 3*x^2*y^2"
# For each kind: the verb, its arguments, and the key that must then hold evidence.
KINDS = {
    "rational": ("prove", "1 + x^4 + y^4 - 2*x*y", {}, "mediated_graphs"),
    "radical": ("prove", "2 + 3*x^4 - 2*x", {"form": "radical"}, "squares"),
    "gram": ("classify", "(x + y - 1)^2 + x^2", {}, "squares"),
    "circuits": ("lower_bound", "x^6 + x^2 - 3*x^3 + 1", {}, "circuits"),
    "lift": ("prove", MOTZKIN, {"lift": True}, "squares"),
    "orthant": ("prove", "x^3 + 2 - 3*x", {"domain": "nonnegative"}, "squares"),
    "bound": ("lower_bound", "1 + x^4 + y^4 - x*y", {}, "lowest"),
    "strict": ("prove", "x^2 + 1 > x", {}, "strict"),
    "counterexample": ("prove", "x^2 + y^2 - 3*x*y", {}, "counterexample"),
    "zero": ("prove", "x^2 + 4 > 4*x", {}, "counterexample"),
    "descent": ("lower_bound", "x^2*y^2 + x - y + 1", {}, "descent"),
    "separation": ("classify", "(x^2 - x - 1)^2", {}, "not_sonc"),
    "obstruction": ("classify", MOTZKIN, {}, "not_sos"),
    "moments": ("classify", ROBINSON, {}, "not_sos"),
}


def produce(kind):
    verb, text, options, _ = KINDS[kind]
    return getattr(sonccert, verb)(text, **options).to_json()


def saved(kind):
    return json.loads((SAVED / "v1" / f"{kind}.json").read_text("utf-8"))


def term(coefficient, **monomial):
    return {"coefficient": str(coefficient), "monomial": monomial}


def square(weight, *terms):
    return {"weight": str(weight), "terms": list(terms)}


def result(*polynomial, variables="xy", **keys):
    """A claim that the polynomial is nonnegative, with no evidence but what `keys` add."""
    return {
        "format": "sonccert",
        "version": 1,
        "variables": list(variables),
        "domain": "real",
        "polynomial": list(polynomial),
        "status": "proved",
        "bound": "0",
        "is_sonc": None,
        "is_sos": None,
        "circuits": None,
        "power": 1,
        "squares": None,
        "counterexample": None,
    } | keys


def verify(document):
    return sonccert.verify(json.dumps(document))


def holds(document):
    try:
        return verify(document).holds
    except sonccert.InputError:
        return False


def places(value, path=()):
    """The path to every value in a document, with that value."""
    yield path, value
    if isinstance(value, dict | list):
        for key, member in value.items() if isinstance(value, dict) else enumerate(value):
            yield from places(member, (*path, key))


def changed(document, path, value):
    if not path:
        return value
    copy = document.copy()
    copy[path[0]] = changed(document[path[0]], path[1:], value) if path[1:] else value
    return copy

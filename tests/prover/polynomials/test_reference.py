"""The reference polynomials and benchmark files, which are not part of the project."""

import csv

import pytest

from sonccert import classify, lower_bound, prove, verify
from tests.independent import confirm, is_binomial


@pytest.fixture(scope="module")
def polynomials(rows):
    return rows("polynomials.jsonl")


def close(bound, expected):
    return abs(bound - expected) <= 1e-5 * max(1, abs(expected))


def test_every_verdict_and_membership_is_right(polynomials):
    beyond_sonc = 0
    for row in polynomials:
        result = classify(row["poly"], domain=row["domain"])
        confirm(result)
        assert verify(result), row["id"]
        assert (result.status == "disproved") != row["nonnegative"], row["id"]
        assert result.is_sonc == row["sonc"], row["id"]
        assert result.status == "proved" or not row["sonc"], row["id"]
        if row["sos"] is None:
            continue
        if row["nonnegative"] and not row["sonc"]:
            assert result.is_sos in (None, row["sos"]), row["id"]
            beyond_sonc += result.is_sos is not None
        else:
            assert result.is_sos == row["sos"], row["id"]
    assert beyond_sonc >= 10


def test_every_bound_is_matched(polynomials):
    for row in polynomials:
        result = lower_bound(row["poly"], domain=row["domain"])
        confirm(result)
        if row["sonc_bound"] is None:
            assert result.bound is None, row["id"]
            assert result.status == "undecided" or not row["nonnegative"], row["id"]
        else:
            assert close(result.bound, row["sonc_bound"]), row["id"]


def test_every_sonc_polynomial_lifts_to_binomial_squares(polynomials):
    for row in polynomials:
        if row["sonc"]:
            result = prove(row["poly"], domain=row["domain"], lift=True, time_limit=120)
            assert is_binomial(confirm(result)), row["id"]


def test_every_benchmark_file_gets_its_bound(data):
    with (data / "soncsocp" / "bounds.tsv").open() as table:
        expected = {
            row["file"]: float(row["bound"]) for row in csv.DictReader(table, delimiter="\t")
        }
    assert len(expected) == 128
    for name, value in expected.items():
        result = lower_bound((data / "soncsocp" / name).read_text())
        assert close(result.bound, value) and "weaker" not in (result.reason or ""), name

import pytest

import sonccert
from sonccert import deadline
from sonccert.prover.polynomials import strategy

CLAIM = "x^4 + y^4 + 1 - x*y - x^2*y"


@pytest.mark.parametrize("verb", [sonccert.prove, sonccert.classify, sonccert.lower_bound])
def test_evidence_that_there_is_no_time_to_check_gives_no_verdict(verb, monkeypatch):
    saved = verb(CLAIM).to_json()
    monkeypatch.setattr(deadline.Overtime, "stops_check", lambda self: True)
    result = verb(CLAIM, time_limit=2)
    assert (result.status, "time" in result.reason) == ("undecided", True)
    assert sonccert.verify(saved)


def test_no_work_is_begun_on_a_polynomial_that_is_too_large_for_the_time(monkeypatch):
    monkeypatch.setattr(strategy, "_seconds_to_handle", lambda f: 100)
    monkeypatch.setattr(strategy, "reordered", None)
    result = sonccert.classify(CLAIM)
    assert result.status == "undecided" and "--time-limit" in result.reason
    assert sonccert.verify(result)

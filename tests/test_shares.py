import math
import re
from pathlib import Path

import pytest

import sonccert
from sonccert import shares
from sonccert.deadline import Deadline
from sonccert.shares import Share

PACKAGE = Path(sonccert.__file__).parent
SOURCES = {
    path.relative_to(PACKAGE).as_posix(): path.read_text("utf-8") for path in PACKAGE.rglob("*.py")
}


@pytest.mark.parametrize(
    ("share", "waiting", "seconds"),
    [
        (Share(), 1, 60),
        (Share(), 4, 15),
        (Share(0.5), 1, 30),
        (Share(0.5, at_most=2), 1, 2),
        (Share(0.9, equal_parts=2), 6, 20),
        (Share(0.9, equal_parts=2), 2, 54),
        (Share(0.9, equal_parts=2), 0, 54),
    ],
)
def test_a_share_is_the_least_of_its_three_limits(share, waiting, seconds, monkeypatch):
    monkeypatch.setattr("time.monotonic", lambda: 100.0)
    assert share.of(Deadline(160), waiting).end == pytest.approx(100 + seconds)


def test_a_share_of_no_limit_ends_only_at_its_own():
    assert Share(0.5).of(Deadline()).end == math.inf
    assert Share(0.5, at_most=2).of(Deadline()).remaining <= 2


def test_every_named_share_is_used():
    used = {
        name for text in SOURCES.values() for name in re.findall(r"shares\.([A-Z_]{2,})\b", text)
    }
    assert used == {name for name in vars(shares) if name.isupper()}


def test_no_other_module_makes_up_a_share():
    builders = {name for name, text in SOURCES.items() if re.search(r"\bShare\(", text)}
    assert builders == {"shares.py", "prover/steps.py"}

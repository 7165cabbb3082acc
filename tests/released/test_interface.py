"""Whatever a release made public is still there. Additions are welcome."""

import json
from pathlib import Path

import pytest

from tests.released.interface import interface

RELEASES = {
    path.stem: json.loads(path.read_text("utf-8")) for path in Path(__file__).parent.glob("*.json")
}

# It takes a certificate, which was never public.
RELEASES["0.1.0"]["sonccert.Result"] = None
# No domain is the real one, but where SymPy's symbols assume a sign. To ignore that was a fault.
for verb in ("prove", "classify", "lower_bound"):
    RELEASES["0.1.0"][f"sonccert.{verb}"][1] = ["domain", "KEYWORD_ONLY", "None"]


@pytest.mark.parametrize("release", sorted(RELEASES))
def test_every_released_name_command_and_flag_is_still_there(release):
    assert RELEASES[release].keys() - interface().keys() == set()


@pytest.mark.parametrize("release", sorted(RELEASES))
def test_every_released_call_still_means_the_same(release):
    today = interface()
    for name, released in RELEASES[release].items():
        if released is not None:
            now = today[name]
            positional = [p for p in released if p[1] != "KEYWORD_ONLY"]
            assert now[: len(positional)] == positional, name
            assert [p for p in released if p not in now] == [], name
            added = [p for p in now if p not in released and not p[1].startswith("VAR_")]
            assert [p for p in added if p[2] is None] == [], f"{name} has a new required argument"

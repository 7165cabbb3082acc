from types import SimpleNamespace

import psutil
import pytest

from sonccert import InputError, OutOfTime, maximal_graph
from sonccert.solvers import memory


def test_the_limit_follows_what_is_free_on_the_machine_and_in_a_container(monkeypatch, tmp_path):
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=8000))
    monkeypatch.setattr(memory, "_CONTAINERS", [(tmp_path, "most", "used", "cache")])
    assert (memory.limit(None), memory.limit(None, 4000), memory.limit(7)) == (6000, 9000, 7)
    for name, text in {"most": "1000\n", "used": "700\n", "memory.stat": "cache 100\n"}.items():
        (tmp_path / name).write_text(text)
    assert memory.limit(None) == 300


def test_a_call_overrides_the_environment(monkeypatch):
    monkeypatch.setenv("SONCCERT_MEMORY_LIMIT", "1kB")
    with pytest.raises(OutOfTime, match="--memory-limit"):
        maximal_graph("0,0 4,2 2,4", method="mip")
    assert maximal_graph("0,0 4,2 2,4", method="mip", memory_limit="2GB").kind == "M"


@pytest.mark.parametrize("size", ["much", 0, -1, True, "4 PB", ""])
def test_what_is_no_size_is_refused(size):
    with pytest.raises(InputError, match="memory limit"):
        maximal_graph("0 2", memory_limit=size)

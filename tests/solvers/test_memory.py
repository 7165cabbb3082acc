import pytest

from sonccert import InputError, OutOfTime, maximal_graph
from sonccert.solvers import memory


def test_the_limit_is_most_of_what_is_free_unless_it_is_set(monkeypatch):
    monkeypatch.setattr(memory, "free_memory", lambda: 8000)
    assert (memory.limit(None), memory.limit(None, 4000), memory.limit(7)) == (6000, 9000, 7)


def test_a_call_overrides_the_environment(monkeypatch):
    monkeypatch.setenv("SONCCERT_MEMORY_LIMIT", "1kB")
    with pytest.raises(OutOfTime, match="--memory-limit"):
        maximal_graph("0,0 4,2 2,4", method="mip")
    assert maximal_graph("0,0 4,2 2,4", method="mip", memory_limit="2GB").kind == "M"


@pytest.mark.parametrize("size", ["much", 0, -1, True, "4 PB", ""])
def test_what_is_no_size_is_refused(size):
    with pytest.raises(InputError, match="memory limit"):
        maximal_graph("0 2", memory_limit=size)

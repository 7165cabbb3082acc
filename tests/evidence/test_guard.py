import pytest

from sonccert.evidence.guard import guarded
from sonccert.kernel.faults import Fault, TooLarge


@pytest.mark.parametrize(
    ("failure", "end"),
    [(ZeroDivisionError, Fault), (RecursionError, TooLarge), (OverflowError, TooLarge)],
)
def test_a_check_that_breaks_down_neither_passes_nor_crashes(failure, end):
    with pytest.raises(end), guarded("the problem"):
        raise failure

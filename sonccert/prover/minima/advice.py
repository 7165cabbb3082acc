"""When a bound by circuits alone should send its reader on to `minimize`."""

from fractions import Fraction

from sonccert.evidence.minima.evidence import magnitude

USE_MINIMIZE = "Circuits alone may not reach the minimum. For the minimum itself, run minimize."


def pointer(bound: Fraction | None, lowest: Fraction | None) -> str | None:
    if bound is not None and lowest is not None and lowest - bound <= magnitude(lowest) / 10**4:
        return None
    return USE_MINIMIZE

"""The two ways in which a check can end badly: the evidence is wrong, or too large to check."""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from sonccert.deadline import OutOfTime, no_time_to_check
from sonccert.errors import InputError, SonccertError
from sonccert.kernel.polynomial import Exponent
from sonccert.kernel.rationals import height


class Fault(SonccertError):
    """The evidence does not show what is claimed."""


class TooLarge(InputError):
    """Checking would take unreasonable time or memory, so nothing is concluded."""


class TooLate(TooLarge, OutOfTime):
    """The time limit of the search that found the evidence has passed."""


def require(condition: object, fault: str) -> None:
    if not condition:
        raise Fault(fault)


def require_time() -> None:
    if no_time_to_check():
        raise TooLate("the time limit came before its end; try a larger --time-limit")


@dataclass
class Budget:
    """What a task may still cost, in operations on small numbers.

    Work is counted before it is done, so a file fares alike on every machine. Only a search's
    own evidence is timed as well.
    """

    task: str
    left: int = 100_000_000

    def spend(self, operations: int, bits: int = 0) -> None:
        """Charge for operations on rationals of this many bits."""
        size = bits // 512
        self.left -= operations * (1 + size * math.isqrt(size))
        if self.left < 0:
            raise TooLarge(f"{self.task} is past the limit on the work of a check")
        require_time()


def limit_powers(
    points: Iterable[Sequence[Fraction]],
    exponents: Collection[Exponent],
    budget: Budget | None = None,
) -> None:
    """Refuse to raise the points to the exponents if the results would be enormous."""
    budget = budget or powers_budget()
    columns = [(max(column), sum(column)) for column in zip(*exponents, strict=True)]
    for point in points:
        # 0, 1 and -1 have no large powers.
        sizes = [height(x) if x not in (0, 1, -1) else 0 for x in point]
        degrees = list(zip(sizes, columns, strict=False))
        # The sum, over the common denominator; then each term, at the mean size.
        budget.spend(8, sum(size * highest for size, (highest, _) in degrees))
        total = sum(size * degree for size, (_, degree) in degrees)
        budget.spend(len(exponents), total // max(len(exponents), 1))
        budget.spend(len(exponents) * len(point) // 16)


def powers_budget() -> Budget:
    return Budget("evaluating at the given points", 30_000_000)

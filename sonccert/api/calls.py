"""What every verb does around its work."""

import functools
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

from sonccert.deadline import DEFAULT_TIME_LIMIT, limited_checks
from sonccert.solvers.isolation import isolated

_P = ParamSpec("_P")
_R = TypeVar("_R")


def verb(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """Leave the caller's settings as they are, and hold the checker to the `time_limit` too."""

    @functools.wraps(function)
    def call(*arguments: _P.args, **options: _P.kwargs) -> _R:
        time_limit: Any = options.get("time_limit", DEFAULT_TIME_LIMIT)
        with isolated(), limited_checks(time_limit):
            return function(*arguments, **options)

    return call

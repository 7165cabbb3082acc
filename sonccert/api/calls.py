"""What every verb does around its work."""

import functools
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

from sonccert.deadline import DEFAULT_TIME_LIMIT, limited_checks
from sonccert.solvers.guest import guest

_P = ParamSpec("_P")
_R = TypeVar("_R")


def verb(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """Work as a guest in the caller's process, and hold the checker to the `time_limit` too."""

    @functools.wraps(function)
    def call(*arguments: _P.args, **options: _P.kwargs) -> _R:
        time_limit: Any = options.get("time_limit", DEFAULT_TIME_LIMIT)
        with guest(), limited_checks(time_limit):
            return function(*arguments, **options)

    return call

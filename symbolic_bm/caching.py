"""A cache for results that differ much in size, which a bound on their number cannot hold down."""

from collections.abc import Callable
from functools import cache, wraps
from typing import Any, TypeVar, cast

Cached = TypeVar("Cached", bound=Callable[..., Any])

WORDS_KEPT = 10**7
"""The budget of one cache, in machine words."""


def budgeted(size: Callable[[Any], int], words: int = WORDS_KEPT) -> Callable[[Cached], Cached]:
    """A decorator that caches results, and starts afresh once they take more than `words`.

    `size` gives the number of machine words that one result takes.
    """

    def decorate(function: Cached) -> Cached:
        spent = 0

        @cache
        @wraps(function)
        def remembered(*arguments: Any) -> Any:
            nonlocal spent
            result = function(*arguments)
            spent += size(result)
            if spent > words:
                remembered.cache_clear()
                spent = size(result)
            return result

        return cast(Cached, remembered)

    return decorate

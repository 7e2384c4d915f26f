"""Long loops report their progress here. Nobody listens unless the command line asks to."""

from collections.abc import Iterable, Iterator, Sized
from contextvars import ContextVar
from typing import Protocol, TypeVar

Item = TypeVar("Item")


class Listener(Protocol):
    def follow(self, items: Iterable[Item], task: str, total: int | None) -> Iterator[Item]: ...


listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


def track(items: Iterable[Item], task: str) -> Iterable[Item]:
    """The same items. Whoever listens is told, under the name `task`, as each one is done."""
    current = listener.get()
    if current is None:
        return items
    return current.follow(items, task, len(items) if isinstance(items, Sized) else None)

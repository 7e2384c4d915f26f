"""Progress bars on standard error, for work that turns out to take a while."""

import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from symbolic_bm import locks, progress
from symbolic_bm.progress import Item

_DELAY, _REFRESH = 1.0, 0.1


@dataclass(eq=False)
class _Loop:
    task: str
    total: int | None
    done: int = 0


class Bars:
    """The progress bars of one command.

    The loops only count their steps. A thread draws the bars, so that a short run never imports
    Rich.
    """

    def __init__(self) -> None:
        self._loops: list[_Loop] = []
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._draw, daemon=True)
        self._thread.start()

    def follow(self, items: Iterable[Item], task: str, total: int | None) -> Iterator[Item]:
        loop = _Loop(task, total)
        self._loops.append(loop)
        try:
            for item in items:
                yield item
                loop.done += 1
        finally:
            self._loops.remove(loop)

    def _draw(self) -> None:
        if self._closed.wait(_DELAY):
            return
        with locks.IMPORTING:  # so that no worker is forked in the middle of it
            from rich.console import Console
            from rich.live import Live
            from rich.progress_bar import ProgressBar
            from rich.table import Table

        console = Console(stderr=True)
        with Live(
            console=console,
            transient=True,
            auto_refresh=False,
            redirect_stdout=False,
            redirect_stderr=False,
        ) as live:
            console.show_cursor()  # a command that is killed could not bring it back
            while not self._closed.wait(_REFRESH):
                grid = Table.grid(padding=(0, 2))
                for loop in list(self._loops) or [_Loop("Working", None)]:
                    count = f"{loop.done}/{loop.total}" if loop.total else ""
                    grid.add_row(
                        f"{loop.task:26}", ProgressBar(loop.total, loop.done, width=30), count
                    )
                live.update(grid, refresh=True)

    def close(self) -> None:
        self._closed.set()
        self._thread.join()


def clear() -> None:
    """Remove the bars from the screen, and draw no more of them."""
    bars = progress.listener.get()
    if isinstance(bars, Bars):
        bars.close()


@contextmanager
def on_a_terminal() -> Iterator[None]:
    token = progress.listener.set(Bars() if sys.stderr.isatty() else None)
    try:
        yield
    finally:
        clear()
        progress.listener.reset(token)

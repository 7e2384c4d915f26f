"""What `spectrum` and `bands` share: options for the terms of H, and a picture of the levels."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import click

from symbolic_bm import files
from symbolic_bm.cli.options import Command
from symbolic_bm.errors import InputError
from symbolic_bm.model.plot import require_drawable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SUFFIXES = (".png", ".svg", ".pdf")


def coupling_options(terms: Mapping[str, str]) -> Callable[[Command], Command]:
    def decorated(command: Command) -> Command:
        for name, term in reversed(list(terms.items())):
            option = click.option(f"--{name}", default=0.0, metavar="X", help=f"Of {term}.")
            command = option(command)
        return command

    return decorated


def listed(couplings: Mapping[str, float]) -> str:
    """The strengths of the terms of H that are not zero, as the end of a title."""
    return "".join(f", {name} = {value:g}" for name, value in couplings.items() if value)


@contextmanager
def picture(
    path: Path | None, output: Path | None, levels: int
) -> Iterator["Callable[[Figure], None] | None"]:
    """Yields the function that saves a figure, or None if no picture is wanted.

    It is entered before the work, so that a bad path is refused at once.
    """
    if path is None:
        yield None
        return
    if path.suffix.lower() not in _SUFFIXES:
        raise InputError(f"--plot needs a name that ends in .png, .svg or .pdf, not {path}")
    if output and output.resolve() == path.resolve():
        raise InputError(f"--plot and -o both name {path}")
    require_drawable(levels)
    with ExitStack() as stack:
        stream = stack.enter_context(files.writing(path))

        def save(figure: "Figure") -> None:
            figure.savefig(stream, format=path.suffix.lower()[1:], dpi=150)
            stack.close()  # so that it stays if the table's reader, such as head, leaves early

        yield save

"""Where results go, and in which format."""

import csv
import io
import json
import shutil
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, TextIO, cast

from symbolic_bm import files
from symbolic_bm.bases import Basis
from symbolic_bm.cli import progress_bars
from symbolic_bm.latex.page import Page

if TYPE_CHECKING:
    from symbolic_bm.algebra.surds import Surd
    from symbolic_bm.notation.document import Document

FORMAT_VERSION = 1
_FILE_COLUMNS = 100


class _Terminal(io.TextIOBase):
    """Standard output, which takes the screen from the progress bars when it starts to print."""

    encoding = property(lambda self: sys.stdout.encoding)

    def write(self, text: str) -> int:
        progress_bars.clear()
        return sys.stdout.write(text)

    def isatty(self) -> bool:
        return True


@contextmanager
def destination(path: Path | None) -> Iterator[TextIO]:
    """The stream to write to: the file at this path, or standard output.

    Enter it before the work starts, so that a path that cannot be written is refused at once.
    """
    if path is None or str(path) == "-":
        yield cast(TextIO, _Terminal()) if sys.stdout.isatty() else sys.stdout
    else:
        with files.writing(path) as binary, io.TextIOWrapper(binary, "utf-8", newline="\n") as text:
            yield text


def message(text: str) -> None:
    progress_bars.clear()
    print(text, file=sys.stderr)


def write_document(stream: TextIO, document: "Document", page: Page | None) -> None:
    if page is not None:
        from symbolic_bm.latex import documents

        stream.write(documents.render(document, page))
    else:
        from symbolic_bm.notation import text

        columns = shutil.get_terminal_size().columns if stream.isatty() else _FILE_COLUMNS
        stream.writelines(text.render(document, max(columns, 40), text.takes_unicode(stream)))


def convention(basis: Basis) -> dict[str, object]:
    """The field by which a JSON document names its states. A phase stands for the basis bm."""
    return {"phase": basis.phase} if basis.phase else {"basis": basis.name}


def number_record(value: "Surd", exact: bool) -> dict[str, object]:
    record: dict[str, object] = {"value": float(value)}
    if exact:
        record |= {"exact": str(value), "signed_square": str(value.signed_square)}
    return record


def write_json(
    stream: TextIO, kind: str, header: Mapping[str, object], **lists: Iterable[Mapping[str, object]]
) -> None:
    """Write a JSON document with this header and these lists, one record a line as they come."""
    start = {"format": f"symbolic-bm/{kind}", "format_version": FORMAT_VERSION, **header}
    stream.write(json.dumps(start).removesuffix("}"))
    for name, records in lists.items():
        stream.write(f',\n"{name}": [')
        for index, record in enumerate(records):
            stream.write(("," if index else "") + "\n" + json.dumps(record))
        stream.write("\n]")
    stream.write("}\n")


def write_csv(stream: TextIO, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(rows)


def write_table(
    stream: TextIO, title: str, columns: Mapping[str, str], rows: Iterable[Sequence[object]]
) -> None:
    """Write a short table. `columns` gives each heading its alignment, "left" or "right"."""
    from rich import box
    from rich.console import Console
    from rich.table import Table

    from symbolic_bm.notation.text import ascii_only, takes_unicode

    spelled = str if takes_unicode(stream) else ascii_only
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for heading, side in columns.items():
        table.add_column(
            spelled(heading), justify="left" if side == "left" else "right", overflow="fold"
        )
    for row in rows:
        table.add_row(*(spelled(str(cell)) for cell in row))
    terminal = stream.isatty()  # whatever FORCE_COLOR says
    width = None if terminal else _FILE_COLUMNS
    console = Console(file=stream, markup=False, width=width, force_terminal=terminal)
    # Captured, because Rich answers a closed pipe by leaving with a status of its own.
    with console.capture() as captured:
        console.print(table)
    lines = (line.rstrip() + "\n" for line in (spelled(title), "", *captured.get().splitlines()))
    stream.writelines(lines)

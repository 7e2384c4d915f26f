"""Reading a file: its encoding, its size, and our own JSON."""

import codecs
import json
import os
import re
import sys
from collections.abc import Iterator
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from symbolic_bm import inputs
from symbolic_bm.checking import cells, headings
from symbolic_bm.checking.text_tables import read_text
from symbolic_bm.checking.user_table import CONVENTIONS, IRREP, UserTable
from symbolic_bm.errors import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def _decoded(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and b"\0" in data[:2]:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding == "utf-8-sig":  # some code page; digits and signs are the same in all
            return data.decode("cp1252", "replace")
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(f"line {line}: this is not valid {encoding.upper()}") from None


def _lines_of_records(text: str) -> Iterator[int]:
    line, last = 1, 0
    for match in re.finditer(r'"value"\s*:', text):
        line, last = line + text.count("\n", last, match.start()), match.start()
        yield line


def _take_record(table: UserTable, line: int, record: object) -> None:
    if not isinstance(record, dict) or "value" not in record:
        raise InputError("a record has no value")
    names = [*"Lijk", *record.keys() & IRREP]
    row = table.row(line, {name: cells.label(str(record.pop(name, None)), name) for name in names})
    for name in ("value", "exact")[: 1 + ("exact" in record)]:
        table.columns[name].append((row, written := cells.number(str(record.pop(name)))))
        table.count += 1
    if square := re.fullmatch(r"(-?)(\d+(/[1-9]\d*)?)", str(record.get("signed_square"))):
        del record["signed_square"]
        root = cells.number(f"{square[1]}sqrt({square[2]})")
        if root != written:
            table.columns["signed_square"].append((row, root))
    table.unread_columns |= dict.fromkeys(map(cells.quoted, record))


def _read_json(text: str) -> UserTable:
    try:  # numbers stay as they are written
        document: Any = json.loads(text, parse_float=str, parse_int=str, parse_constant=str)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: this is not JSON: {error.msg.lower()}") from None
    except RecursionError:
        raise InputError("line 1: this JSON is nested too deeply") from None
    table, line, lines = UserTable(), 1, _lines_of_records(text)
    try:
        form = document.get("format") if isinstance(document, dict) else None
        if form == "symbolic-bm/couplings":
            raise InputError(headings.COUPLINGS)
        if form != "symbolic-bm/values":
            raise InputError('JSON must have the format "symbolic-bm/values", as `values` writes')
        version = cells.label(str(document.get("format_version")), "format_version")
        if version != 1:
            later = ", and so is from a later release" * (version > 1)
            raise InputError(f"its format_version is not 1{later}")
        for name in CONVENTIONS.keys() & document.keys():
            table.declare(name, str(document[name]))
        table.irrep = {name: cells.label(str(document.get(name)), name) for name in IRREP}
        if not isinstance(document.get("values"), list) or not document["values"]:
            raise InputError("it has no list of values")
        for record in document["values"]:
            line = next(lines, line)
            _take_record(table, line, record)
    except InputError as error:
        raise InputError(f"line {line}: {error}") from None
    return table


def _parsed(data: bytes) -> UserTable:
    if len(data) > inputs.MAX_TABLE_BYTES:
        raise InputError(f"it has over {inputs.MAX_TABLE_BYTES // 10**6} MB, which is the limit")
    text = _decoded(data).replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    is_json = re.match(r"\s*(\{\s*\"|\[\s*[\[{])", text)
    if text.count('"value"' if is_json else "\n") > inputs.MAX_TABLE_LINES:
        raise InputError(
            f"line {inputs.MAX_TABLE_LINES + 1}: the limit is {inputs.MAX_TABLE_LINES} lines"
        )
    return _read_json(text) if is_json else read_text(text)


def read(path: "str | os.PathLike[str]") -> UserTable:
    name = "".join(c if c.isprintable() else "?" for c in os.fspath(path))
    try:
        with nullcontext(sys.stdin.buffer) if path == "-" else Path(path).open("rb") as stream:
            return _parsed(stream.read(inputs.MAX_TABLE_BYTES + 1))
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror}") from error
    except InputError as error:
        raise InputError(f"cannot read {name}: {error}") from None

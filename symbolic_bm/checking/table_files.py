"""Reading a file: its encoding, its size, and our own JSON."""

import codecs
import json
import os
import re
import sys
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from symbolic_bm import inputs
from symbolic_bm.checking import cells, headings
from symbolic_bm.checking.text_tables import TextReader
from symbolic_bm.checking.user_table import CONVENTIONS, IRREP, UserTable
from symbolic_bm.errors import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def _decoded(data: bytes, table: UserTable) -> str:
    """The text of a file, in the encoding that its first bytes show."""
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and b"\0" in data[:2]:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding == "utf-8-sig":  # some code page; digits and signs are the same in all
            return data.decode("cp1252", "replace")
        table.line += data[: error.start].decode(encoding, "replace").count("\n")
        raise InputError(f"this is not valid {encoding.upper()}") from None


def _take_record(table: UserTable, record: object) -> None:
    """Add one record of our JSON to the table, with its exact forms."""
    if not isinstance(record, dict) or "value" not in record:
        raise InputError("a record has no value")
    names = [*"Lijk", *record.keys() & IRREP]
    own = {name: cells.label(str(record.pop(name, None)), name) for name in names}
    table.add(own, cells.number(str(record.pop("value"))))
    if "exact" in record:
        table.restate("exact", str(record.pop("exact")))
        table.count += 1
    if square := re.fullmatch(r"(-?)(\d+(/[1-9]\d*)?)", str(record.get("signed_square"))):
        del record["signed_square"]
        table.restate("signed_square", f"{square[1]}sqrt({square[2]})")
    table.unread_columns |= dict.fromkeys(map(cells.quoted, record))


def _read_json(text: str, table: UserTable) -> None:
    """Fill in the table from the JSON that `values` writes."""
    try:  # numbers stay as they are written
        document: Any = json.loads(text, parse_float=str, parse_int=str, parse_constant=str)
    except json.JSONDecodeError as error:
        table.line = error.lineno
        raise InputError(f"this is not JSON: {error.msg.lower()}") from None
    except RecursionError:
        raise InputError("this JSON is nested too deeply") from None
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
    gaps = iter(re.split(r'"value"\s*:', text))
    for record in document["values"]:
        table.line += next(gaps, "").count("\n")
        _take_record(table, record)


def _parse(data: bytes, table: UserTable) -> None:
    """Fill in the table from the bytes of a file, which are JSON or text."""
    if len(data) > inputs.MAX_TABLE_BYTES:
        raise InputError(f"the file has over {inputs.MAX_TABLE_BYTES // 10**6} MB, the limit")
    if data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        raise InputError("this is a workbook or an archive: save the table as CSV")
    text = _decoded(data, table).replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    is_json = re.match(r"\s*(\{\s*\"|\[\s*[\[{])", text)
    if text.count('"value"' if is_json else "\n") > inputs.MAX_TABLE_LINES:
        table.line += inputs.MAX_TABLE_LINES
        raise InputError(f"the limit is {inputs.MAX_TABLE_LINES} lines")
    if is_json:
        _read_json(text, table)
    else:
        TextReader(text.split("\n"), table).read()


def read(path: "str | os.PathLike[str]") -> UserTable:
    """The table in a file, or on standard input for "-". A refusal names the file and line."""
    name = "".join(c if c.isprintable() else "?" for c in os.fspath(path))
    table = UserTable()
    try:
        with nullcontext(sys.stdin.buffer) if path == "-" else Path(path).open("rb") as stream:
            _parse(stream.read(inputs.MAX_TABLE_BYTES + 1), table)
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror}") from error
    except InputError as error:
        raise InputError(f"cannot read {name}: line {table.line}: {error}") from None
    return table

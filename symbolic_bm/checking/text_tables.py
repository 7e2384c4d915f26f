"""A table as text. Each line is a row, headings or a title, or else is passed over."""

import csv
import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice

from symbolic_bm.checking import cells, headings, titles
from symbolic_bm.checking.user_table import IRREP, UserTable
from symbolic_bm.errors import InputError

_SEPARATORS = ("&", "\t", ";", ",", "|", None)
_LONGEST_TITLE = 10_000
_LINES_SEARCHED = 1000
_COMMENT = re.compile(r"(?:^\"(?=#)|^|\s|\\\\)(?:#(?!(?:NUM|DIV/0)!)|[!%]|//).*")
_MAY_HAVE_COMMENT = re.compile(r"[#!%]|//")
_EMPTY = re.compile(r"[-\s,;|&=_+:`\"─\x1a]*")


def _split(line: str, separator: str | None) -> list[str]:
    if separator == "&":
        return cells.without_tex(line).split("&")
    if '"' not in line:
        return line.split(separator)
    with suppress(csv.Error):
        reader = csv.reader(
            [line.strip(" ")], delimiter=separator or " ", skipinitialspace=True, strict=True
        )
        return next(reader)
    raise InputError("its quotes do not pair up")


def _as_headings(line: str, separator: str | None) -> list[str]:
    """Empty if the line has none. They may stand in a comment."""
    found = []
    with suppress(InputError):
        found = _split(_COMMENT.sub("", line[:_LONGEST_TITLE].lstrip("#!%/ ")), separator)
    while found and not found[-1].strip():
        found.pop()
    return found if headings.looks_like_headings(found) else []


def _indent(line: str) -> int:
    return len(line) - len(line.lstrip())


def _is_comment(line: str) -> bool:
    return bool(_EMPTY.fullmatch(_COMMENT.sub("", line)))


def _is_meant_as_row(line: str) -> bool:
    """Most of its words are numbers, or four are. Those of a title do not count."""
    text = titles.NAMES_IRREP.sub("", cells.without_tex(line[:_LONGEST_TITLE]))
    words = re.findall(r"[^\s,;|&\"]+", re.sub(r"= *", "=", text))
    return 2 * sum(map(cells.is_number, words)) > min(len(words), 6)


class _Reader:
    def __init__(self, lines: Sequence[str]) -> None:
        self.lines, self.table, self.number = lines, UserTable(), 1
        self.marks: set[str] = set()
        self.has_fresh_title = False

    def find_headings(self) -> int:
        """The first; but those in a comment give way to any that follow directly."""
        first, written = 0, []
        worded = ((n, line) for n, line in enumerate(self.lines, 1) if "l" in line or "L" in line)
        for self.number, line in islice(worded, _LINES_SEARCHED):
            if first and not all(map(_is_comment, self.lines[first - 1 : self.number - 1])):
                break
            for separator in () if first and _is_comment(line) else _SEPARATORS:
                if found := _as_headings(line, separator):
                    first, written, self.separator = self.number, found, separator
                    break
        self.number = first or 1
        if not first:
            raise InputError("no line has headings such as lambda, mu, L, k, i, j, value")
        self.take_headings(written)
        return first

    def take_headings(self, written: list[str]) -> None:
        self.at, quantity = headings.understood(written)
        self.written, self.above = written, [""] * len(written)
        self.heading = self.lines[self.number - 1]
        roles = (*IRREP, "L", "i", "j", "k", "final L")
        self.labels = [(role, self.at[role]) for role in roles if role in self.at]
        self.unread = [n for n in range(len(written)) if n not in self.at.values()]
        self.has_irrep = self.at.keys() >= set(IRREP)
        if self.has_irrep and not self.has_fresh_title:
            self.table.irrep = {}
        if quantity:
            self.table.declare("quantity", quantity)

    def fields(self, line: str) -> list[str]:
        found, count, hint = _split(line, self.separator), len(self.written), ""
        if len(found) == count:
            return found
        if len(found) < count:  # Fortran's fields may touch at a minus sign, or at its stars
            apart = _split(re.sub(r"(?<=\d)(?=-|\*\*)", " ", line), self.separator)
            found = apart if len(apart) == count else found
        needed = max(n for role, n in self.at.items() if role not in ("exact", "irrep")) + 1
        is_whole = len(found) >= (needed if self.separator else count)
        if is_whole and not "".join(found[count:]).strip():
            return found + [""] * (count - len(found))
        if len(found) == count + 1 and not self.separator and _indent(line) < _indent(self.heading):
            self.table.unread_columns["the index"] = None  # it starts left of the first heading
            return found[1:]
        if len(found) > count and "," in line:
            hint = "; a decimal comma needs quotes, or another separator"
        elif 0 < len(found) < count and not self.separator and not found[-1].isdigit():
            hint = "; Fortran's fields that touch cannot be parted: if these do, widen the format"
        raise InputError(f"it has {len(found)} columns, and the headings have {count}{hint}")

    def filled(self, found: list[str]) -> list[str]:
        """A printed table leaves out a label that is the same as above."""
        labels = [n for _, n in self.labels] + [self.at.get("irrep")]
        blank = [n for n in labels if n is not None and not found[n].strip()]
        if blank and cells.is_number(found[self.at["value"]]):
            self.table.filled_lines.append(self.number)
            return [self.above[n] if n in blank else cell for n, cell in enumerate(found)]
        return found

    def take_row(self, found: list[str], own: dict[str, int], value: cells.Written) -> None:
        at, table, unread = self.at, self.table, self.unread
        if "irrep" in at:
            named = titles.irreps(found[at["irrep"]])
            unread = unread if named else [*unread, at["irrep"]]
            if any(own.setdefault(name, stated) != stated for name, stated in named):
                raise InputError("its columns name two irreps")
        if not table.count and len((own | table.irrep).keys() & IRREP) < 2:
            # A caption may stand below its table.
            named = titles.irreps(cells.without_tex("\n".join(self.lines)))
            table.irrep = dict(named) if len(named) == len(dict(named)) else {}
        self.marks.add(value.mark)
        if "." in self.marks and "," in self.marks:
            raise InputError("both decimal points and decimal commas occur, which is ambiguous")
        if "basis" in at:
            table.declare("basis", found[at["basis"]].strip().lower())
        row = table.row(self.number, own)
        table.columns["value"].append((row, value))
        table.count += 1
        if "exact" in at and re.search(r"\d", found[at["exact"]]):
            table.columns["exact"].append((row, cells.number(found[at["exact"]])))
        elif "exact" in at:
            unread = [*unread, at["exact"]]
        for n in unread:
            if found[n].strip():
                name = self.written[n].strip()
                table.unread_columns[cells.quoted(name) if name else f"column {n + 1}"] = None
        self.above, self.has_fresh_title = found, False

    def take_title(self, text: str) -> None:
        """Where the columns or a fresh title give the irrep, a mention does not overrule them."""
        table, named, standing = self.table, titles.irreps(text), titles.standing(text)
        is_one = len(named) == len(dict(named))
        is_known = self.has_irrep or self.has_fresh_title
        governs = standing == "title" or (standing == "mention" and not is_known)
        if governs and is_one and (len(named) == 2 or not self.has_irrep):
            table.irrep, self.has_fresh_title = table.irrep | dict(named), True
            table.titles.append(self.number)
        else:
            table.unread_lines.append(self.number)
            if standing != "remark" and not self.has_fresh_title:
                table.irrep = {}

    def take_words(self, line: str) -> None:
        written, text = _as_headings(line, self.separator), cells.without_tex(line)
        is_like_the_first = _is_comment(self.heading) and len({*written} ^ {*self.written}) <= 2
        for name, stated in titles.conventions(line).items():
            self.table.declare(name, stated)
        if written and (is_like_the_first or not _is_comment(line)):
            self.take_headings(written)
        elif titles.irreps(text):
            self.take_title(text)
        elif re.search(r"\d", text):
            self.table.unread_lines.append(self.number)

    def read(self) -> None:
        first = self.find_headings()
        for number, whole in enumerate(self.lines, start=1):
            self.number = number
            if _EMPTY.fullmatch(whole):
                continue
            line = _COMMENT.sub("", whole) if _MAY_HAVE_COMMENT.search(whole) else whole
            try:
                found = self.fields(line)
                found = self.filled(found) if self.separator == "&" else found
                own = {role: cells.label(found[n], role) for role, n in self.labels}
                value = cells.number(found[self.at["value"]])
            except InputError:
                if (self.number > first or self.table.count) and _is_meant_as_row(line):
                    raise
                self.take_words(whole[:_LONGEST_TITLE])
            else:
                self.take_row(found, own, value)
        if not self.table.count:
            self.number = first
            raise InputError("no row follows the headings")


def read_text(text: str) -> UserTable:
    reader = _Reader(text.split("\n"))
    try:
        reader.read()
    except InputError as error:
        raise InputError(f"line {reader.number}: {error}") from None
    return reader.table

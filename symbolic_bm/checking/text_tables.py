"""A table as text. Each line is a row, headings or a title, or else is passed over."""

import csv
import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice, product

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


class TextReader:
    def __init__(self, lines: Sequence[str], table: UserTable) -> None:
        self.lines, self.table = lines, table
        self.marks: set[str] = set()
        self.has_fresh_title = False
        self.remark = 0
        """The last line that names another irrep, and was not taken as a title."""
        self.seen: dict[tuple[int, ...], int] = {}
        """The first line of each element, where only titles give the irrep."""

    def find_headings(self) -> int:
        """The first that are in no comment, or else the first."""
        worded = ((n, line) for n, line in enumerate(self.lines, 1) if "l" in line or "L" in line)
        found = sorted(islice(worded, _LINES_SEARCHED), key=lambda own: _is_comment(own[1]))
        for (number, line), separator in product(found, _SEPARATORS):
            self.table.line, self.separator = number, separator
            if written := _as_headings(line, separator):
                self.take_headings(written)
                return number
        self.table.line = 1
        raise InputError("no line has headings such as lambda, mu, L, k, i, j, value")

    def take_headings(self, written: list[str]) -> None:
        self.at, quantity = headings.understood(written)
        self.written, self.above = written, [""] * len(written)
        self.heading = self.lines[self.table.line - 1]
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
        # Fortran's fields may touch at a minus sign or at stars; headings may be parted otherwise.
        apart = re.sub(r"(?<=\d)(?=-|\*\*)", " ", line)
        others = _SEPARATORS if len(found) == 1 else [self.separator] * (len(found) < count)
        for separator in others:
            if len(other := _split(apart, separator)) == count:
                return other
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
            self.table.filled_lines.append(self.table.line)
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
        table.add(own, value)
        labels = table.rows[-1][1:]
        if not self.has_irrep and self.seen.setdefault(labels, table.line) < self.remark:
            raise InputError(
                f"it repeats a row: if line {self.remark} is a title, begin it with the irrep"
            )
        if "exact" in at and re.search(r"\d", found[at["exact"]]):
            table.restate("exact", found[at["exact"]])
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
            table.titles.append(table.line)
        else:
            table.unread_lines.append(table.line)
            self.remark = self.remark if named <= table.irrep.items() else table.line
            if standing != "remark" and not self.has_fresh_title:
                table.irrep = {}

    def take_words(self, line: str) -> None:
        written, text = _as_headings(line, self.separator), cells.without_tex(line)
        is_like_the_first = _is_comment(self.heading) and len(written) == len(self.written)
        for name, stated in titles.conventions(line).items():
            self.table.declare(name, stated)
        is_headings = written and (is_like_the_first or not _is_comment(line))
        if is_headings:
            self.take_headings(written)
        if titles.irreps(text):
            self.take_title(text)
        elif not is_headings and (written or re.search(r"\d", text)):
            self.table.unread_lines.append(self.table.line)

    def read(self) -> None:
        first = self.find_headings()
        for number, whole in enumerate(self.lines, start=1):
            self.table.line = number
            if _EMPTY.fullmatch(whole):
                continue
            line = _COMMENT.sub("", whole) if _MAY_HAVE_COMMENT.search(whole) else whole
            try:
                found = self.fields(line)
                found = self.filled(found) if self.separator == "&" else found
                own = {role: cells.label(found[n], role) for role, n in self.labels}
                value = cells.number(found[self.at["value"]])
            except InputError:
                if (number > first or self.table.count) and _is_meant_as_row(line):
                    raise
                self.take_words(whole[:_LONGEST_TITLE])
            else:
                self.take_row(found, own, value)
        if not self.table.count:
            self.table.line = first
            raise InputError("no row follows the headings")

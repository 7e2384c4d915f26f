"""A table as text. Each line is a row, headings or a title, or else is passed over."""

import csv
import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice, product
from typing import NamedTuple

from symbolic_bm.checking import cells, headings, titles
from symbolic_bm.checking.user_table import IRREP, UserTable
from symbolic_bm.errors import InputError

_SEPARATORS = ("&", "\t", ";", ",", "|", None)
_LONGEST_TITLE = 10_000
_LINES_SEARCHED = 1000
_COMMENT = re.compile(r"(?:^\"(?=#)|^|\s|\\\\)(?:#(?!(?:NUM|DIV/0)!)|[!%]|//).*")
_EMPTY = re.compile(r"[-\s,;|&=_+:`\"─\x1a]*")


class _ParsedRow(NamedTuple):
    fields: list[str]
    labels: dict[str, int]
    value: cells.Written
    has_index: bool
    is_filled: bool


def _split(line: str, separator: str | None) -> list[str]:
    """The cells of a line. The separator None is white space."""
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


def _as_words(line: str, separator: str | None) -> list[str]:
    """The cells of a line that may be headings, which may stand in a comment."""
    found = []
    with suppress(InputError):
        found = _split(_COMMENT.sub("", line[:_LONGEST_TITLE].lstrip("#!%/ ")), separator)
    while found and not found[-1].strip():
        found.pop()
    return found


def _first_word(line: str) -> tuple[int, int]:
    """Where the first word of a line starts, and where it ends."""
    word = re.search(r"\S+", line)
    return word.span() if word else (0, 0)


def _is_comment(line: str) -> bool:
    return bool(_EMPTY.fullmatch(_COMMENT.sub("", line)))


def _is_meant_as_row(line: str) -> bool:
    """Whether most words of a line are numbers, or four are. Those of a title do not count."""
    text = titles.NAMES_IRREP.sub("", cells.without_tex(line[:_LONGEST_TITLE]))
    words = re.findall(r"[^\s,;|&\"]+", re.sub(r"= *", "=", text))
    numbers = sum(cells.is_number(word) or cells.is_spin(word) for word in words)
    return 2 * numbers > min(len(words), 6)


class TextReader:
    """Reads lines of text into a `UserTable`."""

    def __init__(self, lines: Sequence[str], table: UserTable) -> None:
        self.lines, self.table = lines, table
        self.written: list[str] = []
        """The headings in force, as the file writes them."""
        self.marks: set[str] = set()
        self.has_fresh_title = False
        """Whether a title has come since the last row."""
        self.remark = 0
        """The last line that names another irrep, and was not taken as a title."""
        self.seen: dict[tuple[int, ...], int] = {}
        """The first line of each element, where only titles give the irrep."""

    def find_headings(self) -> int:
        """Take the first headings outside a comment, or else in one, and return their line.

        If no line looks like headings, the nearest is taken, so that a refusal says what it lacks.
        """
        lines = enumerate(self.lines, 1)
        worded = ((n, s) for n, s in lines if "l" in s or "L" in s or "j" in s or "J" in s)
        found = sorted(islice(worded, _LINES_SEARCHED), key=lambda own: _is_comment(own[1]))
        candidates = []
        for (number, line), separator in product(found, _SEPARATORS):
            self.table.line = number
            candidates.append((number, separator, words := _as_words(line, separator)))
            if headings.looks_like_headings(words):
                del candidates[:-1]
                break
        candidates = [own for own in candidates if headings.likeness(own[2]) >= 3]
        if not candidates:
            self.table.line = 1
            raise InputError("no line has headings such as lambda, mu, L, k, i, j, value")
        number, self.separator, words = max(candidates, key=lambda own: headings.likeness(own[2]))
        self.table.line = number
        self.take_headings(words)
        return number

    def take_headings(self, written: list[str]) -> None:
        """Let these headings govern the rows to come."""
        self.written, self.above = written, [""] * len(written)
        self.at, quantity = headings.understood(written)
        self.heading = self.lines[self.table.line - 1]
        roles = (*IRREP, "L", "i", "j", "k", "final L")
        self.labels = [(role, self.at[role]) for role in roles if role in self.at]
        self.unread = [n for n in range(len(written)) if n not in self.at.values()]
        self.has_irrep = self.at.keys() >= set(IRREP)
        if self.has_irrep and not self.has_fresh_title:
            self.table.irrep = {}
        if quantity:
            self.table.declare("quantity", quantity)

    def without_comment(self, line: str) -> str:
        """A line without its comment. In a row, a spreadsheet's error such as #REF! starts none."""
        if not ("#" in line or "!" in line or "%" in line or "//" in line or "Err:" in line):
            return line  # as most lines are, and far quicker than a pattern
        marked = _COMMENT.sub("", cells.with_errors_marked(line))
        if cells.ERROR in marked and marked.strip() != cells.ERROR and _is_meant_as_row(marked):
            under_headings = _split(marked, self.separator)[: len(self.written)]
            if cells.ERROR in map(str.strip, under_headings):
                return marked
        return _COMMENT.sub("", line)

    def starts_with_index(self, line: str) -> bool:
        """Whether the first word starts and ends left of the first heading, as pandas prints."""
        (start, end), (heading_start, heading_end) = _first_word(line), _first_word(self.heading)
        return not self.separator and start < heading_start and end < heading_end

    def fields(self, line: str) -> list[str]:
        """One cell for each heading, after the index if the line has one."""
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
            return found[:count] + [""] * (count - len(found))
        if len(found) == count + 1 and self.starts_with_index(line):
            return found
        if len(found) > count and "," in line:
            hint = "; a decimal comma needs quotes, or another separator"
        elif 0 < len(found) < count and not self.separator and not found[-1].isdigit():
            hint = "; Fortran's fields that touch cannot be parted: if these do, widen the format"
        raise InputError(f"it has {len(found)} columns, and the headings have {count}{hint}")

    def filled(self, found: list[str]) -> list[str]:
        """The cells with each blank label taken from the row above, as a printed table means it."""
        labels = [n for _, n in self.labels] + [self.at.get("irrep")]
        blank = [n for n in labels if n is not None and not found[n].strip()]
        if blank and cells.is_number(found[self.at["value"]]):
            return [self.above[n] if n in blank else cell for n, cell in enumerate(found)]
        return found

    def parsed(self, line: str) -> _ParsedRow | None:
        """A line as a row, or None for a row that a spreadsheet's error makes unreadable.

        This records nothing, since the line may yet prove to be a title.
        """
        fields = self.fields(line)
        has_index = len(fields) > len(self.written)
        fields = fields[1:] if has_index else fields
        found = self.filled(fields) if self.separator == "&" else fields
        if cells.ERROR in line and any(
            cells.ERROR in found[n] for role, n in self.at.items() if role != "value"
        ):
            return None
        labels = {role: cells.label(found[n], role) for role, n in self.labels}
        value = cells.number(found[self.at["value"]])
        return _ParsedRow(found, labels, value, has_index, found is not fields)

    def take_row(self, row: _ParsedRow) -> None:
        """Add a row to the table, and record which of its cells were not read."""
        found, own, value, has_index, is_filled = row
        at, table, unread = self.at, self.table, self.unread
        if has_index:
            table.unread_columns["the index"] = None
        if is_filled:
            table.filled_lines.append(table.line)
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
        """Let a line that names an irrep govern the rows below it, or else pass it over.

        Where the columns or a fresh title give the irrep, a mention does not overrule them.
        """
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
        """Take a line that is no row: as headings, as a title, or as one to pass over."""
        written, text = _as_words(line, self.separator), cells.without_tex(line)
        if line != self.heading and not headings.looks_like_headings(written):
            written = []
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

    def take_lines(self) -> None:
        """Find the headings, and then take each line as a row or as words."""
        first = self.find_headings()
        for number, whole in enumerate(self.lines, start=1):
            self.table.line = number
            if _EMPTY.fullmatch(whole):
                continue
            line = self.without_comment(whole)
            try:
                row = self.parsed(line)
            except InputError:
                if (number > first or self.table.count) and _is_meant_as_row(line):
                    raise
                self.take_words(whole[:_LONGEST_TITLE])
            else:
                if row:
                    self.take_row(row)
                else:
                    self.table.error_lines.append(number)
        if not self.table.count and self.table.error_lines:
            self.table.line = self.table.error_lines[0]
            raise InputError("every row has a spreadsheet's error in the place of a label")
        if not self.table.count:
            self.table.line = first
            raise InputError("no row follows the headings")

    def read(self) -> None:
        """Fill in the table. One of couplings fails in many ways, and all get the same refusal."""
        try:
            self.take_lines()
        except InputError:
            if not self.table.count and headings.are_of_couplings(self.written):
                raise InputError(headings.COUPLINGS) from None
            raise

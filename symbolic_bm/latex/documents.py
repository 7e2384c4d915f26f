"""Documents as LaTeX: a fragment, a whole file, or one display for a notebook."""

import textwrap
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from symbolic_bm import templating
from symbolic_bm.errors import InputError
from symbolic_bm.latex import lines, markup
from symbolic_bm.latex.page import Page
from symbolic_bm.notation.document import Display, Document, Equation, Heading, Passage
from symbolic_bm.progress import track

# Widths are at 10 pt. The margin covers what the estimate leaves out, such as kerning.
_SAFETY = 0.99
_NUMBER = 33.0
"""A three-digit equation number, and the gap before it."""
_EQNARRAY_COLUMNS = 20.0
_NOTEBOOK_WIDTH = 520.0
# TeX holds a whole environment in memory.
_LINES_PER_ENVIRONMENT = 120


class Row(NamedTuple):
    """One line of an environment. The last one of an equation has its label."""

    source: str
    label: str = ""
    keep_with_next: bool = False


def _marks(equations: Sequence[Equation]) -> Iterator[tuple[Equation, str]]:
    """Each equation with its punctuation: a comma, or a full stop after the last."""
    return zip(equations, [*[","] * (len(equations) - 1), "."], strict=False)


def _rows(equation: Equation, mark: str, page: Page) -> list[Row]:
    """The lines of one equation on this page."""
    width = (page.width - _EQNARRAY_COLUMNS * page.eqnarray) * _SAFETY * 10 / page.font_size
    # eqnarray centres its lines whatever the number needs, and prints over it.
    number_room = 2 * _NUMBER - _EQNARRAY_COLUMNS if page.eqnarray else _NUMBER
    try:
        layout = lines.lay_out(equation, width, number_room, mark)
    except lines.TooNarrowError as error:
        raise InputError(f"a width of {page.width:.0f}pt is too small: {error}") from None
    crowded = page.eqnarray and layout.widths[-1] > width - number_room
    *first, last = layout.lines + [""] * crowded
    # A low line, such as a left side or a domain, is not left alone at either end. Tall ones are:
    # in balancing two columns, REVTeX may overfill one by as much as it cannot break.
    kept = {n for n, end in ((0, layout.lines[0]), (len(first) - 1, last)) if r"\frac" not in end}
    rows = [Row(line, keep_with_next=n in kept) for n, line in enumerate(first)]
    return [*rows, Row(last, page.label(equation.label))]


def _environments(display: Display, page: Page) -> list[list[Row]]:
    """The rows of a display, in groups that TeX has the memory for.

    A group ends between two equations if it can, and else within one.
    """
    groups: list[list[Row]] = [[]]
    for equation, mark in _marks(display.equations):
        for number, row in enumerate(_rows(equation, mark, page)):
            if len(groups[-1]) > _LINES_PER_ENVIRONMENT * (2 if number else 1):
                groups.append([])
            groups[-1].append(row)
    return groups


def _prose(text: str) -> str:
    return textwrap.fill(markup.prose(text), 100, break_long_words=False, break_on_hyphens=False)


def _passage(passage: Passage, page: Page) -> dict[str, object]:
    groups = _environments(passage, page) if isinstance(passage, Display) else []
    return {
        "is_heading": isinstance(passage, Heading),
        "text": _prose(passage.text),
        "groups": groups,
    }


def render(document: Document, page: Page) -> str:
    """The document as a fragment, or as a whole file if the page says so."""
    return templating.render(
        "latex/standalone.tex" if page.standalone else "latex/fragment.tex",
        title=markup.prose(document.title),
        passages=[
            _passage(passage, page) for passage in track(document.passages, "Breaking lines")
        ],
        page=page,
    )


def for_notebook(passages: Sequence[Passage]) -> str:
    """The passages as one piece of mathematics, between dollar signs."""
    rows = []
    for passage in passages:
        rows.append(markup.prose_in_mathematics(passage.text))
        if isinstance(passage, Display):
            for equation, mark in _marks(passage.equations):
                rows += lines.lay_out(equation, _NOTEBOOK_WIDTH, mark=mark).lines
    body = " \\\\\n".join(f"&{row}" for row in rows)
    return f"$\\displaystyle\\begin{{aligned}}\n{body}\n\\end{{aligned}}$"

"""Documents as LaTeX: a fragment, a whole file, or one display for a notebook."""

import textwrap
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from symbolic_bm import templating
from symbolic_bm.latex import lines, markup
from symbolic_bm.latex.page import Page
from symbolic_bm.notation.document import Block, Display, Document, Equation, Heading
from symbolic_bm.progress import track

# Widths are at 10 pt. The margin covers what the estimate leaves out, such as kerning.
_SAFETY = 0.99
_NUMBER = 33.0
"""A three-digit equation number, and the gap before it."""
_EQNARRAY_COLUMNS = 20.0
_NOTEBOOK_WIDTH = 520.0
# TeX holds a whole environment in memory.
_LINES_PER_ENVIRONMENT = 120


class SetEquation(NamedTuple):
    lines: list[str]
    label: str


def _marks(equations: Sequence[Equation]) -> Iterator[tuple[Equation, str]]:
    return zip(equations, [*[","] * (len(equations) - 1), "."], strict=False)


def _set(equation: Equation, mark: str, page: Page) -> SetEquation:
    width = (page.width - _EQNARRAY_COLUMNS * page.eqnarray) * _SAFETY * 10 / page.font_size
    # eqnarray centres its lines whatever the number needs, and prints over it.
    number_room = 2 * _NUMBER - _EQNARRAY_COLUMNS if page.eqnarray else _NUMBER
    try:
        layout = lines.lay_out(equation, width, number_room, mark)
    except lines.TooNarrowError as error:
        raise ValueError(f"a width of {page.width:.0f}pt is too small: {error}") from None
    crowded = page.eqnarray and layout.widths[-1] > width - number_room
    return SetEquation(layout.lines + [""] * crowded, equation.label)


def _environments(display: Display, page: Page) -> list[list[SetEquation]]:
    groups: list[list[SetEquation]] = []
    for equation, mark in _marks(display.equations):
        if not groups or sum(len(item.lines) for item in groups[-1]) > _LINES_PER_ENVIRONMENT:
            groups.append([])
        groups[-1].append(_set(equation, mark, page))
    return groups


def _prose(text: str) -> str:
    return textwrap.fill(markup.prose(text), 100, break_long_words=False, break_on_hyphens=False)


def _block(block: Block, page: Page) -> dict[str, object]:
    groups = _environments(block, page) if isinstance(block, Display) else []
    return {"is_heading": isinstance(block, Heading), "text": _prose(block.text), "groups": groups}


def render(document: Document, page: Page) -> str:
    return templating.render(
        "latex/standalone.tex" if page.standalone else "latex/fragment.tex",
        title=markup.prose(document.title),
        blocks=[_block(block, page) for block in track(document.blocks, "Breaking lines")],
        page=page,
    )


def for_notebook(blocks: Sequence[Block]) -> str:
    rows = []
    for block in blocks:
        rows.append(markup.prose_in_mathematics(block.text))
        if isinstance(block, Display):
            for equation, mark in _marks(block.equations):
                rows += lines.lay_out(equation, _NOTEBOOK_WIDTH, mark=mark).lines
    body = " \\\\\n".join(f"&{row}" for row in rows)
    return f"$\\displaystyle\\begin{{aligned}}\n{body}\n\\end{{aligned}}$"

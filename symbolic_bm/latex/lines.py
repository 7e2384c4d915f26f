"""Break an equation into lines, between terms and between factors, at the least total cost."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from symbolic_bm.errors import InputError
from symbolic_bm.latex import boxes, metrics
from symbolic_bm.latex.boxes import EMPTY, Box, Delimiters, box, joined
from symbolic_bm.latex.fitting import fit
from symbolic_bm.latex.markup import LABEL_GAP, tidy
from symbolic_bm.notation.document import Equation
from symbolic_bm.notation.tree import Fraction, Node, Number, Power, Sum, Symbol, Times, base_of

_INDENT = Box(r"\quad ", 10.0)
_EQUALS = Box("=", metrics.RELATION)
_MARK = metrics.width(".")

# Costs. A bracket no wider than this share of the line is never broken.
_SMALL_BRACKET = 0.55
_LINE, _RAGGEDNESS, _NUMBER_DROPS = 100, 40, 40
_AT_FACTOR, _AT_CONDITION, _AT_EQUALS = 20, 400, 45
_PER_BRACKET, _IN_TERM, _IN_MONOMIAL = 35, 80, 150
_STRANDED_FACTOR = 60
_STUB, _IN_TERM_THAT_FITS = 600, 10_000
# In points. Less than this is a stub, alone on a line or behind a bracket that the line opens.
_STUB_WIDTH = 32.0


class Break(NamedTuple):
    """A place where the line may end."""

    unbroken: Box
    resumed: Box
    """What starts the next line."""
    cost: float
    open: tuple[Delimiters, ...] = ()
    forced: bool = False


class _Setting(NamedTuple):
    """What surrounds a part of a formula."""

    room: float
    small: float
    """The widest bracket that is never broken."""
    open: tuple[Delimiters, ...] = ()
    penalty: float = 0


class TooNarrowError(InputError):
    pass


@dataclass(frozen=True)
class Layout:
    """The LaTeX of each line of an equation, and its estimated width."""

    lines: list[str]
    widths: list[float]


def _operator(operator: Box) -> Box:
    return Box("{}" + operator.source, operator.width)


def _is_monomial(node: Node) -> bool:
    return isinstance(base_of(node), Number | Symbol)


def _group(node: Node, suffix: Box, setting: _Setting) -> Iterator[Box | Break]:
    """The pieces of a node in brackets, with an exponent as the suffix. A small one stays whole."""
    unbroken = boxes.bracketed(node)
    if unbroken.width <= setting.small or isinstance(node, Fraction):
        yield joined(unbroken, suffix)
        return
    pair = boxes.delimiters(node, breakable=True)
    yield pair.opening()
    yield from _pieces(node, setting._replace(open=(*setting.open, pair)))
    yield joined(pair.closing(), suffix)


def _terms(terms: Sequence[tuple[int, Node]], setting: _Setting) -> Iterator[Box | Break]:
    """The pieces of a sum. A term that fits on a line stays whole; any other has its own lines."""
    cost = setting.penalty + _PER_BRACKET * len(setting.open)
    fits = [box(term).width <= setting.room for _, term in terms]
    yield boxes.LEADING_SIGNS[terms[0][0]]
    for index, (sign, term) in enumerate(terms):
        if index:
            operator = boxes.SIGNS[sign]
            forced = not fits[index] or not (fits[index - 1] or box(term).width < _STUB_WIDTH)
            yield Break(operator, _operator(operator), cost, setting.open, forced)
        penalty = (_IN_TERM_THAT_FITS if fits[index] else _IN_TERM) * (len(terms) > 1)
        yield from _pieces(term, setting._replace(penalty=max(setting.penalty, penalty)))


def _pieces(node: Node, setting: _Setting) -> Iterator[Box | Break]:
    """The node as unbreakable boxes, with the places between them where a line may end."""
    match node:
        case Sum(terms):
            yield from _terms(terms, setting)
        case Times(factors):
            for before, factor in zip((None, *factors), factors, strict=False):
                if before is not None:
                    cost = setting.penalty + _PER_BRACKET * len(setting.open)
                    cost += _IN_MONOMIAL if _is_monomial(before) else _AT_FACTOR
                    cost += _IN_MONOMIAL * _is_monomial(factor)
                    gap = boxes.between(before, factor)
                    yield Break(gap, _operator(boxes.TIMES), cost, setting.open)
                if isinstance(factor, Sum):
                    yield from _group(factor, EMPTY, setting)
                else:
                    yield from _pieces(factor, setting)
        case Power(base, exponent) if boxes.needs_brackets(base):
            yield from _group(base, boxes.superscript(exponent), setting)
        case _:
            yield box(node)


def _head(head: str, room: float) -> Iterator[Box | Break]:
    """A left side that is wider than the line may break before its bars, or else at a space."""
    parts = re.split(" |(?=‖)", head) if metrics.width(head) > room else [head]
    yield boxes.of_markup(parts[0])
    for before, part in pairwise(parts):
        gap = boxes.THIN_SPACE if re.search(LABEL_GAP, f"{before} {part}") else EMPTY
        cost = _AT_EQUALS if part[0] == "‖" else _IN_TERM if before[-1] == ";" else _IN_MONOMIAL
        yield Break(gap, EMPTY, cost)
        yield boxes.of_markup(part)


def _segments(equation: Equation, mark: str, width: float) -> list[tuple[Break, Box]]:
    """The unbreakable runs of the equation, each with the break before it."""
    room = width - _INDENT.width - metrics.RELATION - _MARK
    pieces: list[Box | Break] = []
    for head in equation.heads:
        pieces += [*_head(head, width), Break(_EQUALS, _operator(_EQUALS), _AT_EQUALS)]
    setting = _Setting(room, small=min(_SMALL_BRACKET * width, room - 40))
    pieces += _pieces(fit(equation.body, room), setting)
    if equation.condition:
        gap = Box(_INDENT.source, _INDENT.width + metrics.THIN)
        pieces += [Box(",", _MARK), Break(gap, EMPTY, _AT_CONDITION)]
        pieces.append(boxes.of_markup(equation.condition))
    pieces.append(Box(mark, _MARK * len(mark)))
    segments = [(Break(EMPTY, EMPTY, 0), EMPTY)]
    for piece in pieces:
        if isinstance(piece, Break):
            segments.append((piece, EMPTY))
        else:
            segments[-1] = segments[-1][0], joined(segments[-1][1], piece)
    return segments


def _line(segments: list[tuple[Break, Box]], start: int, stop: int) -> Box:
    """The line of these segments. A bracket left open gets an invisible partner, to balance it."""
    opening, first = segments[start]
    still_open = segments[stop][0].open if stop < len(segments) else ()
    return joined(
        _INDENT if start else EMPTY,
        *(pair.opening(visible=False) for pair in opening.open),
        opening.resumed,
        first,
        *(joined(gap.unbroken, run) for gap, run in segments[start + 1 : stop]),
        *(pair.closing(visible=False) for pair in reversed(still_open)),
    )


def lay_out(equation: Equation, width: float, number_room: float = 0, mark: str = "") -> Layout:
    """The equation in lines no wider than `width`. The last leaves `number_room` if it can."""
    segments = _segments(equation, mark, width)
    count = len(segments)
    # best[n]: the cost of setting the first n segments, and where their last line starts.
    best = [(0.0, 0), *[(float("inf"), 0)] * count]
    for start, (opening, _) in enumerate(segments):
        used = _INDENT.width * bool(start) + opening.resumed.width - opening.unbroken.width
        # Where the line's text starts, and where each bracket that it has opened does.
        starts = [used + opening.unbroken.width] * (1 + len(opening.open))
        for stop in range(start + 1, count + 1):
            gap, run = segments[stop - 1]
            depth = len(segments[stop][0].open) if stop < count else 0
            starts = [*starts[: depth + 1], *[used + gap.unbroken.width] * depth][: depth + 1]
            used += gap.unbroken.width + run.width
            if used > width or (gap.forced and stop > start + 1):
                break
            is_stub = used - starts[-1] < _STUB_WIDTH and (start, stop) != (0, 1)
            cost = best[start][0] + opening.cost + _LINE + _STUB * is_stub
            if stop < count:
                # A short factor, as in ⟨…⟩ = −1/4, goes down to the rest if that costs no line.
                is_stranded = gap.unbroken == _EQUALS and run.width < _STUB_WIDTH
                cost += _STRANDED_FACTOR * is_stranded
                cost += _RAGGEDNESS * (1 - used / width) ** 2
            elif used > width - number_room:
                cost += _LINE + _NUMBER_DROPS
            best[stop] = min(best[stop], (cost, start))
    if best[count][0] == float("inf"):
        raise TooNarrowError(f"equation {equation.label} has a piece that cannot be broken")
    lines: list[Box] = []
    while count:
        lines.insert(0, _line(segments, best[count][1], count))
        count = best[count][1]
    return Layout([tidy(line.source) for line in lines], [line.width for line in lines])


def one_line(equation: Equation) -> str:
    """The equation as LaTeX that is not broken, without its condition."""
    heads = (boxes.of_markup(head).source for head in equation.heads)
    return tidy("=".join((*heads, box(equation.body).source)))

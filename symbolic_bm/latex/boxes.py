"""A formula as unbroken LaTeX, with its width."""

from functools import lru_cache
from typing import NamedTuple

from symbolic_bm.latex import metrics
from symbolic_bm.latex.markup import mathematics
from symbolic_bm.notation.tree import (
    Apply,
    Factorial,
    Fraction,
    Node,
    Number,
    Power,
    Root,
    Sum,
    Symbol,
    Times,
    base_of,
    children,
)


class Box(NamedTuple):
    """A piece of LaTeX, and its width in points."""

    source: str
    width: float


def joined(*boxes: Box) -> Box:
    sources, widths = zip(*boxes, strict=True)
    return Box("".join(sources), sum(widths))


def of_markup(markup: str) -> Box:
    return Box(mathematics(markup), metrics.width(markup))


EMPTY = Box("", 0.0)
TIMES = Box(r"\times ", metrics.OPERATOR)
SIGNS = {1: Box("+", metrics.OPERATOR), -1: Box("-", metrics.OPERATOR)}
LEADING_SIGNS = {1: EMPTY, -1: of_markup("-")}
THIN_SPACE = Box(r"\,", metrics.THIN)
_CLOSING = {"(": ")", "[": "]", r"\{": r"\}"}


class Delimiters(NamedTuple):
    """A pair of brackets: their size, such as "bigg", and the opening one."""

    size: str
    shape: str

    def _box(self, side: str, character: str) -> Box:
        command = f"\\{self.size}{side}" if self.size else ""
        width = 0.0 if character == "." else metrics.DELIMITERS[self.size][self.shape]
        return Box(command + character, width)

    def opening(self, visible: bool = True) -> Box:
        return self._box("l", self.shape if visible else ".")

    def closing(self, visible: bool = True) -> Box:
        return self._box("r", _CLOSING[self.shape] if visible else ".")


@lru_cache(maxsize=8192)
def is_tall(node: Node) -> bool:
    return isinstance(node, Fraction) or any(map(is_tall, children(node)))


def needs_brackets(node: Node) -> bool:
    """Whether the node needs brackets as the base of a power."""
    return isinstance(node, Sum | Times | Fraction | Root)


@lru_cache(maxsize=8192)
def _nesting(node: Node) -> int:
    """How many levels of brackets the node holds."""
    match node:
        case Apply():
            return 1
        case Times(factors):
            return max(_nesting(factor) + isinstance(factor, Sum) for factor in factors)
        case Power(base) | Factorial(base):
            return _nesting(base) + needs_brackets(base)
    return max(map(_nesting, children(node)), default=0)


def delimiters(inside: Node, breakable: bool = False) -> Delimiters:
    """The brackets to put round a node: ( ) innermost, then [ ], then { }."""
    tall = is_tall(inside)
    shape = list(_CLOSING)[max(_nesting(inside), tall) % 3]
    return Delimiters("bigg" if tall else "big" if breakable else "", shape)


@lru_cache(maxsize=8192)
def bracketed(node: Node) -> Box:
    pair = delimiters(node)
    return joined(pair.opening(), box(node), pair.closing())


def superscript(exponent: str) -> Box:
    source = (
        exponent if exponent.isdigit() and len(exponent) == 1 else f"{{{mathematics(exponent)}}}"
    )
    return Box(f"^{source}", metrics.script_width(exponent))


def between(before: Node, after: Node) -> Box:
    """What stands between two factors."""
    if isinstance(base_of(after), Number | Fraction):
        return TIMES
    return THIN_SPACE if isinstance(before, Factorial | Root) else EMPTY


def factor_box(node: Node) -> Box:
    """The node as a factor of a product, where a sum has brackets."""
    return bracketed(node) if isinstance(node, Sum) else box(node)


@lru_cache(maxsize=8192)
def box(node: Node) -> Box:
    """The node on one line."""
    match node:
        case Number(value):
            return Box(str(value), metrics.width("0") * len(str(value)))
        case Symbol(markup):
            return of_markup(markup)
        case Sum(((first_sign, first), *rest)):
            others = (joined(SIGNS[sign], box(term)) for sign, term in rest)
            return joined(LEADING_SIGNS[first_sign], box(first), *others)
        case Times(factors):
            gaps = (EMPTY, *map(between, factors, factors[1:]))
            return joined(*map(joined, gaps, map(factor_box, factors)))
        case Power(Symbol(markup), exponent) if "_" in markup:
            stacked = metrics.width(f"{markup}^{{{exponent}}}")
            return Box(mathematics(markup) + superscript(exponent).source, stacked)
        case Power(base, exponent):
            return joined(
                bracketed(base) if needs_brackets(base) else box(base), superscript(exponent)
            )
        case Fraction(above, below):
            top, bottom = box(above), box(below)
            width = max(top.width, bottom.width) + metrics.FRACTION_MARGINS
            return Box(rf"\frac{{{top.source}}}{{{bottom.source}}}", width)
        case Root(radicand):
            inside = box(radicand)
            return Box(rf"\sqrt{{{inside.source}}}", inside.width + metrics.ROOT_SIGN)
        case Apply(function, (first, *arguments)):
            opening, comma, closing = map(of_markup, "(,)")
            later = (joined(comma, box(argument)) for argument in arguments)
            return joined(box(function), opening, box(first), *later, closing)
        case Factorial(argument, marks):
            return joined(factor_box(argument), of_markup(marks))
    raise TypeError(f"cannot typeset {node!r}")

"""Rewrite a formula until every piece that TeX cannot break is narrow enough.

A long fraction becomes a product of fractions, a long root a power 1/2, a long integer a sum.
"""

from collections.abc import Sequence
from itertools import zip_longest

from symbolic_bm.latex import metrics
from symbolic_bm.latex.boxes import (
    LEADING_SIGNS,
    between,
    box,
    factor_box,
    needs_brackets,
    superscript,
)
from symbolic_bm.notation.tree import (
    UNIT,
    Fraction,
    Node,
    Number,
    Power,
    Root,
    Sum,
    Times,
    add,
    factors_of,
    over,
    times,
)

_BRACKET = metrics.DELIMITERS["bigg"][r"\{"]
_FEWEST_DIGITS = 6


def _packed(factors: Sequence[Node], room: float) -> list[list[Node]]:
    """The factors in runs, each of which takes as many as fit into the room."""
    runs: list[list[Node]] = []
    used = 0.0
    for factor in factors:
        width = factor_box(factor).width
        if runs and (used := used + between(runs[-1][-1], factor).width + width) <= room:
            runs[-1].append(factor)
        else:
            runs.append([factor])
            used = width
    return runs


def _evenly(factors: Sequence[Node], count: int, room: float) -> list[Node]:
    """The factors as at most `count` products, of which the widest is as narrow as it can be."""
    too_narrow = 0.0
    while room - too_narrow > 1:
        middle = (room + too_narrow) / 2
        if len(_packed(factors, middle)) <= count:
            room = middle
        else:
            too_narrow = middle
    return [times(*run) for run in _packed(factors, room)]


def _inverse(node: Node) -> Node:
    match node:
        case Root(radicand):
            return Power(radicand, "-1/2")
        case Power(base, exponent):
            return Power(base, exponent[1:] if exponent[0] == "-" else f"-{exponent}")
    return Power(node, "-1")


def _split_fraction(fraction: Fraction, room: float) -> Node:
    """The fraction as a product of narrower ones. A factor too wide for any stands apart."""
    inner = room - metrics.FRACTION_MARGINS
    sides = factors_of(fraction.above), factors_of(fraction.below)
    above, below = ([f for f in side if factor_box(f).width <= inner] for side in sides)
    wide = [f for f in sides[0] if f not in above] + [
        _inverse(f) for f in sides[1] if f not in below
    ]
    if not below:
        return fit(times(*above, *wide), room)
    count = max(len(_packed(above, inner)), len(_packed(below, inner)))
    runs = zip_longest(_evenly(above, count, inner), _evenly(below, count, inner), fillvalue=UNIT)
    return times(*(over(top, bottom) for top, bottom in runs), *(fit(f, room) for f in wide))


def _split_number(value: int, room: float) -> Node:
    """The integer as a sum of groups of its digits, each times a power of 10."""
    digits = max(int((room - 2 * _BRACKET) / metrics.width("0")), _FEWEST_DIGITS)
    terms: list[tuple[int, Node]] = []
    for place in range(0, len(str(value)), digits):
        if part := value // 10**place % 10**digits:
            terms.insert(
                0, (1, times(Number(part), Power(Number(10), str(place)) if place else UNIT))
            )
    return add(terms)


def _fit_factor(node: Node, room: float) -> Node:
    if factor_box(node).width <= room:
        return node
    return fit(node, room - _BRACKET if isinstance(node, Sum) else room)


def _fit_power(base: Node, exponent: str, room: float) -> Node:
    # Of several pieces, none carries both brackets.
    room -= _BRACKET + superscript(exponent).width
    inside = fit(base, room)
    return Power(fit(base, room - _BRACKET) if isinstance(inside, Fraction) else inside, exponent)


def fit(node: Node, room: float) -> Node:
    """A formula of equal value whose unbreakable pieces are, if possible, no wider than `room`."""
    if box(node).width <= room:
        return node
    match node:
        case Sum(terms):
            rooms = [room - LEADING_SIGNS[terms[0][0]].width, *[room] * (len(terms) - 1)]
            return add(
                (sign, fit(term, own)) for (sign, term), own in zip(terms, rooms, strict=True)
            )
        case Fraction():
            return _split_fraction(node, room)
        case Root(radicand):
            return fit(Power(radicand, "1/2"), room)
        case Power(base, exponent) if needs_brackets(base) or isinstance(base, Number):
            return _fit_power(base, exponent, room)
        case Number(value):
            return _split_number(value, room)
        case Times(factors):
            return times(*(_fit_factor(factor, room) for factor in factors))
    return node

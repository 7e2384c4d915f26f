"""Rotational bands side by side, with arrows whose widths show the stronger B(E2) values."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

from symbolic_bm.model.levels import BandLevel
from symbolic_bm.model.plot import LEADER, draw_columns

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LEAST_SHARE = 0.02  # of the strongest B(E2)
_PURE_WEIGHT = 0.8
_LANE, _GUTTER, _CLEARANCE = 0.3, 1.0, 0.08  # in inches
_WIDEST, _THINNEST = 7.0, 0.5  # in points
_WITHIN, _BETWEEN = "#1f5fa8", "#c4501b"


class Decay(NamedTuple):
    upper: BandLevel
    lower: BandLevel
    be2: float


def _label(level: BandLevel) -> str:
    return f"({level.weight:.0%}) " * (level.weight < _PURE_WEIGHT) + str(level.L)


def _lanes(decays: Iterable[Decay]) -> dict[Decay, float]:
    """How far each arrow within a band lies from the band's centre, so that no two overlap."""
    tops: dict[int, list[float]] = defaultdict(list)
    lanes = {}
    for decay in sorted(decays, key=lambda decay: (decay.lower.energy, decay.upper.energy)):
        own = tops[decay.upper.K]
        free = [n for n, top in enumerate(own) if top <= decay.lower.energy]
        lane = lanes[decay] = own.index(max(own[n] for n in free)) if free else len(own)
        own[lane : lane + 1] = [decay.upper.energy]
    return {decay: _LANE * (n - (len(tops[decay.upper.K]) - 1) / 2) for decay, n in lanes.items()}


def band_scheme(levels: Sequence[BandLevel], decays: Sequence[Decay], title: str) -> "Figure":
    strongest = max((decay.be2 for decay in decays), default=0)
    shown = [decay for decay in decays if decay.be2 > _LEAST_SHARE * strongest]
    # Two levels of one band with one energy have one bar, and no room for an arrow.
    lanes = _lanes(d for d in shown if d.upper.K == d.lower.K and d.upper.energy > d.lower.energy)
    half_bar = _LANE + max(lanes.values(), default=0)
    lowest = min(level.energy for level in levels)
    ordered = sorted(levels, key=lambda level: (level.K, level.energy))
    bands = {K: list(band) for K, band in groupby(ordered, lambda level: level.K)}
    columns = {
        f"K = {K}": [(level.energy - lowest, _label(level)) for level in band]
        for K, band in bands.items()
    }
    figure, drawn = draw_columns(columns, lowest, title, half_bar, _GUTTER, digits=4, inches=6)
    (axes,), places = figure.axes, dict(zip(bands, drawn, strict=True))
    heights = dict(zip(ordered, (y for column in drawn for y in column.heights), strict=True))
    for level, bar in zip(heights, axes.collections, strict=True):
        bar.set_linestyle("dashed" if level.weight < _PURE_WEIGHT else "solid")
    guides = set()
    for decay in shown:
        upper, lower, strength = decay
        if decay in lanes:
            x = places[upper.K].centre + lanes[decay]
            start, end = (x, upper.energy - lowest), (x, lower.energy - lowest)
        elif upper.K != lower.K:  # from label to label, across the gutter beside the final band
            side = 1 if upper.K > lower.K else -1
            x = places[lower.K].edges[side]
            start = x + side * (_GUTTER - _CLEARANCE), heights[upper]
            end = x + side * _CLEARANCE, heights[lower]
            guides |= {(upper, -side, start[0]), (lower, side, end[0])}
        else:
            continue
        width = max(_WIDEST * strength / strongest, _THINNEST)
        shape = {"width": width, "headwidth": width + 4, "headlength": 5, "linewidth": 0}
        colour = _WITHIN if decay in lanes else _BETWEEN
        axes.annotate("", end, start, arrowprops={**shape, "color": colour}, zorder=1)
    for level, side, x in sorted(guides):
        line = [places[level.K].centre + side * (half_bar + LEADER), x], [heights[level]] * 2
        axes.plot(*line, color=_BETWEEN, linestyle="dotted", linewidth=0.8)
    notes = [f"Arrows: each B(E2) above {_LEAST_SHARE:.0%} of the widest, {strongest:.4g}."]
    notes *= bool(shown)
    if any(level.weight < _PURE_WEIGHT for level in levels):
        notes.append("Dashed: a mixed level, with the weight of its K.")
    axes.set_xlabel("\n".join(notes), size=9)
    return figure

"""A level scheme: bands side by side, spins on the left of each bar and energies on the right."""

import io
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from symbolic_bm import inputs, locks
from symbolic_bm.errors import MissingPackageError
from symbolic_bm.model.levels import Level

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Columns: TypeAlias = dict[str, list[tuple[float, str]]]
"""The bars under each heading, from the bottom up: each an excitation energy and a label."""

_MOST_BANDS = 6
_FONT_SIZE = 9
# In inches, which are also the units of the horizontal axis.
_LINE, _CHARACTER, _HALF_BAR, LEADER, _MARGIN = 0.17, 0.085, 0.37, 0.1, 0.15


class Column(NamedTuple):
    centre: float
    edges: dict[int, float]
    """Where the column ends, beyond its labels: the key −1 is its left, and 1 its right."""
    heights: list[float]
    """The heights at which its labels are drawn."""


def require_drawable(count: int) -> None:
    inputs.bounded("the number of levels", count, 1, inputs.MAX_LEVELS_DRAWN, "a plot")
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        raise MissingPackageError(
            "a plot needs matplotlib: install it with 'pip install matplotlib',"
            " or install symbolic-bm[plot]",
            name="matplotlib",
        ) from None


def _spread(heights: Sequence[float], gap: float) -> list[float]:
    """The nearest heights that are `gap` apart: crowded labels move as a group about their mean."""
    from statistics import fmean  # every command loads this file, and `statistics` is slow to load

    groups: list[list[float]] = []
    for index, height in enumerate(heights):
        groups.append([height - index * gap])
        while len(groups) > 1 and fmean(groups[-2]) > fmean(groups[-1]):
            groups[-2:] = [groups[-2] + groups[-1]]
    starts = [fmean(group) for group in groups for _ in group]
    return [start + index * gap for index, start in enumerate(starts)]


def _bars(levels: Sequence[Level]) -> Iterator[tuple[str, str, float]]:
    """The band, the spins and the excitation energy of each bar that is to be drawn."""
    lowest = min(level.energy for level in levels)
    for level in sorted(levels, key=lambda level: level.energy):
        spins: dict[str, set[int]] = defaultdict(set)
        for band, L in level._places or [("", None)]:
            spins[band] |= set() if L is None else {L}
        for band, momenta in spins.items():
            ends = sorted(momenta)
            listed = ", ".join(map(str, ends)) if len(ends) <= 3 else f"{ends[0]}…{ends[-1]}"
            yield band, listed, level.energy - lowest


def _columns(levels: Sequence[Level]) -> Columns:
    """The bars in columns: one for each band or, with many short bands, one for each spin."""
    bars = list(_bars(levels))
    bands, spins = ({bar[n] for bar in bars} for n in (0, 1))
    by_spin = "" not in spins and len(bands) > max(_MOST_BANDS, len(spins))
    columns = defaultdict(list)
    for band, spin, energy in bars:
        column, label = (f"L = {spin}", band) if by_spin else (band, spin)
        columns[column].append((energy, label))
    return dict(sorted(columns.items(), key=lambda item: (len(item[0]), item[0])))


def _as_png(figure: "Figure") -> bytes:
    stream = io.BytesIO()
    with locks.DRAWING:
        figure.savefig(stream, format="png")
    return stream.getvalue()


def draw_columns(
    columns: Columns,
    lowest: float,
    title: str,
    half_bar: float = _HALF_BAR,
    gutter: float = _MARGIN,
    digits: int = 5,
    inches: float = 4.5,
) -> "tuple[Figure, list[Column]]":
    """A figure at least `inches` high, and where its columns lie. Each has room for its labels."""
    from matplotlib.figure import Figure

    inches = max(inches, 1.3 * _LINE * max(map(len, columns.values())))
    top = max(energy for bars in columns.values() for energy, _ in bars) or 1.0
    gap = top * _LINE / inches
    figure = Figure(layout="constrained")
    axes = figure.add_subplot()
    style = {"va": "center", "size": _FONT_SIZE, "bbox": {"color": "white", "pad": 0.5}}
    drawn: list[Column] = []
    for bars in columns.values():
        texts = [(label, f"{energy:.{digits}g}") for energy, label in bars]
        before, after = (_CHARACTER * max(map(len, side)) for side in zip(*texts, strict=True))
        left = drawn[-1].edges[1] + gutter if drawn else _MARGIN
        centre = left + before + LEADER + half_bar
        heights = _spread([energy for energy, _ in bars], gap)
        drawn.append(Column(centre, {-1: left, 1: centre + half_bar + LEADER + after}, heights))
        for (energy, _), pair, height in zip(bars, texts, heights, strict=True):
            axes.hlines(energy, centre - half_bar, centre + half_bar, color="black", linewidth=1.5)
            for side, text, alignment in zip((-1, 1), pair, ("right", "left"), strict=True):
                if text:
                    start, end = centre + side * half_bar, centre + side * (half_bar + LEADER)
                    axes.plot([start, end], [energy, height], color="0.5", linewidth=0.5)
                    axes.text(end + side * 0.02, height, text, style, ha=alignment)
    width = drawn[-1].edges[1] + _MARGIN
    extent = [0.0, top, *(height for column in drawn for height in column.heights)]
    figure.set_size_inches(max(width, 3.5) + 1, inches + 1.5)
    axes.set_xticks([column.centre for column in drawn], list(columns))
    axes.tick_params(axis="x", length=0)
    axes.set(xlim=(0, width), ylim=(min(extent) - gap, max(extent) + gap))
    axes.set_ylabel(f"$E - E_0$, with $E_0 = {lowest:.6g}$")
    axes.set_title(title, size=_FONT_SIZE + 1)
    axes.spines[["top", "right", "bottom"]].set_visible(False)
    # A notebook draws figures only once pyplot is loaded, unless they can draw themselves.
    vars(figure)["_repr_png_"] = partial(_as_png, figure)
    return figure, drawn


def level_scheme(levels: Sequence[Level], title: str = "") -> "Figure":
    """A matplotlib figure of the levels that `spectrum` returns."""
    require_drawable(len(levels))
    return draw_columns(_columns(levels), min(level.energy for level in levels), title)[0]

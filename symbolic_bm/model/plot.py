"""A level scheme: bands side by side, spins on the left of each bar and energies on the right."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import TYPE_CHECKING

from symbolic_bm import inputs
from symbolic_bm.model.levels import Level

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ANY = "any L"
_MOST_BANDS = 6
_FONT_SIZE = 9
_LABEL_INCHES = 0.17
_BAR, _LEADER = 0.22, 0.06
"""Half the length of a bar, and the length of the line to its label, in column widths."""


def require_matplotlib() -> None:
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        raise ModuleNotFoundError(
            "a plot needs matplotlib: install it with 'pip install matplotlib',"
            " or install symbolic-bm[plot]",
            name="matplotlib",
        ) from None


def _spread(heights: Sequence[float], gap: float) -> list[float]:
    """The nearest heights that are `gap` apart: crowded labels move as a group about their mean."""
    groups: list[list[float]] = []
    for index, height in enumerate(heights):
        groups.append([height - index * gap])
        while len(groups) > 1 and fmean(groups[-2]) > fmean(groups[-1]):
            groups[-2:] = [groups[-2] + groups[-1]]
    starts = [fmean(group) for group in groups for _ in group]
    return [start + index * gap for index, start in enumerate(starts)]


def _bars(levels: Sequence[Level]) -> Iterator[tuple[str, str, float]]:
    """Band, spins and excitation energy."""
    lowest = min(level.energy for level in levels)
    for level in sorted(levels, key=lambda level: level.energy):
        spins: dict[str, set[int]] = defaultdict(set)
        for band, L in level._places or [("", None)]:
            spins[band] |= set() if L is None else {L}
        for band, momenta in spins.items():
            listed = inputs.listing(sorted(momenta)) if len(momenta) <= 3 else _ANY
            yield band, listed, level.energy - lowest


def _columns(levels: Sequence[Level]) -> dict[str, list[tuple[float, str]]]:
    """One for each band; or, with many short bands, one for each spin."""
    bars = list(_bars(levels))
    bands, spins = ({bar[n] for bar in bars} for n in (0, 1))
    by_spin = "" not in spins and len(bands) > max(_MOST_BANDS, len(spins))
    columns = defaultdict(list)
    for band, spin, energy in bars:
        column, label = (spin if spin == _ANY else f"L = {spin}", band) if by_spin else (band, spin)
        columns[column].append((energy, label))
    return dict(sorted(columns.items(), key=lambda item: (len(item[0]), item[0])))


def level_scheme(levels: Sequence[Level], title: str = "") -> "Figure":
    """A matplotlib figure of the levels that `spectrum` returns."""
    require_matplotlib()
    from matplotlib.figure import Figure

    inputs.bounded("the number of levels", len(levels), 1, inputs.MAX_LEVELS_DRAWN, "a plot")
    bands = _columns(levels)
    inches = max(4.5, 1.3 * _LABEL_INCHES * max(map(len, bands.values())))
    top = max(energy for bars in bands.values() for energy, _ in bars) or 1.0
    gap = top * _LABEL_INCHES / inches
    figure = Figure(figsize=(max(1.7 * len(bands), 3.5) + 1, inches + 1.5), layout="constrained")
    axes = figure.add_subplot()
    extent = [0.0, top]
    for column, bars in enumerate(bands.values()):
        heights = _spread([energy for energy, _ in bars], gap)
        extent += heights
        for (energy, spins), height in zip(bars, heights, strict=True):
            axes.hlines(energy, column - _BAR, column + _BAR, color="black", linewidth=1.5)
            for side, text, alignment in ((-1, spins, "right"), (1, f"{energy:.5g}", "left")):
                if text:
                    start, end = column + side * _BAR, column + side * (_BAR + _LEADER)
                    axes.plot([start, end], [energy, height], color="0.5", linewidth=0.5)
                    axes.text(
                        end + side * 0.01, height, text, ha=alignment, va="center", size=_FONT_SIZE
                    )
    axes.set_xticks(range(len(bands)), list(bands))
    axes.tick_params(axis="x", length=0)
    axes.set(xlim=(-0.75, len(bands) - 0.35), ylim=(min(extent) - gap, max(extent) + gap))
    axes.set_ylabel(f"$E - E_0$, with $E_0 = {min(level.energy for level in levels):.6g}$")
    axes.set_title(title, size=_FONT_SIZE + 1)
    axes.spines[["top", "right", "bottom"]].set_visible(False)
    return figure

"""Whether a table is in some other basis: then its blocks have our singular values."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from symbolic_bm.bases import PUBLISHED
from symbolic_bm.checking.conventions_tried import is_believed, sized
from symbolic_bm.checking.expectation import Array, Expectation, Measured, multiplets
from symbolic_bm.checking.fit import SINGLE, Fit

_MOST_SEARCHED = 256
"""Blocks, and rows of a block."""


class Rotated(NamedTuple):
    factors: Fit
    agreeing: int
    broken: list[tuple[Array, dict[int, float]]]
    """The rows of each block that disagrees; and each one row that could be to blame, mended."""
    unseen: Array
    """Whether a row is outside the whole blocks."""


def _whole_blocks(measured: Measured) -> Iterator[Array]:
    """The rows of each, as a matrix."""
    lam, mu, L, i, j, k = measured.indices
    keys = np.stack([lam, mu, L, k, j, i], 1)
    usable = np.flatnonzero((abs(measured.values) < 1e100) & (abs(k) <= 2))
    order = usable[np.lexsort(keys[usable].T[::-1])]
    order = order[np.diff(keys[order], axis=0, prepend=-1).any(axis=1)]  # a repeat counts once
    starts = np.flatnonzero(np.diff(keys[order, :4], axis=0, prepend=-1).any(axis=1))
    heights, widths = (multiplets(lam, mu, own, PUBLISHED)[1] for own in (L + k, L))
    for rows in np.split(order, starts)[1:]:
        if len(rows) == heights[rows[0]] * widths[rows[0]]:
            yield rows.reshape(-1, widths[rows[0]])


def _invariants(block: Array, k: int) -> Array:
    if k:
        return np.asarray(np.linalg.svd(block, compute_uv=False))
    return np.append(np.linalg.eigvalsh(block + block.T) / 2, abs(block - block.T).max() / 2)


def _suspects(rows: Array, block: Array, k: int, wanted: Array, margin: float) -> dict[int, float]:
    """The sum of squares is an invariant, so it says what any one entry would have to be."""
    found = {}
    for at in np.ndindex(block.shape):
        size = abs((wanted**2).sum() - (block**2).sum() + block[at] ** 2) ** 0.5
        for sign in (1, -1) if block[at] < 0 else (-1, 1):  # its own sign has the last word
            trial = block.copy()
            trial[at] = sign * size
            if abs(_invariants(trial, k) - wanted).max() <= 100 * margin:
                found[int(rows[at])] = float(trial[at])
    return found


def _norms(asked: Fit, blocks: list[Array], ours: Expectation) -> Measured:
    """A row for each block: its norm, which no basis changes. A B(E2) is a square already."""
    measured, power = asked.measured, 1 if asked.quantity == "be2" else 2
    order = np.concatenate([rows.ravel() for rows in blocks])
    starts = np.cumsum([0, *(rows.size for rows in blocks[:-1])])

    def total(values: Array, power: int = 1) -> Array:
        return np.asarray(np.add.reduceat(values[order] ** power, starts) ** (1 / power))

    indices = measured.indices.at(order[starts])
    half = total(measured.half_units + measured.may_be_single * SINGLE * abs(measured.values))
    expected = Expectation(total(ours.values, power), total(ours.scales))
    known = {(asked.basis, asked.counting, asked.quantity): expected}
    return Measured(indices, total(measured.values, power), half, half, known)


def in_another_basis(asked: Fit, is_far: Array) -> Rotated | None:
    """None unless that mends the whole blocks in which rows are far from our values."""
    measured = asked.measured
    blocks = list(_whole_blocks(measured)) if is_far.sum() > 3 else []
    before = np.array([is_far[rows].any() for rows in blocks])
    if sum(rows.size > 1 for rows in compress(blocks, before)) < 2:
        return None
    i, j = np.full((2, len(is_far)), -1)
    for rows in blocks:
        j[rows], i[rows] = np.indices(rows.shape)
    placed = replace(measured, indices=measured.indices._replace(i=i, j=j), known={})
    ours = placed.expected(PUBLISHED, "from 0", asked.quantity)
    norms = _norms(asked, blocks, ours)
    fit = sized([replace(asked, measured=norms)], 1)
    if 3 * fit.is_wrong.sum() > before.sum():
        return None
    ks, margins = norms.indices.k, norms.half_units + fit.floors
    factors, is_be2 = np.broadcast_to(fit.factors, len(blocks)), asked.quantity == "be2"

    def wanted(n: int, sign: int) -> Array:
        return _invariants(sign * factors[n] * ours.values[blocks[n]], ks[n])

    def differs(n: int, sign: int) -> bool:
        gaps = _invariants(measured.values[blocks[n]], ks[n]) - wanted(n, sign)
        return not is_be2 and abs(gaps).max() > margins[n]

    sign = min((1, -1), key=lambda own: sum(differs(n, own) for n in np.where(ks == 0)[0].tolist()))
    after = fit.is_wrong | [differs(n, sign) for n in range(len(blocks))]
    if not is_believed(before, after, 2) or after.mean() > 1 / 6:
        return None
    broken: list[tuple[Array, dict[int, float]]] = []
    for n in np.flatnonzero(after).tolist():
        rows, blamed = blocks[n], {}
        if not is_be2 and max(len(broken), rows.size) <= _MOST_SEARCHED:
            blamed = _suspects(rows, measured.values[rows], ks[n], wanted(n, sign), margins[n])
        broken.append((rows.ravel(), blamed))
    return Rotated(replace(fit, sign=sign), len(blocks) - len(broken), broken, i < 0)

"""Whether a table is in some other basis: then its blocks have our singular values.

A block is the whole matrix from one L to one L′. A small error in a block changes its singular
values only in second order, as a rotation's would, so not every block that has ours is evidence.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from symbolic_bm.bases import PUBLISHED, VERGADOS
from symbolic_bm.checking.conventions_tried import is_believed, sized
from symbolic_bm.checking.expectation import Array, Expectation, Measured, multiplets, numbered
from symbolic_bm.checking.fit import SINGLE, Fit

_MOST_SEARCHED = 256
"""The most blocks that are searched for their wrong row, and the most rows in such a block."""


class Rotated(NamedTuple):
    """What the blocks show of a table that is in some other basis."""

    factors: Fit
    agreeing: int
    broken: list[tuple[Array, dict[int, float]]]
    """The rows of each block that disagrees; and each one row that could be to blame, mended."""
    unseen: Array
    """Whether a row is outside the whole blocks."""


def _whole_blocks(measured: Measured) -> Iterator[Array]:
    """For each block that the table has in full, the numbers of its rows as a matrix."""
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
    """The singular values of a block; for k = 0 its eigenvalues, and its lack of symmetry."""
    if k:
        return np.asarray(np.linalg.svd(block, compute_uv=False))
    return np.append(np.linalg.eigvalsh(block + block.T) / 2, abs(block - block.T).max() / 2)


def _suspects(rows: Array, block: Array, k: int, wanted: Array, margin: float) -> dict[int, float]:
    """Each row that could alone mend a block, with the value that it would then have.

    The sum of squares is an invariant, so it says what any one entry would have to be.
    """
    found = {}
    for at in np.ndindex(block.shape):
        size = abs((wanted**2).sum() - (block**2).sum() + block[at] ** 2) ** 0.5
        for sign in (1, -1) if block[at] < 0 else (-1, 1):  # its own sign has the last word
            trial = block.copy()
            trial[at] = sign * size
            if abs(_invariants(trial, k) - wanted).max() <= 100 * margin:
                found[int(rows[at])] = float(trial[at])
    return found


class _Blocks:
    """The whole blocks of a table, and sums over each of them."""

    def __init__(self, asked: Fit, blocks: list[Array]) -> None:
        self.asked = asked
        self.rows = np.concatenate([rows.ravel() for rows in blocks])
        self.starts = np.cumsum([0, *(rows.size for rows in blocks[:-1])])
        self.indices = asked.measured.indices.at(self.rows[self.starts])
        self.power = 1 if asked.quantity == "be2" else 2  # a B(E2) is a square already

    def sums(self, values: Array) -> Array:
        return np.asarray(np.add.reduceat(values[self.rows], self.starts))

    def norms(self, values: Array) -> Array:
        return np.asarray(self.sums(values**self.power) ** (1 / self.power))

    def as_table(self, ours: Expectation) -> Fit:
        """A table with one row for each block: its norm, which no basis changes."""
        asked, values = self.asked, self.asked.measured.values
        half = self.sums(asked.measured.half_units + asked.may_be_single * SINGLE * abs(values))
        expected = Expectation(self.norms(ours.values), self.sums(ours.scales))
        known = {(asked.basis, asked.counting, asked.quantity): expected}
        return replace(
            asked, measured=Measured(self.indices, self.norms(values), half, half, known)
        )

    def shortening(self, ours: Array, factors: Array) -> Array:
        """How much norm each block would lose, if its entries moved halfway to ours in size.

        Where rounding hides that, the invariants could not have refuted an error of this size.
        """
        on_rows = np.zeros(len(ours))
        on_rows[self.rows] = np.repeat(factors, np.diff(self.starts, append=len(self.rows)))
        sizes = abs(self.asked.measured.values), abs(on_rows * ours)
        halfway = (sum(own ** (self.power / 2) for own in sizes) / 2) ** (2 / self.power)
        return np.asarray(sum(map(self.norms, sizes)) / 2 - self.norms(np.asarray(halfway)))

    def join_our_states(self, is_far: Array) -> Array:
        """Whether both L of a block have our states, which the blocks with k = 0 show."""
        lam, mu, L, _, _, k = self.indices
        _, multiplet = numbered(np.tile(lam, 2), np.tile(mu, 2), np.append(L, L + k))
        initial, final = multiplet.reshape(2, -1)
        ours = initial[(k == 0) & ~is_far]
        return np.asarray(np.isin(initial, ours) & np.isin(final, ours))


def in_another_basis(asked: Fit, is_far: Array) -> Rotated | None:
    """What the blocks show, or None unless another basis is believed for the rows that are far."""
    measured = asked.measured
    blocks = list(_whole_blocks(measured)) if is_far.sum() > 1 else []
    if not any(rows.size > 1 and is_far[rows].any() for rows in blocks):
        return None
    whole = _Blocks(asked, blocks)
    before = whole.sums(is_far) > 0
    i, j = np.full((2, len(is_far)), -1)
    for rows in blocks:
        j[rows], i[rows] = np.indices(rows.shape)
    placed = replace(measured, indices=measured.indices._replace(i=i, j=j), known={})
    ours = placed.expected(PUBLISHED, "from 0", asked.quantity)
    fit = sized([whole.as_table(ours)])
    norms, after = fit.measured, fit.is_wrong | (before & whole.join_our_states(before))
    if not is_believed(before, after, 1):  # the norms are quick, and refute most tables
        return None
    ks, margins = norms.indices.k, norms.half_units + fit.floors
    factors, is_be2 = np.broadcast_to(fit.factors, len(blocks)), asked.quantity == "be2"

    def wanted(n: int, sign: int) -> Array:
        return _invariants(sign * factors[n] * ours.values[blocks[n]], ks[n])

    def differs(n: int, sign: int) -> bool:
        gaps = _invariants(measured.values[blocks[n]], ks[n]) - wanted(n, sign)
        return not is_be2 and abs(gaps).max() > margins[n]

    sign = min((1, -1), key=lambda own: sum(differs(n, own) for n in np.where(ks == 0)[0].tolist()))
    after |= [differs(n, sign) for n in range(len(blocks))]
    known = (
        placed.expected(basis, "from 0", asked.quantity).values
        for basis in {PUBLISHED, VERGADOS, asked.basis}
    )
    could_refute = np.min([whole.shortening(own, factors) for own in known], axis=0) > margins
    if not is_believed(before & (could_refute | after), after, 1):
        return None
    broken: list[tuple[Array, dict[int, float]]] = []
    for n in np.flatnonzero(after).tolist():
        rows, blamed = blocks[n], {}
        if not is_be2 and max(len(broken), rows.size) <= _MOST_SEARCHED:
            blamed = _suspects(rows, measured.values[rows], ks[n], wanted(n, sign), margins[n])
        broken.append((rows.ravel(), blamed))
    return Rotated(replace(fit, sign=sign), len(blocks) - len(broken), broken, i < 0)

"""Whether the wrong rows of an irrep are rounding errors that grow with L."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from symbolic_bm.checking.expectation import Array
from symbolic_bm.checking.fit import Fit

_FEWEST_ROWS = 5
_LARGEST_JUMP = 1000
_LEAST_GROWTH = 100
"""While L doubles. A wrong formula is off by some low power of L, which grows less."""


class Loss(NamedTuple):
    lam: int
    mu: int
    L: int
    """Where it sets in."""
    rows: int
    worst: float
    """The largest error, relative to the scale of an element."""


def _creeping(rows: Array, L: Array, errors: Array, tolerances: Array) -> Array:
    """The longest run of errors, in ascending L, that start at rounding level and never jump."""
    runs: list[list[int]] = [[]]
    level = 0.0
    for own in np.split(rows, np.flatnonzero(np.diff(L[rows])) + 1):
        if runs[-1] and L[own[0]] > L[runs[-1][-1]] + 4:
            runs.append([])
            level = 0.0
        own = own[errors[own] <= _LARGEST_JUMP * np.maximum(level, tolerances[own])]
        runs[-1] += own.tolist()
        level = errors[own].max(initial=level)
    return np.array(max(runs, key=len), int)


def losses(fit: Fit, is_wrong: Array) -> Iterator[tuple[Loss, Array]]:
    """Each with the rows that it accounts for."""
    lam, mu, L, *_ = fit.measured.indices
    errors = fit.errors / fit.right.scales
    tolerances = (fit.measured.half_units + fit.floors) / fit.right.scales
    wrong = np.flatnonzero(is_wrong & (fit.signs >= 0))
    wrong = wrong[np.lexsort((L[wrong], mu[wrong], lam[wrong]))]
    irreps = (lam << 8) + mu
    for own in np.split(wrong, np.flatnonzero(np.diff(irreps[wrong])) + 1):
        rows = _creeping(own, L, errors, tolerances) if len(own) >= _FEWEST_ROWS else own
        if len(rows) < _FEWEST_ROWS:
            continue
        levels, first = np.maximum.accumulate(errors[rows]), rows[0]
        halfway = np.searchsorted(L[rows], np.maximum(L[rows] // 2 + 1, L[first]), "right") - 1
        if not (levels >= _LEAST_GROWTH * levels[halfway]).any():
            continue
        is_reached = (irreps == irreps[first]) & (L[first] <= L) & (L[rows[-1]] >= L)
        if 4 * len(rows) >= np.count_nonzero(fit.right.values[is_reached]):
            where = int(lam[first]), int(mu[first]), int(L[first])
            yield Loss(*where, len(rows), float(levels[-1])), rows

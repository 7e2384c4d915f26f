"""Whether the wrong rows of an irrep are rounding errors that grow with L."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from symbolic_bm.checking.expectation import Array
from symbolic_bm.checking.fit import Fit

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


def _levels(L: Array, errors: Array) -> Iterator[tuple[int, float]]:
    """At each L, the largest error so far that a quarter of the rows reach, unless by a jump."""
    momenta, starts = np.unique(L, return_index=True)
    level = 10 / _LARGEST_JUMP  # so it starts from an error in the last digit
    for momentum, own in zip(momenta, np.split(errors, starts[1:]), strict=True):
        usual = np.sort(own)[3 * (len(own) - 1) // 4]
        if usual <= _LARGEST_JUMP * level and (level := max(level, usual, 1)) > 1:
            yield momentum, level


def losses(fit: Fit) -> Iterator[tuple[Loss, Array]]:
    """Each with the rows that it accounts for. Errors are in units of what rounding allows."""
    (lam, mu, L, *_), is_wrong = fit.measured.indices, fit.is_wrong
    errors = fit.errors / (fit.measured.half_units + fit.floors)
    is_sizeable = abs(fit.right.values) > fit.floors
    order = np.flatnonzero(np.isfinite(errors) & (fit.signs >= 0) & fit.exists)
    order = order[np.lexsort((L[order], mu[order], lam[order]))]
    for own in np.split(order, np.flatnonzero(np.diff(lam[order]) | np.diff(mu[order])) + 1):
        tells = own[is_sizeable[own]]
        found = list(_levels(L[tells], errors[tells])) if is_wrong[tells].sum() >= 5 else []
        if len(found) < 3:
            continue
        momenta, levels = np.array(found).T
        is_steep = (levels >= _LEAST_GROWTH * np.interp(momenta / 2, momenta, levels)).any()
        is_gradual = levels[-1] / levels[0] >= 10 * max(levels[1:] / levels[:-1])
        if is_steep and is_gradual:
            # A few errors show just below the L at which a quarter do.
            is_usual = errors[own] <= _LARGEST_JUMP * np.interp(L[own], momenta, levels)
            rows = own[is_wrong[own] & is_usual & (L[own] >= momenta[0] - 4)]
            where = int(lam[own[0]]), int(mu[own[0]]), int(L[rows[0]])
            worst = float(max(fit.errors[rows] / fit.right.scales[rows]))
            yield Loss(*where, len(rows), worst), rows

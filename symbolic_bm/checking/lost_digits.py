"""Whether the wrong rows of an irrep are rounding errors that grow with L."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from symbolic_bm.checking.expectation import Array
from symbolic_bm.checking.fit import Fit

_LARGEST_JUMP = 1000
"""An error this many times the usual one is a mistake, and no rounding error."""
_LEAST_GROWTH = 100
"""The growth of rounding errors while L doubles. That of a wrong formula is a low power of 2."""


class Loss(NamedTuple):
    """The digits that one irrep of a table loses."""

    lam: int
    mu: int
    L: int
    """The L at which the loss sets in."""
    rows: int
    worst: float
    """The largest error, as a share of the size of Q."""


def _levels(L: Array, errors: Array) -> Iterator[tuple[int, float]]:
    """Each L from the first with wrong rows on, and the level of the errors there.

    The level is the largest error so far that a quarter of the rows at one L reach, so that a few
    mistakes do not set it. An L at which it would jump is left out.
    """
    momenta, starts = np.unique(L, return_index=True)
    level = 1 / _LARGEST_JUMP  # so it starts at an L that is right: digits must be there to be lost
    for momentum, own in zip(momenta, np.split(errors, starts[1:]), strict=True):
        usual = np.sort(own)[3 * (len(own) - 1) // 4]
        if usual <= _LARGEST_JUMP * level and (level := max(level, usual, 1)) > 1:
            yield momentum, level


def losses(fit: Fit) -> Iterator[tuple[Loss, Array]]:
    """The loss in each irrep that has one, with the rows that it accounts for."""
    (lam, mu, L, *_), is_wrong = fit.measured.indices, fit.is_wrong
    # Errors are in units of what rounding allows.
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
            worst = float(fit.deviations[rows].max())
            yield Loss(*where, len(rows), worst), rows

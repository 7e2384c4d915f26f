"""The causes that are tried, in a fixed order: of sizes, then of signs, then of last digits."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import product
from typing import get_args

import numpy as np

from symbolic_bm import bases
from symbolic_bm.checking import state_signs
from symbolic_bm.checking.expectation import Array, Counting
from symbolic_bm.checking.factors_between import (
    ALTERNATING,
    most_agreed,
    nearest_known,
    scalings_in_L,
)
from symbolic_bm.checking.fit import SINGLE, Fit
from symbolic_bm.labels import QUANTITIES_OF_Q

_ROWS_SAMPLED = 3000
_STRICT, _LENIENT = 5, 2
"""How many rows a cause must mend for each that it leaves wrong.

Rows fit a sign, a constant with no name or another basis by chance, so those are held strictly.
"""


def is_believed(before: Array, after: Array, changes: float, odds: int = _STRICT) -> bool:
    """Whether a cause mends more rows than count against it. This is the one rule for all causes.

    `before` and `after` say which rows are wrong without the cause, and with it. Against it count
    its changes, `odds` for each row that it does not mend, and five for each that it spoils.
    """
    mended, unmended, spoiled = before & ~after, before & after, ~before & after
    return bool(mended.sum() > changes + odds * unmended.sum() + _STRICT * spoiled.sum())


def _changes(fit: Fit, other: Fit) -> int:
    """The number of ways in which two conventions differ. The sign of each state is one."""
    names = ("basis", "quantity", "counting", "in_L", "constant", "sign", "is_absolute")
    differences = sum(getattr(fit, name) != getattr(other, name) for name in names)
    return differences + len(other.flips.states)


def _best(start: Fit, others: Iterable[Fit], wrong: Callable[[Fit], Array], odds: int) -> Fit:
    """The convention that is left when each of the others, if it is believed, takes over."""
    fit, before = start, wrong(start)
    for other in others if before.sum() > 1 else ():
        added = max(_changes(start, other) - _changes(start, fit), 1)
        if is_believed(before, after := wrong(other), added, odds):
            fit, before = other, after
        if before.sum() <= 1:  # no cause is believed for one row
            break
    return fit


def _labellings(asked: Fit) -> Iterator[Fit]:
    """The basis and counting that were asked for, then each that has the states of enough rows."""
    yield asked
    for counting, basis in product(get_args(Counting), bases.EVERY):
        other = replace(asked, basis=basis, counting=counting)
        is_new = (basis, counting) != (asked.basis, "ours")
        if is_new and 3 * (~other.exists).sum() <= asked.is_wrong.sum():
            yield other


def _ratios(fit: Fit) -> tuple[Array, Array]:
    """The size of theirs over ours in the rows that show one, and how far rounding may move it."""
    theirs, ours, half = abs(fit.measured.values), abs(fit.right.values), fit.measured.half_units
    tells = (theirs > 4 * half) & (abs(np.log10(theirs)) < 100) & (ours > 4 * fit.floors)
    ratios = theirs[tells] / ours[tells]
    return ratios, (half[tells] + ratios * fit.floors[tells] / 2) / ours[tells]


def _with_known_constant(fit: Fit) -> Fit:
    """The fit times the constant with a name that comes nearest."""
    ratios, _ = _ratios(fit)
    if not len(ratios):
        return fit
    return replace(fit, constant=nearest_known(float(np.median(ratios)), fit.quantity))


def _with_fitted_constant(fit: Fit) -> Fit:
    """The fit times the constant that suits the most rows."""
    ratios, margins = _ratios(fit)
    return replace(fit, constant=most_agreed(ratios, margins)) if len(ratios) else fit


def _could_refute_a_constant(fit: Fit) -> bool:
    """Whether four rows are off by a hundred units of their last digit.

    A wrong λ, or any error that varies slowly, looks constant in a few short values. These rows
    would show it if the error varied by one part in a hundred.
    """
    errors = abs(abs(fit.measured.values) - abs(fit.right.values))
    return bool((errors > 100 * (2 * fit.measured.half_units + fit.floors)).sum() >= 4)


def _is_off(fit: Fit) -> Array:
    """Whether a value is wrong in size, by more than any way of rounding makes it."""
    floors = fit.allowance(SINGLE) if fit.may_be_single else fit.floors
    errors = abs(abs(fit.measured.values) - abs(fit.right.values))
    return np.asarray(errors > 2 * fit.measured.own_half_units + floors)


def sized(plains: list[Fit]) -> Fit:
    """The first of these fits, or any with a factor in L and a constant that suits the sizes.

    A constant that has no name must suit them to the last digit.
    """
    asked = plains[0]
    options = [
        (replace(plain, in_L=in_L), has_constant)
        for plain in plains
        for in_L in scalings_in_L(plain.quantity)
        for has_constant in (False, True)
    ]
    options.sort(key=lambda option: _changes(asked, option[0]) + option[1])
    known = (_with_known_constant(fit) if has else fit for fit, has in options)
    best = _best(asked, known, lambda fit: fit.is_far, _LENIENT)
    if not _could_refute_a_constant(best):
        return best
    fitted = (_with_fitted_constant(fit) for fit, has in options if has)
    return _best(best, fitted, _is_off, _STRICT)


def _wrong_signs(fit: Fit) -> Array:
    return fit.signs < 0


def _signed(fit: Fit, labellings: list[Fit]) -> Iterator[Fit]:
    """The conventions that differ from this one in signs alone."""
    if fit.quantity == "be2":
        yield replace(fit, sign=-1)
        return
    others = (replace(fit, basis=own.basis, counting=own.counting) for own in labellings)
    alike = [own for own in others if own.is_far.sum() <= fit.is_far.sum()]
    for extra, sign, own in product(((), (ALTERNATING,)), (1, -1), alike):
        yield replace(own, sign=sign, in_L=own.in_L + extra)
    yield replace(fit, is_absolute=True)


def _flipped(fit: Fit, signed: list[Fit]) -> list[Fit]:
    """Fits that turn over single states, with the fewest changes first.

    They start from the signs that have been settled, their opposite, or those that came nearest.
    """
    if fit.is_absolute or fit.quantity == "be2" or _wrong_signs(fit).sum() < 2:
        return []
    nearest = min(signed, key=lambda own: np.inf if own.is_absolute else _wrong_signs(own).sum())
    starts = fit, replace(fit, sign=-fit.sign), replace(nearest, measured=fit.measured)
    found = [replace(own, flips=state_signs.flips(own.their_indices, own.signs)) for own in starts]
    return sorted(found, key=lambda own: _changes(fit, own))


def _rounded(fit: Fit, rows: Array) -> Fit:
    """The fit with the way of rounding that these rows show, if it is not the usual one."""
    measured = fit.measured
    steps = np.spacing(abs(measured.values).astype(np.float32))
    is_surely_single = fit.may_be_single and (2 * measured.half_units < steps)[rows].mean() > 0.5
    # Gross errors say nothing about last digits, and count only if they are a third of all.
    counts = fit.errors <= measured.half_units + fit.allowance(SINGLE)
    if not is_surely_single:
        counts |= fit.errors <= fit.margins
        counts |= counts[rows].mean() < 2 / 3
    # The rows that each could mend by chance. A few wrong last digits must not pass as "computed".
    by_chance = {
        "stored": 0,
        "cut": 3,
        "computed": 2 if is_surely_single else max(2, len(rows) // 20 - 1),
    }
    for rounding in by_chance if fit.may_be_single else ["cut"]:
        other = replace(fit, rounding=rounding)
        before, after = fit.is_wrong & counts, other.is_wrong & counts
        if is_believed(before, after, by_chance[rounding], _LENIENT):
            fit = other
    return fit


def explained(asked: Fit) -> Fit:
    """The convention of the table, as far as its rows show one."""
    measured = asked.measured
    rows = np.flatnonzero(np.isfinite(measured.values) & (measured.values != 0))
    if not asked.is_wrong[rows].any():
        return asked
    sample = np.sort(np.random.default_rng(0).permutation(rows)[:_ROWS_SAMPLED])
    fit = replace(asked, measured=measured.at(sample))
    labellings = list(_labellings(fit)) if fit.is_wrong.sum() > 1 else [fit]
    # The phase changes no size.
    unlike = [own for own in labellings if own.basis != bases.POSITIVE or own.basis == asked.basis]
    quantities = sorted(QUANTITIES_OF_Q, key=lambda quantity: quantity != asked.quantity)
    fit = sized([replace(own, quantity=q) for own in unlike for q in quantities])
    if fit.is_far.mean() > 0.5:  # the few that have the right size have it by chance
        return _rounded(asked, rows)
    signed = list(_signed(fit, labellings)) if _wrong_signs(fit).any() else [fit]
    signed.sort(key=lambda own: (_changes(asked, own), _wrong_signs(own).sum()))
    fit = replace(_best(fit, signed, _wrong_signs, _STRICT), measured=measured)
    return _rounded(_best(fit, _flipped(fit, signed), _wrong_signs, _LENIENT), rows)

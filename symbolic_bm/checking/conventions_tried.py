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


def is_believed(before: Array, after: Array, fewest: float) -> bool:
    """The one rule, from the rows that are wrong without a cause and with it."""
    mended, broken = (before & ~after).sum(), (after & ~before).sum()
    is_most = 3 * after.sum() <= before.sum()
    return bool(is_most and mended - broken >= fewest and broken <= 1 + mended / 10)


def _changes(fit: Fit, other: Fit) -> int:
    """A constant that has no name counts twice, since any one row could be fitted by it."""
    names = ("basis", "quantity", "counting", "in_L", "constant", "sign", "is_absolute")
    is_free = other.constant != fit.constant and not other.constant.reason
    differences = sum(getattr(fit, name) != getattr(other, name) for name in names)
    return differences + is_free + len(other.flips.states)


def _best(start: Fit, others: Iterable[Fit], wrong: Callable[[Fit], Array], spare: int) -> Fit:
    """Each in turn takes over, if it mends `spare` more rows than it adds changes."""
    fit, before = start, wrong(start)
    for other in others if before.sum() > spare else ():
        added = max(_changes(start, other) - _changes(start, fit), 1)
        if is_believed(before, after := wrong(other), added + spare):
            fit, before = other, after
        if before.sum() <= spare:
            break
    return fit


def _labellings(asked: Fit) -> Iterator[Fit]:
    """The one that was asked for, and those that have the states of enough rows."""
    yield asked
    for counting, basis in product(get_args(Counting), bases.EVERY):
        other = replace(asked, basis=basis, counting=counting)
        is_new = (basis, counting) != (asked.basis, "ours")
        if is_new and 3 * (~other.exists).sum() <= asked.is_wrong.sum():
            yield other


def _with_constant(fit: Fit, is_known: bool) -> Fit:
    theirs, ours, half = abs(fit.measured.values), abs(fit.right.values), fit.measured.half_units
    tells = (theirs > 4 * half) & (abs(np.log10(theirs)) < 100) & (ours > 1e4 * fit.floors)
    if not tells.any():
        return fit
    ratios = theirs[tells] / ours[tells]
    if is_known:
        return replace(fit, constant=nearest_known(float(np.median(ratios)), fit.quantity))
    margins = (half[tells] + ratios * fit.floors[tells] / 2) / ours[tells]
    return replace(fit, constant=most_agreed(ratios, margins))


def _is_off(fit: Fit) -> Array:
    """Wrong in size, by more than any way of rounding makes it."""
    floors = SINGLE * fit.right.scales if fit.measured.may_be_single else fit.floors
    errors = abs(abs(fit.measured.values) - abs(fit.right.values))
    return np.asarray(errors > 2 * fit.measured.own_half_units + floors)


def sized(plains: list[Fit], spare: int) -> Fit:
    """With a factor in L and a constant. One that has no name must fit to the last digit."""
    asked = plains[0]
    options = [
        (replace(plain, in_L=in_L), has_constant)
        for plain in plains
        for in_L in scalings_in_L(plain.quantity)
        for has_constant in (False, True)
    ]
    options.sort(key=lambda option: _changes(asked, option[0]) + option[1])
    known = (_with_constant(fit, is_known=True) if has else fit for fit, has in options)
    best = _best(asked, known, lambda fit: fit.is_far, spare)
    free = (_with_constant(fit, is_known=False) for fit, has in options if has)
    return _best(best, free, _is_off, spare)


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
    """From the signs that have been settled, their opposite, or those that came nearest."""
    if fit.is_absolute or fit.quantity == "be2" or _wrong_signs(fit).sum() < 2:
        return []
    nearest = min(signed, key=lambda own: np.inf if own.is_absolute else _wrong_signs(own).sum())
    starts = fit, replace(fit, sign=-fit.sign), replace(nearest, measured=fit.measured)
    found = [
        replace(own, flips=state_signs.flips(own.measured.indices, own.signs)) for own in starts
    ]
    return sorted(found, key=lambda own: _changes(fit, own))


def _rounded(fit: Fit, rows: Array) -> Fit:
    """Gross errors say nothing about last digits, and count only if they are a third of all."""
    measured = fit.measured
    steps = np.spacing(abs(measured.values).astype(np.float32))
    is_single = measured.may_be_single and (2 * measured.half_units < steps)[rows].mean() > 0.5
    is_near = fit.errors <= measured.half_units + SINGLE * fit.right.scales
    if not is_single:
        is_near |= fit.errors <= fit.margins
        is_near |= is_near[rows].mean() < 2 / 3
    fewest = {"stored": 1, "cut": 4, "computed": 3 if is_single else max(3, len(rows) // 20)}
    if fit.constant.name and not fit.constant.reason:  # it is not known to the last bit
        fewest = {"cut": 4, "computed": 1}
    for rounding in fewest if measured.may_be_single else ["cut"]:
        other = replace(fit, rounding=rounding)
        if is_believed(fit.is_wrong & is_near, other.is_wrong & is_near, fewest[rounding]):
            fit = other
    return fit


def explained(asked: Fit, spare: int = 1) -> Fit:
    """The convention of the table, as far as its rows show one."""
    measured = asked.measured
    rows = np.flatnonzero(np.isfinite(measured.values) & (measured.values != 0))
    if not asked.is_wrong[rows].any():
        return asked
    sample = np.sort(np.random.default_rng(0).permutation(rows)[:_ROWS_SAMPLED])
    fit = replace(asked, measured=measured.at(sample))
    labellings = list(_labellings(fit)) if fit.is_wrong.sum() > spare else [fit]
    # The phase changes no size.
    unlike = [own for own in labellings if own.basis != bases.POSITIVE or own.basis == asked.basis]
    quantities = sorted(QUANTITIES_OF_Q, key=lambda quantity: quantity != asked.quantity)
    fit = sized([replace(own, quantity=q) for own in unlike for q in quantities], spare)
    if fit.is_far.mean() > 0.5:  # the few that have the right size have it by chance
        return _rounded(asked, rows)
    signed = list(_signed(fit, labellings)) if _wrong_signs(fit).any() else [fit]
    signed.sort(key=lambda own: (_changes(asked, own), _wrong_signs(own).sum()))
    fit = replace(_best(fit, signed, _wrong_signs, spare), measured=measured)
    return _rounded(_best(fit, _flipped(fit, signed), _wrong_signs, spare), rows)

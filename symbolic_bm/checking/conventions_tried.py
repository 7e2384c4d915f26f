"""The causes that are tried, in a fixed order: of sizes, then of signs, then of last digits."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from symbolic_bm import bases
from symbolic_bm.checking import expectation, factors_between, state_signs
from symbolic_bm.checking.expectation import FLOOR, Array, Counting, Measured
from symbolic_bm.checking.fit import SINGLE, Fit
from symbolic_bm.labels import QUANTITIES_OF_Q

_ROWS_SAMPLED = 3000
_COUNTINGS: dict[Counting, tuple[bases.Basis, ...]] = {
    "ours": bases.EVERY,
    "alpha + 1": (bases.PUBLISHED, bases.POSITIVE),
    "from 0": (bases.DRAAYER, bases.PUBLISHED, bases.POSITIVE, bases.VERGADOS),
    "from 1": (bases.PUBLISHED, bases.POSITIVE, bases.VERGADOS),
    "exchanged": bases.EVERY,
}


def is_believed(before: Array, after: Array, fewest: float) -> bool:
    """The one rule, from the rows that are wrong without a cause and with it."""
    mended, broken = (before & ~after).sum(), (after & ~before).sum()
    is_most = 3 * after.sum() <= before.sum()
    return bool(is_most and mended - broken >= fewest and broken <= 1 + mended / 10)


def _changes(fit: Fit, other: Fit) -> int:
    """A constant that has no name counts twice, since any one row could be fitted by it."""
    names = ("basis", "quantity", "counting", "in_L", "constant", "sign", "is_absolute")
    is_free = other.constant != fit.constant and not other.constant.reason
    return is_free + sum(getattr(fit, name) != getattr(other, name) for name in names)


def _best(start: Fit, others: Iterable[Fit], wrong: Callable[[Fit], Array], spare: float) -> Fit:
    """Each in turn takes over, if it mends `spare` more rows than it adds changes."""
    fit = start
    for other in others if wrong(fit).any() else ():
        added = max(_changes(start, other) - _changes(start, fit), 0)
        if is_believed(wrong(fit), wrong(other), max(added + spare, 1)):
            fit = other
        if not wrong(fit).any():
            break
    return fit


def _labellings(asked: Fit) -> Iterator[Fit]:
    """The one that was asked for, and those that have the states of enough rows."""
    yield asked
    for counting, own in _COUNTINGS.items():
        for basis in own:
            indices = expectation.relabelled(asked.measured.indices, basis, counting)
            absent = ~expectation.states_exist(indices, basis)
            is_new = (basis, counting) != (asked.basis, "ours")
            if is_new and 3 * absent.sum() <= asked.is_wrong.sum():
                yield replace(asked, basis=basis, counting=counting)


def _with_constant(fit: Fit, is_known: bool) -> Fit:
    theirs, ours, half = abs(fit.measured.values), abs(fit.right.values), fit.measured.half_units
    tells = (theirs > 4 * half) & (ours > 1e4 * fit.floors)
    if not tells.any():
        return fit
    ratios = theirs[tells] / ours[tells]
    margins = (half[tells] + ratios * fit.floors[tells] / 2) / ours[tells]
    found = factors_between.most_agreed(ratios, margins)
    known = factors_between.known_constants(fit.quantity)
    nearest = min(known, key=lambda own: abs(np.log(own.value / found.value)))
    return replace(fit, constant=nearest if is_known else found)


def is_single(measured: Measured) -> bool:
    """Whether nearly all values are numbers of single precision, as far as their digits show."""
    values, half = measured.values, measured.own_half_units
    is_double = abs(values.astype(np.float32) - values) > half + FLOOR * abs(values)
    return bool(20 * is_double.sum() <= np.count_nonzero(values))


def _is_off(fit: Fit) -> Array:
    """Wrong in size, by more than any way of rounding makes it."""
    floors = SINGLE * fit.right.scales if is_single(fit.measured) else fit.floors
    errors = abs(abs(fit.measured.values) - abs(fit.right.values))
    return np.asarray(errors > 2 * fit.measured.own_half_units + floors)


def sized(plains: list[Fit], spare: int) -> Fit:
    """With a factor in L and a constant. One that has no name must fit to the last digit."""
    asked = plains[0]
    options = [
        (replace(plain, in_L=in_L), has_constant)
        for plain in plains
        for in_L in factors_between.scalings_in_L(plain.quantity)
        for has_constant in (False, True)
    ]
    options.sort(key=lambda option: _changes(asked, option[0]) + option[1])
    # Copies, so that the arrays of each are freed in turn.
    known = (_with_constant(replace(fit), True) if has else replace(fit) for fit, has in options)
    best = _best(asked, known, lambda fit: fit.is_far, spare)
    free = (_with_constant(replace(fit), False) for fit, has in options if has)
    return _best(best, free, _is_off, spare)


def _signed(fit: Fit, labellings: list[Fit]) -> Iterator[Fit]:
    others = (replace(fit, basis=own.basis, counting=own.counting) for own in labellings)
    alike = [fit, *(own for own in others if own.is_far.sum() <= fit.is_far.sum())]
    for extra, sign, own in product(((), (factors_between.ALTERNATING,)), (1, -1), alike):
        yield replace(own, sign=sign, in_L=own.in_L + extra)
    yield replace(fit, is_absolute=True)


def _flipped(fit: Fit) -> Iterator[Fit]:
    if fit.is_absolute or fit.quantity == "be2" or (fit.signs < 0).sum() < 2:
        return
    for own in (fit, replace(fit, sign=-fit.sign)):
        if (found := state_signs.flips(own.measured.indices, own.signs)).states:
            yield replace(own, flips=found)


def _rounded(fit: Fit) -> Fit:
    is_near = fit.errors <= fit.margins + SINGLE * fit.right.scales

    def wrong(own: Fit) -> Array:
        return np.asarray(own.is_wrong & is_near)

    best = _best(fit, [replace(fit, rounding="stored single")], wrong, 1)
    best = _best(best, [replace(fit, rounding="cut")], wrong, 4)
    if best.rounding == "cut" or not is_single(fit.measured):
        return best
    fewest = max(3, np.count_nonzero(fit.measured.values) / 20)
    return _best(best, [replace(fit, rounding="computed single")], wrong, fewest)


def explained(asked: Fit, rows: Array, spare: int = 1) -> Fit:
    """The convention of the table, as far as these rows show one."""
    measured = asked.measured
    rows = rows[np.isfinite(measured.values[rows]) & (measured.values[rows] != 0)]
    if not asked.is_wrong[rows].any():
        return asked
    sample = np.sort(np.random.default_rng(0).permutation(rows)[:_ROWS_SAMPLED])
    fit = replace(asked, measured=measured.at(sample))
    if fit.is_wrong.sum() > spare:
        labellings = list(_labellings(fit))
        quantities = sorted(QUANTITIES_OF_Q, key=lambda quantity: quantity != asked.quantity)
        fit = sized([replace(own, quantity=q) for own in labellings for q in quantities], spare)
        fit = _best(fit, _signed(fit, labellings), lambda own: own.signs < 0, spare)
    fit = replace(fit, measured=measured.at(rows))
    fit = _best(fit, _flipped(fit), lambda own: own.signs < 0, 2)
    return replace(_rounded(fit), measured=measured)

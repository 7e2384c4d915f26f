"""To how many digits a column is written, though its trailing zeros may have been dropped.

A column is written to D decimals, or to S significant digits, or to whichever of the two is fewer.
We find D and S from its values. Then a short value is padded with zeros until it has D decimals or
S digits, so that 0.3 among 22.6495 and 8.1046 stands for 0.3000. A long value keeps all its digits.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from symbolic_bm.checking.cells import Written
from symbolic_bm.checking.expectation import DIGITS, Array

IN_FULL = f"to {DIGITS} digits of the size of Q"
EXACTLY = "exactly"


class Precision(NamedTuple):
    """How far rounding may have moved each value of a column. An exact value has 0."""

    half_units: Array
    """Half a unit of each value's last digit, once the value is padded with zeros."""
    own_half_units: Array
    """Half a unit of each value's last digit, as it is written."""
    words: str
    """The precision as the verdict states it."""


def _usual(counts: Array) -> float:
    """The number of digits, or of decimals, that a column's format gives: the upper quartile.

    The largest count would follow one stray value, such as 1.2e-17 for a zero. The median would
    follow the short values, since half the elements of a small irrep can be as short as −4 or 1.5.
    """
    return float(np.quantile(counts, 0.75, method="higher"))


def _format(decimals: Array, digits: Array) -> tuple[float, float]:
    """D and S of a column, from the decimals and the significant digits of its values.

    A format fixes only one of the two, and the other varies with the size of the value. So each is
    raised to the most that is reached by a value with the usual count of the other.
    """
    usual_decimals, usual_digits = _usual(decimals), _usual(digits)
    return (
        decimals[digits == usual_digits].max(initial=usual_decimals),
        digits[decimals == usual_decimals].max(initial=usual_digits),
    )


def _in_words(D: float, S: float, padded: Array, to_S_digits: Array) -> str:
    """A column's precision, from the decimals that each value is held to and has at S digits."""
    if S >= DIGITS:
        return IN_FULL
    if (padded >= D).all() and D >= 0:
        longest = f" (up to {S:.0f} digits)" if S > 1 else ""
        return f"to {D:.0f} decimal{'' if D == 1 else 's'}{longest}"
    if (padded < to_S_digits).any():
        return f"to {S:.0f} significant digits or {D:.0f} decimals, whichever is fewer"
    return f"to {S:.0f} significant digits"


def of_column(column: Sequence[Written]) -> Precision:
    """The precision that each value of a column is held to."""
    decimals = np.array([written.decimals for written in column], float)
    digits = np.array([written.digits for written in column], float)
    is_exact = np.array([written.exact is not None for written in column])
    if is_exact.any():  # an integer among roots is exact too
        is_exact |= np.array([not written.mark for written in column]) & (decimals == 0)
    if not digits.any():  # 0.0 alone shows no precision
        is_exact |= decimals <= 1
    own_half_units = np.where(is_exact, 0, 0.5 * 10.0 ** -decimals.clip(-300))
    if not own_half_units.any():
        return Precision(own_half_units, own_half_units, EXACTLY if is_exact.any() else IN_FULL)

    # Where most values are exact, the decimals among them are held to every digit.
    decimals[is_exact] = digits[is_exact] = 2 * DIGITS
    shows_format = (digits > 0) & (~is_exact | (is_exact.mean() > 0.5))
    if not shows_format.any():
        shows_format = own_half_units > 0
    D, S = _format(decimals[shows_format], digits[shows_format])
    to_S_digits = np.where(digits > 0, decimals + S - digits, np.inf)
    padded = np.maximum(decimals, np.minimum(to_S_digits, D))
    words = _in_words(D, S, padded[shows_format], to_S_digits[shows_format])
    return Precision(np.minimum(own_half_units, 0.5 * 10.0**-padded), own_half_units, words)

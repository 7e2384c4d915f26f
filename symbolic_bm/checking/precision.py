"""To how many digits a column is written, though trailing zeros may be dropped."""

from collections.abc import Sequence

import numpy as np

from symbolic_bm.checking.cells import Written
from symbolic_bm.checking.expectation import DIGITS, Array


def half_units(column: Sequence[Written]) -> tuple[Array, Array, str]:
    """Of the last digit that each value is held to, and of its own; and the precision in words."""
    places = np.array([written.decimals for written in column], float)
    lengths = np.array([written.digits for written in column], float)
    is_exact = np.array([written.exact is not None for written in column])
    is_exact |= np.array([not written.mark for written in column]) & (places == 0) & is_exact.any()
    is_exact |= (places <= 1) & (not lengths.any())  # 0.0 alone shows no precision
    own = np.where(is_exact, 0, 0.5 * 10.0 ** -places.clip(-300))
    if not own.any():
        return own, own, "exactly" if is_exact.any() else f"to {DIGITS} digits of the size of Q"
    places[is_exact] = lengths[is_exact] = 2 * DIGITS
    is_usual = ~is_exact | (is_exact.mean() > 0.5)
    tells = is_usual & (lengths > 0)
    tells = tells if tells.any() else own > 0
    decimals, digits = (np.quantile(n[tells], 0.75, method="higher") for n in (places, lengths))
    decimals, digits = (
        places[tells & (lengths == digits)].max(initial=decimals),
        lengths[tells & (places == decimals)].max(initial=digits),
    )
    zeros = np.where(lengths > 0, digits - lengths, np.inf)
    held = np.maximum(places, np.minimum(places + zeros, decimals))
    words = f"to {digits:.0f} significant digits"
    if digits >= DIGITS:
        words = f"to {DIGITS} digits of the size of Q"
    elif (held >= decimals)[tells].all() and decimals >= 0:
        words = f"to {decimals:.0f} decimal{'s' * int(decimals != 1)}"
        words += f" (up to {digits:.0f} digits)" * int(digits > 1)
    elif (held < places + zeros)[tells].any():
        words += f" or {decimals:.0f} decimals, whichever is fewer"
    return np.minimum(own, 0.5 * 10.0**-held), own, words

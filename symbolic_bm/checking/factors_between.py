"""The factors by which conventions differ."""

from collections.abc import Callable, Iterator
from functools import partial
from math import pi, sqrt
from typing import NamedTuple

import numpy as np

from symbolic_bm import labels
from symbolic_bm.checking.expectation import Array, Indices
from symbolic_bm.labels import Quantity

_WIGNER_ECKART = "from another Wigner-Eckart convention"
# Each multiplies Q. Its inverse is known too.
_CONSTANTS = {
    "sqrt(8)": (sqrt(8), "the boson model's Q is ours over sqrt(8)"),
    "sqrt(3)": (sqrt(3), "the SU(3) tensor C^(11) of rank 2 is our Q over sqrt(3)"),
    "sqrt(6)": (sqrt(6), "the Cartesian tensor Q_ab has the norm of our Q over sqrt(6)"),
    "2": (2.0, "some authors' Q is half of ours, or twice"),
    "sqrt(16 pi/5)": (sqrt(16 * pi / 5), "r^2 Y_2 is our Q over sqrt(16 pi/5)"),
}
_POWERS = {"2L'+1": (0, 1), "2L+1": (1, 0), "(2L'+1)/(2L+1)": (-1, 1)}


class Multiplier(NamedTuple):
    """A constant factor. One that is fitted to the table has its digits as name, and no reason."""

    name: str = ""
    value: float = 1.0
    reason: str = ""


class Scaling(NamedTuple):
    """A factor that depends on the labels of a row."""

    name: str
    of: Callable[[Indices], Array]
    reason: str = _WIGNER_ECKART


ONE = Multiplier()
ALTERNATING = Scaling("(-1)^k", lambda indices: 1.0 - 2 * (indices.k % 2))


def _powers(initial: float, final: float, indices: Indices) -> Array:
    """(2L + 1)^initial (2L′ + 1)^final, for each row."""
    ket, bra = abs(2.0 * indices.L + 1), abs(2.0 * (indices.L + indices.k) + 1)
    return np.asarray(ket**initial * bra**final)


def _to_coupling(indices: Indices) -> Array:
    """The factor that takes each reduced element to a coupling coefficient with (1,1)."""
    casimir = np.maximum(labels.casimir(indices.lam, indices.mu), 1)
    return np.asarray(np.where(indices.mu == 0, 1, -1) * _powers(0, -0.5, indices) / casimir**0.5)


def scalings_in_L(quantity: Quantity) -> Iterator[tuple[Scaling, ...]]:
    """The factors in L that are tried, starting with none. For a B(E2) they are squared."""
    yield ()
    power, form = (1.0, "({})") if quantity == "be2" else (0.5, "sqrt({})")
    for name, (initial, final) in _POWERS.items():
        reason = "from the other direction" if quantity == "be2" and "/" in name else _WIGNER_ECKART
        for front, own in (("", power), ("1/", -power)):
            of = partial(_powers, own * initial, own * final)
            yield (Scaling(front + form.format(name), of, reason),)
    if quantity == "reduced":
        reason = "which makes them SU(3) coupling coefficients"
        yield (Scaling("s/sqrt(C (2L'+1))", _to_coupling, reason),)


def nearest_known(ratio: float, quantity: Quantity) -> Multiplier:
    """The constant with a name that is nearest to this ratio of theirs over ours."""
    known = []
    for name, (value, reason) in _CONSTANTS.items():
        if quantity == "be2":
            name, value = f"{value**2:.0f}" if "pi" not in name else name[4:], value**2
        known += [Multiplier(name, value, reason), Multiplier(f"1/{name}", 1 / value, reason)]
    return min(known, key=lambda own: abs(own.value - ratio))


def most_agreed(ratios: Array, margins: Array) -> Multiplier:
    """The constant that is within the margin of the most ratios, to the digits that they fix."""
    lows, highs = np.sort(ratios - margins), np.sort(ratios + margins)
    ended = np.searchsorted(highs, lows)
    best = int(np.argmax(np.arange(len(lows)) - ended))
    low, high = lows[best], highs[ended[best]]
    middle = float(low + high) / 2
    doubt = min(high - low, abs(middle - 1) / 5) / 2 + 1e-13 * middle  # so that it never reads 1
    digits = int(np.clip(np.log10(middle / doubt) + 1, 2, 12))
    return Multiplier(f"{middle:.{digits}g}", middle)

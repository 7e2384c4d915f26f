"""Clebsch–Gordan coefficients for coupling a small rank to any angular momentum."""

from math import factorial, prod, sqrt

import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.float64]


def _falling(top: Reals, count: int) -> Reals:
    """top!/(top − count)!, for a count of either sign."""
    result = np.ones_like(top)
    for step in range(abs(count)):
        result = result * (top - step) if count > 0 else result / (top + step + 1)
    return result


def clebsch_gordan(j1: int, j2: int, m2: int, J: int) -> Reals:
    """(j1 m1 j2 m2|J m1+m2) for m1 = −j1…j1, with the Condon–Shortley phase.

    In Racah's formula the large factorials cancel to products of at most 2 j2 + 1 factors. Only
    those are formed, so the accuracy does not depend on j1.
    """
    values = np.zeros(2 * j1 + 1)
    if not abs(j1 - j2) <= J <= j1 + j2:
        return values
    m1 = np.arange(-j1, j1 + 1.0)
    allowed = abs(m1 + m2) <= J
    minus, plus = j1 - m1[allowed], J + m1[allowed] + m2
    k = J - j1
    total = np.zeros_like(minus)
    for z in range(max(0, m2 - k), min(j2 - k, j2 + m2) + 1):
        small = prod(map(factorial, (z, j2 - k - z, j2 + m2 - z, k - m2 + z)))
        total += (-1) ** z * _falling(minus, z) * _falling(plus, j2 + m2 - z) / small
    scale = (2 * J + 1) * prod(map(factorial, (j2 - k, j2 + k, j2 + m2, j2 - m2)))
    triangle = _falling(np.array(j1 + j2 + J + 1.0), 2 * j2 + 1)
    ratio = _falling(minus + k - m2, k - m2) / _falling(plus, k + m2) / triangle
    values[allowed] = sqrt(scale) * np.sqrt(ratio) * total
    return values

"""A table as arrays, and what its rows should be in a given basis."""

from dataclasses import dataclass, field
from functools import cached_property
from math import prod
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from symbolic_bm import inputs, labels
from symbolic_bm.bases import VERGADOS, Basis
from symbolic_bm.checking.table_files import UserTable
from symbolic_bm.codegen.in_memory import module
from symbolic_bm.derivation.paper.matrix_elements import wigner_eckart
from symbolic_bm.derivation.results import numbers
from symbolic_bm.derivation.results.numbers import Element
from symbolic_bm.labels import Quantity

Array: TypeAlias = NDArray[Any]

FLOOR = 1e-13
"""Of an element's scale. No more is asked of any decimal, since the evaluators promise no more."""
_DIGITS_OF_A_PROGRAM = 12


class Indices(NamedTuple):
    lam: Array
    mu: Array
    L: Array
    i: Array
    j: Array
    k: Array

    def at(self, where: Any) -> "Indices":
        return Indices(*(column[where] for column in self))


def _half_units(table: UserTable) -> Array:
    """A bare integer is exact among exact values or full doubles, and so is a short zero."""
    values, units, marks, digits, exact = zip(*table.values, strict=True)
    half, is_bare = np.array(units) / 2, np.array(marks) == ""
    is_zero, decimals = np.array(values) == 0, ~is_bare & (np.array(values) != 0)
    if any(exact) or (
        decimals.any() and np.median(np.array(digits)[decimals]) >= _DIGITS_OF_A_PROGRAM
    ):
        half[is_bare | (is_zero & (half == 0.05))] = 0
    elif decimals.any():
        half[is_bare & is_zero] = np.median(half[decimals])
    return np.where(np.isfinite(half), half, 0)


@dataclass(frozen=True)
class Measured:
    lines: Array
    indices: Indices
    values: Array
    half_units: Array
    _reduced: dict[Basis, Array] = field(default_factory=dict)

    @staticmethod
    def of(table: UserTable) -> "Measured":
        lines, *indices = np.array(table.rows).T
        values = np.array([written.value for written in table.values])
        return Measured(lines, Indices(*indices), values, _half_units(table))

    @cached_property
    def is_finite(self) -> Array:
        return np.isfinite(self.values)

    def expected(self, basis: Basis, quantity: Quantity) -> "Expectation":
        if basis not in self._reduced:
            self._reduced[basis] = reduced_elements(self.indices, basis)
        return expectation(self.indices, self._reduced[basis], quantity)


def states_exist(indices: Indices, basis: Basis) -> Array:
    lam, mu, L, i, j, k = indices
    found = np.ones(len(L), bool)
    for momentum, label in ((L, i), (L + k, j)):
        count = module(VERGADOS).multiplicity(lam, mu, momentum)
        if basis.rotated:
            first = np.ones_like(L)
        elif basis.reflected:
            small = np.minimum(lam, mu) % 2
            first = small + 2 * (1 - small) * ((np.maximum(lam, mu) - momentum) % 2)
        else:
            first = np.maximum(mu - momentum + 1, 0) // 2
        place, rest = np.divmod(label - first, basis.stride)
        found &= (rest == 0) & (place >= 0) & (place < count)
    return found


def reduced_elements(indices: Indices, basis: Basis) -> Array:
    too_large = basis.rotated & (np.minimum(indices.lam, indices.mu) > inputs.MAX_MU_ROTATED)
    values = np.zeros(len(too_large))
    values[~too_large] = module(basis).reduced(*indices.at(~too_large))
    for n in np.flatnonzero(too_large & states_exist(indices, basis)) if too_large.any() else ():
        lam, mu, *element = (int(column[n]) for column in indices)
        if abs(element[-1]) <= 2:
            values[n] = float(numbers.reduced(lam, mu, Element(*element), basis))
    return values


class Expectation(NamedTuple):
    values: Array
    scales: Array
    """The size that errors are measured against."""


def expectation(indices: Indices, reduced: Array, quantity: Quantity) -> Expectation:
    scales = np.sqrt(np.maximum(labels.casimir(indices.lam, indices.mu), 1))
    if quantity == "q":
        factors = np.zeros(len(reduced))
        for k in labels.STEPS["q"]:
            at = (indices.k == k) & (reduced != 0)
            above, below = map(prod, wigner_eckart(indices.L[at] * 1.0, k))
            factors[at] = np.sqrt(below / above)
        return Expectation(reduced * factors, scales)
    multiplets = abs(2 * indices.L + 1)
    scales *= np.sqrt(np.maximum(multiplets, multiplets + 2 * indices.k))
    if quantity == "reduced":
        return Expectation(reduced, scales)
    return Expectation(
        reduced**2 / multiplets, scales * (2 * abs(reduced) + FLOOR * scales) / multiplets
    )

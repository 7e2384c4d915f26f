"""A table as arrays, and what its rows should be in a given basis."""

from dataclasses import dataclass, field
from functools import cached_property
from math import prod
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from symbolic_bm import inputs, labels
from symbolic_bm.bases import Basis
from symbolic_bm.checking.user_table import ONLY_STATE
from symbolic_bm.codegen.in_memory import module
from symbolic_bm.derivation import numbers, quantities
from symbolic_bm.derivation.numbers import Element
from symbolic_bm.labels import Quantity

Array: TypeAlias = NDArray[Any]
Counting: TypeAlias = Literal["ours", "plus 1", "from 0", "from 1", "exchanged"]

DIGITS = 13
FLOOR = 10.0**-DIGITS
"""The share of the size of Q that any decimal may be off by: the evaluators promise no more."""


class Indices(NamedTuple):
    """The labels of a table's rows, as one array for each column."""

    lam: Array
    mu: Array
    L: Array
    i: Array
    j: Array
    k: Array

    def at(self, where: Any) -> "Indices":
        return Indices(*(column[where] for column in self))


def numbered(*columns: Array) -> tuple[Array, Array]:
    """The first row of each distinct tuple of integers, ascending, and each row's place in that."""
    offsets = [column.astype(np.int64) - column.min(initial=0) for column in columns]
    shape = [int(column.max(initial=0)) + 1 for column in offsets]
    if prod(shape) < 2**63:  # one integer for each tuple sorts far faster
        keys, axis = np.ravel_multi_index(offsets, shape), None
    else:
        keys, axis = np.transpose(offsets), 0
    _, first, places = np.unique(keys, return_index=True, return_inverse=True, axis=axis)
    return first, places.ravel()


def multiplets(lam: Array, mu: Array, L: Array, basis: Basis) -> tuple[Array, Array]:
    """For each row, the lowest label at its L and the number of states there."""
    first, inverse = numbered(lam, mu, L)
    found = map(basis.labels, lam[first].tolist(), mu[first].tolist(), L[first].tolist())
    lowest, count = np.array([(own.start, len(own)) for own in found], int).reshape(-1, 2).T
    return lowest[inverse], count[inverse]


def states_exist(indices: Indices, basis: Basis) -> Array:
    """Whether the basis has both states of each row."""
    lam, mu, L, i, j, k = indices
    found = np.ones(len(L), bool)
    for momentum, label in ((L, i), (L + k, j)):
        lowest, count = multiplets(lam, mu, momentum, basis)
        place, rest = np.divmod(label - lowest, basis.stride)
        found &= (rest == 0) & (place >= 0) & (place < count)
    return found


def relabelled(indices: Indices, basis: Basis, counting: Counting) -> Indices:
    """The indices with our labels for the states, where the table counts them in this way."""
    lam, mu, L, i, j, k = indices
    if counting == "plus 1":
        i, j = i - 1, j - 1
    elif counting == "exchanged":
        i, j = j, i
    elif counting != "ours":
        origin = int(counting == "from 1")
        i = multiplets(lam, mu, L, basis)[0] + basis.stride * (i - origin)
        j = multiplets(lam, mu, L + k, basis)[0] + basis.stride * (j - origin)
    if (is_unlabelled := indices.i == ONLY_STATE).any():
        i = np.where(is_unlabelled, multiplets(lam, mu, L, basis)[0], i)
        j = np.where(is_unlabelled, multiplets(lam, mu, L + k, basis)[0], j)
    return indices._replace(i=i, j=j)


class Expectation(NamedTuple):
    """What each row should hold."""

    values: Array
    scales: Array
    """The size of Q, which errors are measured against, in the same quantity as the values."""


def _reduced(indices: Indices, basis: Basis) -> Array:
    """The reduced element of each row: from the evaluator, or exactly where that has none."""
    too_large = basis.rotated & (np.minimum(indices.lam, indices.mu) > inputs.MAX_MU_ROTATED)
    values = np.zeros(len(too_large))
    values[~too_large] = module(basis).reduced(*indices.at(~too_large))
    for n in np.flatnonzero(too_large & states_exist(indices, basis)) if too_large.any() else ():
        lam, mu, *element = (int(column[n]) for column in indices)
        if abs(element[-1]) <= 2:
            values[n] = float(numbers.reduced(lam, mu, Element(*element), basis))
    return values


def _expectation(indices: Indices, reduced: Array, quantity: Quantity) -> Expectation:
    """The reduced elements converted to this quantity, with the size of Q for each."""
    scales = np.sqrt(np.maximum(labels.casimir(indices.lam, indices.mu), 1))
    if quantity == "q":
        factors = np.zeros(len(reduced))
        for k in labels.STEPS["q"]:
            at = (indices.k == k) & (reduced != 0)
            factors[at] = np.sqrt(quantities.squared_q_over_reduced(indices.L[at] * 1.0, k))
        return Expectation(reduced * factors, scales)
    sizes = abs(2 * indices.L + 1)
    scales *= np.sqrt(np.maximum(sizes, sizes + 2 * indices.k))
    if quantity == "reduced":
        return Expectation(reduced, scales)
    return Expectation(*(abs(quantities.be2(x**2, indices.L)) for x in (reduced, scales)))


@dataclass(frozen=True)
class Measured:
    """The values of a table, with their labels and their rounding."""

    indices: Indices
    values: Array
    half_units: Array
    """Half a unit of each value's last digit, at the precision of the column."""
    own_half_units: Array
    """Half a unit of each value's last digit, as it is written."""
    known: dict[tuple[Basis, Counting, Quantity], Expectation] = field(default_factory=dict)
    """What `expected` has computed so far."""

    def at(self, rows: Array) -> "Measured":
        halves = self.half_units[rows], self.own_half_units[rows]
        known = {key: Expectation(a[rows], b[rows]) for key, (a, b) in self.known.items()}
        return Measured(self.indices.at(rows), self.values[rows], *halves, known)

    @cached_property
    def may_be_single(self) -> bool:
        """Whether nearly all values are of single precision, as far as their digits show."""
        gaps = abs(self.values.astype(np.float32) - self.values)
        is_double = gaps > self.own_half_units + FLOOR * abs(self.values)
        return bool(20 * is_double.sum() <= np.count_nonzero(self.values))

    def expected(self, basis: Basis, counting: Counting, quantity: Quantity) -> Expectation:
        """What the rows should hold, if they are this quantity with these labels."""
        if (key := (basis, counting, quantity)) not in self.known:
            if quantity == "reduced":
                reduced = _reduced(relabelled(self.indices, basis, counting), basis)
            else:
                reduced = self.expected(basis, counting, "reduced").values
            self.known[key] = _expectation(self.indices, reduced, quantity)
        return self.known[key]

"""Q_m and L_m of one irrep as sparse matrices, through the Wigner–Eckart theorem, eq. (w-E)."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from math import sqrt
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from scipy import sparse

from symbolic_bm import inputs, labels
from symbolic_bm.bases import BasisName
from symbolic_bm.derivation import numbers
from symbolic_bm.derivation.numbers import Element
from symbolic_bm.errors import InputError
from symbolic_bm.model.clebsch_gordan import clebsch_gordan
from symbolic_bm.progress import track

Sparse: TypeAlias = "sparse.csr_array[Any]"
Tensor: TypeAlias = dict[int, Sparse]
"""A spherical tensor: its components by m."""

_HIGHEST_RANK = 12


class State(NamedTuple):
    i: int
    L: int
    M: int


@dataclass(frozen=True, eq=False)
class Operators:
    """The matrices of Q and L in one irrep.

    Rows and columns follow `states`, which is ordered by L, then i, then M.
    """

    lam: int
    mu: int
    states: tuple[State, ...] = field(repr=False)
    Q: Tensor = field(repr=False)
    L: Tensor = field(repr=False)
    basis: BasisName = "bm"


def _tensor(
    rank: int,
    reduced: Iterable[tuple[Element, float]],
    centres: Mapping[tuple[int, int], int],
    size: int,
) -> Tensor:
    """The tensor with these reduced elements. `centres` has the row of M = 0 for each (i, L)."""
    by_block: dict[tuple[int, int], list[tuple[int, int, float]]] = {}
    for (L, i, j, k), value in reduced:
        by_block.setdefault((L, L + k), []).append((centres[j, L + k], centres[i, L], value))
    tensor = {}
    for m in range(-rank, rank + 1):
        rows, columns, values = [np.zeros(0, int)], [np.zeros(0, int)], [np.zeros(0)]
        for (L, final), block in by_block.items():
            geometry = clebsch_gordan(L, rank, m, final) / sqrt(2 * final + 1)
            M = np.flatnonzero(geometry) - L
            bras, kets, strengths = map(np.array, zip(*block, strict=True))
            rows.append(np.add.outer(bras, M + m).ravel())
            columns.append(np.add.outer(kets, M).ravel())
            values.append(np.outer(strengths, geometry[M + L]).ravel())
        where = np.concatenate(rows), np.concatenate(columns)
        tensor[m] = sparse.csr_array((np.concatenate(values), where), shape=(size, size))
    return tensor


def operators(
    lam: int, mu: int, *, phase: labels.Phase | None = None, basis: BasisName = "bm"
) -> Operators:
    """The states (i, L, M) of (λ, μ), and the spherical components of Q and L between them."""
    lam, mu = inputs.checked_irrep(lam, mu)
    chosen = inputs.checked_basis(basis, phase)
    inputs.require_dimension(lam, mu, inputs.MAX_DIMENSION_OPERATORS, "operator matrices")
    momenta = list(labels.angular_momenta(lam, mu))
    multiplets = [(i, L) for L in momenta for i in chosen.labels(lam, mu, L)]
    states = tuple(State(i, L, M) for i, L in multiplets for M in range(-L, L + 1))
    centres = {(i, L): position for position, (i, L, M) in enumerate(states) if M == 0}
    quadrupole = [
        (element, float(numbers.reduced(lam, mu, element, chosen)))
        for L in track(momenta, "Reduced matrix elements")
        for element in numbers.elements(lam, mu, L, range(-2, 3), chosen)
        if chosen.may_join(lam, mu, *element)
    ]
    momentum = [(Element(L, i, i, 0), sqrt(L * (L + 1) * (2 * L + 1))) for i, L in multiplets]
    Q, L = (_tensor(*part, centres, len(states)) for part in ((2, quadrupole), (1, momentum)))
    return Operators(lam, mu, states, Q, L, chosen.name)


def _rank(name: str, tensor: Mapping[int, Sparse]) -> int:
    if not isinstance(tensor, Mapping):
        raise TypeError(f"{name} must be a dict of matrices by m, not {type(tensor).__name__}")
    rank = len(tensor) // 2
    if set(tensor) != set(range(-rank, rank + 1)):
        raise InputError(
            f"{name} must have the components m = -rank, ..., rank, not {list(tensor)}"
        )
    return inputs.bounded(f"the rank of {name}", rank, 0, _HIGHEST_RANK)


def component(X: Mapping[int, Sparse], Y: Mapping[int, Sparse], J: int, M: int) -> Sparse:
    first, second = len(X) // 2, len(Y) // 2
    terms = [
        float(clebsch_gordan(first, second, m, J)[M - m + first]) * (X[M - m] @ Y[m])
        for m in Y
        if M - m in X
    ]
    return sum(terms[1:], start=terms[0])


def tensor_product(X: Mapping[int, Sparse], Y: Mapping[int, Sparse], J: int) -> Tensor:
    """(X ⊗ Y)^J_M = Σ (a m b m′|J M) X_m Y_m′ for every M. It can be coupled again."""
    first, second = _rank("X", X), _rank("Y", Y)
    J = inputs.bounded("J", J, abs(first - second), first + second, f"ranks {first} and {second}")
    if X[0].shape != Y[0].shape:
        raise InputError(f"X and Y act on different spaces: {X[0].shape} and {Y[0].shape}")
    return {M: component(X, Y, J, M) for M in range(-J, J + 1)}

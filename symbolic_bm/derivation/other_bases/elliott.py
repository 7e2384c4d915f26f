"""Draayer's states, as combinations of Vergados's: Elliott's |K L⟩ with K ≥ L − λ, orthogonalised.

The lowest |K L⟩ is Vergados's first state, and Elliott's relation gives the others in turn:

    Q_0 |K⟩ = level(K) |K⟩ + √link(K) |K + 2⟩ + √link(K − 2) |K − 2⟩    at M = L.

Each is scaled here so that no root appears: w_{K+2} = (Q_0 − level(K)) w_K − link(K − 2) w_{K−2}.
"""

from collections.abc import Sequence
from functools import cache, cached_property
from typing import NamedTuple, TypeAlias

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat

from symbolic_bm.algebra.polynomials import Scalar, quotient
from symbolic_bm.bases import VERGADOS

Coordinates: TypeAlias = dict[int, fmpq]
"""Coordinates along Vergados's unnormalised states, counted from the lowest K."""


def level(lam: Scalar, mu: Scalar, L: Scalar, K: Scalar) -> tuple[Scalar, Scalar]:
    """Above and below the line. At K = 1, `folded` is added to it."""
    return (3 * K**2 - L * (L + 1)) * (2 * lam + mu + 3), (L + 1) * (2 * L + 3)


def folded(mu: Scalar, L: Scalar) -> tuple[list[Scalar], list[Scalar]]:
    """From |−1⟩ = (−1)^(λ+μ+L) |1⟩, without that sign."""
    return [3 * L, mu + 1], [2 * (2 * L + 3)]


def link(mu: Scalar, L: Scalar, K: Scalar) -> tuple[list[Scalar], list[Scalar]]:
    """Twice this at K = 0, where |−2⟩ = |2⟩."""
    above = [9 * (L - K - 1), L - K, L + K + 1, L + K + 2, mu - K, mu + K + 2]
    return above, [2 * L + 2, 2 * L + 3] * 2


def _image(columns: Sequence[Coordinates], vector: Coordinates) -> Coordinates:
    image: Coordinates = {}
    for column, coordinate in vector.items():
        for row, entry in columns[column].items():
            image[row] = image.get(row, 0) + entry * coordinate
    return image


class Combination(NamedTuple):
    """An unnormalised state of Draayer's."""

    coordinates: fmpz_mat
    """A column, of integers: a sum of fractions would take a gcd for each term."""
    squared_norm: fmpq


class Projected:
    """Elliott's states of one L, for λ ≥ μ. `q0` has the columns of Q_0 within that L."""

    def __init__(
        self, lam: int, mu: int, L: int, q0: Sequence[Coordinates], weights: Sequence[fmpq]
    ) -> None:
        self._q0, self._weights, self._is_rotated = q0, weights, lam + 1 < L
        bands = range(VERGADOS.labels(lam, mu, L)[0], min(mu, L) + 1, 2)
        self._levels, self._links = [], [fmpq(0)]
        for K in map(fmpq, bands):
            above, below = level(fmpq(lam), fmpq(mu), fmpq(L), K)
            fold = quotient(*folded(fmpq(mu), fmpq(L))) * (-1) ** (lam + mu + L) * (K == 1)
            self._levels.append(above / below + fold)
            self._links.append(quotient(*link(fmpq(mu), fmpq(L), K)) * (1 + (K == 0)))
        self.state = cache(self._state)

    @cached_property
    def _vectors(self) -> list[Coordinates]:
        vectors: list[Coordinates] = [{}, {0: fmpq(1)}]
        for shift, back in zip(self._levels[:-1], self._links, strict=False):
            before, last = vectors[-2:]
            image = _image(self._q0, last)
            vectors.append(
                {n: x - shift * last.get(n, 0) - back * before.get(n, 0) for n, x in image.items()}
            )
        return vectors[1:]

    @cached_property
    def _overlaps(self) -> list[list[fmpq]]:
        """⟨w_a|w_b⟩. Q_0 is Hermitian, so each row follows from the last two, in small numbers."""
        size, levels, links = len(self._levels), self._levels, self._links
        rows = [[fmpq(0)] * size, [vector[0] for vector in self._vectors]]
        for a in range(size - 1):
            before, last = rows[-2], [*rows[-1], fmpq(0)]
            rows.append(
                [
                    last[b + 1]
                    + (levels[b] - levels[a]) * last[b]
                    + links[b] * last[b - 1]
                    - links[a] * before[b]
                    for b in range(size)
                ]
            )
        return rows[1:]

    def _state(self, kappa: int) -> Combination:
        rows = range(len(self._weights))
        if not self._is_rotated:
            unit = fmpz_mat([[int(n == kappa - 1)] for n in rows])
            return Combination(unit, self._weights[kappa - 1])
        first = len(self._levels) - len(self._weights)  # the lowest K have dropped out
        used = range(first, first + kappa)
        gram = fmpq_mat([[self._overlaps[a][b] for b in used] for a in used])
        # Orthogonal to all but the newest, whose coefficient is then the squared norm.
        mixture = gram.solve(fmpq_mat([[int(a == used[-1])] for a in used]))
        vectors = fmpq_mat([[self._vectors[a].get(n, 0) for a in used] for n in rows])
        coordinates, scale = (vectors * mixture).numer_denom()
        return Combination(coordinates, mixture[kappa - 1, 0] * scale**2)

    def overlaps_with_image(
        self, columns: Sequence[Coordinates], ket: Combination
    ) -> tuple[fmpz_mat, fmpz]:
        """The overlaps of Vergados's states here with Q_0 |ket⟩, and their common denominator."""
        image = _image(columns, dict(enumerate(map(fmpq, ket.coordinates.entries()))))
        overlaps = [weight * image.get(n, 0) for n, weight in enumerate(self._weights)]
        return fmpq_mat([overlaps]).numer_denom()

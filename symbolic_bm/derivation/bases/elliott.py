"""Elliott's projected states |K L⟩, which Vergados's and Draayer's bases orthogonalise.

From the lowest one, Elliott's relation gives the others in turn:

    Q_0 |K⟩ = level(K) |K⟩ + √link(K) |K + 2⟩ + √link(K − 2) |K − 2⟩    at M = L.

Each is scaled here so that no root appears: w_{K+2} = (Q_0 − level(K)) w_K − link(K − 2) w_{K−2}.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from flint import fmpq, fmpq_mat, fmpz_mat, fmpz_poly

from symbolic_bm.algebra.polynomials import Scalar, quotient
from symbolic_bm.bases import VERGADOS
from symbolic_bm.derivation.operators.banded import Coordinates


def level(lam: Scalar, mu: Scalar, L: Scalar, K: Scalar) -> tuple[Scalar, Scalar]:
    """level(K) of Elliott's relation, as numerator and denominator. At K = 1, add `folded`."""
    return (3 * K**2 - L * (L + 1)) * (2 * lam + mu + 3), (L + 1) * (2 * L + 3)


def folded(mu: Scalar, L: Scalar) -> tuple[list[Scalar], list[Scalar]]:
    """What level(1) gains from |−1⟩ = (−1)^(λ+μ+L) |1⟩, without that sign.

    It comes as the factors of a numerator and of a denominator.
    """
    return [3 * L, mu + 1], [2 * (2 * L + 3)]


def link(mu: Scalar, L: Scalar, K: Scalar) -> tuple[list[Scalar], list[Scalar]]:
    """link(K) of Elliott's relation, as the factors of a numerator and of a denominator.

    At K = 0 it must be doubled, since |−2⟩ = |2⟩.
    """
    above = [9 * (L - K - 1), L - K, L + K + 1, L + K + 2, mu - K, mu + K + 2]
    return above, [2 * L + 2, 2 * L + 3] * 2


def overlap_with_lowest(lam: int, mu: int, L: int, alpha: int) -> fmpq:
    """⟨K L|u_α⟩ for the lowest K, up to a positive factor that does not depend on α.

    The intrinsic state is coherent, so this is the coefficient of t^(L+K) in u_α, with c1…c5 equal
    to 1 − t², 2t, 1 + t², 1, 1 for λ ≥ μ, and else to t² − 1, 1 + t², 2t, −1, −1.
    """
    beta, K = (lam + mu - L) % 2, VERGADOS.labels(lam, mu, L)[0]
    n0, n1 = L - mu + 2 * alpha, mu - 2 * alpha - beta
    if lam >= mu:
        factor, of_2t, of_sum = fmpq(4) ** alpha, n0, n1
    else:
        factor, of_2t, of_sum = (-1) ** ((lam + mu - L + beta) // 2) / fmpq(4) ** alpha, n1, n0
    in_t_squared = fmpz_poly([1, -1]) ** beta * fmpz_poly([1, 1]) ** of_sum
    return factor * in_t_squared[(L + K - of_2t) // 2]


def image(columns: Mapping[int, Coordinates], vector: Coordinates) -> Coordinates:
    """The product of a matrix, which is given by its columns, and a vector."""
    result: Coordinates = {}
    for column, coordinate in vector.items():
        for row, entry in columns[column].items():
            result[row] = result.get(row, 0) + entry * coordinate
    return result


def three_term(
    q0: Mapping[int, Coordinates], first: Coordinates, steps: Iterable[tuple[fmpq, fmpq, fmpq]]
) -> list[Coordinates]:
    """The vectors v_0 = first, v_1, … with Q_0 v_n = a v_n + b v_(n−1) + c v_(n+1).

    Each (a, b, c) among the steps gives one more of them.
    """
    vectors = [{}, first]
    for a, b, c in steps:
        before, last = vectors[-2:]
        moved = image(q0, last)
        vectors.append(
            {
                n: (moved.get(n, 0) - a * last.get(n, 0) - b * before.get(n, 0)) / c
                for n in moved | last
            }
        )
    return vectors[1:]


class Combination(NamedTuple):
    """A state as a combination of orthogonal ones. It is not normalised."""

    coordinates: fmpz_mat
    """A column of integers, since a sum of fractions would take a gcd for each term."""
    squared_norm: fmpq

    @property
    def vector(self) -> Coordinates:
        return {n: fmpq(x) for n, x in enumerate(self.coordinates.entries()) if x}


class Projected:
    """Elliott's states of one L, along some orthogonal states.

    It is given the matrix of Q_0 on those, their squared norms, and the state of the lowest K.
    """

    def __init__(
        self,
        lam: int,
        mu: int,
        L: int,
        q0: Mapping[int, Coordinates],
        weights: Sequence[fmpq],
        lowest: Coordinates,
    ) -> None:
        self._q0, self._weights, self._lowest = q0, weights, lowest
        lam, mu, self._sign = VERGADOS.oriented(lam, mu)
        bands = range(VERGADOS.labels(lam, mu, L)[0], min(mu, L) + 1, 2)
        self._levels, self._links = [], [fmpq(0)]
        for K in map(fmpq, bands):
            above, below = level(fmpq(lam), fmpq(mu), fmpq(L), K)
            fold = quotient(*folded(fmpq(mu), fmpq(L))) * (-1) ** (lam + mu + L) * (K == 1)
            self._levels.append(above / below + fold)
            self._links.append(quotient(*link(fmpq(mu), fmpq(L), K)) * (1 + (K == 0)))

    @cached_property
    def _vectors(self) -> list[Coordinates]:
        """The w_K in ascending K."""
        sign, pairs = fmpq(self._sign), zip(self._levels[:-1], self._links, strict=False)
        return three_term(self._q0, self._lowest, ((sign * a, sign * b, sign) for a, b in pairs))

    @cached_property
    def _overlaps(self) -> list[list[fmpq]]:
        """The overlaps ⟨w_a|w_b⟩, a ≤ b. Q_0 is Hermitian, so a row follows from the last two."""
        size, levels, links = len(self._levels), self._levels, self._links
        dual = {n: x * self._weights[n] for n, x in self._lowest.items()}
        first = [sum((x * w[n] for n, x in dual.items()), start=fmpq(0)) for w in self._vectors]
        rows = [[fmpq(0)] * size, first]
        for a in range(size - 1):
            before, last = rows[-2], [*rows[-1], fmpq(0)]
            row = [fmpq(0)] * size
            for b in range(a + 1, size):
                row[b] = last[b + 1] + (levels[b] - levels[a]) * last[b]
                row[b] += links[b] * last[b - 1] - links[a] * before[b]
            rows.append(row)
        return rows[1:]

    def state(self, position: int, drops_lowest: bool) -> Combination:
        """The state at this position, of those that Gram–Schmidt makes of the w_K in ascending K.

        Near a band end there are more w_K than states. Draayer then drops those of the lowest K,
        and Vergados those of the highest.
        """
        rows = range(len(self._weights))
        first = len(self._levels) - len(rows) if drops_lowest else 0
        used = range(first, first + position + 1)
        gram = fmpq_mat([[self._overlaps[min(a, b)][max(a, b)] for b in used] for a in used])
        # Orthogonal to all but the newest, whose coefficient is then the squared norm.
        mixture = gram.solve(fmpq_mat([[int(a == used[-1])] for a in used]))
        vectors = fmpq_mat([[self._vectors[a].get(n, 0) for a in used] for n in rows])
        coordinates, scale = (vectors * mixture).numer_denom()
        return Combination(coordinates, mixture[position, 0] * scale**2)

"""The paper's procedure 1: every state expanded in the six bosons, in exact arithmetic.

This file imports nothing from the package and shares no formula with the derivation. It finds the
states by their degrees, takes overlaps monomial by monomial, and runs the textbook Gram–Schmidt.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from math import factorial, prod
from typing import Any, TypeAlias

from flint import fmpq, fmpq_mat, fmpz_mat, fmpz_mpoly, fmpz_mpoly_ctx

_RING = fmpz_mpoly_ctx.get(("xi_1", "xi_0", "xi_m", "eta_1", "eta_0", "eta_m"), "lex")
BOSONS, _ZERO = _RING.gens(), _RING.constant(0)
CHI = [BOSONS[a] * BOSONS[3 + b] - BOSONS[b] * BOSONS[3 + a] for a, b in ((0, 1), (0, 2), (1, 2))]
"""The components x_10, x_1−1 and x_0−1 of the vector χ."""

Terms: TypeAlias = dict[tuple[int, ...], Any]
"""The coefficient of each monomial of a state."""


def _operators() -> tuple[fmpz_mpoly, ...]:
    """The operators w, ξ_1, x_10, ξ² and A, as eq. (bm1a) writes them out in the bosons."""
    xp, x0, xm, ep, e0, em = BOSONS
    w = xp**2 * em - xm * xp * ep - x0 * xp * e0 + x0**2 * ep
    a = 2 * (x0 * xp * e0 * em - xm * xp * e0**2 - x0**2 * em * ep + x0 * xm * e0 * ep)
    a += 2 * xm * xp * em * ep - xp**2 * em**2 - xm**2 * ep**2
    return w, xp, CHI[0], x0**2 - 2 * xm * xp, a


def _q0(vector: fmpz_mpoly) -> fmpz_mpoly:
    weights = (-1, 2, -1, -1, 2, -1)
    return sum((w * BOSONS[n] * vector.derivative(n) for n, w in enumerate(weights)), _ZERO)


def _lower(vector: fmpz_mpoly) -> fmpz_mpoly:
    return sum((BOSONS[n + 1] * vector.derivative(n) for n in (0, 1, 3, 4)), _ZERO)


@lru_cache(maxsize=2**18)  # the states of (2,32), which `verify` expands, have 10⁵ monomials
def _squared_norm(monomial: tuple[int, ...]) -> int:
    return prod(map(factorial, monomial))


def listed(vectors: Iterable[fmpz_mpoly]) -> list[Terms]:
    """The terms of each vector. Listing them takes longer than an inner product does."""
    return [vector.to_dict() for vector in vectors]


def inner_products(bras: Sequence[Terms], kets: Sequence[Terms]) -> fmpq_mat:
    """The matrix ⟨bra|ket⟩. The monomials are orthogonal, and ⟨x^n|x^n⟩ = n!."""
    monomials = list({monomial for bra in bras for monomial in bra})
    weights = [(monomial, _squared_norm(monomial)) for monomial in monomials]
    weighted = [[bra.get(m, 0) * weight for m, weight in weights] for bra in bras]
    plain = [[ket.get(m, 0) for m in monomials] for ket in kets]
    return fmpq_mat(fmpz_mat(weighted) * fmpz_mat(plain).transpose())


def _gram(vectors: Sequence[Terms]) -> fmpq_mat:
    return inner_products(vectors, vectors)


def orthogonalised(gram: fmpq_mat) -> fmpq_mat:
    """Gram–Schmidt from the last vector up: row r is vector r, less its parts along later ones."""
    size = gram.nrows()
    rows: list[fmpq_mat] = []
    for r in reversed(range(size)):
        row = fmpq_mat([[int(column == r) for column in range(size)]])
        for done in rows:
            dual = gram * done.transpose()
            row -= done * ((row * dual)[0, 0] / (done * dual)[0, 0])
        rows.insert(0, row)
    return fmpq_mat([row.entries() for row in rows])


class BasisStates:
    """The states of one L in some basis. Each is a row of coordinates along the u_α."""

    def __init__(self, labels: list[int], rows: fmpq_mat, gram: fmpq_mat) -> None:
        self.labels, self.rows, self.overlaps = labels, rows, rows * gram * rows.transpose()


def between(block: fmpq_mat, kets: BasisStates, bras: BasisStates) -> dict[tuple[int, int], fmpq]:
    """An operator's elements x as x·|x| by (i, j), from its overlaps ⟨u_α′|T u_α⟩."""
    x = bras.rows * block * kets.rows.transpose()
    return {
        (i, j): x[r, c] * abs(x[r, c]) / bras.overlaps[r, r] / kets.overlaps[c, c]
        for c, i in enumerate(kets.labels)
        for r, j in enumerate(bras.labels)
    }


class BosonIrrep:
    """All states u_α of one irrep, as polynomials in the six bosons, by L and α."""

    def __init__(self, lam: int, mu: int) -> None:
        w, xi, x10, xi_squared, a = _operators()
        self.states: dict[int, dict[int, fmpz_mpoly]] = defaultdict(dict)
        # An operator's degree in η counts towards μ, and its surplus of ξ over η towards λ.
        for beta in range(min(lam, mu, 1) + 1):
            for alpha in range((mu - beta) // 2 + 1):
                n1 = mu - beta - 2 * alpha
                head = w**beta * x10**n1 * a**alpha
                for n2 in range((lam - beta) // 2 + 1):
                    n0 = lam - beta - 2 * n2
                    self.states[beta + n0 + n1][alpha] = head * xi**n0 * xi_squared**n2
        self.states = dict(sorted(self.states.items()))
        self.grams = {L: _gram(listed(states.values())) for L, states in self.states.items()}
        self._after_q0 = lru_cache(1)(lambda L: listed(map(_q0, self.states[L].values())))
        self._q0_block = cache(self._derive_q0_block)

    def overlaps(self, L: int) -> dict[tuple[int, int], int]:
        alphas = list(enumerate(self.states[L]))
        return {(a, b): int(self.grams[L][r, c]) for r, a in alphas for c, b in alphas}

    def _lowered(self, L: int, k: int) -> list[fmpz_mpoly]:
        vectors = list(self.states[L].values())
        for _ in range(k):
            vectors = [_lower(vector) for vector in vectors]
        return vectors

    def _derive_q0_block(self, L: int, k: int) -> tuple[fmpq_mat, fmpq]:
        """⟨(L_−1)^k u(L + k)|Q_0|u(L)⟩, and the factor that (L_−1)^k puts on squared norms."""
        bras = listed(self._lowered(L + k, k))
        stretch = _gram(bras[-1:])[0, 0] / self.grams[L + k].entries()[-1]
        return inner_products(bras, self._after_q0(L)), stretch

    def coefficients(self, L: int, k: int) -> dict[tuple[int, int], fmpq]:
        """The a_s^(k) of eq. (Q0-ask), as a·|a| by (α, α + s)."""
        block, stretch = self._q0_block(L, k)
        a = self.grams[L + k].inv() * block
        return {
            (initial, final): a[r, c] * abs(a[r, c]) / stretch
            for c, initial in enumerate(self.states[L])
            for r, final in enumerate(self.states[L + k])
        }

    def orthogonal(self, phase: str, L: int) -> BasisStates:
        """The orthogonal states of one L. The published phase negates all but the last."""
        *others, last = orthogonalised(self.grams[L]).tolist()
        sign = -1 if phase == "published" else 1
        rows = fmpq_mat([*([sign * x for x in row] for row in others), last])
        return BasisStates(list(self.states[L]), rows, self.grams[L])

    def q(
        self, L: int, k: int, kets: BasisStates, bras: BasisStates
    ) -> dict[tuple[int, int], fmpq]:
        """The elements q from L to L + k between these states, as q·|q| by (i, j)."""
        block, stretch = self._q0_block(L, k)
        return {at: value / stretch for at, value in between(block, kets, bras).items()}

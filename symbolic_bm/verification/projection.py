"""Vergados's and Draayer's bases from their definition, in the six bosons.

Elliott's intrinsic state is projected onto each L, and the projections are orthonormalised. Like
`bosons`, this shares nothing with the derivation: there is no reflection here, and no recurrence.
"""

from flint import fmpq_mat, fmpz_mpoly

from symbolic_bm.verification.bosons import (
    BOSONS,
    CHI,
    BasisStates,
    BosonIrrep,
    inner_products,
    listed,
    orthogonalised,
)

_PROJECTIONS = (1, 0, -1, 1, 0, -1)


def _raise(vector: fmpz_mpoly) -> fmpz_mpoly:
    return sum((BOSONS[n] * vector.derivative(n + 1) for n in (0, 1, 3, 4)), 0 * vector)


def _intrinsic(lam: int, mu: int) -> fmpz_mpoly:
    """Elliott's intrinsic state, which has (λ + μ, μ, 0) quanta along z, x and y.

    For λ < μ it is the conjugate of that state of (μ, λ).
    """
    along_z, along_y = (BOSONS, CHI) if lam >= mu else (CHI, BOSONS)
    return along_z[1] ** max(lam, mu) * (along_y[0] + along_y[2]) ** min(lam, mu)


class ElliottIrrep:
    """The projections of the intrinsic state of one irrep onto each K and L."""

    def __init__(self, irrep: BosonIrrep, lam: int, mu: int) -> None:
        self._irrep, self._large, self._small = irrep, max(lam, mu), min(lam, mu)
        intrinsic = _intrinsic(lam, mu)
        terms = intrinsic.to_dict().items()
        self._projected: dict[tuple[int, int], fmpq_mat] = {}
        raised: dict[int, fmpz_mpoly] = {}  # the part of each projection K, raised to L
        for L in range(lam + mu + 1):
            raised = {K: _raise(part) for K, part in raised.items()}
            if L in range(self._small % 2, self._small + 1, 2):
                part = {
                    e: c for e, c in terms if sum(map(int.__mul__, _PROJECTIONS, map(int, e))) == L
                }
                raised[L] = intrinsic.context().from_dict(part)
            states = listed(irrep.states.get(L, {}).values())
            for K, vector in raised.items() if states else ():
                overlaps = inner_products(listed([vector]), states)
                if any(overlaps.entries()):  # the part of angular momentum L, along the u_α
                    self._projected[K, L] = overlaps * irrep.grams[L].inv()

    def orthogonal(self, name: str, L: int) -> BasisStates:
        """The orthogonal states of one L, in the basis "vergados" or "draayer"."""
        lowest = L - self._large if name == "draayer" else 0
        highest = L if name == "draayer" else self._large + self._small + 1 - L
        bands = [K for K, own in sorted(self._projected) if own == L and lowest <= K <= highest]
        descending = fmpq_mat([self._projected[K, L].entries() for K in reversed(bands)])
        gram = descending * self._irrep.grams[L] * descending.transpose()
        labels = list(range(1, len(bands) + 1)) if name == "draayer" else bands
        return BasisStates(labels[::-1], orthogonalised(gram) * descending, self._irrep.grams[L])

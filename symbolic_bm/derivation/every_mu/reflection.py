"""Elliott's relation, which is Step 6 on polynomials in one variable t.

Put 1 − t², 2t, 1 + t², 1, 1 for c1…c5. The part of Q_0 that leads from L to L + k then acts as

    Q^(k) t^(L+K) = γ_k Σ_ν b_ν C_ν t^(L+k+K+ν),        ν = 0, ±2.

Its transpose is −Q at −λ − μ − 3, which is why that reflection gives Vergados's basis. The letters
are those of proof.tex, and ν is the `change` in K.
"""

from functools import cache
from math import comb, prod

from flint import fmpq

from symbolic_bm.algebra.polynomials import Poly
from symbolic_bm.algebra.products import Product, ratio
from symbolic_bm.derivation.every_mu import ladder
from symbolic_bm.derivation.every_mu.recurrence import LAM, MU, Factorials, K, L
from symbolic_bm.derivation.paper.multiplets import Neighbourhood

KS = range(-2, 3)
CHANGES_IN_K = (2, 0, -2)


def racah(k: int, change: int, L: Poly, K: Poly) -> Poly:
    """C_ν, which is the Clebsch–Gordan coefficient (L K 2 ν|L + k, K + ν) without its root."""

    def falling(x: Poly | int, n: int) -> list[Poly | int]:
        return [x - i for i in range(n)]

    total = L * 0
    for i in range(3 - k):
        j = 2 - k - i
        of_state = falling(L + K, j) + falling(L - K, i)
        of_tensor = falling(2 + change, i) + falling(2 - change, j)
        total += (-1) ** i * comb(i + j, i) * prod(of_state + of_tensor)
    return total


def intrinsic(k: int, change: int, lam: Poly, mu: Poly, L: Poly, K: Poly) -> Poly:
    """b_ν, the factor from the action of Q on the intrinsic state, and for ν = 0 on its axes."""
    if change:
        return mu - K * change / 2
    return 2 * (2 * lam + mu + 3) - (L + k) * (L + k + 1) + L * (L + 1)


@cache
def scale(k: int) -> Product:
    """γ_k, found by comparing the highest power of t with the calculus."""
    leading = ladder.quadrupole_part(k, Neighbourhood(LAM, MU, L, 0, K))[2]
    highest = ratio([racah(k, 2, L, K), intrinsic(k, 2, LAM, MU, L, K)])
    return leading / highest * fmpq(-2) ** (k - 2)


def weight(L: Poly, K: Poly) -> Factorials:
    """The factorials in the map J t^(L+K) = (−1)^((μ−K)/2) 2^−L · factorials · |K L⟩."""
    return [((MU - K) / 2, 1), ((MU + K) / 2, 1), (L + K, 1), (L - K, 1), (2 * L + 1, -1)]

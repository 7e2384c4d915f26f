"""E2 strengths from the β and γ bands to the ground band, in the boson model's SU(3) limit.

For N bosons the ground band is the irrep (2N, 0). The β and γ bands are K = 0 and K = 2 of
(2N − 4, 2), in Vergados's basis. The operator is

    T(E2) = s† d~ + d† s + χ [d† d~].

It is a one-body operator, and so a sum of tensors (1,1) and (2,2). The first is Q, which stays
within an irrep. Between the two irreps an element is therefore a coupling coefficient with (2,2),
times a factor that depends on N alone.
"""

import sympy
from sympy.physics.wigner import clebsch_gordan

import symbolic_bm as bm

N, chi = sympy.Symbol("N", integer=True, positive=True), sympy.Symbol("chi", real=True)
S, D = 0, 2  # the two bosons are these ranks of (2,0)
BANDS = {0: ("beta", (0, 2, 4)), 2: ("gamma", (2, 3, 4))}  # by K, with the L that are shown
DISTANCE = 2 * chi + sympy.sqrt(7)  # from the χ at which T(E2) is Q


def W_of_two_bosons(created, removed, tensor, rank, kappa=1):
    """The coefficient of (2,0) ⊗ (0,2) → tensor, in Draayer's basis."""
    which = {"tensor": (0, 2), "step": (tensor[0] - 2, tensor[1]), "rank": removed}
    return bm.Irrep(2, 0, basis="draayer").coupling(created, 1, kappa, rank - created, **which)


def part_of_E2(kappa):
    """How much T(E2) holds of the normalised tensor (2,2) with rank 2, in units of DISTANCE."""
    # The scalar of (2,0) ⊗ (0,2) is the number of bosons. That fixes the signs of s~ and d~.
    sign = {boson: sympy.sign(W_of_two_bosons(boson, boson, (0, 0), 0)) for boson in (S, D)}
    terms = {(S, D): 1, (D, S): 1, (D, D): chi}
    part = sum(x * sign[b] * W_of_two_bosons(a, b, (2, 2), 2, kappa) for (a, b), x in terms.items())
    units, rest = sympy.div(part, DISTANCE, chi)
    assert rest == 0, "Q has no part (2,2)"
    return units


def dimension(lam, mu):
    return (lam + 1) * (mu + 1) * (lam + mu + 2) / sympy.Integer(2)


def squared_factor():
    """The square of the SU(3)-reduced element of the tensor (2,2), by a sum rule.

    Taking a boson from the ground band leaves the irrep (2N − 2, 0). On that, Σ b b† is N + 5. The
    way back to the ground band has a known share of its trace, and the rest leads to (2N − 4, 2).
    """
    ground, parent = dimension(2 * N, 0), dimension(2 * N - 2, 0)
    rest = (N + 5) * parent - N * ground
    return N * ground * rest / (parent * dimension(2 * N - 4, 2))


def strength(K, L, final_L):
    """B(E2) from the state L of the band K to the state final_L of the ground band."""
    which = {"tensor": (2, 2), "step": (-4, 2), "rank": 2, "basis": "vergados"}
    amplitude = 0
    for kappa in (1, 2):
        W = bm.coupling(mu=0, i=0, j=K, k=L - final_L, parity="even", kappa=kappa, **which)
        amplitude += part_of_E2(kappa) * W(lam=2 * N, L=final_L)
    return DISTANCE**2 * sympy.factor(squared_factor() * sympy.expand(amplitude**2))


def alaga(K, L, final_L):
    """The strength of a rigid rotor, up to a factor that belongs to the band."""
    return clebsch_gordan(L, 2, final_L, K, -K, 0) ** 2


def for_large_N(value):
    """The a and b of value = DISTANCE² (a N + b + …)."""
    series = sympy.series(value / DISTANCE**2, N, sympy.oo, 1).removeO()
    return series.coeff(N, 1), series.coeff(N, 0)


def transitions():
    for K, (_, momenta) in BANDS.items():
        for L in momenta:
            yield from ((K, L, final_L) for final_L in (0, 2, 4, 6) if alaga(K, L, final_L))


if __name__ == "__main__":
    for K, L, final_L in transitions():
        value, rotor = strength(K, L, final_L), alaga(K, L, final_L)
        a, b = for_large_N(value)
        print(f"B(E2; {L}+ {BANDS[K][0]} -> {final_L}+) = {value}")
        print(f"    -> Alaga's {rotor}, times ({DISTANCE})**2 * {a / rotor} * ({N + b / a})")

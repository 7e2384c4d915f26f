"""Two results in the SU(3) limit of the interacting boson model, with N and L as symbols.

The s and the d boson are the ranks 0 and 2 of the tensor (2,0). Adding one to the ground band
(2N − 2, 0) of N − 1 bosons leads to the ground band (2N, 0), or to the β and γ bands (2N − 4, 2).
The amplitude is √weight · W, where W is a coupling coefficient and the weight belongs to the irrep.
"""

import sympy

import symbolic_bm as bm

N, L = sympy.symbols("N L", integer=True, nonnegative=True)
GROUND, EXCITED = (2, 0), (-2, 2)  # the two steps
S, D = 0, 2  # the two ranks


def W(step, K, rank, k, final_L):
    """From the state final_L − k of (2N − 2, 0) to the band K."""
    form = bm.coupling(0, 0, K, k, "even", tensor=(2, 0), step=step, rank=rank, basis="vergados")
    return form(lam=2 * N - 2, L=final_L - k)


def dimension(lam, mu):
    return (lam + 1) * (mu + 1) * (lam + mu + 2) / 2


# The ground band has one parent irrep, so its weight is N.
d_bosons = sympy.factor(N * sum(W(GROUND, 0, D, k, L) ** 2 for k in (-2, 0, 2)))

# Summed over the six bosons, b b† is N + 5 on the parent. Its trace gives the other weight.
trace = (N + 5) * dimension(2 * N - 2, 0)
weight = (trace - N * dimension(2 * N, 0)) / dimension(2 * N - 4, 2)


def strength(K):
    """B(E2) from the 2+ state of the band K of (2N − 4, 2) to the ground state, for s†d + d†s."""
    s_to_d = W(EXCITED, K, D, 2, 2) * W(GROUND, 0, S, 0, 0)
    d_to_s = W(EXCITED, K, S, 0, 2) * W(GROUND, 0, D, -2, 0) / sympy.sqrt(5)
    return sympy.factor(sympy.simplify(N * weight * (s_to_d + d_to_s) ** 2))


if __name__ == "__main__":
    print("d bosons in the ground band:", d_bosons)
    print("B(E2; 2+ of the gamma band -> 0+):", strength(2))

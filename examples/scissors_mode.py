"""The M1 strengths from the ground state of (30,8), in the pseudo-SU(3) product (20,4) ⊗ (10,4).

The total L takes the ground state to nothing, so the orbital M1 operator acts as a multiple of the
L of one part. Here that is the part (10,4). The strengths of its L add up to ⟨L²⟩ of that part.
"""

import numpy as np

import symbolic_bm as bm

FIRST, SECOND, GROUND = bm.Irrep(20, 4), (10, 4), (30, 8)
MOMENTA = [L for L in bm.Irrep(*SECOND).angular_momenta if L in FIRST.angular_momenta]


def components(final, total, L, rho=1):
    """The parts of the one state with this total of 0 or 1, in which both irreps have this L."""
    step = final[0] - FIRST.lam, final[1] - FIRST.mu
    return FIRST.coupling_array(L, total - L, tensor=SECOND, step=step, rank=L, rho=rho)[:, 0]


def strength(final, rho):
    """To the 1+ state of one copy. The L of a part takes (L L)0 to √(L(L+1)) times (L L)1."""
    terms = (
        np.sqrt(L * (L + 1)) * np.sum(components(final, 1, L, rho) * components(GROUND, 0, L))
        for L in MOMENTA[1:]
    )
    return sum(terms) ** 2


# L is a tensor (1,1), so it reaches those irreps alone that (30,8) ⊗ (1,1) holds.
reached, copies = bm.Irrep(*GROUND).product((1, 1)), FIRST.product(SECOND)
strengths = {
    final: sum(strength(final, rho + 1) for rho in range(copies[final]))
    for final in reached
    if final in copies and 1 in bm.Irrep(*final).angular_momenta
}
squared_L = sum(L * (L + 1) * np.sum(components(GROUND, 0, L) ** 2) for L in MOMENTA)

print("final irrep   copies   strength")
for final, value in strengths.items():
    print(f"{final!s:11} {copies[final]:8} {value:10.3f}")
print(f"The sum is {sum(strengths.values()):.3f}, and <L^2> of {SECOND} is {squared_L:.3f}.")

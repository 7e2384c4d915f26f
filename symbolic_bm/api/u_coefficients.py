"""The recoupling coefficients of three irreps."""

import sympy

from symbolic_bm import inputs
from symbolic_bm.api.long_root import of_surd
from symbolic_bm.api.selection import checked_pair, checked_tensor
from symbolic_bm.derivation.couplings.recoupling import u_coefficients
from symbolic_bm.tensors import Pair, copies


def recoupling(
    irrep1: Pair, irrep2: Pair, irrep: Pair, irrep3: Pair, irrep12: Pair, irrep23: Pair
) -> dict[tuple[int, ...], sympy.Expr]:
    """The exact U(irrep1 irrep2 irrep irrep3; irrep12 irrep23), by (ρ12, ρ12,3, ρ23, ρ1,23).

    Each argument is a pair (λ, μ). The result is empty if one of the four couplings does not exist.
    """
    first = inputs.checked_irrep(*checked_pair("irrep1", irrep1))
    second, third = checked_tensor(irrep2, "irrep2"), checked_tensor(irrep3, "irrep3")
    final, first_pair = checked_pair("irrep", irrep), checked_pair("irrep12", irrep12)
    second_pair = checked_pair("irrep23", irrep23)
    if copies(second, third, second_pair):
        checked_tensor(second_pair, "irrep23")
    found = u_coefficients(first, second, final, third, first_pair, second_pair)
    return {rhos: of_surd(value) for rhos, value in found.items()}

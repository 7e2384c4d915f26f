"""The coupling coefficients as exact numbers, in any basis.

The recursion gives a block M along the u_α, and `unit_states` the states of the basis. Then

    W = ⟨j|⟨κ| M |i⟩ √(f_2 f_3/(f_1 (2L3 + 1) n))/Δ(L L2 L3),

in the letters of `composition.py`.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import product, repeat

from flint import fmpq, fmpz_mat

from symbolic_bm.algebra.quotients import times_unit_matrix
from symbolic_bm.algebra.surds import Surd
from symbolic_bm.bases import DRAAYER, Basis
from symbolic_bm.derivation import numbers
from symbolic_bm.derivation.couplings.composition import Triad, squared_factor
from symbolic_bm.derivation.couplings.frames import CONJUGATED, PLAIN, REFLECTED, Frame
from symbolic_bm.derivation.couplings.recursion import recursion
from symbolic_bm.derivation.couplings.unit_states import unit_state
from symbolic_bm.derivation.numbers import Element
from symbolic_bm.tensors import Coupling, Pair, plus

# The simple tensors also come from the kernel of `paper/matrix_elements.py`. That never writes a
# state out along the u_α, so it is quicker than the recursion in long multiplets.
_KERNEL_ABOVE_MU = 16


def _frame(basis: Basis, initial: Pair, final: Pair) -> Frame:
    """The frame whose orthogonal states are nearest to those of the basis."""
    is_prolate = initial[0] >= initial[1]
    if not basis.reflected or is_prolate != (final[0] >= final[1]):
        return PLAIN  # across λ = μ, the two irreps have different intrinsic states
    return REFLECTED if is_prolate else CONJUGATED


@lru_cache(maxsize=256)
def _integer_block(
    triad: Triad, rho: int, L: int, rank: int, final_L: int
) -> tuple[fmpz_mat, fmpq] | None:
    """The block M with its root, as a matrix of integers times √weight; or None if it is 0."""
    shared = recursion()
    if not (block := shared.blocks(triad, rho)(L, rank, final_L)):
        return None
    above, below = squared_factor(triad, L, rank, final_L).over(shared.squared_norm(triad, rho))
    weight = abs(fmpq(above, below * block.below**2))
    return block.above if block.below > 0 else -block.above, weight


def by_recursion(
    initial: Pair,
    L: int,
    k: int,
    basis: Basis,
    coupling: Coupling,
    kets: Sequence[int],
    bras: Sequence[int],
) -> Iterator[Surd]:
    """W from the recursion, for each i among the kets, and within that each j among the bras."""
    final = plus(initial, coupling.step)
    frame = _frame(basis, initial, final)
    triad = Triad(frame, initial, coupling.tensor, final)
    if not (block := _integer_block(triad, coupling.rho, L, coupling.rank, L + k)):
        yield from repeat(Surd(fmpq(0)), len(kets) * len(bras))
        return
    tensor = unit_state(PLAIN, coupling.tensor, coupling.rank, DRAAYER, coupling.kappa)
    matrix = block[0] * times_unit_matrix(tensor.bra.transpose(), frame.multiplicity(initial, L))
    ends = [unit_state(frame, final, L + k, basis, j) for j in bras]
    for i in kets:
        start = unit_state(frame, initial, L, basis, i)
        image, weight = matrix * start.ket, block[1] * tensor.bra_weight * start.ket_weight
        for end in ends:
            integer = (end.bra * image)[0, 0]
            yield Surd(weight * end.bra_weight * (integer * abs(integer)))


def coefficients(
    initial: Pair,
    L: int,
    k: int,
    basis: Basis,
    coupling: Coupling,
    kets: Sequence[int],
    bras: Sequence[int],
) -> Iterator[Surd]:
    """W from L to L + k for each i among the kets, and within that for each j among the bras."""
    if not coupling.is_simple or min(initial) <= _KERNEL_ABOVE_MU:
        return by_recursion(initial, L, k, basis, coupling, kets, bras)
    elements = (Element(L, i, j, k) for i, j in product(kets, bras))
    return (numbers.coupling(*initial, element, basis, coupling) for element in elements)


def coefficient(initial: Pair, element: Element, basis: Basis, coupling: Coupling) -> Surd:
    """The coefficient W of one pair of states."""
    L, i, j, k = element
    return next(coefficients(initial, L, k, basis, coupling, [i], [j]))

"""What the recursion starts from, as matrices in the u_α of a frame.

These are the actions of the vectors and of the generators, and the overlaps.
"""

from functools import lru_cache
from math import factorial, prod
from typing import Any

from symbolic_bm.algebra.polynomials import substitute
from symbolic_bm.algebra.quotients import Quotient, matrix_over, scalar_over, words_in
from symbolic_bm.caching import budgeted
from symbolic_bm.derivation.couplings.frames import Frame
from symbolic_bm.derivation.couplings.racah import falling
from symbolic_bm.derivation.operators import generators, vectors
from symbolic_bm.derivation.paper import coefficients
from symbolic_bm.derivation.paper.coefficients import Action
from symbolic_bm.derivation.paper.multiplets import Multiplet
from symbolic_bm.derivation.paper.overlaps import base_norm_ratio, overlap_row
from symbolic_bm.tensors import Coupling, Pair, minus

GENERATORS = (1, 1)
"""The tensor whose two ranks are L and Q."""


def _rows(action: Action, initial: Multiplet[Any], final: Multiplet[Any]) -> list[list[Any]]:
    """The numerators of the action, with a row for each final u_α."""
    rows = [[initial.L * 0] * len(initial.alphas) for _ in final.alphas]
    for column, alpha in enumerate(initial.alphas):
        exponents = initial.exponents(alpha)
        for s, numerator in action.numerators.items():
            if alpha + s in final.alphas:
                rows[alpha + s - final.alphas[0]][column] = substitute(numerator, exponents)
    return rows


def _acting(frame: Frame, operator: Coupling, beta: int) -> tuple[int, dict[int, Action]]:
    """The operator on this frame's u_α, as a sign and its actions by k.

    A conjugated or a reflected frame has another operator act in its place, up to that sign.
    """
    if operator.tensor == GENERATORS:  # conjugation and reflection each take Q to −Q
        is_turned = operator.rank == 2 and frame.conjugated != frame.basis.reflected
        return -1 if is_turned else 1, generators.actions(operator.rank, beta)
    sign = 1
    if frame.conjugated:
        sign, operator = operator.sign_of_conjugation, operator.conjugate
    if frame.basis.reflected:
        sign, operator = sign * operator.sign_of_reflection, operator.reflected
    return sign, vectors.actions(operator.step, beta)


@budgeted(lambda blocks: 30 + sum(map(words_in, blocks.values())))
def blocks_into(
    frame: Frame, tensor: Pair, step: Pair, rank: int, final: Pair, final_L: int
) -> dict[int, Quotient]:
    """The blocks M of a vector or a generator that end in this multiplet, by the initial L.

    A block is the action of the operator's lowest component on the u_α, times (rank + k)!
    (rank − k)!. It lacks a positive factor that depends on the rank and the irreps alone.
    """
    blocks, initial, end = {}, minus(final, step), frame.multiplet(final, final_L)
    for k in range(-rank, rank + 1):
        if frame.multiplicity(initial, final_L - k) and frame.couples(final_L - k, rank, final_L):
            start = frame.multiplet(initial, final_L - k)
            sign, actions = _acting(frame, Coupling(tensor, step, rank), start.beta)
            if k in actions:
                below = substitute(actions[k].denominator, start.exponents(0))
                below /= sign * factorial(rank + k) * factorial(rank - k)
                blocks[final_L - k] = matrix_over(_rows(actions[k], start, end), below)
    return blocks


@budgeted(words_in)
def overlaps_at(frame: Frame, irrep: Pair, L: int) -> Quotient:
    """The matrix G = ⟨u_α|u_α′⟩/F of a multiplet.

    Step 4 gives the row of the largest α. Let a be the tridiagonal matrix of Q_0 on the u_α. Q_0 is
    Hermitian, so G a is symmetric, and that gives each further row from the two after it:

        a_{p−1,p} G_{p−1,n} = Σ_m G_pm a_mn − a_pp G_pn − a_{p+1,p} G_{p+1,n}.
    """
    multiplet = frame.multiplet(irrep, L)
    size = len(multiplet.alphas)
    top = overlap_row(multiplet, multiplet.alphas[-1], frame.anchor(multiplet))
    q0 = _rows(coefficients.raising(multiplet.beta, 0), multiplet, multiplet)
    # With this factor in the first row, every division below is exact.
    scale = prod((q0[p - 1][p] for p in range(1, size)), start=multiplet.L**0)
    rows = {size - 1: [top.entries[alpha] * scale * prod(top.above) for alpha in multiplet.alphas]}

    def near(p: int) -> range:
        return range(max(p - 1, 0), min(p + 2, size))

    for p in range(size - 1, 0, -1):
        rows[p - 1] = [
            (
                sum(rows[p][m] * q0[m][n] for m in near(n))
                - sum(rows[m][n] * q0[m][p] for m in near(p)[1:])
            )
            / q0[p - 1][p]
            for n in range(size)
        ]
    return matrix_over([rows[p] for p in range(size)], prod(top.below, start=scale))


@lru_cache(maxsize=4096)
def ratio_of_f(frame: Frame, initial: Pair, L: int, final: Pair, final_L: int) -> Quotient:
    """The ratio f_3/f_1 of the final multiplet to the initial one, where f = F (2L)!/2^L."""
    start, end = frame.multiplet(initial, L), frame.multiplet(final, final_L)
    n, k = start.n - frame.anchor(start), final_L - L
    # The difference is an integer, also where each n is a fraction or a polynomial.
    n_step = int(str(end.n - frame.anchor(end) - n))
    above, below = base_norm_ratio(start.L, n, k, n_step)
    above.append(falling(2 * end.L, 2 * k) * 2 ** max(-k, 0))
    below.append(falling(2 * start.L, -2 * k) * 2 ** max(k, 0))
    return scalar_over(prod(above), prod(below))

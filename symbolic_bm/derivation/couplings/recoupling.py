"""The U coefficients of SU(3), which take (1 ⊗ 2) ⊗ 3 to 1 ⊗ (2 ⊗ 3).

Let X be the composition of 1 ⊗ 2 → 12, 12 ⊗ 3 → c and 2 ⊗ 3 → 23, and W the coupling 1 ⊗ 23 → c.
Then U is the scalar product (X, W), with each of the four couplings normalised.
"""

from collections.abc import Iterator
from functools import cache
from itertools import product

from flint import fmpq, fmpz, fmpz_mat

from symbolic_bm.algebra.polynomials import quotient
from symbolic_bm.algebra.quotients import Quotient
from symbolic_bm.algebra.surds import Surd
from symbolic_bm.derivation.couplings.composition import (
    Blocks,
    Link,
    Triad,
    composed,
    f_of_tensor,
    on_columns,
    scalar_product,
)
from symbolic_bm.derivation.couplings.frames import PLAIN
from symbolic_bm.derivation.couplings.ingredients import overlaps_at
from symbolic_bm.derivation.couplings.recursion import recursion
from symbolic_bm.progress import track
from symbolic_bm.tensors import Pair, ranks_of


def _along(block: Quotient, row: Quotient) -> Quotient:
    """The block with its tensor's index summed against this row."""
    return block.times(on_columns(row, block.above.ncols() // row.above.ncols()))


def _links(
    to_final: Blocks, to_tensor: Blocks, third: Pair, at: tuple[int, int, int], size: int
) -> Iterator[Link]:
    """The links of the composition X, with the third irrep for v: one for each of its u_α.

    The u_α are not orthogonal. So V takes one u_α, and S its overlaps with all of that multiplet.
    """
    L, rank, final_L = at
    for own in ranks_of(third):
        found = {n: to_tensor(n, own, rank) for n in range(abs(rank - own), rank + own + 1)}
        tensor_blocks = {n: block for n, block in found.items() if block}
        reached = {between for n in tensor_blocks for between in range(abs(n - L), n + L + 1)}
        final_blocks = {n: block for n in reached if (block := to_final(n, own, final_L))}
        overlaps, f = overlaps_at(PLAIN, third, own), f_of_tensor(third, own)
        rows = overlaps.above.tolist()
        for alpha, row in enumerate(rows):
            unit = Quotient(fmpz_mat([[int(n == alpha) for n in range(len(rows))]]), fmpz(1))
            dual = Quotient(fmpz_mat([row]) * f.p, overlaps.below * f.q)
            yield Link(
                own,
                {n: _along(block, unit) for n, block in final_blocks.items()},
                {n: on_columns(_along(block, dual), size) for n, block in tensor_blocks.items()},
            )


def u_coefficients(
    first: Pair, second: Pair, final: Pair, third: Pair, first_pair: Pair, second_pair: Pair
) -> dict[tuple[int, ...], Surd]:
    """The U coefficients by (ρ12, ρ12,3, ρ23, ρ1,23), which are the copies of the four couplings.

    `first_pair` is the irrep 12, and `second_pair` the irrep 23.
    """
    triads = (
        Triad(PLAIN, first, second, first_pair),
        Triad(PLAIN, first_pair, third, final),
        Triad(PLAIN, second, third, second_pair),
        Triad(PLAIN, first, second_pair, final),
    )
    shared, values = recursion(), {}

    @cache
    def composition(*rhos: int) -> Blocks:
        lower, to_final, to_tensor = map(shared.blocks, triads, rhos)

        def block(L: int, rank: int, final_L: int) -> Quotient | None:
            size = PLAIN.multiplicity(first, L)
            links = _links(to_final, to_tensor, third, (L, rank, final_L), size)
            return composed(PLAIN, lower, links, L, rank, final_L)

        return cache(block)

    every = list(product(*(range(1, triad.copies + 1) for triad in triads)))
    for rhos in track(every, "U coefficients"):
        whole = shared.blocks(triads[3], rhos[3])
        overlap = scalar_product(triads[3], composition(*rhos[:3]), whole)
        norms = [fmpq(*norm) for norm in map(shared.squared_norm, triads, rhos)]
        values[rhos] = Surd.of(fmpq(*overlap), quotient([], norms))
    return values

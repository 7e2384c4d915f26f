"""How couplings are held, composed, and multiplied as scalars. None of this takes a root.

A coupling a ⊗ t → c joins the initial irrep a and the tensor t to the final irrep c. Their angular
momenta are L, L2 and L3; the code calls them `L`, `rank` and `final_L`, and k is L3 − L.

The coupling is held as its action on the u_α of a, in blocks M(L, L2, L3) with rational entries. A
row is a u_α of c. A column is a u_α of t and one of a, the latter running faster. The coefficient
of the normalised states i of a, κ of t and j of c is

    W = ⟨j|⟨κ| M |i⟩ √(f_2 f_3/(f_1 (2L3 + 1) n))/Δ(L L2 L3),    where f = F (2L)!/2^L.

F is the factor that all overlaps of a multiplet share (`paper/overlaps.py`), and the states here
are normalised without it. f_1, f_2 and f_3 belong to a, t and c. Δ is the triangle coefficient of
`racah.py`, and n is the scalar product (M, M).

Let v be a vector or the generators, whose states have the angular momentum l. Take the couplings
W′ of a ⊗ t′ → c′, V of c′ ⊗ v → c, and S of t′ ⊗ v → t. Together they couple a ⊗ t → c:

    X(L, L2, L3) = Σ U(L L2′ L3 l; L′ L2) S(L2′, l, L2) W′(L, L2′, L′) V(L′, l, L3).

The sum is over L′ of c′, L2′ of t′ and l, and U is the recoupling coefficient of SO(3). If each
coupling is written as its block M times its root, those roots cancel the roots in U. What is left
of U is Racah's sum, times Δ(L L2 L3)².
"""

from collections.abc import Callable, Iterable
from functools import lru_cache
from math import factorial
from typing import Any, NamedTuple, TypeAlias

from flint import fmpq

from symbolic_bm.algebra.quotients import (
    Quotient,
    linear_combination,
    lowest_terms,
    times_unit_matrix,
)
from symbolic_bm.derivation.couplings import racah
from symbolic_bm.derivation.couplings.frames import PLAIN, Frame
from symbolic_bm.derivation.couplings.ingredients import overlaps_at, ratio_of_f
from symbolic_bm.derivation.paper.overlaps import base_norm
from symbolic_bm.progress import track
from symbolic_bm.tensors import Pair, minus, ranks_of

Blocks: TypeAlias = Callable[[int, int, int], Quotient | None]
"""The blocks M of a coupling by L, L2 and L3. None stands for a block that is absent or 0."""


class Triad(NamedTuple):
    """The three irreps of initial ⊗ tensor → final, counted from the origin of a frame."""

    frame: Frame
    initial: Pair
    tensor: Pair
    final: Pair

    @property
    def copies(self) -> int:
        """How often initial ⊗ tensor holds the final irrep."""
        return self.frame.copies(self.initial, self.tensor, self.final)

    def lowered(self, tensor: Pair, step: Pair) -> "Triad":
        """The triad a ⊗ t′ → c′ from which an operator v with this tensor and step leads here."""
        return self._replace(tensor=minus(self.tensor, tensor), final=minus(self.final, step))

    def has_block(self, L: int, rank: int, final_L: int) -> bool:
        """Whether the three multiplets exist, and obey the triangle rule."""
        return bool(
            self.frame.couples(L, rank, final_L)
            and self.frame.multiplicity(self.final, final_L)
            and self.frame.multiplicity(self.initial, L)
            and PLAIN.multiplicity(self.tensor, rank)
        )


class Link(NamedTuple):
    """One l in the sum for X, with the blocks of V and of S that lead to the given L3 and L2."""

    rank: int
    to_final: dict[int, Quotient]
    """The blocks of V that end at L3, by their initial L′."""
    to_tensor: dict[int, Quotient]
    """The blocks of S that end at L2, by their initial L2′, as `on_columns` arranges them."""


def on_columns(matrix: Quotient, size: int) -> Quotient:
    """The factor on the right that applies a matrix to the tensor's index of a block.

    The block has `size` initial states.
    """
    return Quotient(times_unit_matrix(matrix.above.transpose(), size), matrix.below)


@lru_cache(maxsize=4096)
def _triangle(frame: Frame, L: int, rank: int, k: int) -> Quotient:
    """Δ(L rank L+k)², in the arithmetic of the frame."""
    return racah.squared_triangle(frame.momentum(L), rank, k)


@lru_cache(maxsize=65536)
def _racah_sum(frame: Frame, L: int, *momenta: int) -> Any:
    return racah.racah_sum(frame.momentum(L), *momenta)


def composed(
    frame: Frame, first: Blocks, links: Iterable[Link], L: int, rank: int, final_L: int
) -> Quotient | None:
    """The block X(L, rank, final_L), where `first` is W′. It is None if the sum has no term."""
    terms, k = [], final_L - L
    for own_rank, to_final, to_tensor in links:
        for between, (v, v_below) in to_final.items():
            for first_rank, (s, s_below) in to_tensor.items():
                if w := first(L, first_rank, between):
                    weight = _racah_sum(frame, L, first_rank, between - L, own_rank, rank, k)
                    terms.append((v * w.above * s, weight, v_below * w.below * s_below))
    return linear_combination(terms).times(_triangle(frame, L, rank, k)) if terms else None


@lru_cache(maxsize=1024)
def f_of_tensor(tensor: Pair, rank: int) -> fmpq:
    """f_2 = F (2 L2)!/2^L2, for the tensor's multiplet L2 = rank."""
    return fmpq(base_norm(rank, (sum(tensor) - rank) // 2) * factorial(2 * rank), 2**rank)


def squared_factor(triad: Triad, L: int, rank: int, final_L: int) -> Quotient:
    """f_2 f_3/(f_1 (2L3 + 1) Δ²), which is all that stands under the root of W besides n."""
    frame, f_2 = triad.frame, f_of_tensor(triad.tensor, rank)
    above, below = ratio_of_f(frame, triad.initial, L, triad.final, final_L)
    own = Quotient(above * f_2.p, below * f_2.q * (2 * frame.momentum(final_L) + 1))
    return own.over(_triangle(frame, L, rank, final_L - L))


def scalar_product(triad: Triad, first: Blocks, second: Blocks) -> Quotient:
    """The scalar product (X, Y) of two couplings of the same triad, which are given as blocks M.

        (X, Y) = d_a/(d_c (2L + 1)) Σ (2L3 + 1) X Y.

    Here d is a dimension, and the sum is over the states of the tensor and of c. Any one initial
    state serves. We take the lowest, which is alone at its L and has the fewest blocks.
    """
    frame, one = triad.frame, triad.frame.momentum(1)
    L = 0 if frame.multiplicity(triad.initial, 0) else 1
    terms = [(one * 0, 1, one)]  # a term 0, so that the sum is never empty
    for rank in track(ranks_of(triad.tensor), "Scalar products"):
        for final_L in range(abs(rank - L), rank + L + 1):
            at = L, rank, final_L
            if triad.has_block(*at) and (x := first(*at)) and (y := second(*at)):
                dual = overlaps_at(frame, triad.final, final_L).times(y)
                dual = dual.times(overlaps_at(PLAIN, triad.tensor, rank))
                pairs = zip(x.above.entries(), dual.above.entries(), strict=True)
                inner = sum(a * b for a, b in pairs)
                above, below = squared_factor(triad, *at)
                terms.append((inner, above * (2 * final_L + 1), x.below * dual.below * below))
    overlap = overlaps_at(frame, triad.initial, L)
    above = frame.dimension(triad.initial) * overlap.below
    below = frame.dimension(triad.final) * overlap.above.entries()[0] * (2 * L + 1)
    return lowest_terms(linear_combination(terms).times(Quotient(above, below)))

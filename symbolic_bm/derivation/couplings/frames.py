"""Frames: the states u_α that the recursion runs on, and the arithmetic that it runs in.

The arithmetic is that of exact numbers, or of polynomials in λ and L. The u_α are the paper's, or
those of the reflected λ, which lead to Vergados's basis.

The recursion names an irrep and an angular momentum by small integers, which a frame counts from
its own origin. On numbers that origin is 0. On symbols it is the λ and the L of the formula: the
pair (−4, 2) stands for the irrep (λ − 4, 2) there, and the momentum 2 for L + 2.
"""

from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import Any

from flint import fmpz

from symbolic_bm import labels, tensors
from symbolic_bm.algebra import polynomials
from symbolic_bm.algebra.polynomials import LAM, PLANE
from symbolic_bm.bases import POSITIVE, VERGADOS, Basis
from symbolic_bm.derivation.paper.multiplets import Multiplet, numeric_multiplet
from symbolic_bm.labels import Parity
from symbolic_bm.tensors import LARGE_LAMBDA, Pair


@dataclass(frozen=True, eq=False)
class Frame:
    """The frame of exact numbers. A reflected basis has the u_α of −λ − μ − 3 in the place of λ."""

    basis: Basis
    conjugated: bool = False
    """Whether λ and μ change places first, as Elliott's states need for λ < μ."""

    @property
    def with_numeric_L(self) -> "Frame":
        """The same frame with L as a number. A scalar product, the same at every L, uses it."""
        return self

    def typical(self, irrep: Pair, L: int) -> tuple[int, int, int]:
        """Numbers λ, μ and L at which the same α exist as in this multiplet of the frame."""
        lam, mu = irrep[::-1] if self.conjugated else irrep
        return lam, mu, L

    def momentum(self, L: int) -> Any:
        """The angular momentum that the frame calls L, as an integer or as a polynomial."""
        return fmpz(L)

    def dimension(self, irrep: Pair) -> Any:
        return fmpz(labels.dimension(*irrep))

    def copies(self, initial: Pair, tensor: Pair, final: Pair) -> int:
        return tensors.copies(initial, tensor, final)

    def couples(self, L: int, rank: int, final_L: int) -> bool:
        """Whether the triangle rule holds."""
        return abs(final_L - L) <= rank <= L + final_L

    @lru_cache(maxsize=16384)  # noqa: B019 (there are few frames, and they are never freed)
    def multiplicity(self, irrep: Pair, L: int) -> int:
        """The number of the u_α, or 0 if the irrep has no state at L."""
        at = self.typical(irrep, L)
        return len(numeric_multiplet(*at, self.basis).alphas) if labels.alphas(*at) else 0

    def multiplet(self, irrep: Pair, L: int) -> Multiplet[Any]:
        return numeric_multiplet(*self.typical(irrep, L), self.basis)

    def anchor(self, multiplet: Multiplet[Any]) -> int:
        """The α for which F(L, n − α) is the factor that the overlaps of this multiplet leave out.

        It is the one that `exact_basis` chooses.
        """
        return multiplet.alphas[-1] * self.basis.reflected


@dataclass(frozen=True, eq=False)
class SymbolicFrame(Frame):
    """The frame of closed forms, in which λ is a symbol.

    With a parity, L is a symbol too, and λ − L has that parity. Without one, L is a number and λ is
    taken to be even.
    """

    parity: Parity | None = None

    @property
    def with_numeric_L(self) -> Frame:
        return symbolic_frame(self.basis, None)

    def typical(self, irrep: Pair, L: int) -> tuple[int, int, int]:
        origin = LARGE_LAMBDA // 2 - labels.PARITIES.index(self.parity) if self.parity else 0
        return LARGE_LAMBDA + irrep[0], irrep[1], origin + L

    def momentum(self, L: int) -> Any:
        return polynomials.L + L if self.parity else PLANE.constant(L)

    def dimension(self, irrep: Pair) -> Any:
        lam, mu = LAM + irrep[0], irrep[1]
        return (lam + 1) * (mu + 1) * (lam + mu + 2) / 2

    def copies(self, initial: Pair, tensor: Pair, final: Pair) -> int:
        initial, final = (tensors.plus(irrep, (LARGE_LAMBDA, 0)) for irrep in (initial, final))
        return tensors.copies(initial, tensor, final)

    def couples(self, L: int, rank: int, final_L: int) -> bool:
        return abs(final_L - L) <= rank and (bool(self.parity) or rank <= L + final_L)

    def multiplet(self, irrep: Pair, L: int) -> Multiplet[Any]:
        lam = self.basis.reflected_lambda(LAM + irrep[0], irrep[1])
        return replace(super().multiplet(irrep, L), lam=lam, L=self.momentum(L))

    def anchor(self, multiplet: Multiplet[Any]) -> int:
        return 0


@cache
def symbolic_frame(basis: Basis, parity: Parity | None) -> Frame:
    """The one frame of this basis and parity. Caches tell frames apart by their identity."""
    return SymbolicFrame(basis, parity=parity)


PLAIN, REFLECTED, CONJUGATED = Frame(POSITIVE), Frame(VERGADOS), Frame(VERGADOS, conjugated=True)

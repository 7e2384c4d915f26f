"""Gram–Schmidt from the largest α down (Step 5), with no square root and on integers.

The paper writes each orthogonal vector as a determinant, whose squared norm is G_p G_{p+1}. Here
G_p is the determinant of the overlaps of the u_α with α ≥ p. Our y_p is that vector over G_{p+1}:

    y_p = u_p − R_{p+1} u_{p+1} + …,        N_p = ⟨y_p|y_p⟩ = G_p/G_{p+1}.

The paper's z_p is ±y_p/√N_p, by the phase. An element of Q needs only N_p and R_p, and both stand
in the row of overlaps σ_p(α) = ⟨y_p|u_α⟩, which is 0 for α > p:

    N_p = σ_p(p),        R_p = σ_p(p − 1)/σ_p(p).

The rows follow from one another, without a determinant. Let T be the part of Q_0 that keeps L. It
is Hermitian, and by Step 6 it takes u_α to Σ_s ã_s(α) u_{α+s}, for s = 0, ±1. So T y_p has parts
along y_{p−1}, y_p and y_{p+1} alone, and the first is ã_−1(p). In the overlaps with u_α that reads

    ã_−1(p) σ_{p−1}(α) = t(α) − a σ_p(α) − b σ_{p+1}(α),

    t(α) = ⟨T y_p|u_α⟩ = Σ_s ã_s(α) σ_p(α + s),
    b = t(p + 1)/N_{p+1},        a = (t(p) − b σ_{p+1}(p))/N_p.

These a and b make σ_{p−1} vanish at p and p + 1. At the largest α, y_p is u_p and b is 0, so one
row of Step 4 is enough to start from.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

Value = TypeVar("Value")


class Diagonals(NamedTuple):
    """The ã_s^(0)(α) for s = −1, 0, +1, each from the smallest α up, times one common factor."""

    down: Sequence[fmpz]
    level: Sequence[fmpz]
    up: Sequence[fmpz]


@dataclass(frozen=True)
class Orthogonal(Generic[Value]):
    """The outcome of Step 5: each N_p, and each R_p for which u_{p−1} exists."""

    norms: dict[int, Value]
    projections: dict[int, Value]
    anchor: int = 0
    """The norms leave out the factor F(L, n − anchor)."""

    def mapped(self, image: Callable[[Value], Value]) -> "Orthogonal[Value]":
        """The same, with a function applied to every N_p and R_p."""
        norms = {p: image(norm) for p, norm in self.norms.items()}
        return Orthogonal(norms, {p: image(r) for p, r in self.projections.items()}, self.anchor)


def _without_content(row: list[fmpz]) -> tuple[list[fmpz], fmpz]:
    """The row over the gcd of its entries, and that gcd."""
    common = fmpz_poly(row).content()
    return [entry / common for entry in row], common


def orthogonalise(
    alphas: range, top_row: Sequence[fmpq], q0: Diagonals, count: int, anchor: int = 0
) -> Orthogonal[fmpq]:
    """N_p and R_p of the `count` largest α, from the overlaps of the largest α with every α."""
    start = fmpq_poly(list(top_row))
    # σ_p is scale · row, and σ_{p+1} a multiple of `previous`. Indices count from the smallest α.
    row, common = _without_content([start.numer()[alpha] for alpha in range(len(alphas))])
    scale = fmpq(common, start.denom())
    zero = fmpz(0)
    previous = [zero] * len(row) + [fmpz(1)]
    norms, projections = {}, {}
    for p in range(len(row) - 1, 0, -1):
        norms[alphas[p]] = scale * row[p]
        projections[alphas[p]] = fmpq(row[p - 1], row[p])
        if len(norms) == count:
            return Orthogonal(norms, projections, anchor)
        padded = [zero, *row, zero]
        t = [
            down * padded[alpha] + level * padded[alpha + 1] + up * padded[alpha + 2]
            for alpha, down, level, up in zip(range(p + 1), *q0, strict=False)
        ]
        t_above = q0.down[p + 1] * row[p] if p + 1 < len(q0.down) else zero  # t(p + 1)
        # a and b are held times their common denominator, so that the row stays in integers.
        denominator = previous[p + 1] * row[p]
        a = previous[p + 1] * t[p] - t_above * previous[p]
        b = t_above * row[p]
        following = [
            denominator * t[alpha] - a * row[alpha] - b * previous[alpha] for alpha in range(p)
        ]
        previous, (row, common) = row, _without_content(following)
        scale *= fmpq(common, denominator * q0.down[p])
    norms[alphas[0]] = scale * row[0]
    return Orthogonal(norms, projections, anchor)

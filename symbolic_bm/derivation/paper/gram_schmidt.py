"""Square-root-free Gram–Schmidt (Step 5), on integers.

Working down from the largest α, y_p = u_p − R_{p+1} u_{p+1} + … is orthogonal to the u_α above
it, and its norm is N_p = G_p/G_{p+1}, a ratio of Gram minors. Q_0 is Hermitian and takes u_p to
u_{p−1}, u_p and u_{p+1}, so y_{p−1} is Q_0 y_p less its parts along y_p and y_{p+1}. One row of
overlaps is therefore enough to start from.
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
    """N_p = ⟨y_p|y_p⟩, and R_p = ⟨y_p|u_{p−1}⟩/N_p where u_{p−1} exists."""

    norms: dict[int, Value]
    projections: dict[int, Value]
    anchor: int = 0
    """The norms leave out the factor F(L, n − anchor)."""

    def mapped(self, image: Callable[[Value], Value]) -> "Orthogonal[Value]":
        norms = {p: image(norm) for p, norm in self.norms.items()}
        return Orthogonal(norms, {p: image(r) for p, r in self.projections.items()}, self.anchor)


def _without_content(row: list[fmpz]) -> tuple[list[fmpz], fmpz]:
    common = fmpz_poly(row).content()
    return [entry / common for entry in row], common


def orthogonalise(
    alphas: range, top_row: Sequence[fmpq], q0: Diagonals, count: int, anchor: int = 0
) -> Orthogonal[fmpq]:
    """Gram–Schmidt from the overlaps of the largest α with every α, for `count` states."""
    start = fmpq_poly(list(top_row))
    # ⟨y_p|u_α⟩ = scale · row[α] for α ≤ p, and 0 above; p and α count from the smallest α.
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
        image = [  # ⟨Q_0 y_p|u_α⟩
            down * padded[alpha] + level * padded[alpha + 1] + up * padded[alpha + 2]
            for alpha, down, level, up in zip(range(p + 1), *q0, strict=False)
        ]
        beyond = q0.down[p + 1] * row[p] if p + 1 < len(q0.down) else zero
        of_image = previous[p + 1] * row[p]
        of_row = previous[p + 1] * image[p] - beyond * previous[p]
        of_previous = beyond * row[p]
        following = [
            of_image * image[alpha] - of_row * row[alpha] - of_previous * previous[alpha]
            for alpha in range(p)
        ]
        previous, (row, common) = row, _without_content(following)
        scale *= fmpq(common, of_image * q0.down[p])
    norms[alphas[0]] = scale * row[0]
    return Orthogonal(norms, projections, anchor)

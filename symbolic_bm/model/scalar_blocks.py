"""Q and the rotational scalars at each L, as small dense matrices in Vergados's basis."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from symbolic_bm.bases import VERGADOS
from symbolic_bm.codegen.in_memory import module
from symbolic_bm.derivation import quantities
from symbolic_bm.derivation.operators import scalars
from symbolic_bm.model.clebsch_gordan import Reals
from symbolic_bm.progress import track


@dataclass(frozen=True, eq=False)
class ScalarBlock:
    lam: int
    mu: int
    L: int
    bands: range
    """The K of its rows and columns."""
    reduced: dict[int, Reals]
    """⟨L + k‖Q‖L⟩ for k = −2…1."""

    @cached_property
    def q(self) -> Reals:
        return self.reduced[0] * float(quantities.squared_q_over_reduced(self.L, 0) ** 0.5)

    @cached_property
    def x3(self) -> Reals:
        return self.q * float(quantities.x3_over_q(self.L))

    @cached_property
    def x4(self) -> Reals:
        ways = ((quantities.x4_weight(self.L, k), self.reduced[k]) for k in (-1, 0, 1))
        return np.sum([w * block.T @ block for w, block in ways], axis=0)  # type: ignore[no-any-return]

    @cached_property
    def k2(self) -> Reals:
        """The matrix of K², the square of L along the intrinsic axis.

        `first`, `second` and `third` are the principal moments λ1, λ2 and λ3.
        """
        lam, mu, sign = VERGADOS.oriented(self.lam, self.mu)
        first, second, third = -(lam - mu) / 3, -(lam + 2 * mu + 3) / 3, (2 * lam + mu + 3) / 3
        rotor = first * second * self.L * (self.L + 1) * np.eye(len(self.bands))
        return (rotor + third * sign * self.x3 + self.x4) / (2 * third**2 + first * second)

    @cached_property
    def ada(self) -> Reals:
        if self.mu < 2:  # there is no pair for c5† to remove, so rounding must not make one
            return np.zeros_like(self.q)
        a, b, c = (float(poly(self.lam, self.mu)) for poly in scalars.pairing())
        return (a - b * self.L * (self.L + 1)) * np.eye(len(self.bands)) - c * self.x3 - self.x4


@lru_cache(maxsize=4)
def scalar_blocks(lam: int, mu: int, highest_L: int) -> dict[int, ScalarBlock]:
    """The block of each L that occurs. They are kept, since a fit asks for the same ones again."""
    small, steps = min(lam, mu), (-2, -1, 0, 1)
    k, L, K, side = np.ix_(steps, range(highest_L + 1), range(small % 2, small + 1, 2), (-2, 0, 2))
    values = module(VERGADOS).reduced(lam, mu, L, K, K + side, k)

    def block(L: int, k: int) -> Reals:
        initial, final = (np.array(VERGADOS.labels(lam, mu, own), int) for own in (L, L + k))
        change = (final[:, None] - initial) // 2
        return values[k + 2, L, initial // 2, change.clip(-1, 1) + 1] * (abs(change) <= 1)  # type: ignore[no-any-return]

    return {
        L: ScalarBlock(lam, mu, L, bands, {k: block(L, k) for k in steps})
        for L in track(range(highest_L + 1), "Blocks of Q")
        if (bands := VERGADOS.labels(lam, mu, L))
    }

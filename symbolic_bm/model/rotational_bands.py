"""The eigenstates of H = β L² + x3 X3 + x4 X4 + k2 K² + ada A†A, and their E2 strengths."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from symbolic_bm import inputs
from symbolic_bm.derivation import quantities
from symbolic_bm.errors import InputError
from symbolic_bm.model.band_plot import Decay, band_scheme
from symbolic_bm.model.clebsch_gordan import Reals
from symbolic_bm.model.levels import RESOLUTION, BandLevel
from symbolic_bm.model.plot import require_drawable
from symbolic_bm.model.scalar_blocks import ScalarBlock, scalar_blocks
from symbolic_bm.progress import track

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Transition(NamedTuple):
    L: int
    n: int
    L_final: int
    n_final: int
    be2: float


@dataclass(frozen=True, eq=False)
class Bands:
    """What `bands` finds. Strengths and moments are in units where T(E2) = Q."""

    lam: int
    mu: int
    couplings: dict[str, float]
    levels: tuple[BandLevel, ...] = field(repr=False)
    """Every level, in order of L and then of n."""
    eigenvectors: dict[int, Reals] = field(repr=False)
    """A matrix for each L. Column n − 1 is level n along Vergados's states, in ascending K."""
    _blocks: Mapping[int, ScalarBlock] = field(repr=False)

    def __iter__(self) -> Iterator[BandLevel]:
        return iter(self.levels)

    def __len__(self) -> int:
        return len(self.levels)

    def level(self, L: float, n: float = 1) -> BandLevel:
        L, n = inputs.whole("L", L), inputs.whole("n", n)
        if L not in self.eigenvectors:
            inputs.require_angular_momentum(self.lam, self.mu, L)
            raise InputError(f"L = {L} is above max_L")
        inputs.bounded("n", n, 1, len(self.eigenvectors[L]), f"L = {L}")
        return self.levels[bisect_left(self.levels, (L, n))]

    def be2(self, L: float, n: float, L_final: float, n_final: float) -> float:
        """The B(E2) from the level (L, n) to (L_final, n_final), which may lie above or below."""
        (L, n, *_), (L_final, n_final, *_) = self.level(L, n), self.level(L_final, n_final)
        if L_final > L:
            return self.be2(L_final, n_final, L, n) * (2 * L_final + 1) / (2 * L + 1)
        return float(self._strengths(L, L_final)[n_final - 1, n - 1]) if L_final >= L - 2 else 0.0

    @cached_property
    def transitions(self) -> tuple[Transition, ...]:
        """Every E2 transition, each listed once: to a lower L, or at equal L to a lower n."""
        return tuple(self._each_transition())

    def plot(self, title: str = "") -> "Figure":
        """A matplotlib figure of the bands side by side, with arrows for the stronger B(E2)."""
        require_drawable(len(self))
        decays = []
        for L, n, L_final, n_final, _ in self.transitions:
            ends = self.level(L_final, n_final), self.level(L, n)
            lower, upper = sorted(ends, key=lambda level: level.energy)
            decays.append(Decay(upper, lower, self.be2(upper.L, upper.n, lower.L, lower.n)))
        return band_scheme(self.levels, decays, title)

    def _strengths(self, L: int, final: int) -> Reals:
        reduced = self._blocks[L].reduced[final - L]
        mixed = self.eigenvectors[final].T @ reduced @ self.eigenvectors[L]
        return quantities.be2(mixed**2, L)  # type: ignore[no-any-return]

    def _each_transition(self) -> Iterator[Transition]:
        for L, vectors in track(self.eigenvectors.items(), "Transitions"):
            finals = [final for final in (L - 2, L - 1, L) if final in self.eigenvectors]
            columns = {final: self._strengths(L, final).T.tolist() for final in finals}
            for n, final in ((n, final) for n in range(len(vectors)) for final in finals):
                for other, strength in enumerate(columns[final][n][: n if final == L else None]):
                    yield Transition(L, n + 1, final, other + 1, strength)


def _eigenstates(block: ScalarBlock, couplings: Mapping[str, float]) -> tuple[Reals, Reals]:
    size = len(block.bands)
    terms = [value * getattr(block, name) for name, value in couplings.items() if value]
    if not terms:
        return np.zeros(size), np.eye(size)
    energies, vectors = np.linalg.eigh(sum(terms))
    scale = max(abs(term).max() for term in terms)
    is_apart = np.diff(energies) > RESOLUTION * scale
    if not is_apart.all():  # among degenerate levels, take the states of definite K
        for group in np.split(np.arange(size), np.flatnonzero(is_apart) + 1):
            span = vectors[:, group]
            vectors[:, group] = span @ np.linalg.eigh(span.T * np.array(block.bands) @ span)[1]
            energies[group] = energies[group].mean()
    return energies, vectors


def bands(
    lam: int,
    mu: int,
    *,
    beta: float = 0.0,
    x3: float = 0.0,
    x4: float = 0.0,
    k2: float = 0.0,
    ada: float = 0.0,
    max_L: float = 10,
) -> Bands:
    """The levels of H = β L² + x3 X3 + x4 X4 + k2 K² + ada A†A in (λ, μ), up to `max_L`."""
    lam, mu = inputs.checked_irrep(lam, mu)
    given = {"beta": beta, "x3": x3, "x4": x4, "k2": k2, "ada": ada}
    couplings = {name: inputs.coupling(name, value) for name, value in given.items()}
    blocks = scalar_blocks(lam, mu, inputs.checked_highest_L(lam, mu, max_L))
    splitting = {name: value for name, value in couplings.items() if name != "beta"}
    levels: list[BandLevel] = []
    eigenvectors = {}
    for L, block in track(blocks.items(), "Diagonalising"):
        energies, vectors = _eigenstates(block, splitting)
        # Of two components that rounding alone tells apart, the lower K is the main one.
        main = (vectors**2).round(12).argmax(axis=0)
        components = vectors[main, range(len(main))]
        eigenvectors[L] = vectors * np.sign(components) + 0.0
        moments = (vectors * (block.q @ vectors)).sum(axis=0) + 0.0
        energies = energies + couplings["beta"] * L * (L + 1) + 0.0
        columns = (column.tolist() for column in (energies, main, components**2, moments))
        for n, (energy, index, weight, moment) in enumerate(zip(*columns, strict=True), start=1):
            levels.append(BandLevel(L, n, energy, block.bands[index], min(weight, 1.0), moment))
    return Bands(lam, mu, couplings, tuple(levels), eigenvectors, blocks)

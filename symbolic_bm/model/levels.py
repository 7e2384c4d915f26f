"""The lowest levels of H = (γ − κ) C + (3κ + β) L² + h_3LQ · i H_3LQ + h_4Q · H_4Q."""

import heapq
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import chain, islice
from operator import attrgetter
from typing import NamedTuple

from symbolic_bm import inputs, labels, locks
from symbolic_bm.progress import track

# Energies closer than this, relative to the largest, are one level. Rounding stays 100 times below.
RESOLUTION = 1e-12
_ENERGY = attrgetter("energy")


class Place(NamedTuple):
    """Where a level scheme draws part of a level."""

    band: str
    L: int | None


@dataclass(frozen=True)
class Level:
    energy: float
    degeneracy: int
    angular_momenta: tuple[int, ...] = ()
    """The L in this level; empty where L is not conserved."""
    _places: tuple[Place, ...] = field(default=(), repr=False, compare=False)


class BandLevel(NamedTuple):
    L: int
    n: int
    """The level's number among those of its L, from 1 upwards in energy."""
    energy: float
    K: int
    """The K of the state's largest component in Vergados's basis."""
    weight: float
    """The square of that component."""
    moment: float
    """⟨L, M=L|Q_0|L, M=L⟩."""


def _merged(ascending: Iterable[Level], tolerance: float) -> Iterator[Level]:
    group: list[Level] = []
    for part in chain(ascending, [Level(math.inf, 0)]):
        if group and part.energy - group[-1].energy > tolerance:
            yield Level(
                group[len(group) // 2].energy,
                sum(member.degeneracy for member in group),
                tuple(sorted({L for member in group for L in member.angular_momenta})),
                tuple(place for member in group for place in member._places),
            )
            group = []
        group.append(part)


def _rotational(lam: int, mu: int, rotor: float, copies: int = 1) -> list[Level]:
    """The levels of rotor · L², in ascending order.

    They form Elliott's bands K = min(λ, μ), min(λ, μ) − 2, …, each with L up to K + max(λ, μ).
    """
    small, large = sorted((lam, mu))
    parts = [
        Level(rotor * L * (L + 1), (2 * L + 1) * copies, (L,), (Place(f"K = {K}", L),))
        for K in range(small % 2, small + 1, 2)
        for L in (range(K, K + large + 1) if K else range(large % 2, large + 1, 2))
    ]
    return list(_merged(sorted(parts, key=_ENERGY), 0.0))


def _mixed(lam: int, mu: int, rotor: float, h3lq: float, h4q: float) -> list[Level]:
    with locks.IMPORTING:  # they load SciPy, which a rotor does not need
        from symbolic_bm.model import hamiltonian, operators

    energies, counts = hamiltonian.eigenvalues(operators.operators(lam, mu), rotor, h3lq, h4q)
    # Where a term vanishes in a small irrep, rounding errors must not set the scale.
    scale = max(float(abs(energies).max()), abs(h3lq), abs(h4q))
    energies[abs(energies) <= RESOLUTION * scale / 100] = 0
    parts = sorted(map(Level, energies.tolist(), counts.tolist()), key=_ENERGY)
    return [
        Level(level.energy, level.degeneracy, (), (Place(f"{level.degeneracy}-fold", None),))
        for level in _merged(parts, RESOLUTION * scale)
    ]


def _with_partner(rotational: list[Level], intrinsic: list[Level]) -> Iterator[Level]:
    """The levels of both groups together. Energies add and degeneracies multiply."""
    scale = max(abs(levels[end].energy) for levels in (rotational, intrinsic) for end in (0, -1))
    tolerance = RESOLUTION * scale
    intrinsic = list(_merged(intrinsic, tolerance))

    def ladder(outer: Level) -> Iterator[Level]:
        for number, inner in enumerate(intrinsic, start=1):
            yield Level(
                outer.energy + inner.energy,
                outer.degeneracy * inner.degeneracy,
                outer.angular_momenta,
                tuple(Place(f"ν = {number}", L) for L in outer.angular_momenta),
            )

    ladders = map(ladder, _merged(rotational, tolerance))
    return _merged(heapq.merge(*ladders, key=_ENERGY), tolerance)


def spectrum(
    lam: int,
    mu: int,
    *,
    gamma: float = 0.0,
    kappa: float = 0.0,
    beta: float = 0.0,
    h3lq: float = 0.0,
    h4q: float = 0.0,
    frame: labels.Frame = "intrinsic",
    levels: int = 20,
) -> list[Level]:
    """The lowest distinct energies in the irrep (λ, μ), each with its full degeneracy.

    In the intrinsic frame, the paper's, H_3LQ and H_4Q act on the partner group. In the lab
    frame they are made of the same generators as L², and mix L.
    """
    lam, mu = inputs.checked_irrep(lam, mu)
    inputs.require_dimension(lam, mu, inputs.MAX_DIMENSION_SPECTRUM, "a spectrum")
    given = {"gamma": gamma, "kappa": kappa, "beta": beta, "h3lq": h3lq, "h4q": h4q}
    gamma, kappa, beta, h3lq, h4q = (inputs.coupling(*item) for item in given.items())
    frame = inputs.one_of("frame", frame, labels.FRAMES)
    count = inputs.bounded("levels", levels, 1, inputs.MAX_LEVELS)
    # 3 × 0.1 − 0.3 is a rounding error, not a moment of inertia.
    rotor = 0.0 if math.isclose(3 * kappa, -beta, rel_tol=1e-15) else 3 * kappa + beta
    constant = (gamma - kappa) * labels.casimir(lam, mu)
    found: Iterable[Level]
    if not (h3lq or h4q):
        found = _rotational(lam, mu, rotor, labels.dimension(lam, mu) if frame != "lab" else 1)
    elif frame == "lab":
        found = _mixed(lam, mu, rotor, h3lq, h4q)
    else:
        found = _with_partner(_rotational(lam, mu, rotor), _mixed(lam, mu, 0.0, h3lq, h4q))
    lowest = track(islice(found, count), "Levels")
    return [replace(level, energy=level.energy + constant + 0.0) for level in lowest]
